package spool

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"slices"

	"github.com/rrconv/rrconv/internal/disk"
)

// A stream is written out when it is long, and all are when they are many.
const maxStreamBuffer, maxMemorySize = 256 << 10, 24 << 20

// linkSize is what precedes each piece in the file: where the stream's piece before it is. That keeps
// the memory for a stream fixed, however many pieces it has.
const linkSize = 16

// Store holds Streams, for one goroutine. It keeps its first error, also one of a Reader.
type Store struct {
	// Dir is for the file, and Context stops all reading.
	Dir     string
	Context context.Context

	file    *disk.Scratch
	out     *bufio.Writer
	size    int64
	held    int
	holding []*Stream
	err     error
}

// Stream is one run of bytes. The zero value is empty.
type Stream struct {
	last extent
	tail []byte
}

type extent struct{ at, size int64 }

// Append adds to a stream.
func (s *Store) Append(stream *Stream, data []byte) {
	if len(data) == 0 {
		return
	}
	if len(stream.tail)+len(data) > maxStreamBuffer {
		s.write(stream, data)
		return
	}
	if stream.tail == nil {
		s.holding = append(s.holding, stream)
	}
	if needed := len(stream.tail) + len(data); needed > cap(stream.tail) {
		grown := make([]byte, 0, min(max(needed, 4*len(stream.tail)), maxStreamBuffer))
		s.held += cap(grown) - cap(stream.tail)
		stream.tail = append(grown, stream.tail...)
	}
	stream.tail = append(stream.tail, data...)
	if s.held > maxMemorySize {
		for _, held := range s.holding {
			s.write(held, nil)
			held.tail = nil
		}
		s.held, s.holding = 0, s.holding[:0]
	}
}

// write moves a stream's tail, and more, to the file.
func (s *Store) write(stream *Stream, more []byte) {
	if s.file == nil && s.err == nil {
		s.file, s.err = disk.NewScratch(s.Dir)
		s.out = bufio.NewWriterSize(s.file, 16<<10)
	}
	size := int64(len(stream.tail) + len(more))
	if s.err != nil || size == 0 {
		return
	}
	link := binary.LittleEndian.AppendUint64(s.out.AvailableBuffer(), uint64(stream.last.at))
	for _, data := range [...][]byte{binary.LittleEndian.AppendUint64(link, uint64(stream.last.size)), stream.tail, more} {
		_, err := s.out.Write(data)
		s.err = disk.WrapTempError(err)
	}
	stream.last, stream.tail, s.size = extent{s.size + linkSize, size}, stream.tail[:0], s.size+linkSize+size
}

// Err returns the first failure, or else the context's error.
func (s *Store) Err() error {
	if s.err == nil {
		s.err = s.Context.Err()
	}
	return s.err
}

// Flush comes between the last Append and the first Open.
func (s *Store) Flush() error {
	if s.err == nil && s.out != nil {
		s.err = disk.WrapTempError(s.out.Flush())
	}
	return s.Err()
}

// Clear frees the file, and makes the Store as new. Its streams must not be used again.
func (s *Store) Clear() {
	s.file.Remove()
	*s = Store{Dir: s.Dir, Context: s.Context}
}

// StreamReader reads a stream. After its Store has failed it gives zeros.
type StreamReader struct {
	store  *Store
	pieces []extent // the last one first
	tail   []byte
	buffer []byte
	ready  []byte // the rest of buffer or of tail
}

// Open returns a Reader of all that a stream holds.
func (s *Store) Open(stream *Stream) *StreamReader {
	r := &StreamReader{store: s, tail: stream.tail}
	for p := stream.last; p.size > 0 && s.err == nil; {
		var link [linkSize]byte
		s.readAt(link[:], p.at-linkSize)
		r.pieces = append(r.pieces, p)
		p = extent{int64(binary.LittleEndian.Uint64(link[:])), int64(binary.LittleEndian.Uint64(link[8:]))}
	}
	return r
}

func (s *Store) readAt(dst []byte, at int64) {
	if s.Err() == nil {
		_, err := s.file.ReadAt(dst, at)
		s.err = disk.WrapTempError(err)
	}
}

// Err returns that of the Store.
func (r *StreamReader) Err() error { return r.store.Err() }

// More reports whether the stream has bytes left.
func (r *StreamReader) More() bool {
	return r.store.err == nil && len(r.ready)+len(r.pieces)+len(r.tail) > 0
}

// Fill reads exactly len(dst) bytes.
func (r *StreamReader) Fill(dst []byte) {
	// The buffer is small, since a table may have thousands of columns. Long reads pass it by.
	const bufferSize = 2 << 10
	for len(dst) > 0 {
		switch {
		case !r.More():
			r.store.err = cmp.Or(r.store.err, disk.WrapTempError(io.ErrUnexpectedEOF))
			clear(dst)
			return
		case len(r.ready) > 0:
			n := copy(dst, r.ready)
			dst, r.ready = dst[n:], r.ready[n:]
		case len(r.pieces) == 0:
			r.ready, r.tail = r.tail, nil
		case len(dst) >= bufferSize:
			dst = dst[r.readPiece(dst):]
		default:
			r.buffer = slices.Grow(r.buffer, bufferSize)
			r.ready = r.buffer[:r.readPiece(r.buffer[:bufferSize])]
		}
	}
}

// readPiece reads as much of the next piece as fits.
func (r *StreamReader) readPiece(dst []byte) int {
	p := &r.pieces[len(r.pieces)-1]
	n := min(int64(len(dst)), p.size)
	r.store.readAt(dst[:n], p.at)
	p.at, p.size = p.at+n, p.size-n
	if p.size == 0 {
		r.pieces = r.pieces[:len(r.pieces)-1]
	}
	return int(n)
}

// Append appends the next n bytes.
func (r *StreamReader) Append(dst []byte, n int) []byte {
	dst = slices.Grow(dst, n)[:len(dst)+n]
	r.Fill(dst[len(dst)-n:])
	return dst
}

// Uvarint reads what [binary.AppendUvarint] has appended.
func (r *StreamReader) Uvarint() (n uint64) {
	if n, size := binary.Uvarint(r.ready); size > 0 {
		r.ready = r.ready[size:]
		return n
	}
	var b [1]byte
	for shift := 0; ; shift += 7 {
		r.Fill(b[:])
		n |= uint64(b[0]&0x7f) << shift
		if b[0] < 0x80 {
			return n
		}
	}
}

// WriteTo writes all that is left.
func (r *StreamReader) WriteTo(dst io.Writer) (written int64, err error) {
	left := int64(len(r.ready) + len(r.tail))
	for _, p := range r.pieces {
		left += p.size
	}
	buffer := make([]byte, min(left, maxStreamBuffer))
	for written < left && err == nil {
		part := buffer[:min(left-written, maxStreamBuffer)]
		r.Fill(part)
		_, err = dst.Write(part)
		written, err = written+int64(len(part)), cmp.Or(r.Err(), err)
	}
	return written, err
}
