package sink

import (
	"io"
	"sync/atomic"

	"github.com/rrconv/rrconv/internal/compress"
)

// outputStream compresses and counts what goes to a destination. After a failure, every call fails.
type outputStream struct {
	counted    counted
	compressor compress.Writer
	archive    *compress.ArchiveWriter // the compressor, if it is one
	err        error
	// flushed is the count at the last Flush, and unflushed the bytes that the compressor has taken since.
	flushed, unflushed int64
}

// indexOptions is how an encoder's messages are written to a .zst. Nil is for bytes that are no messages.
type indexOptions struct {
	Workers   int
	IsInexact bool
}

// newStream returns an outputStream that compresses as a file name's extension says, and adds to count.
func newStream(dst io.Writer, name string, count *atomic.Int64, indexing *indexOptions) (*outputStream, error) {
	s := &outputStream{counted: counted{dst, count}}
	switch _, kind := compress.SplitName(name); {
	case kind == compress.Zstd && indexing != nil:
		s.archive = compress.NewArchiveWriter(s.counted, indexing.Workers, indexing.IsInexact)
		s.compressor = s.archive
	case kind != compress.None:
		s.compressor, s.err = compress.NewWriter(s.counted, kind)
	}
	return s, s.err
}

// Archive returns nil unless the outputStream makes an index. That has to be told of each message before its bytes.
func (s *outputStream) Archive() *compress.ArchiveWriter { return s.archive }

// Err returns the first failure.
func (s *outputStream) Err() error { return s.err }

func (s *outputStream) Write(p []byte) (n int, _ error) {
	switch {
	case s.err != nil:
	case s.compressor != nil:
		n, s.err = s.compressor.Write(p)
		s.unflushed += int64(n)
	default:
		n, s.err = s.counted.Write(p)
	}
	return n, s.err
}

// Flush passes on what the compressor holds.
func (s *outputStream) Flush() error {
	if s.err == nil && s.compressor != nil {
		s.err = s.compressor.Flush()
		s.flushed, s.unflushed = s.counted.count.Load(), 0
	}
	return s.err
}

// Compresses reports whether there is a compressor.
func (s *outputStream) Compresses() bool { return s.compressor != nil }

// Fits reports whether the destination is sure to stay within a limit with n more bytes, even if they do not
// compress. Near the limit it flushes, to learn what the earlier ones have come to.
func (s *outputStream) Fits(n int, limit int64) bool {
	if s.compressor == nil {
		return s.counted.count.Load()+int64(n) <= limit
	}
	fits := func() bool {
		const framing, bytesPerExtraByte = 64, 1000
		open := s.unflushed + int64(n)
		maxSize := s.flushed + open + open/bytesPerExtraByte + framing
		if s.archive != nil {
			maxSize += s.archive.Overhead(int64(n))
		}
		return maxSize <= limit
	}
	return fits() || s.Flush() == nil && fits()
}

// Close ends the compression, and leaves the destination open.
func (s *outputStream) Close() error {
	if s.err == nil && s.compressor != nil {
		s.err = s.compressor.Close()
	}
	return s.err
}

type counted struct {
	dst   io.Writer
	count *atomic.Int64
}

func (c counted) Write(p []byte) (int, error) {
	n, err := c.dst.Write(p)
	c.count.Add(int64(n))
	if n < len(p) && err == nil {
		err = io.ErrShortWrite
	}
	return n, err
}

// countWrites returns file, with what is written to it added to count.
func countWrites(file io.WriteCloser, count *atomic.Int64) io.WriteCloser {
	return struct {
		io.Writer
		io.Closer
	}{counted{file, count}, file}
}
