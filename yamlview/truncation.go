package yamlview

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

// truncationDetector finds open documents: those that have the Encoder's documentStart but no documentEnd. An open document is
// truncated, unless all are open because a program has saved the file without end markers.
type truncationDetector struct {
	openSize  int // size of an open document, while the next one is measured
	next      nextDocumentKind
	sawClosed bool
	sawOpen   bool
}

// nextDocumentKind is the kind of document after the last open document that was measured.
type nextDocumentKind int

const (
	noDocument nextDocumentKind = iota
	openDocument
	otherDocument
)

// measure implements FrameSize. It looks ahead one document after an open one.
func (c *truncationDetector) measure(stream *yamldoc.Stream, data []byte, atEOF bool) int {
	if c.openSize == 0 || c.openSize > len(data) {
		size := stream.FrameSize(data, atEOF)
		c.next = noDocument
		if size == 0 || size == len(data) || stream.Ended() || !isOpen(stream.Peek(data[:size])) {
			c.openSize = 0
			return size
		}
		c.openSize = size
	}
	size, rest := c.openSize, data[c.openSize:]
	following := stream.FrameSize(rest, atEOF)
	if following == 0 {
		return 0
	}
	c.openSize, c.next = 0, otherDocument
	if isOpen(stream.Peek(rest[:following])) {
		c.next = openDocument
	}
	return size
}

// check rejects a truncated document.
func (c *truncationDetector) check(doc *yamldoc.Document, notices *notice.Once) error {
	switch {
	case !isOpen(*doc):
		c.sawClosed = c.sawClosed || doc.Ended && hasDocumentStart(doc.Text)
	case c.next == noDocument && !c.sawOpen:
		return &model.DecodeError{Line: doc.LastLine(), Err: truncatedError{}}
	case c.sawClosed || c.next == otherDocument:
		return &model.DecodeError{Line: doc.LastLine(), Err: errAppended}
	case !c.sawOpen && doc.Err == nil:
		c.sawOpen = true
		notices.Report(fmt.Sprintf(`line %d: the message lacks its closing line "...", and may be cut short`, doc.LastLine()))
	}
	return nil
}

func isOpen(doc yamldoc.Document) bool { return !doc.Ended && hasDocumentStart(doc.Text) }

// hasDocumentStart reports whether text starts with documentStart, or is a truncated prefix of it.
func hasDocumentStart(text []byte) bool {
	head := string(bytes.ReplaceAll(text[:min(len(text), 2*len(documentStart))], []byte("\r"), nil))
	return strings.HasPrefix(head, documentStart) || head == "-" || head == "--" ||
		len(head) > len("---\n") && strings.HasPrefix(documentStart, head)
}

// explainAppended replaces err if doc contains the start of another document, which means that it was truncated in the
// middle of a line and then appended to.
func explainAppended(doc *yamldoc.Document, err error) error {
	if err == nil || len(doc.Text) == 0 {
		return err
	}
	pos := bytes.Index(doc.Text[1:], []byte(documentStart))
	if pos < 0 {
		return err
	}
	return &model.DecodeError{Line: doc.LineAt(pos + 1), Err: errAppended}
}

var errAppended = errors.New(
	`a message is cut short here, and more was appended; remove it, or if it is whole, end it with a line "..."`)

type truncatedError struct{}

func (truncatedError) Error() string {
	return `the file is cut short inside a message; if the message is whole, end it with a line "..."`
}

func (truncatedError) Unwrap() error { return io.ErrUnexpectedEOF }
