// Package flexbuffers reads and writes Google's FlexBuffers, which its Go library does not.
package flexbuffers

import flatbuffers "github.com/google/flatbuffers/go"

// Type is the type of a value.
type Type uint8

// The types. Those from FixedInt2 to 24 are vectors of 2, 3 and 4 ints, uints and floats.
const (
	Null Type = iota
	Int
	Uint
	Float
	Key
	String
	IndirectInt
	IndirectUint
	IndirectFloat
	Map
	Vector
	VectorInt
	VectorUint
	VectorFloat
	VectorKey
	// VectorString is obsolete: the width of its strings' lengths is unknown, so they read as keys.
	VectorString
	FixedInt2
	Blob       Type = 25
	Bool       Type = 26
	VectorBool Type = 36
)

// The lengths that a fixed vector can have.
const (
	MinFixedLength = 2
	MaxFixedLength = 4
)

// IsFixed reports whether t is a vector whose length is part of its type.
func (t Type) IsFixed() bool { return t >= FixedInt2 && t < Blob }

// Item returns the type of every item of a typed or fixed vector, and Null for any other type.
func (t Type) Item() Type {
	switch {
	case t >= VectorInt && t <= VectorKey:
		return t - VectorInt + Int
	case t == VectorString:
		return Key
	case t.IsFixed():
		return (t-FixedInt2)%3 + Int
	case t == VectorBool:
		return Bool
	}
	return Null
}

func (t Type) isInline() bool { return t <= Float || t == Bool }

func getUint(b []byte, width int) uint64 {
	switch width {
	case 1:
		return uint64(flatbuffers.GetUint8(b))
	case 2:
		return uint64(flatbuffers.GetUint16(b))
	case 4:
		return uint64(flatbuffers.GetUint32(b))
	}
	return flatbuffers.GetUint64(b)
}

func putUint(b []byte, v uint64, width int) {
	switch width {
	case 1:
		flatbuffers.WriteUint8(b, uint8(v))
	case 2:
		flatbuffers.WriteUint16(b, uint16(v))
	case 4:
		flatbuffers.WriteUint32(b, uint32(v))
	default:
		flatbuffers.WriteUint64(b, v)
	}
}
