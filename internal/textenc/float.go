package textenc

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// AppendFloat appends the shortest decimal that parses as f, a finite float of width bits. It always writes a decimal
// point, and a sign in any exponent, because YAML 1.1 requires both.
func AppendFloat(dst []byte, f float64, width int) []byte {
	const minPlain, maxPlain = 1e-4, 1e15
	size := math.Abs(f)
	if size == 0 || size >= minPlain && size < maxPlain {
		if digits, exponent, ok := shortestDigits(size, width); ok {
			return appendPlain(dst, f, digits, -exponent)
		}
		dst = strconv.AppendFloat(dst, f, 'f', -1, width)
		if f == math.Trunc(f) {
			dst = append(dst, ".0"...)
		}
		return dst
	}
	point := len(dst) + 1
	if f < 0 {
		point++
	}
	if dst = strconv.AppendFloat(dst, f, 'e', -1, width); dst[point] != '.' {
		dst = append(dst, 0, 0)
		copy(dst[point+2:], dst[point:])
		copy(dst[point:], ".0")
	}
	return dst
}

var powersOfFive = [...]uint64{
	1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125, 6103515625,
	30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125, 95367431640625, 476837158203125,
}

// shortestDigits returns the shortest digits, ignoring trailing zeros, such that digits × 10^exponent parses as f. Text
// formats spend most of their time here. It is Giulietti's Schubfach algorithm, restricted to the common magnitudes for
// which one multiplication is exact. That makes it over twice as fast as strconv, which gives the same digits.
func shortestDigits(f float64, width int) (digits uint64, exponent int, ok bool) {
	// f is mantissa × 2^power.
	raw, fractionBits, bias := math.Float64bits(f), 52, 1075
	if width == 32 {
		raw, fractionBits, bias = uint64(math.Float32bits(float32(f))), 23, 150
	}
	mantissa, power := raw&(1<<fractionBits-1), int(raw>>fractionBits)-bias
	exponent = power * 1262611 >> 22 // floor(log10(ulp))
	if isPowerOfTwo := mantissa == 0; isPowerOfTwo || power >= 0 || -exponent >= len(powersOfFive) {
		return 0, 0, false
	}
	mantissa |= 1 << fractionBits
	scale, shift := powersOfFive[-exponent], uint(exponent-power)
	// The rounding interval of f extends half an ulp to each side, and is measured in quarter ulps. An odd mantissa
	// loses ties, so its interval excludes the endpoints. The scale puts the binary point between the two words of the
	// product, so that the high word is the integer part.
	const headroom = 9
	quarters, scale := mantissa<<(2+headroom), scale<<((64-headroom-shift)&63)
	low := multiplyRoundOdd(quarters-2<<headroom, scale) + mantissa&1
	middle := multiplyRoundOdd(quarters, scale)
	high := multiplyRoundOdd(quarters+2<<headroom, scale) - mantissa&1

	digits = middle / 4
	tens := digits / 10
	// The nearest number of this length always parses as f. A multiple of ten within the interval is shorter.
	digits = (middle + 1 + digits&1) / 4
	if low <= 40*tens {
		digits = 10 * tens
	}
	if 40*tens+40 <= high {
		digits = 10*tens + 10
	}
	return digits, exponent, true
}

// multiplyRoundOdd returns the high word of n × scale, rounded to odd, so that comparisons with even numbers are exact.
func multiplyRoundOdd(n, scale uint64) uint64 {
	high, low := bits.Mul64(n, scale)
	return high | (low|-low)>>63
}

// appendPlain appends f in positional notation. digits is |f| × 10^decimals.
func appendPlain(dst []byte, f float64, digits uint64, decimals int) []byte {
	const inTwoWords, zeros = 16, 0x3030303030303030
	if f < 0 {
		dst = append(dst, '-')
	}
	integerPart := uint64(int64(math.Abs(f)))
	if integerPart < 10 {
		dst = append(dst, '0'+byte(integerPart), '.')
	} else {
		dst = append(strconv.AppendUint(dst, integerPart, 10), '.')
	}
	// The last sixteen decimals are written at once, and trailing zeros are then truncated.
	fraction, earliestEnd := digits-integerPart*(powersOfFive[decimals]<<decimals), len(dst)+1
	if missing := inTwoWords - decimals; missing >= 0 {
		fraction *= powersOfFive[missing] << missing
	} else {
		dst = append(dst, "00000"...)[:len(dst)-missing]
		dst[len(dst)-1] += byte(fraction / 1e16)
		fraction %= 1e16
	}
	first, second := eightDigits(uint32(fraction/1e8)), eightDigits(uint32(fraction%1e8))
	dst = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(dst, first|zeros), second|zeros)
	trailing := bits.LeadingZeros64(second) / 8
	if second == 0 {
		trailing += bits.LeadingZeros64(first) / 8
	}
	return dst[:max(len(dst)-trailing, earliestEnd)]
}

// eightDigits returns the digits of a number below 1e8, one in each byte, the first in the lowest.
func eightDigits(n uint32) uint64 {
	high := n / 1e4
	return uint64(fourDigits[high]) | uint64(fourDigits[n-high*1e4])<<32
}

var fourDigits = func() (table [1e4]uint32) {
	for n := range uint32(len(table)) {
		table[n] = n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24
	}
	return table
}()
