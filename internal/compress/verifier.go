package compress

import (
	"errors"
	"io"
	"slices"
)

// FullFrameSize is the uncompressed size at which rrconv ends a .zst frame, after the message that reaches it.
const FullFrameSize = 4 << 20

const (
	maxBlockSize = 128 << 10
	// maxBufferedFrameSize limits the data that is buffered until its checksum is verified.
	maxBufferedFrameSize = 2 * FullFrameSize
)

var errLostFrame = errors.New("a frame fails its checksum, so its messages are left out")

// VerifyFrames makes a zstd Reader omit any frame written by rrconv whose checksum fails, as ArchiveReader does. If isLive, it
// buffers only frames with a declared content size, since the others are still being recorded.
func (r *Reader) VerifyFrames(isLive bool) {
	if z, ok := r.decompressor.(*zstdReader); ok {
		r.decompressor = &frameVerifier{zstdReader: z, isLive: isLive, unbufferedOffset: -1}
	}
}

// LostFrame returns the unverified bytes of the frame that Read has just omitted, or nil.
func (r *Reader) LostFrame() []byte {
	if h, ok := r.decompressor.(*frameVerifier); ok && errors.Is(h.err, errLostFrame) {
		return h.buffer
	}
	return nil
}

// frameVerifier buffers a frame until its checksum is verified. A frame from another program may contain the entire log, so it is
// returned even if its checksum fails.
type frameVerifier struct {
	*zstdReader
	isLive bool

	buffer           []byte
	consumed, ready  int   // buffer[consumed:ready] may be read
	unbufferedOffset int64 // the offset of a frame that is not buffered
	followsFullFrame bool
	err              error
}

func (h *frameVerifier) restart() error {
	h.buffer, h.consumed, h.ready, h.err = h.buffer[:0], 0, 0, nil
	return h.zstdReader.restart()
}

func (h *frameVerifier) Read(p []byte) (int, error) {
	for h.consumed == h.ready {
		if h.err != nil {
			return 0, h.err
		}
		if h.ready > 0 {
			h.buffer, h.consumed, h.ready = append(h.buffer[:0], h.buffer[h.ready:]...), 0, 0
		}
		if h.frames.inFrame && h.frames.start == h.unbufferedOffset && len(h.buffer) == 0 {
			return h.zstdReader.Read(p)
		}
		h.bufferBlock()
	}
	n := copy(p, h.buffer[h.consumed:h.ready])
	h.consumed += n
	return n, nil
}

// bufferBlock decodes one more block, and releases the data that needs no further verification.
func (h *frameVerifier) bufferBlock() {
	start, before := h.frames.start, len(h.buffer)
	h.buffer = slices.Grow(h.buffer, maxBlockSize)
	block := h.buffer[before:][:maxBlockSize]
	n, err := h.decoder.Read(block)
	if n == 0 && err != nil {
		n, _ = h.decoder.Read(block) // the last block, which comes after its error
	}
	h.buffer, h.err = h.buffer[:before+n], err
	t := &h.frames
	if t.start != start && before > 0 { // a frame has ended with an empty block
		h.ready, h.followsFullFrame = before, isFull(before)
	}
	size := len(h.buffer) - h.ready
	switch {
	case err != nil && t.start != h.unbufferedOffset && h.isLost(size):
		h.err, h.followsFullFrame = errLostFrame, true
	case err != nil:
		h.ready, h.followsFullFrame = len(h.buffer), false
	case !t.inFrame:
		h.ready, h.followsFullFrame = len(h.buffer), isFull(size)
	case !t.checksum || size > maxBufferedFrameSize || t.contentSize > maxBufferedFrameSize || h.isLive && t.contentSize == 0:
		h.ready, h.followsFullFrame, h.unbufferedOffset = len(h.buffer), false, t.start
	}
}

// isFull allows for damage that has shortened a block.
func isFull(size int) bool { return size > FullFrameSize-maxBlockSize && size <= maxBufferedFrameSize }

// isLost reports whether a frame failed at its end, and its size or the adjacent frames identify it as rrconv's. Data before an
// error in an earlier block is valid, and may be all that remains of a killed recording.
func (h *frameVerifier) isLost(size int) bool {
	t := &h.frames
	if size == 0 || t.inFrame || t.remaining > checksumSize || errors.Is(h.err, io.EOF) || errors.Is(h.err, io.ErrUnexpectedEOF) {
		return false
	}
	data, _ := t.in.Peek(int(t.remaining) + indexHeaderSize)
	next := data[min(int(t.remaining), len(data)):]
	if _, isIndex := parseIndexFrameCount(next); isIndex {
		return true
	}
	if len(next) == 0 {
		return h.followsFullFrame && h.source.zeros < checksumSize
	}
	return Detect(next) == Zstd && (h.followsFullFrame || isFull(size))
}
