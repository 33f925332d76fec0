package expr

import (
	"bytes"
	"cmp"
	"math"
	"math/bits"

	"github.com/rrconv/rrconv/internal/numeric"
)

type form uint8

const (
	absent form = iota
	integer
	double
	single
	// decimal is a constant. Beside a single it is rounded to one, so that a value equals its printed digits.
	decimal
	text
)

// scalar is one value. An integer has a sign and a magnitude, which hold those of both 64-bit types exactly.
type scalar struct {
	form      form
	negative  bool
	magnitude uint64
	float     float64
	text      []byte
}

func scalarOf(kind numeric.Kind, data []byte) scalar {
	switch {
	case kind == numeric.String:
		return scalar{form: text, text: data}
	case kind == numeric.Double:
		return scalar{form: double, float: numeric.Float(data)}
	case kind == numeric.Single:
		return scalar{form: single, float: numeric.AsFloat(kind, data)}
	case kind.IsSigned():
		n := numeric.Int(data)
		return scalar{form: integer, negative: n < 0, magnitude: uint64(max(n, -n))}
	case kind.IsInteger() || kind == numeric.Bool:
		return scalar{form: integer, magnitude: numeric.Uint(data)}
	}
	// A complex number has no order, so its size stands for it.
	half := len(data) / 2
	return scalar{form: double, float: math.Hypot(numeric.AsFloat(kind.Part(), data[:half]), numeric.AsFloat(kind.Part(), data[half:]))}
}

func truth(is bool) scalar {
	if is {
		return scalar{form: integer, magnitude: 1}
	}
	return scalar{form: integer}
}

func (s scalar) isTrue() bool { return s.asFloat() != 0 && !math.IsNaN(s.asFloat()) }

func (s scalar) asFloat() float64 {
	switch {
	case s.form != integer:
		return s.float
	case s.negative:
		return -float64(s.magnitude)
	}
	return float64(s.magnitude)
}

func (s scalar) negated() scalar {
	s.negative, s.float = !s.negative && s.magnitude != 0, -s.float
	return s
}

func (s scalar) abs() scalar {
	s.negative, s.float = false, math.Abs(s.float)
	return s
}

// arithmetic is exact for integers, as long as the result fits. Their quotient is a float.
func arithmetic(op string, a, b scalar) scalar {
	if op == "-" {
		op, b = "+", b.negated()
	}
	if a.form == integer && b.form == integer {
		if result, fits := exactly(op, a, b); fits {
			result.negative = result.negative && result.magnitude != 0
			return result
		}
	}
	x, y := a.asFloat(), b.asFloat()
	switch op {
	case "+":
		x += y
	case "*":
		x *= y
	case "/":
		x /= y
	default:
		x = math.Mod(x, y)
	}
	return scalar{form: double, float: x}
}

func exactly(op string, a, b scalar) (result scalar, fits bool) {
	var beyond uint64
	switch {
	case op == "+" && a.negative == b.negative:
		a.magnitude, beyond = bits.Add64(a.magnitude, b.magnitude, 0)
	case op == "+" && a.magnitude >= b.magnitude:
		a.magnitude -= b.magnitude
	case op == "+":
		a.magnitude, a.negative = b.magnitude-a.magnitude, b.negative
	case op == "*":
		beyond, a.magnitude = bits.Mul64(a.magnitude, b.magnitude)
		a.negative = a.negative != b.negative
	case op == "%" && b.magnitude != 0:
		a.magnitude %= b.magnitude
	default:
		return a, false
	}
	return a, beyond == 0
}

// compare takes two texts or two numbers. It reports false if one is NaN.
func compare(a, b scalar) (order int, isOrdered bool) {
	switch {
	case a.form == text:
		return bytes.Compare(a.text, b.text), true
	case a.form == integer && b.form == integer:
		return compareIntegers(a, b), true
	case math.IsNaN(a.float) || math.IsNaN(b.float):
		return 0, false
	case a.form == integer:
		return compareWithFloat(a, b.float), true
	case b.form == integer:
		return -compareWithFloat(b, a.float), true
	case a.form == single && b.form == decimal || a.form == decimal && b.form == single:
		return cmp.Compare(float32(a.float), float32(b.float)), true
	}
	return cmp.Compare(a.float, b.float), true
}

func compareIntegers(a, b scalar) int {
	switch {
	case a.negative && b.negative:
		return cmp.Compare(b.magnitude, a.magnitude)
	case a.negative:
		return -1
	case b.negative:
		return 1
	}
	return cmp.Compare(a.magnitude, b.magnitude)
}

// compareWithFloat does not round the integer.
func compareWithFloat(n scalar, f float64) int {
	if math.Abs(f) >= 1<<64 {
		return cmp.Compare(0, f)
	}
	integerPart, fraction := math.Modf(f)
	return cmp.Or(compareIntegers(n, scalar{negative: integerPart < 0, magnitude: uint64(math.Abs(integerPart))}), cmp.Compare(0, fraction))
}
