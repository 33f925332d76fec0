package terminal

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/width"

	"github.com/rrconv/rrconv/internal/humanize"
)

// Screen lays a report out. The zero value is for a file or a pipe: 80 columns, no colour, and no word is broken.
type Screen struct {
	// Window is the width of a terminal, which no line goes beyond.
	Window int
	Colour bool
}

const (
	defaultWidth = 80
	// minWidth fits a label and one word.
	minWidth   = 20
	labelWidth = 10
	indent     = "  "
)

// DetectScreen returns the Screen that file is shown on.
func DetectScreen(file *os.File) Screen {
	if !IsTerminal(file) {
		return Screen{}
	}
	columns, _, err := term.GetSize(int(file.Fd()))
	if err != nil || columns <= 0 {
		columns = defaultWidth
	}
	// The old console of Windows prints escapes as text.
	capable := os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
	return Screen{max(columns, minWidth), capable && os.Getenv("NO_COLOR") == ""}
}

func (s Screen) width() int {
	if s.Window == 0 {
		return defaultWidth
	}
	return s.Window
}

// Style is how text stands out where there is colour.
type Style string

// The styles, as terminals number them.
const (
	Plain   Style = ""
	Heading Style = "1"
	Bad     Style = "31"
	Good    Style = "32"
	Warning Style = "33"
)

// ApplyStyle returns text, which must be escaped already, in a style.
func (s Screen) ApplyStyle(style Style, text string) string {
	if !s.Colour || style == Plain || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// FormatLabelled returns values one below another, beside a label, escaped and wrapped. The first has the style.
func (s Screen) FormatLabelled(label string, style Style, values ...string) (lines []string) {
	for _, value := range values {
		for _, line := range s.wrap(humanize.Escape(value), s.width()-labelWidth) {
			lines, label = append(lines, fmt.Sprintf("%-*s%s", labelWidth, label, s.ApplyStyle(style, line))), ""
		}
		style = Plain
	}
	return lines
}

// Wrap returns text, escaped and wrapped.
func (s Screen) Wrap(text string) []string { return s.wrap(humanize.Escape(text), s.width()) }

// wrap breaks text between words, and indents all lines but the first.
func (s Screen) wrap(text string, availableWidth int) (lines []string) {
	for start := ""; ; start = indent {
		fits := fitPrefix(text, availableWidth-len(start))
		if fits == len(text) {
			return append(lines, start+text)
		}
		end := strings.LastIndexByte(text[:fits+1], ' ')
		switch {
		case end > 0 && text[end-1] != ' ':
		case s.Window > 0:
			end = fits
		default:
			if end = strings.IndexByte(text[fits:], ' '); end < 0 {
				return append(lines, start+text)
			}
			end += fits
		}
		lines, text = append(lines, start+text[:end]), strings.TrimPrefix(text[end:], " ")
	}
}

// fitPrefix returns the length in bytes of the longest prefix of text that fits in availableWidth columns.
func fitPrefix(text string, availableWidth int) int {
	for at, char := range text {
		if availableWidth -= charWidth(char); availableWidth < 0 {
			return at
		}
	}
	return len(text)
}

func textWidth(text string) (n int) {
	for _, char := range text {
		n += charWidth(char)
	}
	return n
}

func charWidth(char rune) int {
	switch kind := width.LookupRune(char).Kind(); {
	case unicode.Is(unicode.Mn, char):
		return 0
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 2
	}
	return 1
}

// QuoteWord returns a name from a log, in quotes if it would otherwise not read as one word.
func QuoteWord(name string) string {
	if name == "" || strings.ContainsAny(name, `" `) || humanize.Escape(name) != name {
		return strconv.Quote(name)
	}
	return name
}
