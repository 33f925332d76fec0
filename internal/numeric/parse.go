package numeric

import (
	"math"
	"strconv"
)

// ReadDecimal parses the float at the start of text. It accepts only the forms -1.25 and 1.0e-07, and no value that
// overflows or underflows kind. It returns the IEEE 754 bits and the number of bytes read, which is 0 on failure.
func ReadDecimal(text []byte, kind Kind) (bits uint64, size int) {
	start := 0
	if len(text) > 0 && text[0] == '-' {
		start = 1
	}
	point := skipDigits(text, start)
	if point == start || point == len(text) || text[point] != '.' {
		return 0, 0
	}
	if size = skipDigits(text, point+1); size+2 < len(text) && text[size] == 'e' && (text[size+1] == '-' || text[size+1] == '+') {
		size = skipDigits(text, size+2)
	}
	f, err := strconv.ParseFloat(string(text[:size]), 8*kind.Size())
	if err != nil || f == 0 && string(text[:size]) != "0.0" {
		return 0, 0
	}
	if kind == Single {
		return uint64(math.Float32bits(float32(f))), size
	}
	return math.Float64bits(f), size
}

func skipDigits(text []byte, pos int) int {
	for pos < len(text) && text[pos]-'0' <= 9 {
		pos++
	}
	return pos
}

// IsIndexName reports whether name is the decimal text of i.
func IsIndexName(name string, i int) bool {
	n, ok := ParseName(name)
	return ok && int(n) == i
}

// ParseName reads a name that is the canonical decimal of an int32: not "007", "+1" or "-0".
func ParseName(name string) (int32, bool) {
	digits, sign := name, int64(1)
	if len(name) > 1 && name[0] == '-' {
		digits, sign = name[1:], -1
	}
	if digits == "" || len(digits) > 10 || digits[0] == '0' && name != "0" {
		return 0, false
	}
	var n int64
	for _, c := range []byte(digits) {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = n*10 + int64(c-'0')
	}
	n *= sign
	return int32(n), n >= math.MinInt32 && n <= math.MaxInt32
}

// Product multiplies the little-endian uint32 values in dims. The result saturates at 2^62.
func Product(dims []byte) uint64 {
	const maxProduct = 1 << 62
	product := uint64(1)
	for ; len(dims) >= 4; dims = dims[4:] {
		if dim := Uint(dims[:4]); dim != 0 && product > maxProduct/dim {
			product = maxProduct
		} else {
			product *= dim
		}
	}
	return product
}
