package fields

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
)

// sampleSize is how much of a field's first value is kept, for an example.
const sampleSize = 256

// Extent sums up the lengths and shapes of a field's values.
type Extent struct {
	// Count is how many rows, or items of a list, have the field.
	Count          int64
	MinLen, MaxLen int
	// Shape is empty unless some value is a multi-dim array. It has the longest of each axis.
	Shape                   []int
	ShapeVaries, RankVaries bool
}

func (x *Extent) add(length int, shape []int) {
	if x.Count > 0 && len(shape) == 0 && len(x.Shape) == 0 {
		x.Count, x.MinLen, x.MaxLen = x.Count+1, min(x.MinLen, length), max(x.MaxLen, length)
		return
	}
	x.merge(Extent{Count: 1, MinLen: length, MaxLen: length, Shape: shape})
}

func (x *Extent) merge(o Extent) {
	switch {
	case o.Count == 0:
		return
	case x.Count == 0:
		*x = o
		x.Shape = slices.Clone(o.Shape)
		return
	case len(x.Shape) != len(o.Shape):
		x.ShapeVaries, x.RankVaries = true, true
		if len(o.Shape) > len(x.Shape) {
			x.Shape = slices.Clone(o.Shape)
		}
	default:
		for axis, length := range o.Shape {
			x.ShapeVaries, x.Shape[axis] = x.ShapeVaries || x.Shape[axis] != length, max(x.Shape[axis], length)
		}
	}
	x.Count, x.MinLen, x.MaxLen = x.Count+o.Count, min(x.MinLen, o.MinLen), max(x.MaxLen, o.MaxLen)
	x.ShapeVaries, x.RankVaries = x.ShapeVaries || o.ShapeVaries, x.RankVaries || o.RankVaries
}

// leafKey tells apart the numbers and text that a field may hold.
type leafKey struct {
	kind numeric.Kind
	// The rest is for a named array.
	named, isGrid bool
	typeName      string
	perCell       int
}

func (v *value) key(f form) leafKey {
	if f != namedForm {
		return leafKey{kind: v.kind}
	}
	if len(v.shape) == 0 {
		return leafKey{kind: v.kind, named: true, typeName: v.typeName}
	}
	return leafKey{v.kind, true, true, v.typeName, v.perCell}
}

// leaf sums up the values of one field that have one key.
type leaf struct {
	leafKey
	Extent        // of those that are not items of the field's own list
	inLists int64 // the number of the others
	isArray bool
	divisor int // of all lengths
	reach
	sample []byte
	// lastSize is the bytes in the last value, if hasLast says that it was a plain array of integers or floats.
	hasLast  bool
	lastSize int
}

// reach says which other types could not hold all of some integers.
type reach struct{ negative, pastInt64, pastDouble bool }

func (r *reach) merge(o reach) {
	*r = reach{r.negative || o.negative, r.pastInt64 || o.pastInt64, r.pastDouble || o.pastDouble}
}

func (l *leaf) see(v *value) {
	if len(l.sample) == 0 {
		l.sample = slices.Clone(v.data[:min(len(v.data), sampleSize)])
	}
	l.seeReach(v.data)
}

func (l *leaf) seeReach(data []byte) {
	const exactInDouble = 1 << 53
	size := l.kind.Size()
	switch {
	case l.kind == numeric.Uint64:
		for at := 0; at < len(data); at += size {
			if n := numeric.Uint(data[at : at+size]); n > exactInDouble {
				l.reach.merge(reach{pastInt64: n > math.MaxInt64, pastDouble: !fitsDouble(n)})
			}
		}
	case l.kind == numeric.Int64:
		for at := 0; at < len(data); at += size {
			if n := numeric.Int(data[at : at+size]); n < 0 || n > exactInDouble {
				l.reach.merge(reach{negative: n < 0, pastDouble: !fitsDouble(uint64(max(n, -n)))})
			}
		}
	case l.kind.IsSigned():
		for at := size - 1; at < len(data) && !l.negative; at += size {
			l.negative = data[at] >= 0x80
		}
	}
}

func fitsDouble(n uint64) bool { return bits.Len64(n)-bits.TrailingZeros64(n) <= 53 }

func (l *leaf) absorb(o *leaf) {
	l.Extent.merge(o.Extent)
	l.reach.merge(o.reach)
	l.inLists, l.isArray, l.divisor = l.inLists+o.inLists, l.isArray || o.isArray, gcd(l.divisor, o.divisor)
	if len(l.sample) == 0 {
		l.sample = o.sample
	}
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// commonKind returns the narrowest type that holds every value of the leaves exactly, if there is one.
func commonKind(leaves []*leaf) (numeric.Kind, bool) {
	holdsAll := func(kind numeric.Kind) bool {
		return !slices.ContainsFunc(leaves, func(l *leaf) bool { return !holds(kind, l) })
	}
	candidates := []numeric.Kind{numeric.Int16, numeric.Int32, numeric.Int64, numeric.Uint64, numeric.Single, numeric.Double, numeric.CDouble}
	// A type that is already there is the least surprising.
	for _, l := range leaves {
		if holdsAll(l.kind) {
			return l.kind, true
		}
	}
	if i := slices.IndexFunc(candidates, holdsAll); i >= 0 {
		return candidates[i], true
	}
	return 0, false
}

func holds(kind numeric.Kind, l *leaf) bool {
	from, isWider := l.kind, kind.Size() > l.kind.Size()
	switch {
	case kind == from:
		return true
	case !from.IsInteger():
		return kind == numeric.Double && from == numeric.Single || kind == numeric.CDouble && from == numeric.CSingle
	case kind == numeric.Double:
		return !l.pastDouble
	case kind == numeric.Single:
		return from.Size() <= 2
	case !kind.IsInteger():
		return false
	case kind.IsSigned():
		return isWider || kind == numeric.Int64 && !l.pastInt64
	case from.IsSigned():
		return kind == numeric.Uint64 && !l.negative
	}
	return isWider
}
