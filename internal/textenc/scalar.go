// Package textenc encodes numbers, strings, times and elements as text, for JSON, YAML and CSV.
package textenc

import (
	"math"
	"strconv"
	"time"
	"unicode/utf16"
	"unicode/utf8"
)

// NonFinite returns the quoted name of a NaN or an infinity, and "" for a finite f.
func NonFinite(f float64) string {
	switch {
	case f > math.MaxFloat64:
		return `"Infinity"`
	case f < -math.MaxFloat64:
		return `"-Infinity"`
	case math.IsNaN(f):
		return `"NaN"`
	}
	return ""
}

// Syntax is a language with double-quoted strings.
type Syntax int

// The two differ in how they escape a character above U+FFFF.
const (
	JSON Syntax = iota
	YAML
)

// AppendQuoted appends s in double quotes, and escapes non-printable characters. It returns dst unchanged and false if
// s is not valid UTF-8, or if syntax is YAML and s has a line break that other parsers fold into a space.
func AppendQuoted[S ~string | ~[]byte](dst []byte, s S, syntax Syntax) ([]byte, bool) {
	out, copied := dst, 0
	out = append(out, '"')
	for pos := 0; pos < len(s); {
		r, size := rune(s[pos]), 1
		if r >= ' ' && r <= '~' && r != '"' && r != '\\' {
			pos++
			continue
		}
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(string(s[pos:min(pos+utf8.UTFMax, len(s))]))
			if size == 1 || syntax == YAML && (r == '\u0085' || r == '\u2028' || r == '\u2029') {
				return dst, false
			}
		}
		if size == 1 || !strconv.IsPrint(r) {
			out, copied = appendEscape(append(out, s[copied:pos]...), r, syntax), pos+size
		}
		pos += size
	}
	return append(append(out, s[copied:]...), '"'), true
}

func appendEscape(dst []byte, r rune, syntax Syntax) []byte {
	switch {
	case r == '"' || r == '\\':
		return append(dst, '\\', byte(r))
	case r == '\n':
		return append(dst, `\n`...)
	case r == '\t':
		return append(dst, `\t`...)
	case r == '\r':
		return append(dst, `\r`...)
	case r <= 0xffff:
		return AppendHex(append(dst, `\u`...), uint64(r), 4)
	case syntax == YAML:
		return AppendHex(append(dst, `\U`...), uint64(r), 8)
	}
	high, low := utf16.EncodeRune(r)
	return appendEscape(appendEscape(dst, high, syntax), low, syntax)
}

const hexDigits = "0123456789abcdef"

// AppendHex appends the low digits of v, in lower case.
func AppendHex(dst []byte, v uint64, digits int) []byte {
	for shift := 4 * (digits - 1); shift >= 0; shift -= 4 {
		dst = append(dst, hexDigits[v>>shift&0xf])
	}
	return dst
}

// AppendUUID appends id in its usual form, in double quotes.
func AppendUUID(dst []byte, id [16]byte) []byte {
	dst = append(dst, `"00000000-0000-0000-0000-000000000000"`...)
	text := (*[38]byte)(dst[len(dst)-38:])
	for i, pos := range [...]uint8{1, 3, 5, 7, 10, 12, 15, 17, 20, 22, 25, 27, 29, 31, 33, 35} {
		text[pos], text[pos+1] = hexDigits[id[i]>>4], hexDigits[id[i]&0xf]
	}
	return dst
}

// AppendTime appends a time in UTC, always with nine decimals, so that times sort as text and a column has one layout.
func AppendTime(dst []byte, t time.Time) []byte {
	dst = t.AppendFormat(dst, time.RFC3339)
	point := len(dst) - len("Z")
	dst = strconv.AppendInt(dst[:point], 1e9+int64(t.Nanosecond()), 10)
	dst[point] = '.'
	return append(dst, 'Z')
}
