package yamlview

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/segmentio/asm/base64"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// Longer arrays are written as base64: they are not edited by hand, and a YAML parser needs about 200 bytes per value.
const (
	maxListedBytes      = 256
	maxListed           = 1 << 16
	maxListedPerMessage = 1 << 20
	alwaysListed        = 16
)

// maxExactInteger is the limit up to which a float64, and therefore yq, represents every integer.
const maxExactInteger = 1 << 53

// The NaNs that are written without their bits.
const canonicalNaN64, canonicalNaN32 = 0x7ff8 << 48, 0x7fc0 << 16

// appendValue appends the value of an element that has no children.
func (enc *Encoder) appendValue(dst []byte, e *model.Element) []byte {
	kind, count := numeric.Kind(e.Type), e.Len()
	switch {
	case e.Type == model.TypeVoid:
		return append(dst, "null"...)
	case e.Type == model.TypeString:
		return appendText(dst, e.Data)
	case count == 0:
		return append(dst, "[]"...)
	case count == 1 && kind == kind.Part():
		return appendNumber(dst, kind, e.Data)
	case !enc.mayList(kind, count):
		return appendBase64(dst, e.Data)
	}
	enc.listed += count
	return appendList(dst, kind, e.Data)
}

func (enc *Encoder) mayList(kind numeric.Kind, count int) bool {
	if (kind == numeric.Uint8 || kind == numeric.Int8) && count > maxListedBytes {
		return false
	}
	return count <= alwaysListed || count <= maxListed && enc.listed+count <= maxListedPerMessage
}

func appendList(dst []byte, kind numeric.Kind, data []byte) []byte {
	size := kind.Size()
	dst = appendNumber(append(dst, '['), kind, data[:size])
	for data = data[size:]; len(data) > 0; data = data[size:] {
		dst = appendNumber(append(dst, ", "...), kind, data[:size])
	}
	return append(dst, ']')
}

// appendNumber quotes the numbers that a round trip through JSON, as in yq, would change.
func appendNumber(dst []byte, kind numeric.Kind, value []byte) []byte {
	switch {
	case kind.IsFloat():
		return appendFloat(dst, value)
	case kind.IsSigned():
		v := numeric.Int(value)
		if v < -maxExactInteger || v > maxExactInteger {
			return append(strconv.AppendInt(append(dst, '"'), v, 10), '"')
		}
		return strconv.AppendInt(dst, v, 10)
	case kind == numeric.Bool && value[0] <= 1:
		return strconv.AppendBool(dst, value[0] == 1)
	case kind != kind.Part():
		return appendList(dst, kind.Part(), value)
	}
	v := numeric.Uint(value)
	if v > maxExactInteger {
		return append(strconv.AppendUint(append(dst, '"'), v, 10), '"')
	}
	return strconv.AppendUint(dst, v, 10)
}

func appendFloat(dst, value []byte) []byte {
	f := numeric.Float(value)
	switch word := textenc.NonFinite(f); {
	case math.IsNaN(f) && math.Float64bits(f) != canonicalNaN64:
		return append(textenc.AppendHex(append(dst, `"NaN(0x`...), numeric.Uint(value), 2*len(value)), `)"`...)
	case word != "":
		return append(dst, word...)
	case f == 0 && math.Signbit(f):
		return append(dst, `"-0.0"`...)
	}
	return textenc.AppendFloat(dst, f, 8*len(value))
}

func appendText[S ~string | ~[]byte](dst []byte, s S) []byte {
	if isBare(s) {
		return append(dst, s...)
	}
	dst, ok := textenc.AppendQuoted(dst, s, textenc.YAML)
	if !ok {
		return appendBase64(dst, []byte(s))
	}
	return dst
}

func appendBase64(dst, data []byte) []byte {
	dst = append(dst, `{base64: "`...)
	start, size := len(dst), base64.StdEncoding.EncodedLen(len(data))
	dst = slices.Grow(dst, size+len(`"}`))[:start+size]
	base64.StdEncoding.Encode(dst[start:], data) // SIMD; encoding/base64 would dominate the time of an image
	return append(dst, `"}`...)
}

// The byte classes: valid at the start of an unquoted string, in the rest of one, in a number, and unescaped in double quotes.
const bareStart, bareRest, inNumber, inQuotes = 1, 2, 4, 8

var byteClasses = func() (classes [256]uint8) {
	const letters, digits = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"
	for class, members := range map[uint8]string{
		bareStart: letters + "_", bareRest: letters + digits + "_./-", inNumber: letters + digits + ".+-",
		inQuotes: letters + digits + " !#$%&'()*+,-./:;<=>?@[]^_`{|}~",
	} {
		for _, c := range []byte(members) {
			classes[c] |= class
		}
	}
	return classes
}()

// isBare reports whether every YAML parser reads s as a string without quotes.
func isBare[S ~string | ~[]byte](s S) bool {
	all := uint8(bareRest)
	for i := range len(s) {
		all &= byteClasses[s[i]]
	}
	return all != 0 && mayBeBare(s)
}

// mayBeBare is isBare for a string all of whose bytes are of the class bareRest.
func mayBeBare[S ~string | ~[]byte](s S) bool {
	return len(s) > 0 && byteClasses[s[0]]&bareStart != 0 && (len(s) > len("false") || !isKeyword(string(s)))
}

func isKeyword(s string) bool {
	for _, word := range [...]string{"y", "n", "yes", "no", "on", "off", "true", "false", "null"} {
		if len(s) == len(word) && strings.EqualFold(s, word) {
			return true
		}
	}
	return false
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }
