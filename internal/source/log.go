package source

import (
	"cmp"
	"fmt"
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

// Log is one pass over an Input. It is a pipeline.Source.
type Log struct {
	// Start is the format that the log starts in.
	Start       format.Format
	Compression compress.Kind

	input        *Input
	options      Options
	raw          *window.Window
	archive      *compress.ArchiveReader // nil unless the input is read by its index
	decompressor *compress.Reader        // nil unless it is compressed, and read without an index
	lost         int64                   // the messages in its damaged frames so far
	notices      notice.Once
	other        string // the format that the log's start has, if it is not the one being read
	missing      error  // what nobody was told of
	err          error

	reader  reader
	record  format.Record
	message model.Message
}

// reader is either frames or streams.
type reader interface {
	// next fills r's message, and sets its position and format.
	next(r *format.Record) error
	position() format.Position
	getFormat() format.Format
	newChunk() format.Chunk
}

func open(input *Input, raw *window.Window, o Options) (_ *Log, err error) {
	l := &Log{input: input, raw: raw, notices: notice.Once{Notify: o.Notify}}
	o.Notify = l.notify
	o.Filter, o.Clocks, o.Shifts, o.Sort = nil, nil, nil, false // a Reader inside a Source must not apply them again
	l.options, l.Compression = o, compressionOf(raw, o.Formats)
	l.archive = l.openArchive()
	in, nextStream := raw, (func() error)(nil)
	switch {
	case l.archive != nil:
		in, err = l.startArchive()
	case l.Compression != compress.None:
		unpacker := compress.NewReader(raw, l.Compression)
		nextStream = unpacker.Resume
		in, err = l.startUnpacker(unpacker)
	default:
		l.Start, err = chooseFormat(in, o)
	}
	switch {
	case err != nil:
	case l.Start.NewDecoder != nil:
		l.reader = newFrames(l, in, nextStream)
	case l.Start.NewSource != nil:
		l.reader, err = newStreams(l, in)
	default:
		err = fmt.Errorf("format %s is only written, and cannot be read", l.Start.Name)
	}
	if err != nil {
		return nil, err
	}
	l.stamp(&l.record)
	return l, nil
}

// notify reports each distinct notice once. One without a kind gets the number of the message that caused it.
func (l *Log) notify(n notice.Notice) {
	if n.Kind == notice.Other {
		l.notices.ReportAt(l.Position().Message+1, n.Text)
	} else {
		l.notices.Send(n)
	}
}

// stamp gives r what all the records of this log share.
func (l *Log) stamp(r *format.Record) {
	r.Label, r.Input, r.Log = l.options.Label, l.options.Input, l.options.Log
}

// Next returns a record that is valid until the next call, or an error, and then always that one.
func (l *Log) Next() (*format.Record, error) {
	if l.err != nil {
		return nil, l.err
	}
	r := &l.record
	r.Reset(&l.message, format.Position{})
	if l.isPast(l.Position().Message + 1) {
		l.stopSource()
		l.err = cmp.Or(l.missing, io.EOF)
	} else {
		l.err = l.reader.next(r)
	}
	if l.err != nil {
		l.err = cmp.Or(l.input.changed(), l.err)
		l.input.release(l.raw)
		return nil, l.err
	}
	r.SourceMessageNumber = r.At.Message
	return r, nil
}

func (l *Log) isPast(number int64) bool { return l.options.Last > 0 && number > l.options.Last }

// NewChunk implements pipeline.Source.
func (l *Log) NewChunk() format.Chunk {
	if l.err != nil {
		return nil
	}
	return l.reader.newChunk()
}

// completeRecord completes a record that a chunk has decoded.
func (l *Log) completeRecord(r *format.Record, number int64) error {
	l.stamp(r)
	r.At.Message, r.SourceMessageNumber = number, number
	if l.isPast(number + 1) {
		return codec.ErrRequiresSequential
	}
	return nil
}

// Stop implements pipeline.Source.
func (l *Log) Stop() error {
	l.stopSource()
	return cmp.Or(l.input.changed(), l.missing)
}

// stopSource lets a source that is not read to its end report what it has skipped.
func (l *Log) stopSource() {
	if source, ok := l.Source().(interface{ Stop() }); ok {
		source.Stop()
	}
}

// Position returns the position of the last message read.
func (l *Log) Position() format.Position {
	if l.reader == nil {
		return format.Position{}
	}
	return l.reader.position()
}

// Format returns that of the last message read. For streams it is always their own.
func (l *Log) Format() format.Format { return l.reader.getFormat() }

// LastFormat names the format that the last message read was in itself.
func (l *Log) LastFormat() string {
	if l.Source() != nil {
		return l.record.Format
	}
	return l.Format().Name
}

// Source returns the format's Source, or nil for a sequence of frames.
func (l *Log) Source() format.Source {
	if s, ok := l.reader.(*streams); ok {
		return s.source
	}
	return nil
}
