package table

import (
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/rowstage"
)

// line returns how an export's fields become columns, and what takes its rows.
func (e Export) line(o Options) (fields.Options, RowSink, error) {
	columns := e.Columns
	columns.Fields, columns.Drop, columns.Arrays, columns.Scalars, columns.Labels = o.Fields, o.Drop, o.Arrays, o.Scalars, o.Labels
	columns.IsAligned = o.Align != ""
	// The formats that take images out of rows are no tables.
	if o.Align == "" || columns.ShouldExtractImage != nil {
		return columns, e.NewRows(o), nil
	}
	columns.Scalars, columns.KeepsBareTopics = true, true
	if o.Create != nil {
		columns.ShouldExtractImage = func(*imaging.Image) bool { return true }
	}
	a, err := newAligned(e, o)
	return columns, a, err
}

// AlignBy implements [rowstage.Aligner].
func (s *Sink) AlignBy(c rowstage.Selection) bool {
	a, ok := s.rows.(*aligned)
	if ok {
		a.asked.Selection = c
	}
	return ok
}
