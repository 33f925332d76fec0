// Package yamldoc splits a YAML stream into documents and parses one at a time, with bounded memory. Errors have the
// line number in the stream. The package is independent of the message model's structure.
package yamldoc

import (
	"bytes"
	"fmt"
	"regexp"
	"sync"

	"github.com/rrconv/rrconv/model"
)

// Stream tracks the encoding and line number of one stream. The zero value is ready to use.
type Stream struct {
	charset  *charset // nil until the start of the stream has been read
	splitter splitter
	lines    int // in the documents read so far
}

// FrameSize returns the size of the document at the start of data, or 0 if more bytes are needed.
// After a 0, the next call must be given the same bytes and more.
func (s *Stream) FrameSize(data []byte, atEOF bool) int {
	if s.charset == nil {
		if len(data) < 2 && !atEOF {
			return 0
		}
		s.charset = selectCharset(data)
	}
	return s.splitter.size(s.charset, data, atEOF)
}

// MayBeUTF8 reports whether the stream is not known to have another encoding.
func (s *Stream) MayBeUTF8() bool { return s.charset == nil || s.charset.utf16 == nil }

// SkipLines replaces calls of Next for UTF-8 documents with this many lines.
func (s *Stream) SkipLines(lines int) { s.charset, s.lines = utf8Charset, s.lines+lines }

// Peek is like Next, but leaves the stream where it is.
func (s *Stream) Peek(frame []byte) Document {
	lookahead := Stream{charset: s.charset}
	return lookahead.Next(frame)
}

// Ended reports whether the frame that FrameSize measured last ends with a line "...".
func (s *Stream) Ended() bool { return s.splitter.ended }

// Document is the text of one document.
type Document struct {
	// Text is UTF-8, and starts at the "---" or the first content. It is empty if there is neither.
	Text []byte
	// Ended is set if the last line is "...".
	Ended bool
	// Err is an encoding error. Text then ends before the invalid bytes.
	Err error

	tagDirectives []byte
	linesBefore   int // the lines of the stream before Text
}

// Next consumes the frame that FrameSize measured. The result may alias frame.
func (s *Stream) Next(frame []byte) Document {
	if s.charset == nil {
		s.charset = selectCharset(frame)
	}
	text, err := s.charset.decode(frame)
	doc := Document{Text: text, linesBefore: s.lines}
	s.lines += countLines(text)
	if err != nil {
		doc.Err = &model.DecodeError{Line: s.lines + 1, Err: err}
	}
	doc.skipPrologue()
	trimmed := bytes.TrimRight(text, "\r\n")
	doc.Ended = err == nil && classify(trimmed[bytes.LastIndexAny(trimmed, "\r\n")+1:]) == endLine
	return doc
}

// skipPrologue drops %YAML along with the comments: yaml.v3 refuses version 1.2.
func (d *Document) skipPrologue() {
	for len(d.Text) > 0 {
		d.Text = bytes.TrimPrefix(d.Text, []byte(byteOrderMark))
		line, rest := cutLine(d.Text)
		kind := classify(line)
		if kind == startLine || kind == contentLine || kind == endLine && !isBlank(line[len("..."):]) {
			return
		}
		if bytes.HasPrefix(line, []byte("%TAG")) {
			d.tagDirectives = append(append(d.tagDirectives, line...), '\n')
		}
		d.Text = rest
		d.linesBefore++
	}
}

// Line turns the line of one of the document's nodes into a line of the stream.
func (d *Document) Line(nodeLine int) int {
	return d.linesBefore + nodeLine - countLines(d.tagDirectives)
}

// LastLine returns the line of the stream on which the document's text ends.
func (d *Document) LastLine() int { return d.LineAt(len(bytes.TrimRight(d.Text, "\r\n"))) }

// LineAt returns the line of the stream on which an offset in Text lies.
func (d *Document) LineAt(offset int) int { return d.linesBefore + countLines(d.Text[:offset]) + 1 }

func errorAt(line int, format string, args ...any) error {
	return &model.DecodeError{Line: line, Err: fmt.Errorf(format, args...)}
}

// Pattern compiles a regular expression at its first use, so that a run without YAML does not.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
