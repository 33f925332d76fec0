package mcap

import (
	"cmp"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/mcapfile"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/table"
	"github.com/rrconv/rrconv/model"
)

// batch encodes messages. They get their times when they are committed, since one may depend on those before.
type batch struct {
	sink           *sink
	selected       *fields.Patterns
	sender         table.SenderText
	pixels         []byte
	path, posePath []string
	poseName       string

	buffer
	next    pending // all but the view and the end of the current row's messages
	pending []pending
	faults  []frameFault
}

// pending is a message whose bytes end at an offset of its batch's data.
type pending struct {
	view
	end             int
	message         int64
	time, published uint64
	timed, stamped  bool
}

func (s *sink) newBatch(borrows bool) *batch {
	return &batch{sink: s, selected: fields.NewPatterns(s.options.Fields), buffer: buffer{borrows: borrows}}
}

func (b *batch) Add(r *fields.Row) error {
	if len(b.data) > table.MaxWorkerBytes || r.Record.At.Size > table.MaxWorkerBytes {
		return codec.ErrRequiresSequential
	}
	return b.add(r)
}

func (b *batch) add(r *fields.Row) error {
	at, fits := nanoseconds(r.Time)
	b.next = pending{message: r.Message, time: at, timed: r.HasTime && fits}
	b.next.published, b.next.stamped = sendersTime(r)
	b.selected.InTopic(r.Topic.Name)

	b.data = appendBytes(appendVarint(b.data, messageField, uint64(r.Message)), senderField, b.sender.Of(r.Sender))
	b.appendFields(b.sink.layouts[r.Topic.Number], r)
	b.endMessage(view{topic: r.Topic})
	if r.Topic.Type == model.StreamOp && r.Topic.Member == "logrecord" && b.selected.Match("message~2") {
		b.data = appendLog(b.data, r.Elements)
		b.endMessage(view{r.Topic, "log", &logSchema})
	}
	b.addPoses(r.Topic, r.Elements, worldFrame)
	for i := range r.Images {
		p := &r.Images[i]
		if fault := imageFault(p); fault != nil {
			b.faults = append(b.faults, frameFault{r.Topic.Name, fault})
			continue
		}
		schema := b.appendImage(p, cmp.Or(fields.Joined([]string{cmp.Or(p.FrameID, r.Topic.Path)}, ""), r.Topic.Name))
		b.endMessage(view{r.Topic, cmp.Or(fields.Joined(p.Path, "/"), "image"), schema})
		if len(b.holes) == 0 {
			continue
		}
		if err := b.Commit(); err != nil { // the next image may write over the pixels that are borrowed
			return err
		}
	}
	return nil
}

// sendersTime returns when a row's sender says that it was sent: an MCAP message's own, or the stamp among its fields.
func sendersTime(r *fields.Row) (uint64, bool) {
	text, _ := metaline.Value(r.Record.Message.Metadata, metaline.PublishTime)
	seconds, fraction, stamped := metaline.ParseTimestamp(text)
	t := time.Unix(seconds, metaline.Nanoseconds(fraction))
	if !stamped {
		t, stamped = (&model.Message{Entries: []model.Entry{{Elements: r.Elements}}}).Time()
	}
	n, fits := nanoseconds(t)
	return n, stamped && fits
}

// frameFault says why a frame is not written as an image.
type frameFault struct {
	topic string
	err   error
}

// endMessage makes a message of what has been appended since the last.
func (b *batch) endMessage(v view) {
	b.next.view, b.next.end = v, len(b.data)
	b.pending = append(b.pending, b.next)
}

func (b *batch) Commit() (err error) {
	for _, fault := range b.faults {
		b.sink.ReportIncompleteFrame(fault.topic, 0, fault.err)
	}
	for i, start := 0, 0; i < len(b.pending) && err == nil; i++ {
		err, start = b.commit(&b.pending[i], start), b.pending[i].end
	}
	b.data, b.holes, b.pending, b.faults = b.data[:0], nil, b.pending[:0], b.faults[:0]
	return err
}

func (b *batch) commit(p *pending, start int) error {
	s := b.sink
	channel, err := s.channelOf(p.view)
	if channel == 0 {
		return err
	}
	h := mcapfile.MessageHeader{Channel: channel, Sequence: uint32(p.message), LogTime: s.timeOf(p), PublishTime: p.published}
	if !p.stamped {
		h.PublishTime = h.LogTime
	}
	var buffer [32]byte
	head := buffer[:0]
	if p.schema != nil {
		head = appendTimestamp(head, h.LogTime)
	}
	switch p.schema {
	case nil:
		s.rows++
	case &rawImageSchema, &compressedImageSchema:
		s.frames++
	}
	if len(b.holes) == 0 {
		return s.file.Message(h, head, b.data[start:p.end])
	}
	size, pieces := b.pieces(s.options.Context, slices.Clone(head), start, p.end)
	err = s.file.LargeMessage(h, size, pieces, s.options.TempDir)
	return cmp.Or(s.options.Context.Err(), err)
}
