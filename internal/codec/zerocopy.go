package codec

import "iter"

// MinBorrowedSize is the array size at which an additional write call is cheaper than a copy.
const MinBorrowedSize = 128 << 10

// BorrowList lists the holes in one output buffer. A hole is a range that an encoder reserves for a large array instead
// of copying it, so that the array can be written directly from the message. Holes do not change any size or offset.
//
// The data is valid as long as the last encoded message is, and until the next call of the encoder.
type BorrowList struct{ holes []hole }

type hole struct {
	pos  int
	data []byte
}

// BorrowHook is embedded in an encoder that can leave holes. It adds no exported names to the encoder.
type BorrowHook struct {
	encoder any
	list    *BorrowList
}

// NewBorrowHook returns the BorrowHook to embed in encoder.
func NewBorrowHook(encoder any) BorrowHook { return BorrowHook{encoder: encoder} }

func (h *BorrowHook) borrowHook() *BorrowHook { return h }

// Attach makes encoder record its holes in l, if it supports holes. A wrapper that embeds such an encoder may read the
// output, so it gets no holes.
func (l *BorrowList) Attach(encoder any) {
	if hooked, ok := encoder.(interface{ borrowHook() *BorrowHook }); ok && hooked.borrowHook().encoder == encoder {
		hooked.borrowHook().list = l
	}
}

// AppendBorrowed appends data to dst, or a hole for it.
func AppendBorrowed(h *BorrowHook, dst, data []byte) []byte {
	if len(data) < MinBorrowedSize {
		return append(dst, data...)
	}
	return h.appendLarge(dst, data)
}

func (h *BorrowHook) appendLarge(dst, data []byte) []byte {
	if h.list == nil {
		return append(dst, data...)
	}
	h.list.holes = append(h.list.holes, hole{len(dst), data})
	return Grow(dst, len(data))[:len(dst)+len(data)]
}

// Grow ensures capacity for n more bytes. Unlike slices.Grow it does not touch the new memory, so a hole causes no page faults.
func Grow(dst []byte, n int) []byte {
	if n <= cap(dst)-len(dst) {
		return dst
	}
	return append(make([]byte, 0, 2*len(dst)+n+n/16), dst...)
}

// Fill copies the data into the holes of buf, and resets l.
func (l *BorrowList) Fill(buf []byte) {
	for _, g := range l.holes {
		copy(buf[g.pos:], g.data)
	}
	l.Reset()
}

// Reset removes all holes.
func (l *BorrowList) Reset() {
	clear(l.holes)
	l.holes = l.holes[:0]
}

// Segments yields the bytes of buf in order, with the data in place of each hole.
func (l *BorrowList) Segments(buf []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		pos := 0
		for _, g := range l.holes {
			if !yield(buf[pos:g.pos]) || !yield(g.data) {
				return
			}
			pos = g.pos + len(g.data)
		}
		yield(buf[pos:])
	}
}
