package main

import "math/bits"

// The FlexBuffers types that the vectors name.
const (
	fxNull, fxInt, fxUint, fxFloat, fxKey, fxString = 0, 1, 2, 3, 4, 5
	fxMap, fxVector, fxInts, fxUints, fxKeys        = 9, 10, 11, 12, 14
	fxOldStrings, fxFirstFixed, fxLastFixed, fxBlob = 15, 16, 24, 25
)

// flexBuffer assembles one FlexBuffer. The caller chooses all widths and the order.
type flexBuffer struct {
	data      []byte
	unaligned bool
}

// fxValue is the bits of an inline value, or the offset of a value that has been written.
type fxValue struct {
	kind, width int
	bits        uint64
	inline      bool
}

func fxInline(kind int, bits uint64) fxValue { return fxValue{kind, 1, bits, true} }

func (v fxValue) packedType() byte { return byte(v.kind<<2 | bits.TrailingZeros(uint(v.width))) }

func (f *flexBuffer) here(kind, width int) fxValue {
	return fxValue{kind, width, uint64(len(f.data)), false}
}

func (f *flexBuffer) number(width int, n uint64) {
	for !f.unaligned && len(f.data)%width != 0 {
		f.data = append(f.data, 0)
	}
	f.data = append(f.data, assemble(n)[:width]...)
}

func (f *flexBuffer) slot(width int, v fxValue) {
	f.number(width, v.bits)
	if !v.inline {
		pos := len(f.data) - width
		copy(f.data[pos:], assemble(uint64(pos)-v.bits))
	}
}

func (f *flexBuffer) key(s string) fxValue {
	v := f.here(fxKey, 1)
	f.data = append(append(f.data, s...), 0)
	return v
}

func (f *flexBuffer) blob(width int, data []byte) fxValue {
	f.number(width, uint64(len(data)))
	v := f.here(fxBlob, width)
	f.data = append(f.data, data...)
	return v
}

func (f *flexBuffer) text(width int, s string) fxValue {
	v := f.blob(width, []byte(s))
	v.kind, f.data = fxString, append(f.data, 0)
	return v
}

// vector writes a vector of any kind, or a map's values.
func (f *flexBuffer) vector(kind, width int, items ...fxValue) fxValue {
	if kind < fxFirstFixed || kind > fxLastFixed {
		f.number(width, uint64(len(items)))
	}
	for _, item := range items {
		f.slot(width, item)
	}
	v := f.here(kind, width)
	v.bits -= uint64(width * len(items))
	for _, item := range items {
		if kind == fxVector || kind == fxMap {
			f.data = append(f.data, item.packedType())
		}
	}
	return v
}

type fxField struct {
	key   string
	value fxValue
}

func (f *flexBuffer) fields(width int, fields ...fxField) fxValue {
	var keys, values []fxValue
	for _, field := range fields {
		keys, values = append(keys, f.key(field.key)), append(values, field.value)
	}
	return f.mapOf(width, f.vector(fxKeys, width, keys...), values...)
}

func (f *flexBuffer) mapOf(width int, keys fxValue, values ...fxValue) fxValue {
	f.slot(width, keys)
	f.number(width, uint64(keys.width))
	return f.vector(fxMap, width, values...)
}

// recorded ends the buffer with its root, and returns it as a message of a recording.
func (f *flexBuffer) recorded(root fxValue) []byte {
	const rootWidth = 4
	f.slot(rootWidth, root)
	size := uint32(8 + len(f.data) + 2)
	return assemble(size, text("RFLX"), size, f.data, root.packedType(), uint8(rootWidth))
}
