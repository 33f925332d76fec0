package compress

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
)

// bzip2Reader reads concatenated bzip2 streams. One wrong bit corrupts an entire block, so each block is buffered until its
// checksum is verified. The library signals that by reading more input.
type bzip2Reader struct {
	in                   *input
	decoder              io.Reader
	unverified, verified *bytes.Buffer
	start                int64
	err                  error
}

func (b *bzip2Reader) restart() error {
	*b = bzip2Reader{in: newInput(b.in.src, maxValidZeroRun), unverified: new(bytes.Buffer), verified: new(bytes.Buffer)}
	b.decoder, b.start = bzip2.NewReader(b.in), b.in.offset()
	return nil
}

func (b *bzip2Reader) Read(p []byte) (int, error) {
	for b.verified.Len() == 0 && len(p) > 0 {
		if b.err != nil {
			return 0, b.err
		}
		before := b.in.offset()
		var n int
		n, b.err = b.decoder.Read(p)
		if b.in.withheldZeros > 0 {
			b.err = toUnexpectedEOF(b.err)
		}
		if b.in.offset() > before || errors.Is(b.err, io.ErrUnexpectedEOF) {
			b.verified, b.unverified = b.unverified, b.verified
			b.start = max(b.start, before-MagicSize)
		}
		b.unverified.Write(p[:n])
	}
	return b.verified.Read(p)
}

// streamStart returns an offset just before the current block: no later stream starts sooner.
func (b *bzip2Reader) streamStart() int64 { return b.start }

func (b *bzip2Reader) classifyError(err error) *Error {
	cut := errors.Is(err, io.ErrUnexpectedEOF) || b.in.inTail
	if errors.Is(err, bzip2.StructuralError("block checksum mismatch")) {
		err = errors.New("the checksum of a block fails")
	} else if errors.Is(err, bzip2.StructuralError("file checksum mismatch")) {
		err = errChecksum
	}
	return &Error{Kind: Bzip2, Truncated: cut, Err: err}
}
