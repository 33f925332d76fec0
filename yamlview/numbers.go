package yamlview

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Each of these errors is printed after the value.
var (
	errNotNumber    = errors.New("is not a number")
	errNotInteger   = errors.New("is not an integer in plain digits")
	errNotBool      = errors.New("is not true, false or a byte")
	errDecimalComma = errors.New("seems to have a decimal comma or a thousands separator; write a decimal point")
	errLeadingZero  = errors.New("starts with a zero, which YAML 1.1 reads as octal and 1.2 does not; remove the zero")
	errDialect      = errors.New("is a number in only one of YAML 1.1 and 1.2; write plain decimal digits, or hex after 0x")
)

// parseNumber returns the bits of a real number or a bool. It uses only the text, and ignores quotes and the type that
// YAML infers.
func parseNumber(n *yaml.Node, kind numeric.Kind) (bits uint64, err error) {
	switch {
	case n.Kind == yaml.SequenceNode:
		return 0, errors.New("found a list where one number is expected; an array is flat, and a multidim gives it rows")
	case n.Kind != yaml.ScalarNode || n.Value == "":
		return 0, fmt.Errorf("%v takes numbers, not %s", model.Type(kind), describe(n))
	}
	if bits, err = parseScalar(n.Value, kind); err != nil {
		return 0, fmt.Errorf("%s %w", describe(n), err)
	}
	return bits, nil
}

// parseScalar parses text, which must not be empty.
func parseScalar(text string, kind numeric.Kind) (uint64, error) {
	switch {
	case kind.IsFloat():
		return parseFloat(text, kind)
	case kind == numeric.Bool:
		return parseBool(text)
	}
	return parseInteger(text, kind)
}

var boolWords = []string{"false", "true", "no", "yes", "off", "on"}

func parseBool(s string) (uint64, error) {
	if i := indexOf(boolWords, s); i >= 0 {
		return uint64(i % 2), nil
	}
	bits, err := parseInteger(s, numeric.Uint8)
	if err != nil {
		return 0, errNotBool
	}
	return bits, nil
}

func parseInteger(s string, kind numeric.Kind) (uint64, error) {
	digits, negative := cutSign(s)
	base := 10
	if hex, ok := cutHex(digits); ok {
		digits, base = hex, 16
	} else if integerPart, fraction, _ := strings.Cut(digits, "."); fraction == "0" {
		digits = integerPart // programs that hold every number as a float write 3.0
	}
	size, err := strconv.ParseUint(digits, base, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax) && isDecimal(digits):
		return 0, fmt.Errorf("%w, which %v needs", errNotInteger, model.Type(kind))
	case errors.Is(err, strconv.ErrSyntax):
		return 0, numberSyntaxError(digits)
	case base == 10 && hasLeadingZero(digits):
		return 0, errLeadingZero
	}
	minValue, maxValue := rangeOf(kind)
	switch {
	case err == nil && negative && size <= uint64(-minValue):
		return -size, nil
	case err == nil && !negative && size <= maxValue:
		return size, nil
	}
	return 0, fmt.Errorf("does not fit %v, which holds %d to %d", model.Type(kind), minValue, maxValue)
}

func rangeOf(kind numeric.Kind) (minValue int64, maxValue uint64) {
	maxValue = math.MaxUint64 >> (64 - 8*kind.Size())
	if kind.IsSigned() {
		return -int64(maxValue>>1) - 1, maxValue >> 1
	}
	return 0, maxValue
}

func parseFloat(s string, kind numeric.Kind) (uint64, error) {
	digits, negative := cutSign(s)
	if !isDecimal(digits) {
		return parseSpecialFloat(digits, negative, kind)
	}
	if hasLeadingZero(digits) {
		return 0, errLeadingZero
	}
	f, err := strconv.ParseFloat(s, 8*kind.Size())
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, errNotNumber
	case err != nil:
		return 0, fmt.Errorf("is too large for a %v", model.Type(kind))
	case f == 0 && strings.IndexAny(strings.TrimLeft(digits, "0."), "123456789") == 0:
		return 0, fmt.Errorf("is too small for a %v, and would become 0", model.Type(kind))
	}
	return floatBits(f, kind), nil
}

// parseSpecialFloat reads an infinity, a NaN or a hex integer.
func parseSpecialFloat(s string, negative bool, kind numeric.Kind) (bits uint64, err error) {
	word := strings.TrimPrefix(strings.ToLower(s), ".")
	hex, isHex := cutHex(s)
	switch {
	case word == "inf" || word == "infinity":
		bits = floatBits(math.Inf(1), kind)
	case word == "nan" && kind == numeric.Single:
		bits = canonicalNaN32
	case word == "nan":
		bits = canonicalNaN64
	case strings.HasPrefix(word, "nan(0x") && strings.HasSuffix(word, ")"):
		bits, err = parseNaN(word[len("nan(0x"):len(word)-1], kind)
	case isHex:
		bits, err = parseHexFloat(hex, kind)
	default:
		err = numberSyntaxError(s)
	}
	if negative {
		bits |= 1 << (8*kind.Size() - 1)
	}
	return bits, err
}

func parseNaN(hex string, kind numeric.Kind) (uint64, error) {
	bits, err := strconv.ParseUint(hex, 16, 8*kind.Size())
	if err != nil || !math.IsNaN(numeric.Float(numeric.AppendUint(nil, bits, kind.Size()))) {
		return 0, fmt.Errorf("does not give the bits of a NaN in a %v", model.Type(kind))
	}
	return bits, nil
}

func parseHexFloat(hex string, kind numeric.Kind) (uint64, error) {
	size, err := strconv.ParseUint(hex, 16, 64)
	value, exact := numeric.Convert(nil, kind, numeric.AppendUint(nil, size, 8), numeric.Uint64)
	if err != nil || !exact {
		return 0, fmt.Errorf("is not an integer that a %v holds exactly", model.Type(kind))
	}
	return numeric.Uint(value), nil
}

func floatBits(f float64, kind numeric.Kind) uint64 {
	if kind == numeric.Single {
		return uint64(math.Float32bits(float32(f)))
	}
	return math.Float64bits(f)
}

func cutSign(s string) (rest string, negative bool) {
	if s[0] == '-' || s[0] == '+' {
		return s[1:], s[0] == '-'
	}
	return s, false
}

func cutHex(s string) (string, bool) {
	if len(s) > 2 && s[0] == '0' && s[1]|0x20 == 'x' {
		return s[2:], true
	}
	return s, false
}

// isDecimal reports whether s has just the characters of a decimal number without its sign.
func isDecimal(s string) bool {
	return s != "" && (isDigit(s[0]) || s[0] == '.') && strings.Trim(s, "0123456789.eE+-") == ""
}

// hasLeadingZero is true of "010", and not of "0" or "01.5".
func hasLeadingZero(s string) bool {
	return len(s) > 1 && s[0] == '0' && !strings.ContainsAny(s, ".eE")
}

func numberSyntaxError(s string) error {
	switch {
	case s == "" || !isDigit(s[0]):
		return errNotNumber
	case withDecimalComma().MatchString(s):
		return errDecimalComma
	case strings.Contains(s, ","):
		return fmt.Errorf("%w; a list of numbers needs brackets, and a decimal needs a point", errNotNumber)
	case strings.Trim(s, "0123456789_:.") == "" || strings.HasPrefix(s, "0o") || strings.HasPrefix(s, "0b"):
		return errDialect
	}
	return errNotNumber
}
