package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// This file interleaves logs by time, in memory that does not grow with their number.
//
// The next message is always the earliest of the logs' next ones, so each log keeps its order. That rule gives
// the same order if some of the logs are merged first. So when the open logs hold too much memory, the heaviest
// are merged into a replay file, which takes their place.

// MergeOptions are those of one pass over a merge.
type MergeOptions struct {
	Options
	// Open starts the pass over one input.
	Open    func(*Input, Options) (*Log, error)
	TempDir string
	// Clock, if not nil, sees each record before its time is asked for, and is ended with the last.
	Clock *pipeline.Runner
}

// Merger is a pipeline.Source of the records of several inputs. The caller must call Close.
type Merger struct {
	interleaver
	options MergeOptions
	inputs  []*input
	isLive  bool
	cut     *cut

	// Formats are those that the inputs start in, and Count the records so far.
	Formats []string
	Count   int64
	// Label is that of the last record from Next.
	Label string
	// failure and tail are the first of each that has ended only its own input.
	failure, tail error
}

// NewMerger returns a Merger, which reads nothing before its first Next.
func NewMerger(ctx context.Context, inputs []*Input, o MergeOptions) *Merger {
	m := &Merger{interleaver: interleaver{ctx: ctx, budget: defaultBudget, tempDir: o.TempDir}, options: o}
	for i, in := range inputs {
		m.inputs = append(m.inputs, &input{Input: in, index: i, merger: m})
		m.unread, m.isLive = append(m.unread, &head{log: m.inputs[i]}), m.isLive || in.IsLive()
	}
	return m
}

// Next numbers the records anew. At the end it returns the error that has ended an input, if any has.
func (m *Merger) Next() (*format.Record, error) {
	m.cut = nil
	r, err := m.next()
	if errors.Is(err, io.EOF) {
		if m.options.Clock != nil {
			m.failure, m.options.Clock = cmp.Or(m.failure, m.options.Clock.End()), nil
		}
		return nil, cmp.Or(m.failure, m.tail, err)
	} else if err != nil {
		return nil, err
	}
	m.Count++
	r.At.Message, m.Label = m.Count, r.Label
	return r, nil
}

// Stop implements pipeline.Source.
func (m *Merger) Stop() (err error) {
	for _, in := range m.inputs {
		if in.log != nil {
			err = cmp.Or(in.named(in.log.Stop()), err)
		}
	}
	return cmp.Or(m.failure, err, m.tail)
}

// input has a log only from its first message to its last.
type input struct {
	*Input
	index  int
	merger *Merger
	log    *Log
	scale  memoryEstimator
}

func (in *input) Next() (*format.Record, error) {
	m := in.merger
	r, err := in.read()
	if err == nil {
		in.scale.add(r.Message, r.At.Size)
		if m.options.Clock != nil {
			err = m.options.Clock.Process(r)
		}
		return r, err
	}
	in.log = nil
	if errors.Is(err, io.EOF) {
		return nil, err
	}
	err = in.named(err)
	d, _ := errors.AsType[*format.DamageError](err)
	switch isTail := format.IsTailOrNil(err); {
	case isTail && m.options.Missing != nil:
		m.options.Missing(d)
	case isTail:
		m.tail = cmp.Or(m.tail, err)
	case !m.isLive:
		return nil, err
	default:
		m.failure = cmp.Or(m.failure, err)
		if m.options.Notify != nil && !errors.Is(err, context.Canceled) {
			m.options.Notify(notice.Notice{Kind: notice.Other, Text: err.Error() + "; the other inputs go on"})
		}
	}
	return nil, io.EOF
}

func (in *input) read() (_ *format.Record, err error) {
	m := in.merger
	if in.log == nil {
		if in.log, err = m.options.Open(in.Input, in.optionsFrom(m.options.Options)); err != nil {
			return nil, err
		}
		in.scale = newScale(in.log.Compression, in.log.Source() != nil)
		if !slices.Contains(m.Formats, in.log.Start.Name) {
			m.Formats = append(m.Formats, in.log.Start.Name)
		}
	}
	return in.log.Next()
}

func (in *input) weight() int {
	if in.IsLive() {
		return 0
	}
	return in.scale.weight()
}

func (in *input) optionsFrom(shared Options) Options {
	naming := func(report func(*format.DamageError)) func(*format.DamageError) {
		if report == nil {
			return nil
		}
		return func(d *format.DamageError) {
			d.Input = in.Name
			report(d)
		}
	}
	o := shared
	o.FileName, o.Label, o.Input, o.Recover, o.Missing = in.Name, in.Name, in.index, naming(o.Recover), naming(o.Missing)
	if o.Notify != nil {
		o.Notify = func(n notice.Notice) { shared.Notify(notice.Notice{Kind: n.Kind, Text: in.Name + ": " + n.Text}) }
	}
	return o
}

func (in *input) named(err error) error {
	if d, ok := errors.AsType[*format.DamageError](err); ok {
		d.Input = in.Name
		return d
	} else if err != nil {
		return fmt.Errorf("%s: %w", in.Name, err)
	}
	return nil
}
