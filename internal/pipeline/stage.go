// Package pipeline runs records from a source, through stages, into a sink. It alone schedules work on goroutines.
//
// Each stage and sink has a main worker, which processes records sequentially. Where the log is free of errors, speculative
// workers run instead: each reads a chunk, processes it with its own instances of the stages, and commits in log order.
// On damage, an error or a new notice, the chunk is rolled back and the main workers process it. So the result does not
// depend on the number of goroutines.
package pipeline

import (
	"errors"

	"github.com/rrconv/rrconv/format"
)

// ErrLimitReached is what a main worker, or a Commit, returns to end the reading early.
var ErrLimitReached = errors.New("all the messages that were asked for have come")

// Source yields records.
type Source interface {
	// Next returns a record that is valid until the next call, or [io.EOF].
	Next() (*format.Record, error)
	// NewChunk returns nil if the next records can only be had from Next.
	NewChunk() format.Chunk
	// Stop is called if the reading ends early. It returns any error that the end would have shown.
	Stop() error
}

// These are defined in package format, since a caller of Reader.Scan implements them.
type (
	// Worker is one goroutine's instance of a stage or a sink.
	Worker = format.Worker
	// Committer is committed after each chunk, or after each record if it is the main worker of a stage.
	Committer = format.Committer
	// Sink is the end of a pipeline.
	Sink = format.RecordSink
)

// A Worker may also have these methods.
type (
	// Checker is called before the commits of a chunk, and reports whether the chunk may be committed.
	Checker interface{ Check() bool }
	// Ender is a main worker that buffers records or reports notices at the end of the input.
	Ender interface{ End() error }
)

// Stage returns a worker that passes zero or more records to next for each input record. The first call returns the
// main worker. A later call may return nil to keep the processing sequential for now.
type Stage func(next Worker) Worker

// Func is a Worker, and a Sink, that has no state of its own.
type Func func(r *format.Record) error

// Process calls f.
func (f Func) Process(r *format.Record) error { return f(r) }

// NewWorker returns f.
func (f Func) NewWorker() Worker { return f }

// Discard is the Sink of a prepass.
var Discard Sink = Func(func(*format.Record) error { return nil })

// Each returns the Stage that calls take for each record, on all cores.
func Each(take func(r *format.Record, next Worker) error) Stage {
	return func(next Worker) Worker {
		return Func(func(r *format.Record) error { return take(r, next) })
	}
}

// InOrder returns s with only its main worker, for one Runner.
func InOrder(s Stage) Stage {
	made := false
	return func(next Worker) Worker {
		if made {
			return nil
		}
		made = true
		return s(next)
	}
}

// chain is one worker of each stage, bound to one another.
type chain struct {
	head       Worker
	workers    []Worker // from the first to the last
	committers []Committer
}

// newChain returns nil if a stage declines. A nil stage is none.
func newChain(stages []Stage, sink Worker) *chain {
	c := &chain{head: sink}
	for i := len(stages) - 1; i >= 0; i-- {
		if stages[i] == nil {
			continue
		}
		c.head = stages[i](c.head)
		if c.head == nil {
			return nil
		}
		c.workers = append([]Worker{c.head}, c.workers...)
	}
	for _, s := range c.workers {
		c.note(s)
	}
	return c
}

func (c *chain) note(s Worker) {
	if committer, ok := s.(Committer); ok {
		c.committers = append(c.committers, committer)
	}
}

func (c *chain) check() bool {
	for _, s := range c.workers {
		if checker, ok := s.(Checker); ok && !checker.Check() {
			return false
		}
	}
	return true
}

func (c *chain) commit() error {
	for _, committer := range c.committers {
		if err := committer.Commit(); err != nil {
			return err
		}
	}
	return nil
}
