// Package csv writes logs as tables of text, by RFC 4180, for spreadsheets and MATLAB.
package csv

import (
	"io"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/table"
	"github.com/rrconv/rrconv/internal/textenc"
)

const lineEnd = "\r\n"

// Format returns the row for a table of formats.
func Format() rrconv.Format {
	layout := table.Layout{Name: "CSV", Extension: ".csv", Open: open, Warn: warnOfPixels, Columns: fields.Options{
		SplitComplex: true, MarkPixels: true, ShapeColumn: func(c *fields.Column) bool { return !hasAxes(c) },
	}}
	return rrconv.Format{
		Name: "csv", Summary: "for spreadsheets and MATLAB", Extensions: []string{layout.Extension},
		Text: true, Folder: true, NewSink: layout.Export().NewSink,
	}
}

// hasAxes reports whether a grid's values get one index for each axis. They cannot if the number of
// axes varies, and should not if the shapes differ so much that most cells would be empty.
func hasAxes(c *fields.Column) bool {
	const maxEmptyPerValue = 16
	cells := 1.0
	for _, length := range c.Shape {
		cells *= float64(length)
	}
	return c.IsGrid() && !c.RankVaries && cells <= maxEmptyPerValue*float64(max(c.MaxLen, fields.MaxShortArrayLength))
}

// span is a column with the cells that it takes in each line.
type span struct {
	*fields.Column
	width int
	axes  []int // the shape that those cells have, or nil for a run
	// isJSONArray is true if the whole array is one cell.
	isJSONArray bool
}

type csvTable struct {
	spans    []span
	isJoined bool
	header   []byte
}

// isOmitted reports whether a column is left out. With o.Fields, every column of the plan has been asked for.
func isOmitted(c *fields.Column, o *table.Options) bool { return c.IsPixels && len(o.Fields) == 0 }

func warnOfPixels(topics []*fields.Topic, o *table.Options) {
	var names []string
	for _, t := range topics {
		for _, c := range t.Columns {
			if isOmitted(c, o) && t.IsJoined {
				names = append(names, c.Name)
			} else if isOmitted(c, o) {
				names = append(names, t.Name+":"+c.Name)
			}
		}
	}
	if len(names) > 0 {
		o.Report(notice.LongArrays, "the pixels of images are left out of CSV: "+fields.List(names))
	}
}

func open(t *fields.Topic, o *table.Options) table.Table {
	c := &csvTable{isJoined: t.IsJoined}
	for _, column := range t.Columns {
		s := span{Column: column, width: 1}
		switch {
		case isOmitted(column, o):
			continue
		case column.MaxLen > fields.MaxShortArrayLength && len(o.Fields) == 0:
			s.isJSONArray = true
		case hasAxes(column):
			s.width, s.axes = product(column.Shape), column.Shape
		case column.IsList:
			s.width = column.MaxLen
		}
		c.spans = append(c.spans, s)
	}
	c.header = []byte(strings.Join(table.LeadNames(t), ","))
	c.eachName(func(name []byte) {
		var guarded bool
		c.header, guarded = textenc.AppendCSVCell(append(c.header, ','), name)
		if guarded {
			o.Report(notice.Other, textenc.FormulaNotice)
		}
	})
	c.header = append(c.header, lineEnd...)
	return c
}

// eachName gives the name of each cell. An array may have millions, so only the names that could collide are
// remembered: those of columns that are alike up to their first bracket.
func (c *csvTable) eachName(take func(name []byte)) {
	stemOf := func(s span) string {
		stem, _, _ := strings.Cut(s.Name, "[")
		return strings.ToLower(strings.ToUpper(stem))
	}
	alike := map[string]int{}
	for _, s := range c.spans {
		alike[stemOf(s)]++
	}
	var name []byte
	var names []string
	for _, s := range c.spans {
		for i := 0; i < s.width && alike[stemOf(s)] > 1; i++ {
			names = append(names, string(s.appendName(name, i)))
		}
	}
	names = (&fields.Namer{FoldCase: true}).ReserveAll(names)
	for _, s := range c.spans {
		mayCollide := alike[stemOf(s)] > 1
		for i := range s.width {
			if mayCollide {
				name, names = append(name[:0], names[0]...), names[1:]
			} else {
				name = s.appendName(name[:0], i)
			}
			take(name)
		}
	}
}

func product(shape []int) int {
	n := 1
	for _, length := range shape {
		n *= length
	}
	return n
}

func (s span) appendName(dst []byte, i int) []byte {
	dst = append(dst, s.Name...)
	axes, stride := s.axes, s.width
	if axes == nil && s.IsList && !s.isJSONArray {
		axes = []int{s.width}
	}
	for _, length := range axes {
		stride /= length
		dst = append(strconv.AppendInt(append(dst, '['), int64(i/stride%length), 10), ']')
	}
	return dst
}

func (*csvTable) Streams() int                    { return 1 }
func (c *csvTable) Header() []byte                { return c.header }
func (c *csvTable) NewEncoder(bool) table.Encoder { return &encoder{table: c} }

func (c *csvTable) Finish(dst io.Writer, from table.Stored) error {
	_, err := dst.Write(c.header)
	if err == nil {
		_, err = from.Open(0).WriteTo(dst)
	}
	return err
}
