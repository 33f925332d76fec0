package parquet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
)

// maxBoundLength keeps long texts out of the footer, of which readers refuse more than a few megabytes.
const maxBoundLength = 256

// bounds are the least and the greatest of some values, by which a reader's filter skips a row group.
type bounds struct {
	minimum, maximum []byte
	// unknown is true if there are none to be given. A reader would skip a NaN, which is outside any.
	unknown bool
}

func (p *page) boundsOf() bounds {
	kind := p.column.Kind
	if p.column.IsList || p.count == 0 {
		return bounds{}
	}
	if kind == numeric.String {
		return textBounds(p.values, p.lengths)
	}
	// One key orders every kind. It is a number's bits with the sign flipped, and for a negative float the rest too.
	size := kind.Size()
	sign := uint64(1) << (8*size - 1)
	var flipped, flippedIfNegative uint64
	if kind.IsSigned() || kind.IsFloat() {
		flipped = sign
	}
	if kind.IsFloat() {
		flippedIfNegative = sign - 1
	}
	minimum, maximum, signShift := uint64(math.MaxUint64), uint64(0), (8*size-1)&63
	// Eight bytes are read at every value, and those of the next are masked.
	for rest := slices.Grow(p.values, 8)[:len(p.values)+8-size]; len(rest) >= 8; rest = rest[size:] {
		bits := binary.LittleEndian.Uint64(rest) & (2*sign - 1)
		key := bits ^ flipped ^ flippedIfNegative&-(bits>>signShift)
		minimum, maximum = min(minimum, key), max(maximum, key)
	}
	valueOf := func(key uint64) []byte {
		bits := key ^ flipped
		return numeric.AppendUint(nil, bits^flippedIfNegative&-(bits>>signShift), size)
	}
	b := bounds{minimum: valueOf(minimum), maximum: valueOf(maximum)}
	b.unknown = kind.IsFloat() && (math.IsNaN(numeric.Float(b.minimum)) || math.IsNaN(numeric.Float(b.maximum)))
	return b
}

func textBounds(texts []byte, lengths []int) bounds {
	minimum := texts[:lengths[0]]
	maximum := minimum
	for _, length := range lengths {
		text := texts[:length]
		texts = texts[length:]
		if bytes.Compare(text, minimum) < 0 {
			minimum = text
		} else if bytes.Compare(text, maximum) > 0 {
			maximum = text
		}
	}
	if max(len(minimum), len(maximum)) > maxBoundLength {
		return bounds{unknown: true}
	}
	return bounds{minimum: append([]byte{}, minimum...), maximum: append([]byte{}, maximum...)}
}

func compare(kind numeric.Kind, a, b []byte) int {
	switch {
	case kind == numeric.String:
		return bytes.Compare(a, b)
	case kind.IsFloat():
		return cmp.Compare(numeric.Float(a), numeric.Float(b))
	case kind.IsSigned():
		return cmp.Compare(numeric.Int(a), numeric.Int(b))
	}
	return cmp.Compare(numeric.Uint(a), numeric.Uint(b))
}

func (b *bounds) merge(kind numeric.Kind, o bounds) {
	b.unknown = b.unknown || o.unknown
	if o.minimum == nil {
		return
	}
	if b.minimum == nil || compare(kind, o.minimum, b.minimum) < 0 {
		b.minimum = o.minimum
	}
	if b.maximum == nil || compare(kind, o.maximum, b.maximum) > 0 {
		b.maximum = o.maximum
	}
}

// plain returns the bounds as the footer has them. There a zero stands for both zeros, so the least is -0 and the greatest 0.
func (b *bounds) plain(kind numeric.Kind) (minimum, maximum []byte) {
	switch {
	case b.unknown || b.minimum == nil:
		return nil, nil
	case kind.IsInteger() && kind.Size() < 4:
		return appendWidened(nil, kind, b.minimum), appendWidened(nil, kind, b.maximum)
	}
	minimum, maximum = slices.Clone(b.minimum), slices.Clone(b.maximum)
	if kind.IsFloat() && numeric.Float(minimum) == 0 {
		minimum[len(minimum)-1] = 0x80
	}
	if kind.IsFloat() && numeric.Float(maximum) == 0 {
		clear(maximum)
	}
	return minimum, maximum
}
