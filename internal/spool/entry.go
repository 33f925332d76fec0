package spool

import (
	"encoding/binary"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
)

// entry is all of a record but its message.
type entry struct {
	offset, size int64 // of the encoded message
	at           format.Position
	own          int64
	origin       origin
	time         time.Time
	flags        int64
}

// The flags of an entry.
const (
	hasTime = 1 << iota
	isClocked
	isRepeated
	lacksClock
)

// origin is what many records share.
type origin struct {
	format, label string
	input         int
	log           *format.LogState
	nodes         [2]uuid.UUID
}

// newEntry returns the entry of a record whose encoded message has size bytes. It has a time only if a clock has set one.
func newEntry(r *format.Record, size int64) entry {
	e := entry{size: size, at: r.At, own: r.SourceMessageNumber, origin: origin{r.Format, r.Label, r.Input, r.Log, r.InferredNodes()}}
	if r.IsTimeOverridden() {
		e.flags = isClocked
		e.setTime(r)
	}
	e.setFlag(isRepeated, r.IsRepeated)
	e.setFlag(lacksClock, r.LacksClock)
	return e
}

func (e *entry) setFlag(flag int64, isSet bool) {
	if isSet {
		e.flags |= flag
	}
}

func (e *entry) setTime(r *format.Record) {
	t, isSet := r.Time()
	e.time = t
	e.setFlag(hasTime, isSet)
}

// restore sets all of r but its message.
func (e *entry) restore(r *format.Record) {
	r.At, r.SourceMessageNumber, r.IsRepeated, r.LacksClock = e.at, e.own, e.flags&isRepeated != 0, e.flags&lacksClock != 0
	r.Format, r.Label, r.Input, r.Log = e.origin.format, e.origin.label, e.origin.input, e.origin.log
	r.SetInferredNodes(e.origin.nodes)
	if e.flags&isClocked != 0 {
		r.SetTime(e.time, e.flags&hasTime != 0)
	}
}

// originTable encodes entries, with each origin replaced by an index. The zero value is ready.
type originTable struct {
	origins []origin
	indexes map[origin]int
}

func (t *originTable) appendEntry(dst []byte, e *entry) []byte {
	index, isKnown := t.indexes[e.origin]
	if !isKnown {
		if t.indexes == nil {
			t.indexes = map[origin]int{}
		}
		index = len(t.origins)
		t.indexes[e.origin], t.origins = index, append(t.origins, e.origin)
	}
	for _, n := range [...]int64{
		e.offset, e.size, e.at.Message, e.at.Offset, e.at.Size, e.own, int64(index), e.flags, e.time.Unix(), int64(e.time.Nanosecond()),
	} {
		dst = binary.AppendVarint(dst, n)
	}
	return dst
}

func (t *originTable) parseEntry(data []byte) entry {
	next := func() int64 {
		n, size := binary.Varint(data)
		data = data[size:]
		return n
	}
	return entry{
		offset: next(), size: next(), at: format.Position{Message: next(), Offset: next(), Size: next()}, own: next(),
		origin: t.origins[next()], flags: next(), time: time.Unix(next(), next()).UTC(),
	}
}
