package textenc

import (
	"bytes"
	"strings"
)

// FormulaNotice is the warning for a cell that AppendCSVCell has escaped as a formula.
const FormulaNotice = "text that a spreadsheet would run as a formula has been given a leading apostrophe"

// IsFormula reports whether a spreadsheet would evaluate text as a formula.
func IsFormula(text []byte) bool {
	start := bytes.TrimLeft(text, " \n")
	return len(start) > 0 && strings.IndexByte("=+-@\t\r", start[0]) >= 0
}

// AppendCSVCell appends text as a CSV cell. It quotes empty text, to distinguish it from a missing value, and text with
// a semicolon or a tab, which some spreadsheets treat as separators. It reports whether it prefixed an apostrophe to
// disable a formula.
func AppendCSVCell(dst, text []byte) (_ []byte, isEscaped bool) {
	isEscaped = IsFormula(text)
	if !isEscaped && len(text) > 0 && !bytes.ContainsAny(text, "\",;\t\r\n") {
		return append(dst, text...), false
	}
	dst = append(dst, '"')
	if isEscaped {
		dst = append(dst, '\'')
	}
	for index := bytes.IndexByte(text, '"'); index >= 0; index = bytes.IndexByte(text, '"') {
		dst, text = append(append(dst, text[:index+1]...), '"'), text[index+1:]
	}
	return append(append(dst, text...), '"'), isEscaped
}
