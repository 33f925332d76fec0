package rrconv

import (
	"cmp"
	"errors"
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/rowstage"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// Writer writes messages as a log. It buffers them, so the log is complete only after Close.
type Writer struct {
	out    *output
	pass   pass
	runner *pipeline.Runner
	record format.Record
}

var errClosed = errors.New("the Writer is closed")

// NewWriter returns a Writer to dst, which may be nil if [WriteOptions.Create] is set.
func NewWriter(dst io.Writer, options WriteOptions) (*Writer, error) {
	o, err := resolveWriteOptions(options)
	if err != nil {
		return nil, err
	}
	o.Log, o.Passes = newLog(o.Definitions), sink.Live
	out, err := newOutput(dst, o, 0, rowstage.Selection{})
	if err != nil {
		return nil, err
	}
	w := &Writer{out: out, pass: newQuietPass(), record: format.Record{Log: o.Log}}
	if out.removesCopies() {
		w.pass.unique, w.pass.notify = stage.NewUnique(), o.Notify
	}
	w.runner = pipeline.NewRunner(buildStages(o.Context, nil, out, w.pass), out.sink)
	return w, nil
}

// Write adds m to the log, and does not keep it. A message that the format cannot hold is a
// [*model.EncodeError] and leaves the Writer usable. After a failure to write, every call fails.
func (w *Writer) Write(m *model.Message) error {
	if w.out.closed {
		return cmp.Or(w.out.closeErr, errClosed)
	}
	if w.pass.unique != nil && (len(m.Entries) > 1 || len(m.Entries) == 1 && fields.RowsIn(&m.Entries[0]) > 1) {
		m = m.Clone() // the stage removes rows from it
	}
	w.record.Reset(m, Position{Message: w.out.count.Total + 1})
	return w.runner.Process(&w.record)
}

// Flush passes all the messages written so far on to the destination, as far as a [Sink] allows.
// It calls the Sink's method Flush() error, if there is one.
func (w *Writer) Flush() error {
	if w.out.closed {
		return cmp.Or(w.out.closeErr, errClosed)
	}
	return w.out.sink.Flush()
}

// Close completes the log. It does not close the destination.
func (w *Writer) Close() error {
	dropErr := w.out.editor.NotDropped()
	closeErr := w.out.close(dropErr == nil, w.pass)
	return cmp.Or(closeErr, w.out.editor.Unmatched(), dropErr)
}
