package yamldoc

import "bytes"

// lineKind is what a line means for the bounds of a document.
type lineKind int

const (
	blankLine lineKind = iota // or a comment
	directiveLine
	startLine
	endLine
	contentLine
)

// classify returns the kind of line, which excludes its line break.
func classify(line []byte) lineKind {
	startsWord := func(word string) bool {
		rest, ok := bytes.CutPrefix(line, []byte(word))
		return ok && (len(rest) == 0 || rest[0] == ' ' || rest[0] == '\t')
	}
	switch {
	case startsWord("---"):
		return startLine
	case startsWord("..."):
		return endLine
	case startsWord("%YAML") || startsWord("%TAG"):
		return directiveLine
	case isBlank(line):
		return blankLine
	}
	return contentLine
}

func isBlank(line []byte) bool {
	line = bytes.TrimLeft(line, " \t")
	return len(line) == 0 || line[0] == '#'
}

// splitter finds the end of a document. It keeps its position between calls, so it scans each byte once.
type splitter struct {
	lineStart, scanned int
	hasContent         bool
	ended              bool // the document found last has a line "..."
}

// size returns the bytes in the document at the start of data, with the comments and directives before
// it, or 0 if more are needed.
func (s *splitter) size(c *charset, data []byte, atEOF bool) int {
	if s.scanned > len(data) {
		*s = splitter{}
	}
	for s.lineStart < len(data) {
		end, next, ok := s.nextBreak(c, data, atEOF)
		if !ok {
			return 0
		}
		line := data[s.lineStart:end]
		if c.utf16 != nil {
			line, _ = c.decode(line) // an error is reported when the document is parsed
		}
		// Concatenated files may each have a byte-order mark.
		line, marked := bytes.CutPrefix(line, []byte(byteOrderMark))
		switch kind := classify(line); {
		case s.hasContent && (kind == startLine || kind == directiveLine || marked && kind == blankLine):
			return s.found(s.lineStart)
		case kind == endLine:
			*s = splitter{ended: true}
			return next
		case kind == startLine || kind == contentLine:
			s.hasContent = true
		}
		s.lineStart, s.scanned = next, next
	}
	if atEOF {
		return s.found(len(data))
	}
	return 0
}

func (s *splitter) found(size int) int {
	*s = splitter{}
	return size
}

// nextBreak returns where the current line ends and the next starts.
func (s *splitter) nextBreak(c *charset, data []byte, atEOF bool) (end, next int, ok bool) {
	width, pos := 1, s.scanned
	if c.utf16 != nil {
		width = 2
	}
	for ; pos+width <= len(data); pos += width {
		if width == 1 {
			if pos += indexLineBreak(data[pos:]); pos == len(data) {
				break
			}
		}
		unit := c.readUnit(data[pos:])
		if unit == '\r' && pos+2*width > len(data) {
			break // an LF may follow
		}
		if unit == '\r' && c.readUnit(data[pos+width:]) == '\n' {
			return pos, pos + 2*width, true
		}
		if unit == '\n' || unit == '\r' {
			return pos, pos + width, true
		}
	}
	s.scanned = pos
	return pos, len(data), atEOF
}

// indexLineBreak returns how many bytes of UTF-8 come before the first CR or LF, or all of them.
func indexLineBreak(text []byte) (n int) {
	const step = 512 // so that a file without LFs is not searched to its end for each line
	for n < len(text) {
		part := text[n:min(n+step, len(text))]
		end := bytes.IndexByte(part, '\n')
		if end >= 0 {
			part = part[:end]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			return n + cr
		}
		n += len(part)
		if end >= 0 {
			break
		}
	}
	return n
}

// cutLine returns the first line of text, without its break, and what follows that.
func cutLine(text []byte) (line, rest []byte) {
	end := bytes.IndexAny(text, "\r\n")
	if end < 0 {
		return text, nil
	}
	if bytes.HasPrefix(text[end:], []byte("\r\n")) {
		return text[:end], text[end+2:]
	}
	return text[:end], text[end+1:]
}
