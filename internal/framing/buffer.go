package framing

import (
	"errors"
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

// Buffer is an Encoder with the bytes that it has made and that are not yet written.
type Buffer struct {
	encoder       format.Encoder
	recordEncoder format.RecordEncoder // encoder, if it is one
	bytes         []byte
	borrowed      codec.BorrowList // the last message's large arrays
}

// NewBuffer returns an empty Buffer.
func NewBuffer(e format.Encoder) *Buffer {
	f := &Buffer{encoder: e}
	f.recordEncoder, _ = e.(format.RecordEncoder)
	f.borrowed.Attach(e)
	return f
}

// Encoder returns the Encoder.
func (f *Buffer) Encoder() format.Encoder { return f.encoder }

// Len returns the bytes that are not yet written.
func (f *Buffer) Len() int { return len(f.bytes) }

// IsFull reports whether a worker should stop. That bounds the memory of a chunk whose messages grow a great deal.
func (f *Buffer) IsFull() bool { return len(f.bytes) > 8<<20 }

// Add encodes a record's message. If that makes Len grow by [codec.MinBorrowedSize] or more, Drain must be called
// before the message changes, or on a worker at the commit.
func (f *Buffer) Add(r *format.Record) error {
	bytes, err := f.encode(r)
	if err != nil {
		f.borrowed.Reset()
		located := model.EncodeError{Err: err}
		if inner, ok := errors.AsType[*model.EncodeError](err); ok {
			located = *inner
		}
		located.Message = r.SourceMessageNumber
		return &located
	}
	f.bytes = bytes
	if r.IsSpeculative && !r.ValidUntilCommit {
		f.borrowed.Fill(f.bytes)
	}
	return nil
}

func (f *Buffer) encode(r *format.Record) ([]byte, error) {
	if f.recordEncoder != nil {
		return f.recordEncoder.AppendRecord(f.bytes, r)
	}
	return f.encoder.Append(f.bytes, r.Message)
}

// Truncate takes back the last message, before which Len was n.
func (f *Buffer) Truncate(n int) {
	f.bytes = f.bytes[:n]
	f.borrowed.Reset()
}

// Drain writes all that f holds, and empties it.
func (f *Buffer) Drain(dst io.Writer) (err error) {
	for piece := range f.borrowed.Segments(f.bytes) {
		if err == nil && len(piece) > 0 {
			_, err = dst.Write(piece)
		}
	}
	f.bytes = f.bytes[:0]
	f.borrowed.Reset()
	return err
}
