// Package humanize formats text, sizes and durations for messages, and parses and matches what a user types.
package humanize

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

const maxQuotedLength = 60

// QuoteName formats a name as a path component: unquoted if that is unambiguous, otherwise quoted.
func QuoteName(s string) string {
	if s != "" && len(s) <= maxQuotedLength && !strings.ContainsAny(s, `/" `) && isPrintable(s) {
		return s
	}
	return Quote(s)
}

// Quote returns s in quotes, escaped and, if long, shortened.
func Quote(s string) string {
	if len(s) <= maxQuotedLength {
		return strconv.Quote(s)
	}
	return strconv.Quote(Truncate(s, maxQuotedLength)) + "... (" + strconv.Itoa(len(s)) + " bytes)"
}

// EscapeJSON escapes the non-graphic characters in one line of JSON, so that a terminal does not interpret them.
func EscapeJSON(data []byte) string {
	var line strings.Builder
	for _, char := range string(data) {
		if strconv.IsGraphic(char) {
			line.WriteRune(char)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, char) {
			fmt.Fprintf(&line, `\u%04x`, unit)
		}
	}
	return line.String()
}

// Escape escapes the non-graphic characters in s, including line breaks, so that a terminal does not interpret them.
func Escape(s string) string {
	if isPrintable(s) {
		return s
	}
	var out strings.Builder
	for s != "" {
		_, size := utf8.DecodeRuneInString(s)
		char := s[:size]
		if !isPrintable(char) {
			quoted := strconv.Quote(char)
			char = quoted[1 : len(quoted)-1]
		}
		out.WriteString(char)
		s = s[size:]
	}
	return out.String()
}

// Truncate returns at most n bytes of s without splitting a character.
func Truncate(s string, n int) string {
	if len(s) <= n {
		return s
	}
	for end := n; end >= 0 && end > n-utf8.UTFMax; end-- {
		if utf8.RuneStart(s[end]) {
			return s[:end]
		}
	}
	return s[:n]
}

func isPrintable(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool { return !strconv.IsGraphic(r) })
}
