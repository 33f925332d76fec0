// Package all has the whole table of formats: the codecs, captures and exports.
//
// It is apart from [rrconv.Formats] so that a program which only reads logs does not link them all.
package all

import (
	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/export/csv"
	mcapexport "github.com/rrconv/rrconv/export/mcap"
	"github.com/rrconv/rrconv/export/npz"
	"github.com/rrconv/rrconv/export/parquet"
	"github.com/rrconv/rrconv/export/png"
	"github.com/rrconv/rrconv/export/svg"
	"github.com/rrconv/rrconv/mcap"
)

// Formats returns every format that the command knows, in a new Table.
func Formats() rrconv.Table {
	return append(rrconv.Formats(),
		capture.Format(),
		csv.Format(),
		parquet.Format(),
		npz.Format(),
		mcapBothWays(),
		png.Format(),
		svg.Format(),
	)
}

func mcapBothWays() rrconv.Format {
	f, reading := mcapexport.Format(), mcap.Format()
	f.Summary, f.Detect, f.NewSource = "ROS 2 bags, Foxglove and PlotJuggler", reading.Detect, reading.NewSource
	return f
}
