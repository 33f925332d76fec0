package terminal

import (
	"bytes"
	"fmt"
	"io"
)

const (
	maxValues = 16
	// maxBase64 is in characters, four of which encode three bytes.
	maxBase64 = 64
)

// TruncatingWriter copies rrconv's YAML or JSON Lines to Out, and truncates each long array. The ellipsis is not a valid value,
// so that text copied from the screen cannot be mistaken for complete data.
type TruncatingWriter struct {
	Out io.Writer
	// Truncated is true if some values were omitted.
	Truncated bool

	partial, text []byte
	blocks        []block // the blocks that enclose the last line, outermost first
}

// block is a YAML list or pod array, whose items start lines.
type block struct{ indent, items int }

// Write buffers an incomplete last line.
func (a *TruncatingWriter) Write(p []byte) (int, error) {
	a.text = a.text[:0]
	for line := range bytes.Lines(p) {
		a.partial = append(a.partial, line...)
		if line[len(line)-1] == '\n' {
			a.addLine(a.partial)
			a.partial = a.partial[:0]
		}
	}
	_, err := a.Out.Write(a.text)
	return len(p), err
}

func (a *TruncatingWriter) addLine(line []byte) {
	words := bytes.TrimLeft(line, " ")
	indent, isItem := len(line)-len(words), bytes.HasPrefix(words, []byte("- "))
	for len(a.blocks) > 0 {
		b := &a.blocks[len(a.blocks)-1]
		if indent == b.indent && isItem {
			b.items++
		}
		if indent > b.indent || indent == b.indent && isItem {
			break
		}
		a.blocks = a.blocks[:len(a.blocks)-1]
		if b.items > maxValues {
			a.text = append(a.appendEllipsis(fmt.Appendf(a.text, "%*s- ", b.indent, ""), b.items-maxValues, ""), '\n')
		}
	}
	if len(a.blocks) > 0 && a.blocks[len(a.blocks)-1].items > maxValues {
		return
	}
	key := bytes.TrimPrefix(words, []byte("- "))
	if string(key) == "list:\n" || string(key) == "podarray:\n" {
		a.blocks = append(a.blocks, block{indent: len(line) - len(key)})
	}
	a.addValues(line)
}

// addValues copies a line, but for the values beyond the first few in each pair of brackets.
func (a *TruncatingWriter) addValues(line []byte) {
	type brackets struct {
		isList bool
		commas int
	}
	var open []brackets
	hiddenAt := 0 // how many brackets were open where hiding began
	for len(line) > 0 {
		token := line[:1]
		switch line[0] {
		case '"':
			token = line[:quotedSize(line)]
		case '[', '{':
			open = append(open, brackets{isList: line[0] == '['})
		case ',':
			if last := len(open) - 1; last >= 0 && open[last].isList {
				if open[last].commas++; open[last].commas == maxValues && hiddenAt == 0 {
					hiddenAt = len(open)
				}
			}
		case ']', '}':
			if hiddenAt > 0 && hiddenAt == len(open) {
				a.text, hiddenAt = a.appendEllipsis(append(a.text, ", "...), open[hiddenAt-1].commas+1-maxValues, ""), 0
			}
			open = open[:max(len(open)-1, 0)]
		}
		line = line[len(token):]
		switch {
		case hiddenAt > 0:
		case len(token) > 2*maxBase64 && bytes.HasSuffix(a.text, []byte("{base64: ")):
			rest := bytes.TrimRight(token[1+maxBase64:], `="`)
			a.text = append(a.appendEllipsis(append(append(a.text, token[:1+maxBase64]...), ' '), len(rest)*3/4, " bytes"), '"')
		default:
			a.text = append(a.text, token...)
		}
	}
}

func (a *TruncatingWriter) appendEllipsis(dst []byte, count int, unit string) []byte {
	a.Truncated = true
	return fmt.Appendf(dst, "... %d more%s", count, unit)
}

// quotedSize returns the size of the string in quotes that text starts.
func quotedSize(text []byte) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(text)
}
