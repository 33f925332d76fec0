package compress

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// xzReader reads xz streams one after another.
type xzReader struct {
	in       *input
	stream   *xz.Reader
	start    int64
	ended    bool   // the library has read past the end of the input
	salvaged []byte // data that it had decoded but not yet returned
	err      error
}

func (x *xzReader) restart() error {
	*x = xzReader{in: newInput(x.in.src, 0)}
	return nil
}

func (x *xzReader) Read(p []byte) (n int, err error) {
	for n == 0 && x.err == nil && len(p) > 0 {
		if x.stream == nil {
			x.err = x.startStream()
			continue
		}
		// The library finds the end of a stream by reading one byte past it.
		if n, x.err = x.stream.Read(p); errorContains(x.err, "unexpected data after stream") {
			x.stream, x.err = nil, nil
			if !x.ended {
				x.err = x.in.UnreadByte()
			}
		}
	}
	if n == 0 {
		n = copy(p, x.salvaged)
		x.salvaged = x.salvaged[n:]
	}
	if n > 0 {
		return n, nil
	}
	return 0, x.err
}

func (x *xzReader) startStream() (err error) {
	const padding = "\x00\x00\x00\x00"
	next, err := x.in.Peek(len(padding))
	for ; string(next) == padding; next, err = x.in.Peek(len(padding)) {
		_, _ = x.in.Discard(len(padding)) // they are buffered
	}
	x.start = x.in.offset()
	// More padding than this is allowed too, but a power failure is the likelier cause.
	if zeros := x.in.withheldZeros; len(next) == 0 && zeros <= maxValidZeroRun && zeros%int64(len(padding)) == 0 {
		return err
	}
	if !strings.HasPrefix(xzMagic, string(next)) {
		return errNoHeader
	}
	x.stream, err = xz.ReaderConfig{DictCap: maxWindowSize, SingleStream: true}.NewReader((*xzInput)(x))
	return err
}

// xzInput is the reader given to the library. It never returns io.EOF, which the library would treat as a valid end between two
// blocks.
type xzInput xzReader

func (x *xzInput) Read(p []byte) (n int, err error) {
	if len(p) == 1 { // as nearly all reads are
		if p[0], err = x.in.ReadByte(); err == nil {
			return 1, nil
		}
	} else if n, err = x.in.Read(p); err == nil {
		return n, nil
	}
	if !x.ended {
		x.ended = true
		x.salvage()
	}
	return 0, toUnexpectedEOF(err)
}

// salvage reads the decoded part of a truncated chunk: up to 2 MiB that the library discards once it sees an error. It must
// therefore be called from within the read that is about to fail.
func (x *xzInput) salvage() {
	defer func() { _ = recover() }() // between chunks the library has no reader, and holds nothing
	if x.stream != nil {
		decoded, _ := io.ReadAll(x.stream) // the error is the truncation
		// A range decoder that lacks only its last byte may finish the chunk with zeros of its own.
		x.salvaged = bytes.TrimRight(decoded, "\x00")
	}
}

func (x *xzReader) streamStart() int64 { return x.start }

func (x *xzReader) classifyError(err error) *Error {
	_, tooLarge := errors.AsType[*lzma.ErrDictSize](err)
	switch {
	case tooLarge:
		err = errLargeWindow
	case errorContains(err, "checksum error for block"):
		err = errChecksum
	case errorContains(err, "filter"):
		err = fmt.Errorf("%w; if it was made with a filter such as --delta, unpack it first", err)
	}
	return &Error{Kind: Xz, Truncated: x.ended && errors.Is(err, io.ErrUnexpectedEOF), Err: err}
}

// errorContains matches the errors that a library does not export.
func errorContains(err error, text string) bool {
	return err != nil && strings.Contains(err.Error(), text)
}
