// Package table is the shared part of the exports: the sink that flattens records into rows, the interface of a row
// sink, and the writers of per-topic files and of image files.
package table

import (
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// Export is a format that takes rows.
type Export struct {
	// Name is for the notice that the format is one-way. A format without one gives none.
	Name string
	// Extension is that of each file in a directory, if the format is a table.
	Extension string
	Columns   fields.Options
	NewRows   func(Options) RowSink
}

// NewSink is the export's [format.Format.NewSink]. It returns a [*Sink].
func (e Export) NewSink(dst io.Writer, o format.WriteOptions) (format.Sink, error) {
	s := &Sink{name: e.Name, options: NewOptions(o), out: Output{File: dst}}
	if o.Create != nil && dst == nil {
		s.out = Output{Create: o.Create}
	}
	columns, next, err := e.line(s.options)
	if err != nil {
		return nil, err
	}
	s.schema, s.rows, s.parts = fields.NewSchema(columns), next, assembly{lost: s.options.SkipFrame, hasCopies: o.KeepCopies}
	if retainer, ok := next.(PartRetainer); ok {
		s.parts.lost = retainer.ReportIncompleteFrame
	}
	return s, nil
}

// Sink is the [sink.SchemaSink] of every export. It does the schema pass, and then flattens each message once.
type Sink struct {
	name    string
	options Options
	schema  *fields.Schema
	rows    RowSink
	out     Output
	phase   phase

	plan      *fields.Plan
	planErr   error // what the last plan lacks. With parts, live input may yet bring it
	flattener *fields.Flattener
	parts     assembly

	probeMutex sync.Mutex
	probe      *fields.Flattener // for Takes
}

type phase uint8

const (
	inferringSchema phase = iota
	planned
	// between follows NextPart. A file's rows come next, and live input has another schema pass.
	between
	writing
	closed
)

// InferSchema is the schema pass.
func (s *Sink) InferSchema(r *format.Record) error {
	s.phase = inferringSchema
	return s.schema.Add(r)
}

// EndSchemaPass makes the plan.
func (s *Sink) EndSchemaPass(definitions []string) error {
	s.phase = inferringSchema
	makePlan := s.schema.LastPlan
	if s.options.IsSplit() {
		makePlan = s.schema.Plan
	}
	plan := makePlan(definitions)
	if plan.Unmatched != nil && !s.options.IsSplit() {
		return plan.Unmatched
	}
	err := s.rows.Plan(plan)
	s.planErr = cmp.Or(plan.Unmatched, err)
	if _, isNothing := errors.AsType[*NothingError](err); err != nil && (!isNothing || !s.options.IsSplit()) {
		return s.planErr
	}
	s.plan, s.flattener, s.probe, s.phase = plan, plan.NewFlattener(), nil, planned
	if s.name == "" {
		return nil
	}
	text := s.name + notice.OneWay
	if plan.Empty > 0 {
		text += ", and " + humanize.Count(plan.Empty, "message") + " without entries"
	}
	s.options.Report(notice.IsOneWay, text)
	return nil
}

// Includes reports whether a message gives any output. It may be called from several goroutines.
func (s *Sink) Includes(r *format.Record) bool {
	filter, hasFilter := s.rows.(RowFilter)
	if takes := s.plan.Takes(r); !takes || !hasFilter {
		return takes
	}
	s.probeMutex.Lock()
	defer s.probeMutex.Unlock()
	if s.probe == nil {
		s.probe = s.plan.NewFlattener()
	}
	takes := false
	err := s.probe.Flatten(r, func(row *fields.Row) error {
		takes = takes || filter.Includes(row)
		return nil
	})
	return takes || err != nil // for Write to report
}

// NeedsSecondPass implements [sink.SchemaSink].
func (*Sink) NeedsSecondPass() bool { return true }

// Write implements [format.Sink].
func (s *Sink) Write(m *model.Message, at format.Origin) error {
	return s.Process(format.NewRecord(m, at))
}

// Process handles a record of the second pass.
func (s *Sink) Process(r *format.Record) error {
	if err := s.begin(); err != nil {
		return err
	}
	defer s.reportEscapedText(s.flattener)
	return s.flattener.Flatten(r, s.writeRow)
}

func (s *Sink) writeRow(r *fields.Row) error {
	if err := s.options.Context.Err(); err != nil {
		return err
	}
	s.parts.assemble(r)
	return s.rows.Write(r)
}

func (s *Sink) begin() error {
	if s.phase == writing {
		return nil
	}
	if err := s.rows.Begin(s.out); err != nil {
		return err
	}
	s.phase = writing
	return nil
}

func (s *Sink) reportEscapedText(f *fields.Flattener) {
	if f.HasEscapedText {
		s.options.Report(notice.Other, `text that is not UTF-8 has its stray bytes spelled out, as in \xff`)
	}
}

// NextPart completes the output, and sends what follows to a new file or directory.
func (s *Sink) NextPart(dst io.Writer, create func(name string) (io.WriteCloser, error)) error {
	err := s.end()
	s.out = Output{File: dst, Create: create}
	return err
}

func (s *Sink) end() error {
	if s.phase == inferringSchema {
		return nil
	}
	if err := cmp.Or(s.options.Context.Err(), s.begin()); err != nil {
		return err
	}
	s.phase = between
	return s.rows.End()
}

// Close completes the output, unless the schema pass has not ended.
func (s *Sink) Close() error {
	if s.phase == closed {
		return nil
	}
	s.parts.evictIncomplete(0)
	s.flattener, s.probe = nil, nil // they point into the last message, which may be huge
	err := s.end()
	s.rows.Close()
	s.phase = closed
	return cmp.Or(err, s.planErr)
}

// Written counts what the output has.
func (s *Sink) Written() (rows, frames int64) { return s.rows.Written() }

// NewWorker returns a worker of the pass that is under way. Right after NextPart that is not known, and it returns nil.
func (s *Sink) NewWorker() format.Worker {
	switch s.phase {
	case inferringSchema:
		return schemaWorker{s.schema.NewWorker(), s}
	case planned, writing:
		if b := (&flattenWorker{sink: s}); b.follow() {
			return b
		}
	}
	return nil
}

type schemaWorker struct {
	*fields.SchemaWorker
	sink *Sink
}

func (s schemaWorker) Commit() error {
	s.sink.phase = inferringSchema
	return s.SchemaWorker.Commit()
}

// flattenWorker flattens messages on one core.
type flattenWorker struct {
	sink      *Sink
	plan      *fields.Plan
	flattener *fields.Flattener
	rows      RowWorker
}

// follow readies the batch for the sink's latest plan, and reports whether that can have batches.
func (b *flattenWorker) follow() bool {
	if s := b.sink; b.plan != s.plan {
		b.plan, b.flattener, b.rows = s.plan, s.plan.NewFlattener(), s.rows.NewWorker()
	}
	return b.rows != nil
}

func (b *flattenWorker) Process(r *format.Record) error {
	if !b.follow() {
		return codec.ErrRequiresSequential
	}
	return b.flattener.Flatten(r, b.addRow)
}

func (b *flattenWorker) addRow(r *fields.Row) error {
	for i := range r.Images {
		if r.Images[i].Part != nil {
			return codec.ErrRequiresSequential
		}
	}
	return b.rows.Add(r)
}

func (b *flattenWorker) Commit() error {
	if err := cmp.Or(b.sink.options.Context.Err(), b.sink.begin()); err != nil || b.rows == nil {
		return err
	}
	b.sink.reportEscapedText(b.flattener)
	return b.rows.Commit()
}
