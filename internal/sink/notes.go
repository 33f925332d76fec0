package sink

import (
	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/framing"
	"github.com/rrconv/rrconv/internal/robdef"
)

// notedFrames is a Buffer, with what the index of an archive needs to know of each message.
type notedFrames struct {
	*framing.Buffer
	isIndexed bool
	notes     []compress.IndexedMessage
	named     [2]uuid.UUID // the last sender and receiver whose names were noted
}

func newNotedFrames(e format.Encoder, to *outputStream) *notedFrames {
	return &notedFrames{Buffer: framing.NewBuffer(e), isIndexed: to.Archive() != nil}
}

func (f *notedFrames) Add(r *format.Record) error {
	before := f.Len()
	if err := f.Buffer.Add(r); err != nil || !f.isIndexed || f.Len() == before {
		return err
	}
	m := r.Message
	note := compress.IndexedMessage{Size: f.Len() - before, DefinitionKeys: robdef.ExtractDefinitions(m)}
	note.Time, note.HasTime = m.Time() // a reader gets this, and not that of a clock
	names := [2]string{m.SenderName, m.ReceiverName}
	for side, node := range [2]uuid.UUID{m.Sender, m.Receiver} {
		if names[side] != "" && node != f.named[side] && node != uuid.Nil {
			note.DefinitionKeys, f.named[side] = append(note.DefinitionKeys, string(node[:])), node
		}
	}
	f.notes = append(f.notes, note)
	return nil
}

func (f *notedFrames) Truncate(n int) {
	if f.isIndexed && f.Len() > n {
		f.notes = f.notes[:len(f.notes)-1]
	}
	f.Buffer.Truncate(n)
}

func (f *notedFrames) Drain(to *outputStream) error {
	if f.isIndexed && to.Err() == nil {
		to.Archive().Expect(f.notes)
	}
	f.notes = f.notes[:0]
	return f.Buffer.Drain(to)
}
