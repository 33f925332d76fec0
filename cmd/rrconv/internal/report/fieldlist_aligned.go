package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/rowstage"
)

// alignedFieldSink makes the aligned table, since only that shows how many rows have each column.
type alignedFieldSink struct {
	fieldSink
	choice    rowstage.Selection
	table     *rowstage.Table
	flattener *fields.Flattener
	packer    *rowstage.Packer
}

func (s *alignedFieldSink) AlignBy(c rowstage.Selection) bool {
	s.choice = c
	return true
}

func (*alignedFieldSink) NeedsSecondPass() bool    { return true }
func (*alignedFieldSink) NewWorker() format.Worker { return nil }

func (s *alignedFieldSink) EndSchemaPass(definitions []string) (err error) {
	o, plan := s.options, s.schema.Plan(definitions)
	if plan.Unmatched != nil {
		return plan.Unmatched
	}
	s.table, err = rowstage.New(plan, rowstage.Options{
		On: o.Align, Fill: o.Fill, MaxAge: o.MaxAge, Fields: o.Fields, Drop: o.Drop,
		Selection: s.choice, Context: o.Context, TempDir: o.TempDir, Notify: o.Notify,
	})
	if err == nil {
		s.plan, s.flattener, s.packer = plan.With(s.table.Topic), plan.NewFlattener(), s.table.NewPacker()
	}
	return err
}

func (s *alignedFieldSink) Process(r *format.Record) error {
	return cmp.Or(s.flattener.Flatten(r, func(r *fields.Row) error { return s.packer.Add(r, nil) }), s.packer.Commit())
}

func (s *alignedFieldSink) Close() error {
	if s.packer == nil {
		return nil
	}
	defer s.table.Close()
	for _, c := range s.table.Topic.Columns {
		c.Count = 0
	}
	return s.table.WriteTo(presenceCounter{})
}

// presenceCounter is an align.Output.
type presenceCounter struct{}

func (presenceCounter) Prepare(time.Time, int64) (bool, error) { return false, nil }
func (presenceCounter) Attach([]byte) ([]string, error)        { return nil, nil }

func (presenceCounter) Write(r *fields.Row) error {
	r.Topic.Rows++
	for _, c := range r.Topic.Columns {
		cell := r.Cell(c)
		if cell.Valid {
			c.Count++
		}
		if c.Sample == nil && !c.IsList && !c.IsJSON && cell.Valid {
			c.Sample, c.SampleKind = slices.Clone(cell.Data), c.Kind
		}
	}
	return nil
}
