package compress

import (
	"bufio"
	"errors"
	"io"
)

// input is a buffered source without its trailing zeros, which would decode as plausible data.
type input struct {
	*bufio.Reader
	*zeroTrimmer
}

// newInput starts at the current offset of src. Up to maxValidZeros trailing zeros may belong to a stream, and are kept.
func newInput(src *source, maxValidZeros int64) *input {
	u := &zeroTrimmer{src: src, maxValidZeros: maxValidZeros, buf: make([]byte, bufferSize)}
	return &input{bufio.NewReaderSize(u, bufferSize), u}
}

// newIdleInput returns an input without buffers, for a decompressor that has not started.
func newIdleInput(src *source) *input { return &input{zeroTrimmer: &zeroTrimmer{src: src}} }

func (in *input) Read(p []byte) (int, error) { return in.Reader.Read(p) }

// offset returns where in the source the next byte is.
func (in *input) offset() int64 {
	return in.src.size - in.withheldZeros - in.pendingZeros - int64(len(in.ready)+in.Buffered())
}

func toUnexpectedEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// maxValidZeroRun is the run of zeros that ends an empty gzip member.
const maxValidZeroRun = 9

// zeroTrimmer withholds zeros until a nonzero byte follows them, and so omits trailing zeros.
type zeroTrimmer struct {
	src           *source
	maxValidZeros int64
	inTail        bool // trailing zeros of the source have been returned
	eagerZeros    bool // zeros are returned one at a time, without waiting for a nonzero byte
	withheldZeros int64
	pendingZeros  int64 // zeros that come before ready
	ready         []byte
	buf           []byte
	err           error
}

func (u *zeroTrimmer) Read(p []byte) (int, error) {
	for u.pendingZeros == 0 && len(u.ready) == 0 {
		switch {
		case u.withheldZeros > 0 && (u.eagerZeros || u.err != nil && u.withheldZeros <= u.maxValidZeros):
			u.withheldZeros, u.pendingZeros, u.inTail = u.withheldZeros-1, 1, u.err != nil
		case u.err != nil:
			return 0, u.err
		default:
			u.fill()
		}
	}
	if u.pendingZeros > 0 {
		n := int(min(int64(len(p)), u.pendingZeros))
		clear(p[:n])
		u.pendingZeros -= int64(n)
		return n, nil
	}
	n := copy(p, u.ready)
	u.ready = u.ready[n:]
	return n, nil
}

func (u *zeroTrimmer) fill() {
	var n int
	n, u.err = u.src.Read(u.buf)
	if written := int64(n) - u.src.zeros; written > 0 {
		u.pendingZeros, u.ready, u.withheldZeros = u.withheldZeros, u.buf[:written], u.src.zeros
	} else {
		u.withheldZeros += int64(n)
	}
}
