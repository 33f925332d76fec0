package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// RowSink writes rows. It is given a plan, and then for each part of the output Begin, the rows and End.
// With live input, each part has a plan of its own. A Sink may stand in front of another, and give that other topics.
type RowSink interface {
	// Plan says what the rows will hold. The Sink may narrow it with [fields.Plan.Keep], or refuse it.
	// Only rows of the topics that it keeps follow.
	Plan(p *fields.Plan) error
	Begin(out Output) error
	// Write takes the next row, and does not keep it.
	Write(r *fields.Row) error
	// NewWorker returns nil if the rows have to come one at a time. A Batch serves until the next Plan.
	NewWorker() RowWorker
	// End completes the part, from the rows that it has had.
	End() error
	// Written counts all the parts.
	Written() (rows, frames int64)
	// Close frees what the Sink holds. It is always called, even with no End before it.
	Close()
}

// RowWorker replaces some calls of Write, on one core, as [format.Committer] does.
type RowWorker interface {
	// Add returns [codec.ErrRequiresSequential] to have all that is not yet committed given to Write instead.
	Add(r *fields.Row) error
	Commit() error
}

// RowFilter is a Sink that makes nothing of some rows of its topics.
type RowFilter interface{ Includes(r *fields.Row) bool }

// PartRetainer is a Sink in whose rows the parts of an image stay, so that a frame which lacks one is no loss.
type PartRetainer interface {
	ReportIncompleteFrame(topic string, message int64, fault error)
}

// NothingError reports that a plan has nothing for a Sink, which is ready all the same: a later plan may have more.
type NothingError struct{ Reason string }

func (e *NothingError) Error() string { return e.Reason }

// Unwrap reports that the format cannot take such a log.
func (e *NothingError) Unwrap() error { return errors.ErrUnsupported }

// MaxWorkerBytes bounds the bytes that a Batch holds, since a row can be far larger than its message.
const MaxWorkerBytes = 8 << 20

// Output is one file, or else a directory.
type Output struct {
	File   io.Writer
	Create func(name string) (io.WriteCloser, error)
}

// Options are those of an export, with Context, Workers, Notify and Skipped all set. Create says only that it is a directory.
type Options struct{ format.WriteOptions }

// NewOptions fills in what a program that drives a sink itself may have left out.
func NewOptions(o format.WriteOptions) Options {
	const maxWorkers = 8 // each has its own compressor
	if o.Context == nil {
		o.Context = context.Background()
	}
	if o.Workers <= 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	o.Workers = min(o.Workers, maxWorkers)
	o.Notify = deduplicateNotices(o.Notify)
	if o.Skipped == nil {
		o.Skipped = func(e *model.EncodeError) {
			o.Notify(notice.Notice{Kind: notice.Skipped, Text: "skipped: " + e.Err.Error()})
		}
	}
	return Options{o}
}

func deduplicateNotices(notify func(notice.Notice)) func(notice.Notice) {
	const maxCacheSize = 1000
	reported := map[notice.Notice]bool{}
	return func(n notice.Notice) {
		if !reported[n] && notify != nil {
			notify(n)
		}
		if len(reported) < maxCacheSize {
			reported[n] = true
		}
	}
}

// Report gives a notice.
func (o *Options) Report(kind notice.Kind, text string) {
	o.Notify(notice.Notice{Kind: kind, Text: text})
}

// Reportf is Report with a format.
func (o *Options) Reportf(kind notice.Kind, format string, args ...any) {
	o.Report(kind, fmt.Sprintf(format, args...))
}

// SkipFrame reports a frame that cannot be written.
func (o *Options) SkipFrame(topic string, message int64, fault error) {
	o.Skipped(&model.EncodeError{Message: message, Path: "a frame of " + humanize.Escape(topic), Err: fault})
}

// IsSplit reports whether the output has parts. The input may then be live, so that a plan has not seen all of it.
func (o *Options) IsSplit() bool { return o.SplitSize > 0 || o.SplitEvery > 0 }
