package terminal

import (
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/humanize"
)

// EscapingWriter copies text to Out, and escapes every control character except tabs and line endings.
type EscapingWriter struct {
	Out io.Writer

	pending, text []byte
}

// Write buffers an incomplete character or a carriage return until the next byte arrives.
func (h *EscapingWriter) Write(p []byte) (int, error) {
	rest := append(h.pending, p...) //nolint:gocritic // held is set again below
	h.text = h.text[:0]
	for len(rest) > 0 && utf8.FullRune(rest) && string(rest) != "\r" {
		char, size := utf8.DecodeRune(rest)
		switch {
		case char == '\n' || char == '\t' || char == '\r' && rest[1] == '\n':
			h.text = append(h.text, rest[0])
		case unicode.IsControl(char) || unicode.Is(unicode.Bidi_Control, char) || char == utf8.RuneError && size == 1:
			h.text = append(h.text, humanize.Escape(string(rest[:size]))...)
		default:
			h.text = append(h.text, rest[:size]...)
		}
		rest = rest[size:]
	}
	h.pending = append(h.pending[:0], rest...)
	_, err := h.Out.Write(h.text)
	return len(p), err
}
