package report

import (
	"io"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/model"
)

// FieldLister is a sink that needs nothing but the schema pass.
type FieldLister struct {
	options rrconv.WriteOptions
	schema  *fields.Schema
	plan    *fields.Plan
}

// Format returns the format whose sink is l.
func (l *FieldLister) Format() rrconv.Format {
	return rrconv.Format{Name: "fields", NewSink: func(_ io.Writer, o rrconv.WriteOptions) (rrconv.Sink, error) {
		l.options = o
		isAligned := o.Align != ""
		l.schema = fields.NewSchema(fields.Options{
			Fields: o.Fields, Drop: o.Drop, Arrays: o.Arrays, Scalars: o.Scalars || isAligned, Labels: o.Labels, KeepsBareTopics: isAligned,
			IsAligned: isAligned,
		})
		if isAligned {
			return &alignedFieldSink{fieldSink: fieldSink{l}}, nil
		}
		return fieldSink{l}, nil
	}}
}

type fieldSink struct{ *FieldLister }

func (s fieldSink) InferSchema(r *format.Record) error {
	return s.schema.Add(r)
}
func (fieldSink) Write(*model.Message, rrconv.Origin) error { return nil }
func (fieldSink) Close() error                              { return nil }
func (fieldSink) NeedsSecondPass() bool                     { return false }
func (fieldSink) Process(*format.Record) error              { return nil }
func (fieldSink) Includes(*format.Record) bool              { return true }
func (s fieldSink) NewWorker() format.Worker                { return s.schema.NewWorker() }

func (s fieldSink) EndSchemaPass(definitions []string) error {
	s.plan = s.schema.LastPlan(definitions)
	if s.plan.Unmatched == nil && s.options.Notify != nil {
		s.plan.ReportColumns(s.options.Notify)
	}
	return s.plan.Unmatched
}
