// Package window buffers streams: a sliding window over the input, a reader for live input, and an ordered queue of parallel
// jobs.
package window

import (
	"io"
	"math"
	"slices"
)

// readAhead is the minimum size of a read. It is smaller after a seek, since another seek may follow.
const readAhead, readAheadAfterJump = 64 << 10, 4 << 10

// maxEmptyReads is the number of consecutive reads without data after which a stream fails with [io.ErrNoProgress].
const maxEmptyReads = 100

// Window is the bytes of a stream that have been read and not yet discarded.
type Window struct {
	src    io.Reader
	size   int64 // of the whole stream if known, else 0
	buf    []byte
	start  int
	offset int64
	err    error
	jumped bool

	emptyReads int
}

// New returns a Window on src. If size is not 0, src is expected to hold that many bytes.
func New(src io.Reader, size int64) *Window { return &Window{src: src, size: size} }

// Bytes returns the buffered bytes. They are valid until the next Fill.
func (w *Window) Bytes() []byte { return w.buf[w.start:] }

// Offset returns the position of Bytes in the stream.
func (w *Window) Offset() int64 { return w.offset }

// Size returns how many bytes the stream is expected to hold, or 0.
func (w *Window) Size() int64 { return w.size }

// Err returns what ended the stream, which is io.EOF at a clean end, or nil if it has not ended.
func (w *Window) Err() error { return w.err }

// ClearErr clears the error that ended the stream, so that reading can continue.
func (w *Window) ClearErr() { w.err = nil }

// AdvanceOffset accounts for n bytes that the stream has skipped. The buffer must be empty.
func (w *Window) AdvanceOffset(n int64) { w.offset += n }

// Discard consumes n buffered bytes.
func (w *Window) Discard(n int) {
	w.start += n
	w.offset += int64(n)
}

// Rewind undoes a Discard, if nothing has been read since.
func (w *Window) Rewind(n int) { w.Discard(-n) }

// Skip consumes n bytes, buffered or not, or as many as there are.
func (w *Window) Skip(n int64) {
	for n > 0 && w.Fill(1) {
		step := min(n, int64(len(w.Bytes())))
		w.Discard(int(step))
		n -= step
	}
}

// Fill reads until n bytes are buffered, and reports false if the stream ends first.
func (w *Window) Fill(n int) bool { return len(w.buf)-w.start >= n || w.fill(n) }

// FillMore reads at least one more byte, and reports false if the stream has ended.
func (w *Window) FillMore() bool { return w.fill(len(w.Bytes()) + 1) }

func (w *Window) fill(n int) bool {
	for len(w.Bytes()) < n && w.err == nil {
		w.ReadOnce(n)
	}
	return len(w.Bytes()) >= n
}

// ReadOnce makes one read towards having n bytes buffered. The stream must not have ended.
func (w *Window) ReadOnce(n int) {
	minSize := readAhead
	if w.jumped {
		minSize, w.jumped = readAheadAfterJump, false
	}
	needed := max(n-len(w.Bytes()), minSize)
	w.reserve(needed)
	free := w.buf[len(w.buf):cap(w.buf)]
	got, err := w.src.Read(free[:min(len(free), needed)])
	w.buf, w.err = w.buf[:len(w.buf)+got], MaskWrappedEOF(err)
	w.emptyReads++
	if got > 0 || err != nil {
		w.emptyReads = 0
	} else if w.emptyReads == maxEmptyReads {
		w.err = io.ErrNoProgress
	}
}

// reserve frees capacity for up to needed more bytes. A size field may be corrupt, so the buffer grows only in proportion to the
// bytes received, or by the bytes known to remain.
func (w *Window) reserve(needed int) {
	buffered := len(w.Bytes())
	trusted := max(15*int64(buffered), 1<<20)
	if left := w.size - w.readUpTo(); w.size > 0 && left >= 0 {
		trusted = left + 1
	}
	free := cap(w.buf) - len(w.buf)
	if int64(needed) > trusted && free > 0 {
		return // filling the capacity before growing keeps the number of reallocations low
	}
	if needed = int(min(int64(needed), trusted)); free >= needed {
		return
	}
	// Sliding only after a fixed fraction was consumed keeps the copying linear.
	buf := w.buf
	if buffered+needed > cap(w.buf) || buffered > 8*w.start {
		buf = make([]byte, 0, buffered+needed+buffered/4+needed/16)
	}
	w.moveTo(buf)
}

// moveTo moves the buffered bytes to the start of buf, which may be the current buffer.
func (w *Window) moveTo(buf []byte) {
	buf = append(buf[:0], w.Bytes()...)
	w.buf, w.start = buf, 0
}

// Detach consumes n buffered bytes and returns them, with the buffer that holds them, which the caller then owns. The Window
// continues in replacement, which is a buffer that Detach returned earlier, or nil.
func (w *Window) Detach(n int, replacement []byte) (detached, buffer []byte) {
	detached, buffer = w.Bytes()[:n], w.buf
	w.Discard(n)
	w.moveTo(replacement)
	return detached, buffer
}

// Unread puts back the bytes that were consumed last.
func (w *Window) Unread(data []byte) {
	if len(data) > 0 {
		w.buf, w.start = slices.Concat(data, w.Bytes()), 0
		w.offset -= int64(len(data))
	}
}

// ReaderAt returns the stream to be read at any offset, or nil if it cannot be.
func (w *Window) ReaderAt() io.ReaderAt {
	file, ok := w.src.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	position, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	start := position - w.readUpTo()
	return io.NewSectionReader(file, start, math.MaxInt64-start)
}

// Jump seeks to offset. It requires that ReaderAt is not nil.
func (w *Window) Jump(offset int64) {
	_, w.err = w.src.(io.Seeker).Seek(offset-w.readUpTo(), io.SeekCurrent)
	w.buf, w.start, w.offset, w.jumped = w.buf[:0], 0, offset, true
}

func (w *Window) readUpTo() int64 { return w.offset + int64(len(w.Bytes())) }

// Read lets another reader take over the stream.
func (w *Window) Read(p []byte) (int, error) {
	if !w.Fill(1) {
		return 0, w.err
	}
	n := copy(p, w.Bytes())
	w.Discard(n)
	return n, nil
}
