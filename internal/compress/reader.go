package compress

import (
	"cmp"
	"errors"
	"fmt"
	"io"
)

const bufferSize = 64 << 10

var (
	errChecksum    = errors.New("its checksum fails, so any message in it may be wrong")
	errNoHeader    = errors.New("no valid header is where a stream should start")
	errLargeWindow = fmt.Errorf("it needs a window over %d MiB; if it was made that way, unpack it first", maxWindowSize>>20)
)

// Error reports corrupt or truncated compressed data, as opposed to an I/O error.
type Error struct {
	Kind Kind
	// Truncated is true if the stream ends early, or has only zeros up to the end of the input.
	Truncated bool
	// Padded is true if some of those zeros may have been decoded as data.
	Padded bool
	Err    error

	zeros bool
}

func (e *Error) Error() string {
	if e.Truncated && e.zeros {
		return fmt.Sprintf("the %s stream ends in zeros", e.Kind)
	}
	if errors.Is(e.Err, ErrIndexMissing) {
		return fmt.Sprintf("the %s stream is cut short: %v", e.Kind, e.Err)
	}
	if e.Truncated {
		return fmt.Sprintf("the %s stream is cut short", e.Kind)
	}
	return fmt.Sprintf("the %s stream is damaged: %v", e.Kind, e.Err)
}

// Reader decompresses concatenated streams. It starts no goroutine.
type Reader struct {
	kind         Kind
	source       source
	decompressor decompressor
	started      bool
	reread       int64 // the number of bytes that Resume has read again
}

type decompressor interface {
	io.Reader
	// restart begins a stream at the current offset of the source.
	restart() error
	classifyError(err error) *Error
	// streamStart returns the offset in the source of the stream that is being read.
	streamStart() int64
}

// NewReader returns a Reader for a kind other than None.
func NewReader(src io.Reader, kind Kind) *Reader {
	r := &Reader{kind: kind, source: source{src: src}}
	in := newIdleInput(&r.source)
	switch kind {
	case Gzip:
		r.decompressor = &gzipReader{in: in}
	case Xz:
		r.decompressor = &xzReader{in: in}
	case Bzip2:
		r.decompressor = &bzip2Reader{in: in}
	default:
		r.decompressor = &zstdReader{source: &r.source}
	}
	return r
}

// Read fails with the source's own error, or with an *Error.
func (r *Reader) Read(p []byte) (int, error) {
	if !r.started {
		if err := r.decompressor.restart(); err != nil {
			return 0, err
		}
		r.started = true
	}
	n, err := r.decompressor.Read(p)
	if err == nil {
		return n, nil
	}
	if !errors.Is(err, io.EOF) {
		streamErr := r.decompressor.classifyError(err)
		streamErr.zeros, err = r.source.zeros > maxValidZeroRun, streamErr
	}
	if r.source.readErr != nil {
		err = r.source.readErr
	}
	return n, err
}

// Resume continues, after an *Error, at the next stream that starts inside or after the corrupt one. A recorder that is killed
// and restarted leaves such a file. It returns [io.EOF] if there is no further stream.
func (r *Reader) Resume() error {
	const allowance, perByte = 16 << 20, 8
	from := r.decompressor.streamStart() + 1
	// Garbage full of headers must not have the same bytes read again and again.
	r.reread += min(r.source.size-from, 2*historySize) + bufferSize
	if r.reread > allowance+perByte*r.source.size {
		from = r.source.size
	}
	if !r.source.skipToStream(r.kind, from) {
		return cmp.Or(r.source.readErr, io.EOF)
	}
	r.started = false
	return nil
}
