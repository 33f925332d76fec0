package pvdata

import (
	"bytes"
	"strconv"

	"github.com/rrconv/rrconv/internal/numeric"
)

// maxBits keeps a short text from describing a huge set.
const maxBits = 1 << 26

// wordSize is the unit of a BitSet that follows the byte order. Bytes after the last complete word do not.
const wordSize = 8

// BitSet is a set of field numbers, lowest byte first and without trailing zeros.
type BitSet []byte

// Has reports whether a bit is set.
func (s BitSet) Has(bit int) bool { return bit>>3 < len(s) && s[bit>>3]&(1<<(bit&7)) != 0 }

// With sets a bit, as append would.
func (s BitSet) With(bit int) BitSet {
	if missing := bit>>3 + 1 - len(s); missing > 0 {
		s = append(s, make([]byte, missing)...)
	}
	s[bit>>3] |= 1 << (bit & 7)
	return s
}

// BitSet reads a set into the memory of s.
func (r *WireReader) BitSet(s BitSet) BitSet {
	s = append(s[:0], r.Bytes(r.Size())...)
	if r.BigEndian {
		numeric.SwapBytes(s, wordSize)
	}
	for len(s) > 0 && s[len(s)-1] == 0 {
		s = s[:len(s)-1]
	}
	if len(s) > maxBits/8 {
		r.Failf("a BitSet of %d bytes is beyond the limit of %d", len(s), maxBits/8)
		return s[:0]
	}
	return s
}

// BitSet appends a set.
func (w *WireWriter) BitSet(s BitSet) {
	w.Size(len(s))
	w.Numbers(s, wordSize)
}

// AppendTo appends the set as text, such as "1,4-6".
func (s BitSet) AppendTo(dst []byte) []byte {
	start := len(dst)
	for bit := 0; bit < 8*len(s); bit++ {
		if !s.Has(bit) {
			continue
		}
		if len(dst) > start {
			dst = append(dst, ',')
		}
		first := bit
		for s.Has(bit + 1) {
			bit++
		}
		dst = strconv.AppendInt(dst, int64(first), 10)
		if bit > first {
			dst = strconv.AppendInt(append(dst, '-'), int64(bit), 10)
		}
	}
	return dst
}

// ParseBitSet undoes AppendTo, reusing the memory of old.
func ParseBitSet(old BitSet, text []byte) (_ BitSet, ok bool) {
	s, next := old[:0], 0
	for len(text) > 0 {
		var run []byte
		run, text, _ = bytes.Cut(text, []byte(","))
		from, to, isRange := bytes.Cut(run, []byte("-"))
		if !isRange {
			to = from
		}
		first, errFirst := strconv.Atoi(string(from))
		last, errLast := strconv.Atoi(string(to))
		if errFirst != nil || errLast != nil || first < next || last < first || last >= maxBits {
			return s, false
		}
		for next = first; next <= last; next++ {
			s = s.With(next)
		}
	}
	return s, true
}
