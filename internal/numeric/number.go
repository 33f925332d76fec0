// Package numeric reads, converts, formats and transposes little-endian numbers of any kind.
package numeric

import (
	"encoding/binary"
	"math"
	"strconv"
)

// Kind is a primitive type. Its values are those of model.Type, which cannot be imported here.
type Kind uint16

// The primitive kinds.
const (
	Void Kind = iota
	Double
	Single
	Int8
	Uint8
	Int16
	Uint16
	Int32
	Uint32
	Int64
	Uint64
	String
	CDouble
	CSingle
	Bool
)

var sizes = [16]uint8{0, 8, 4, 1, 1, 2, 2, 4, 4, 8, 8, 1, 16, 8, 1}

// Size returns the size of one value in bytes, or 0 if k has no values.
func (k Kind) Size() int {
	if k > Bool {
		return 0
	}
	return int(sizes[k])
}

// IsInteger reports whether k is one of the eight integer kinds.
func (k Kind) IsInteger() bool { return k >= Int8 && k <= Uint64 }

// IsSigned reports whether k is a signed integer kind.
func (k Kind) IsSigned() bool { return k.IsInteger() && k&1 == 1 }

// IsFloat reports whether k is a real floating-point kind.
func (k Kind) IsFloat() bool { return k == Double || k == Single }

// Part returns the kind of each half of a complex kind, and any other kind unchanged.
func (k Kind) Part() Kind {
	switch k {
	case CDouble:
		return Double
	case CSingle:
		return Single
	}
	return k
}

// Uint reads an unsigned integer that fills b, which is 1, 2, 4 or 8 bytes long.
func Uint(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(binary.LittleEndian.Uint16(b))
	case 4:
		return uint64(binary.LittleEndian.Uint32(b))
	}
	return binary.LittleEndian.Uint64(b)
}

// Int reads a signed integer that fills b, which is 1, 2, 4 or 8 bytes long.
func Int(b []byte) int64 {
	unused := 64 - 8*len(b)
	return int64(Uint(b)<<unused) >> unused
}

// Float reads a float that fills b, which is 4 or 8 bytes long. NaN payloads are kept.
func Float(b []byte) float64 {
	if len(b) == 4 {
		return math.Float64frombits(WidenSingle(binary.LittleEndian.Uint32(b)))
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(b))
}

// AppendUint appends the low size bytes of v, where size is 1, 2, 4 or 8.
func AppendUint(dst []byte, v uint64, size int) []byte {
	switch size {
	case 1:
		return append(dst, byte(v))
	case 2:
		return binary.LittleEndian.AppendUint16(dst, uint16(v))
	case 4:
		return binary.LittleEndian.AppendUint32(dst, uint32(v))
	}
	return binary.LittleEndian.AppendUint64(dst, v)
}

// Convert appends the values in src, which are of kind from, as kind to.
// It reports false if any value would change.
func Convert(dst []byte, to Kind, src []byte, from Kind) ([]byte, bool) {
	if to == from {
		return append(dst, src...), true
	}
	if to != to.Part() && from != from.Part() {
		to, from = to.Part(), from.Part()
	}
	if !to.isReal() || !from.isReal() {
		return dst, false
	}
	for step := from.Size(); len(src) >= step; src = src[step:] {
		bits, ok := convertValue(to, src[:step], from)
		if !ok {
			return dst, false
		}
		dst = AppendUint(dst, bits, to.Size())
	}
	return dst, true
}

func (k Kind) isReal() bool { return k.IsInteger() || k.IsFloat() || k == Bool }

func convertValue(to Kind, value []byte, from Kind) (uint64, bool) {
	switch {
	case from.IsFloat():
		return fromFloat(to, Float(value))
	case from.IsSigned():
		v := Int(value)
		return fromInteger(to, uint64(v), v < 0)
	}
	return fromInteger(to, Uint(value), false)
}

func fromFloat(to Kind, f float64) (uint64, bool) {
	switch {
	case to == Double:
		return math.Float64bits(f), true
	case to == Single:
		bits, ok := NarrowDouble(math.Float64bits(f))
		return uint64(bits), ok
	case f != math.Trunc(f) || f < -(1<<63) || f >= 1<<64 || f == 0 && math.Signbit(f):
		return 0, false
	case f < 0:
		return fromInteger(to, uint64(int64(f)), true)
	}
	return fromInteger(to, uint64(f), false)
}

func fromInteger(to Kind, bits uint64, negative bool) (uint64, bool) {
	unused := 64 - 8*to.Size()
	switch {
	case to.IsFloat() && negative:
		f := float64(int64(bits))
		out, ok := fromFloat(to, f)
		return out, ok && int64(f) == int64(bits)
	case to.IsFloat():
		f := float64(bits)
		out, ok := fromFloat(to, f)
		return out, ok && f < 1<<64 && uint64(f) == bits
	case to.IsSigned():
		return bits, int64(bits<<unused)>>unused == int64(bits) && negative == (int64(bits) < 0)
	}
	return bits, !negative && bits<<unused>>unused == bits
}

// Format returns one value as text. Values with different bits give different text.
func Format(k Kind, value []byte) string {
	switch {
	case k != k.Part():
		half := len(value) / 2
		return "(" + Format(k.Part(), value[:half]) + ", " + Format(k.Part(), value[half:]) + ")"
	case k.IsFloat() && math.IsNaN(Float(value)):
		return "NaN(0x" + strconv.FormatUint(Uint(value), 16) + ")"
	case k.IsFloat():
		return strconv.FormatFloat(Float(value), 'g', -1, 8*len(value))
	case k.IsSigned():
		return strconv.FormatInt(Int(value), 10)
	case k == Bool && value[0] <= 1:
		return strconv.FormatBool(value[0] == 1)
	}
	return strconv.FormatUint(Uint(value), 10)
}

// AreBools reports whether every byte is 0 or 1.
func AreBools(data []byte) bool {
	var all byte
	for _, b := range data {
		all |= b
	}
	return all <= 1
}

// AsFloat returns the float64 nearest to one integer, float or bool of kind k.
func AsFloat(k Kind, value []byte) float64 {
	switch {
	case k.IsFloat():
		return Float(value)
	case k.IsSigned():
		return float64(Int(value))
	}
	return float64(Uint(value))
}

// SwapBytes reverses in place the byte order of each complete number of size bytes in data.
func SwapBytes(data []byte, size int) {
	switch size {
	case 2:
		for ; len(data) >= 2; data = data[2:] {
			data[0], data[1] = data[1], data[0]
		}
	case 4:
		for ; len(data) >= 4; data = data[4:] {
			binary.LittleEndian.PutUint32(data, binary.BigEndian.Uint32(data))
		}
	case 8:
		for ; len(data) >= 8; data = data[8:] {
			binary.LittleEndian.PutUint64(data, binary.BigEndian.Uint64(data))
		}
	}
}
