package report

import (
	"errors"
	"io"
	"time"
	"unsafe"

	"github.com/rrconv/rrconv/model"
)

// The lookahead limits of a queue. It can always see the message after its first.
const (
	maxAhead      = 64
	maxAheadBytes = 6 << 20
)

// lookahead queues the next messages of one log. The last belongs to the source, and the others are copies.
type lookahead struct {
	source       MessageSource
	items        []queuedMessage
	bytes        int
	droppedCount int64 // how many messages were dropped
	err          error
}

type queuedMessage struct {
	message *model.Message
	bytes   int // 0 until the message is copied
	// time is looked up only for a queue that has had to look ahead.
	time                  time.Time
	hasTime, isTimeCached bool
}

// at returns the message at index i, or nil if that is past the end of the log or the lookahead limit.
func (q *lookahead) at(i int) *queuedMessage {
	for len(q.items) <= i {
		if q.err != nil || len(q.items) >= maxAhead || len(q.items) > 1 && q.bytes > maxAheadBytes {
			return nil
		}
		if n := len(q.items); n > 0 {
			last := &q.items[n-1]
			last.message, last.bytes = last.message.Clone(), estimateMemory(last.message)
			q.bytes += last.bytes
		}
		var m *model.Message
		if m, q.err = q.source.Next(); q.err == nil {
			q.items = append(q.items, queuedMessage{message: m})
		}
	}
	return &q.items[i]
}

// drop removes the first message, and returns its number.
func (q *lookahead) drop() int64 {
	q.bytes -= q.items[0].bytes
	last := copy(q.items, q.items[1:])
	q.items[last] = queuedMessage{}
	q.items = q.items[:last]
	q.droppedCount++
	return q.droppedCount
}

// endsAt reports whether the log has exactly i more messages.
func (q *lookahead) endsAt(i int) bool { return q.at(i) == nil && q.err != nil && len(q.items) == i }

// failure returns the error that ended the log, once all the messages before it are dropped.
func (q *lookahead) failure() error {
	if q.at(0) != nil || errors.Is(q.err, io.EOF) {
		return nil
	}
	return q.err
}

func (it *queuedMessage) getTime() (time.Time, bool) {
	if !it.isTimeCached {
		it.time, it.hasTime = it.message.Time()
		it.isTimeCached = true
	}
	return it.time, it.hasTime
}

// estimateMemory estimates the memory in a copy of m. The stored size is no guide: v4 shares its strings.
func estimateMemory(m *model.Message) int {
	bytes := int(unsafe.Sizeof(*m)) + len(m.Metadata) + len(m.Extended) + len(m.SenderName) + len(m.ReceiverName)
	for i := range m.Entries {
		e := &m.Entries[i]
		bytes += int(unsafe.Sizeof(*e)) + len(e.Path) + len(e.Member) + len(e.Metadata) + len(e.Extended) +
			estimateElementsMemory(e.Elements)
	}
	return bytes
}

func estimateElementsMemory(elements []model.Element) (bytes int) {
	for i := range elements {
		e := &elements[i]
		bytes += int(unsafe.Sizeof(*e)) + len(e.Name) + len(e.TypeName) + len(e.Data) + len(e.Metadata) + len(e.Extended)
		bytes += estimateElementsMemory(e.Children)
	}
	return bytes
}
