package sink

import (
	"cmp"
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// SchemaSink is a sink that sees every record once before it writes any. Input that cannot be read twice is spooled
// in between. It applies WriteOptions.Fields itself, and omits the parts of named arrays that WriteOptions.Drop names,
// which it receives as NaN or 0. NewWorker returns a worker for the pass in progress.
type SchemaSink interface {
	format.RecordSink
	// InferSchema processes a record of the first pass.
	InferSchema(r *format.Record) error
	// EndSchemaPass is called between the passes, unless the first has failed. definitions are
	// those of the options, followed by those in the log, including any in rejected messages.
	EndSchemaPass(definitions []string) error
	// NeedsSecondPass reports whether Process is to be called at all.
	NeedsSecondPass() bool
	// Includes reports whether r produces any output. It is called after the first pass, from any goroutine.
	Includes(r *format.Record) bool
}

// RecordSelector is a sink that can tell before the schema pass which records produce output.
type RecordSelector interface{ Uses(r *format.Record) bool }

// PartSink is a sink whose parts share their topics, names and schema.
type PartSink interface {
	// NextPart completes the current part, and starts one in dst or, for a directory, through create.
	NextPart(dst io.Writer, create Create) error
}

// export passes records to a [format.Sink].
type export struct {
	format.RecordSink
	sink   format.Sink
	target *outputTarget
}

func newExport(sink format.Sink, target *outputTarget) *export {
	records, ok := sink.(format.RecordSink)
	if !ok {
		records = messageSink{sink}
	}
	return &export{records, sink, target}
}

// messageSink adapts a sink that has only Write, and so is sequential.
type messageSink struct{ format.Sink }

func (s messageSink) Process(r *format.Record) error { return s.Write(r.Message, r.Origin()) }
func (messageSink) NewWorker() pipeline.Worker       { return nil }

func (e *export) Process(r *format.Record) error {
	if err := e.target.failure(); err != nil {
		return err
	}
	return e.RecordSink.Process(r)
}

func (e *export) drain() error {
	if flusher, ok := e.sink.(interface{ Flush() error }); ok {
		return flusher.Flush()
	}
	return nil
}

func (e *export) flush() error {
	if err := e.drain(); err != nil {
		return err
	}
	return e.target.flush()
}

func (e *export) close(bool) error {
	err := e.sink.Close()
	return cmp.Or(e.target.close(), err)
}

func (e *export) rotateTo(next *outputTarget) error {
	e.target = next
	return e.sink.(PartSink).NextPart(next.dst(), next.create)
}

// schemaPass is the pipeline sink of the first pass of a SchemaSink.
type schemaPass struct{ SchemaSink }

// schemaPass returns nil if e is nil, or needs no such pass.
func (e *export) schemaPass() *schemaPass {
	if e != nil {
		if s, ok := e.sink.(SchemaSink); ok {
			return &schemaPass{s}
		}
	}
	return nil
}

func (s *schemaPass) Process(r *format.Record) error { return s.InferSchema(r) }
