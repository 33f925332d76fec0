package yamlview

import (
	"bytes"
	"fmt"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

// Decoder decodes the documents of one stream in order. It tracks the stream's encoding and line number.
type Decoder struct {
	forkable
	direct     directReader
	limits     model.Limits
	notices    notice.Once
	timestamps metaline.TimestampChecker
	stream     yamldoc.Stream
	arena      codec.Arena

	truncation  truncationDetector
	warnedComma bool

	doc                     yamldoc.Document
	byteCount, elementCount int
}

type forkable = codec.ForkHook[codec.ForkedDecoder]

// NewDecoder returns a Decoder.
func NewDecoder(o Options) *Decoder {
	d := &Decoder{limits: o.Limits.WithDefaults(), notices: notice.Once{Warn: o.Warn}}
	d.forkable, d.direct.limits = codec.NewForkHook(d, d.fork), d.limits
	return d
}

// FrameSize returns the size of the document at the start of data, or 0 if more bytes are needed. After 0 it resumes
// where it stopped, so the next call must pass the same bytes followed by more.
func (d *Decoder) FrameSize(data []byte, atEOF bool) (int64, error) {
	return int64(d.truncation.measure(&d.stream, data, atEOF)), nil
}

// Decode fills m from frame, which is exactly one document. An empty one gives [model.ErrNoMessage].
// m then points into the Decoder, and is valid until Decode is called again; Clone it to keep it.
func (d *Decoder) Decode(frame []byte, m *model.Message) error {
	if d.stream.MayBeUTF8() && d.direct.read(frame, m) {
		d.timestamps.Check(m.Metadata, &d.notices)
		d.skipLines(bytes.Count(frame, []byte("\n")))
		return nil
	}
	d.doc = d.stream.Next(frame)
	if err := d.truncation.check(&d.doc, &d.notices); err != nil {
		return err
	}
	return explainAppended(&d.doc, d.parse(m))
}

// skipLines advances the stream past documents with this many lines that the directReader has read.
func (d *Decoder) skipLines(lines int) {
	d.stream.SkipLines(lines)
	d.truncation.sawClosed = true
}

func (d *Decoder) parse(m *model.Message) error {
	root, err := d.doc.Parse(d.limits)
	if err != nil {
		return err
	}
	if root == nil {
		return model.ErrNoMessage
	}
	d.arena.Reset()
	d.byteCount, d.elementCount = 0, 0
	return d.decodeMessage(root, m)
}

func (d *Decoder) errorf(n *yaml.Node, format string, args ...any) error {
	return &model.DecodeError{Line: d.doc.Line(n.Line), Err: fmt.Errorf(format, args...)}
}

// charge counts bytes and elements toward the limits, before they are allocated.
func (d *Decoder) charge(n *yaml.Node, bytes, elements int) error {
	d.byteCount += bytes
	d.elementCount += elements
	switch {
	case d.byteCount > d.limits.MaxMessageSize:
		return d.limitError(n, model.LimitMessageSize, d.limits.MaxMessageSize)
	case d.elementCount > d.limits.MaxElements:
		return d.limitError(n, model.LimitElements, d.limits.MaxElements)
	}
	return nil
}

func (d *Decoder) limitError(n *yaml.Node, limit model.Limit, maxValue int) error {
	return &model.DecodeError{Line: d.doc.Line(n.Line), Err: &model.LimitError{Limit: limit, Max: maxValue}}
}
