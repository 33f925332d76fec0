// Package sink writes records as one output: a file, a directory or numbered parts.
package sink

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/spool"
)

// Create makes the file with this name in a directory.
type Create = func(name string) (io.WriteCloser, error)

// Passes says how the records come.
type Passes int

// The ways.
const (
	// Live records come once, and what has come is to be passed on as far as it can be.
	Live Passes = iota
	// Once is for those that cannot come again, but will end.
	Once
	// Twice is for those that can come again, if [Output.SchemaPass] asks for that.
	Twice
)

// Options are those of an Output.
type Options struct {
	// WriteOptions have their defaults applied.
	format.WriteOptions
	OutputFormat format.Format
	Passes       Passes
	Log          *format.LogState
	Notices      *notice.Once
	// Latch, if not nil, starts each part but the first.
	Latch Latch
}

// GetSpoolOptions returns the options of a spool for records that have to be read twice.
func (o *Options) GetSpoolOptions() spool.ReplayOptions {
	return spool.ReplayOptions{Dir: o.TempDir, Output: o.FileName, Keep: o.KeepSpool}
}

// writer is what a part, or all of an output, is written by.
type writer interface {
	pipeline.Sink
	// drain passes on what the writer itself holds, and flush also what its compressor does.
	drain() error
	flush() error
	// close is always called. Unless isComplete, the records that wait for a second pass are not written.
	close(isComplete bool) error
}

// Output is a pipeline.Sink. The caller must call Close.
type Output struct {
	options Options
	bytes   atomic.Int64
	writer  writer
	export  *export // the latest, or nil for an encoder
	parts   *parts
	schema  *schemaPass // nil unless the records are to come twice
}

// New returns an Output to dst, which may be nil if there is a Create.
func New(dst io.Writer, o Options) (*Output, error) {
	out := &Output{options: o}
	switch splits := o.SplitSize > 0 || o.SplitEvery > 0; {
	case splits && o.Create == nil:
		return nil, errors.New("a log that is split needs Create, to make its parts")
	case splits:
		return out, out.startParts()
	case o.Create != nil && (!o.OutputFormat.Folder || o.OutputFormat.NewEncoder != nil):
		return nil, fmt.Errorf("format %s is one file, and not a folder", o.OutputFormat.Name)
	}
	at, err := out.openSingleTarget(dst)
	if err != nil {
		return nil, err
	}
	if out.writer, err = out.newWriter(at); err != nil {
		return nil, err
	}
	out.writer = out.afterSchemaPass(out.writer)
	return out, nil
}

func (out *Output) newWriter(at *outputTarget) (writer, error) {
	f := out.options.OutputFormat
	if f.NewEncoder != nil {
		return newEncoder(out, at), nil
	}
	o := out.options.WriteOptions
	o.FileName, o.Create = at.name, at.create
	sink, err := f.NewSink(at.dst(), o)
	if err != nil {
		return nil, cmp.Or(err, at.close())
	}
	out.export = newExport(sink, at)
	return out.export, nil
}

// afterSchemaPass returns w, behind a replay file if its export has to see all records first and they come only once.
func (out *Output) afterSchemaPass(w writer) writer {
	pass := out.export.schemaPass()
	if pass != nil && out.options.Passes == Twice && pass.NeedsSecondPass() {
		out.schema = pass
		return w
	}
	return out.replayedTo(w)
}

// Export returns the format's Sink, or nil for an encoder.
func (out *Output) Export() format.Sink {
	if out.export == nil {
		return nil
	}
	return out.export.sink
}

// Uses returns nil unless the export makes nothing of some records.
func (out *Output) Uses() func(*format.Record) bool {
	if selector, ok := out.Export().(RecordSelector); ok {
		return selector.Uses
	}
	return nil
}

// HasSchema reports whether the export sees every record before it writes any.
func (out *Output) HasSchema() bool { return out.export.schemaPass() != nil }

// SchemaPass returns the sink of a first pass, after which EndSchemaPass has to be called, or nil if none is needed.
func (out *Output) SchemaPass() pipeline.Sink {
	if out.schema == nil {
		return nil
	}
	return out.schema
}

// EndSchemaPass comes between the passes.
func (out *Output) EndSchemaPass() error {
	return out.schema.EndSchemaPass(out.options.Log.Definitions)
}

// Process implements pipeline.Sink.
func (out *Output) Process(r *format.Record) error { return out.writer.Process(r) }

// NewWorker implements pipeline.Sink.
func (out *Output) NewWorker() pipeline.Worker { return out.writer.NewWorker() }

// Drain passes on what is buffered, but for what a compressor holds.
func (out *Output) Drain() error { return out.writer.drain() }

// Flush passes on all that can be.
func (out *Output) Flush() error { return out.writer.flush() }

// Close completes the output. Unless isComplete, the records that wait for a second pass are not written.
func (out *Output) Close(isComplete bool) error { return out.writer.close(isComplete) }

// Bytes returns how many have been written.
func (out *Output) Bytes() int64 { return out.bytes.Load() }

// Parts returns how many have been begun, or 0 if the output is not split.
func (out *Output) Parts() int {
	if out.parts == nil {
		return 0
	}
	return out.parts.count
}

// Includes reports whether an export that has had its schema pass makes anything of a record.
func (out *Output) Includes(r *format.Record) bool {
	return !out.HasSchema() || out.export.schemaPass().Includes(r)
}
