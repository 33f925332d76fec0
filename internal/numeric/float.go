package numeric

import "math"

// Hardware conversions set the quiet bit of a NaN, so these functions convert NaNs with bit operations.

// WidenSingle returns the float64 bits for the bits of a float32.
func WidenSingle(bits uint32) uint64 {
	if bits&0x7fffffff > 0x7f800000 {
		return uint64(bits>>31)<<63 | 0x7ff<<52 | uint64(bits&0x7fffff)<<29
	}
	return math.Float64bits(float64(math.Float32frombits(bits)))
}

// NarrowDouble undoes WidenSingle, and reports false if no float32 widens to bits.
func NarrowDouble(bits uint64) (uint32, bool) {
	f := math.Float64frombits(bits)
	narrow := math.Float32bits(float32(f))
	if math.IsNaN(f) {
		narrow = uint32(bits>>63)<<31 | 0xff<<23 | uint32(bits>>29)&0x7fffff
	}
	return narrow, WidenSingle(narrow) == bits
}

// WidenHalf returns the float32 bits for the bits of a float16.
func WidenHalf(bits uint16) uint32 {
	sign, exponent, fraction := uint32(bits>>15)<<31, uint32(bits>>10)&0x1f, uint32(bits)&0x3ff
	switch exponent {
	case 0:
		return sign | math.Float32bits(float32(fraction)*0x1p-24)
	case 0x1f:
		return sign | 0xff<<23 | fraction<<13
	}
	return sign | (exponent+127-15)<<23 | fraction<<13
}

// NarrowSingle undoes WidenHalf, and reports false if no float16 widens to bits.
func NarrowSingle(bits uint32) (uint16, bool) {
	narrow := uint16(bits>>31) << 15
	switch exponent := int(bits>>23&0xff) - 127; {
	case exponent > 15:
		narrow |= 0x1f<<10 | uint16(bits>>13)&0x3ff
	case exponent >= -14:
		narrow |= uint16(exponent+15)<<10 | uint16(bits>>13)&0x3ff
	default:
		narrow |= uint16(math.Float32frombits(bits&0x7fffffff) * 0x1p24)
	}
	return narrow, WidenHalf(narrow) == bits
}
