// Package format defines the contracts between the pipeline and the formats: [Format], its decoders, encoders, sources
// and sinks, their options, and the [Record] that passes between them. The root package aliases the common types.
package format

import (
	"io"

	"github.com/rrconv/rrconv/model"
)

// Format is all that rrconv knows of one format. Only Name and one of the constructors are required.
// A sequence of frames has a [Decoder] and an [Encoder]. Any other is read by a [Source] or written by a [Sink].
type Format struct {
	// Name and Aliases select the format, in any letter case.
	Name    string
	Aliases []string
	// Summary says in a few words what the format is.
	Summary string
	// Extensions are in lower case, with their dots. The first is the usual one.
	Extensions []string
	// Text is true if the format is fit for a terminal. In text only a cut tail is damage that can be
	// skipped; any other error is an error.
	Text bool
	// Stateless is true if each frame is decoded, and each message encoded, without those before it.
	// Such a format is converted on several cores. Text is decoded on one, in order, unless it is built in.
	Stateless bool
	// Magic is bytes that every frame has at its start, or MagicOffset bytes after that. Without
	// it, recovery relies on runs of sound frames. Formats with equal Magic may mix in one log.
	Magic       string
	MagicOffset int
	// Detect reports whether data, the start of a log, is in this format. It may be given few bytes.
	Detect func(data []byte) bool
	// Plausible, if not nil, reports whether a frame with a valid header starts as real ones do. It is
	// given the first few bytes. Where there is little Magic, it keeps recovery from taking values for frames.
	Plausible func(start []byte) bool
	// Settings are the options that only this format has.
	Settings []Setting
	// NewDecoder is nil for a format that is only written, and NewEncoder for one that is only read.
	NewDecoder func(ReadOptions) Decoder
	NewEncoder func(WriteOptions) Encoder
	// NewSource replaces NewDecoder. src is the whole input, after any decompression.
	NewSource func(src io.Reader, o ReadOptions) (Source, error)
	// NewSink replaces NewEncoder. dst is the one output, or nil if [WriteOptions.Create] is set.
	NewSink func(dst io.Writer, o WriteOptions) (Sink, error)
	// Folder is true if the Sink can write many files, through [WriteOptions.Create].
	Folder bool
}

// CanRead reports whether the format has a Decoder or a Source.
func (f Format) CanRead() bool { return f.NewDecoder != nil || f.NewSource != nil }

// CanWrite reports whether the format has an Encoder or a Sink.
func (f Format) CanWrite() bool { return f.NewEncoder != nil || f.NewSink != nil }

// Decoder splits a log into frames and decodes them. A Decoder that can be left in the middle of a
// message also has a method Finish() error, which is called at the end of the log.
type Decoder interface {
	// FrameSize returns the size of the frame that data starts, which may be more than len(data),
	// or 0 if it needs more bytes to tell. It returns an error if no frame can start that way.
	// Unless the format is Text, it depends on nothing but its arguments.
	FrameSize(data []byte, atEOF bool) (int64, error)
	// Decode sets every field of m from one complete frame. m may then point into frame and into the
	// Decoder until the next call. It returns [model.ErrNoMessage] for a frame that gives no
	// message, and best a [*model.DecodeError], with an offset in the frame, for an error.
	Decode(frame []byte, m *model.Message) error
}

// Encoder encodes messages.
type Encoder interface {
	// Append appends the bytes of m to dst, and keeps neither. On an error it returns dst as it was.
	Append(dst []byte, m *model.Message) ([]byte, error)
}

// RecordEncoder is an Encoder whose output depends on more than the message: on its number, its input or its clock.
type RecordEncoder interface {
	Encoder
	// AppendRecord is called instead of Append.
	AppendRecord(dst []byte, r *Record) ([]byte, error)
}

// Source reads an input that is not a sequence of frames, such as a packet capture. It may hold many
// streams, and finds their decoders in [ReadOptions.Formats].
type Source interface {
	// Next sets every field of m, which may point into the Source until the next call, and says where
	// it was found; the pipeline numbers it. At the end it returns [io.EOF]. After a [*DamageError]
	// it can be called again, and goes on.
	Next(m *model.Message) (Origin, error)
}

// Sink writes an output that is not a sequence of frames: one with a footer, or of many files. It is one-way.
// If it is also a [RecordSink], Process is called instead of Write.
type Sink interface {
	// Write takes the next message, and does not keep it.
	Write(m *model.Message, at Origin) error
	// Close completes the output, and closes the files that the Sink has created. It is always called.
	Close() error
}

// Worker is one goroutine's instance of a stage or a sink.
type Worker interface {
	// Process handles a record, and does not retain it. If r.IsSpeculative, it must not modify shared state:
	// any error then discards the Worker, and its uncommitted records are processed again sequentially.
	Process(r *Record) error
}

// Committer is a Worker that accumulates results.
type Committer interface {
	Worker
	// Commit publishes the results since the last Commit. Workers commit one at a time, in log order.
	Commit() error
}

// RecordSink consumes records, in parallel where the input allows. It is its own sequential Worker.
type RecordSink interface {
	Worker
	// NewWorker returns a Worker for another goroutine, or nil to stay sequential for now.
	NewWorker() Worker
}
