// Package mcap reads MCAP files, as ROS 2 and Foxglove record them. Package export/mcap writes them.
//
// Append [Format] to a table of formats, or use that of package all. A message on the topic /a/b/c becomes one
// EventReq entry with the path "a/b" and the member "c", whose elements are its fields. See docs/reference/mcap-input.md.
package mcap

import (
	"bytes"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/mcapfile"
)

// Format returns the row that reads the format mcap.
func Format() rrconv.Format {
	return rrconv.Format{
		Name: "mcap", Summary: "ROS 2 bags and Foxglove recordings", Extensions: []string{".mcap"}, NewSource: newSource,
		Detect: func(data []byte) bool { return bytes.HasPrefix(data, []byte(mcapfile.Magic)) },
	}
}
