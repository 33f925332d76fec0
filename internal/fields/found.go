package fields

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Value is what a name stands for in one row. It is null if the row has the field, but no value in it.
type Value struct {
	Cell
	Kind   numeric.Kind
	IsList bool
	// IsUnproven is true if the name goes on below an empty list, and so may be wrong.
	IsUnproven bool
	// Element is the structure or the named array that the name ends at, if any.
	Element *model.Element
	// Items has the Element of each item, if the name leads through a list.
	Items []*model.Element
}

func (v *Value) reset() {
	v.Clear()
	v.Kind, v.IsList, v.IsUnproven, v.Element, v.Items = numeric.Void, false, false, nil, v.Items[:0]
}

func (v *Value) set(kind numeric.Kind, data []byte) {
	v.Kind = kind
	v.Set(kind, data)
}

func (v *Value) setUint(kind numeric.Kind, n uint64) {
	var buffer [8]byte
	v.set(kind, binary.LittleEndian.AppendUint64(buffer[:0], n))
}

// add appends one value to a list. Numbers of several types become doubles.
func (v *Value) add(kind numeric.Kind, data []byte) {
	asDouble := func(dst []byte, kind numeric.Kind, data []byte) []byte {
		for one := range slices.Chunk(data, kind.Size()) {
			dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(numeric.AsFloat(kind, one)))
		}
		return dst
	}
	if v.Kind == numeric.Void {
		v.Kind = kind
		v.fillUp()
	}
	switch {
	case kind == v.Kind:
		v.keep(append(v.Data, data...))
	case isReal(kind) && isReal(v.Kind):
		v.keep(asDouble(asDouble(nil, v.Kind, v.Data), kind, data))
		v.Kind = numeric.Double
	default:
		v.addNull()
		return
	}
	v.Valid, v.Len, v.Present = true, v.Len+1, append(v.Present, 1)
	if kind == numeric.String {
		v.Ends = append(v.Ends, len(v.Data))
	}
}

func (v *Value) addNull() {
	v.Len, v.Present = v.Len+1, append(v.Present, 0)
	v.fillUp()
}

// fillUp gives the nulls at the end of a list their room, once the type is known.
func (v *Value) fillUp() {
	for v.Kind == numeric.String && len(v.Ends) < v.Len {
		v.Ends = append(v.Ends, len(v.Data))
	}
	if v.Kind != numeric.String && v.Kind != numeric.Void {
		v.keep(append(v.Data, make([]byte, v.Len*v.Kind.Size()-len(v.Data))...))
	}
}

// takeFrom points at a value's data, or copies it in row-major order if it is a grid of cells that have this size.
func (v *Value) takeFrom(own *value, cellSize int) {
	v.Valid, v.Len, v.Data, v.Shape = true, own.count(), own.data, append(v.Shape, own.shape...)
	if own.kind == numeric.String {
		v.Ends = append(v.Ends, len(v.Data))
	}
	if len(own.shape) > 1 && len(own.data) > 0 {
		v.keep(slices.Grow(v.own[:0], len(own.data))[:len(own.data)])
		numeric.ToRowMajor(v.Data, own.data, own.shape, cellSize)
	}
}

// gather keeps, of each run of so many numbers of some type, those at the offsets.
func (v *Value) gather(kind numeric.Kind, width int, offsets []int) {
	size, all := kind.Size(), v.Data
	if len(v.Shape) > 1 {
		all = slices.Clone(all)
	}
	data := v.own[:0]
	for item := range slices.Chunk(all, width*size) {
		for _, offset := range offsets {
			data = append(data, item[offset*size:][:size]...)
		}
	}
	v.keep(data)
	v.Kind, v.Len = kind, len(data)/size
}

func isReal(k numeric.Kind) bool { return k.IsInteger() || k.IsFloat() }
