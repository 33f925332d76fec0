// Package rrconv converts logged robot messages between formats, losing nothing.
//
// [Convert] turns one log into another, and [Merge] several into one. [Open], [NewReader] and [NewWriter] give and
// take one [model.Message] at a time, and [Rows] one struct. All of them stream, so memory does not grow with the log,
// and all handle compression. [Formats] lists the codecs, package all adds captures, MCAP and exports, and a program
// can add its own [Format] or [Stage].
package rrconv

import (
	"context"
	"io"

	"github.com/rrconv/rrconv/internal/source"
)

// Summary counts what a conversion did.
type Summary struct {
	// From and To are the names of the formats. From is that of the log's start.
	From, To string
	// MessagesRead and MessagesWritten differ by those that were not selected.
	MessagesRead, MessagesWritten int64
	// BytesRead and BytesWritten count compressed bytes where there is compression.
	BytesRead, BytesWritten int64
	// Rows and Frames are what an export has made of the messages.
	Rows, Frames int64
}

// Convert reads the log in src and writes it to dst. It closes neither.
//
// Whatever ends it, dst is left a complete log of the messages converted so far, unless dst itself
// failed: that error is then the one returned. The other errors are those of [Reader.Next] and
// [Writer.Write], so a lost tail is a [*DamageError] that comes after every complete message is written.
// An export with columns converts nothing from a file that has any other error.
//
// If src is a pipe or the like, messages are passed on as they arrive, and a read that blocks is left
// behind when ctx ends. If it is an [io.Seeker] and an [io.ReaderAt], as a file is, parts of it may be
// read with ReadAt, on several goroutines.
func Convert(ctx context.Context, dst io.Writer, src io.Reader, o ConvertOptions) (Summary, error) {
	return convert(ctx, dst, []*source.Input{source.NewInput(o.Read.FileName, src)}, false, o)
}

// Input is one of the logs of a [Merge].
type Input struct {
	// Name replaces [ReadOptions.FileName] and [ReadOptions.Label], and starts each notice and error.
	Name string
	Log  io.Reader
}

// Merge is [Convert] for several logs of any formats, which it interleaves by time. Each keeps its order: a message
// without a time stays behind the one before it, and of two with one time, that of the earlier input comes first.
// A [Filter] goes by the number that a message has in its own log, and a [Sink] is told that in the merged one.
//
// A lost tail ends only its own log. [ReadOptions.Missing] is called for it, or else the first is the error at the
// end. If an input is a pipe or the like, and so may be the only copy, no error of one input ends the others.
//
// What would not fit in a few tens of megabytes goes through temporary files in [WriteOptions.TempDir].
func Merge(ctx context.Context, dst io.Writer, inputs []Input, o ConvertOptions) (Summary, error) {
	files := make([]*source.Input, len(inputs))
	for i, in := range inputs {
		files[i] = source.NewInput(in.Name, in.Log)
	}
	return convert(ctx, dst, files, true, o)
}
