package carry

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/metaline"
)

// A format represents a few header lines natively, such as the time. These are the visible lines. A skeleton encodes
// the header's metadata as a sequence of steps, so that the visible lines are always taken from the payload.
const (
	linesEnd    = iota
	lineLiteral // the line follows
	lineVisible // a name follows: insert the visible line
	linePatched // the same, and then a patch
	lineIgnored // a name follows: the visible line was derived from the payload
)

func appendLines(dst, metadata, visible []byte) []byte {
	var used uint64
	for line := range bytes.Lines(metadata) {
		metadata = metadata[len(line):]
		if len(visible) == 0 {
			dst = appendText(append(dst, lineLiteral), line)
			continue
		}
		name, _ := metaline.Split(line)
		found, bit := findLine(visible, name)
		if found != nil && used&bit == 0 && !hasLine(metadata, name) {
			used |= bit
			if bytes.Equal(found, line) {
				dst = appendText(append(dst, lineVisible), name)
			} else {
				dst = appendPatch(appendText(append(dst, linePatched), name), found, line)
			}
		} else {
			dst = appendText(append(dst, lineLiteral), line)
		}
	}
	for line := range bytes.Lines(visible) {
		if used&1 == 0 && !isRrconvLine(line) {
			name, _ := metaline.Split(line)
			dst = appendText(append(dst, lineIgnored), name)
		}
		used >>= 1
	}
	return append(dst, linesEnd)
}

// restoreLines executes the steps. Visible lines that no step names, such as a time that a node has set later, are
// appended. rrconv's own lines, such as a counter, are restored only if a step names them.
func restoreLines(dst []byte, in *cursor, visible []byte) []byte {
	var used uint64
	for step := in.readByte(); step != linesEnd; step = in.readByte() {
		text := in.readText()
		if step == lineLiteral {
			dst = append(dst, text...)
			continue
		}
		found, bit := findLine(visible, text)
		if step > lineIgnored || used&bit != 0 {
			in.fail()
		}
		start := len(dst)
		used |= bit
		if step != lineIgnored {
			dst = append(dst, found...)
		}
		if step == linePatched {
			dst = in.applyPatch(dst, start)
		}
	}
	for line := range bytes.Lines(visible) {
		if used&1 == 0 && !isRrconvLine(line) {
			dst = append(endLine(dst), line...)
		}
		used >>= 1
	}
	return dst
}

// findLine returns the first line with this name, and a bit for its position.
func findLine(metadata, name []byte) (found []byte, bit uint64) {
	bit = 1
	for line := range bytes.Lines(metadata) {
		if metaline.HasName(line, name) {
			return line, bit
		}
		bit <<= 1
	}
	return nil, 0
}

func isRrconvLine(line []byte) bool { return bytes.HasPrefix(line, []byte(metaline.Prefix)) }

func hasLine(metadata, name []byte) bool {
	line, _ := findLine(metadata, name)
	return line != nil
}

func endLine(metadata []byte) []byte {
	if len(metadata) > 0 && metadata[len(metadata)-1] != '\n' {
		return append(metadata, '\n')
	}
	return metadata
}
