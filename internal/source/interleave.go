package source

import (
	"cmp"
	"container/heap"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/spool"
)

const (
	// defaultBudget is the memory that the open logs may hold. The garbage collector can double it.
	defaultBudget = 40 << 20
	// minReplacedCount keeps a few logs of huge messages from being copied to no purpose.
	minReplacedCount = 4
)

// log is one input, or several that have been merged.
type log interface {
	// Next returns a record that is valid until the next call, or [io.EOF].
	Next() (*format.Record, error)
	// weight returns about how much memory the log holds, or 0 if it cannot be read ahead of its turn.
	weight() int
}

// replayed has no weight, so that no message is copied twice.
type replayed struct{ *spool.Reader }

func (replayed) weight() int { return 0 }

// interleaver yields the records of several logs.
type interleaver struct {
	ctx     context.Context
	budget  int
	tempDir string
	unread  []*head // those that are not in the queue
	queue   queue
	weight  int
	files   []*spool.Replay
	headErr error
}

// ReadHeads reads the next record of each log that has none queued. The first call opens all the logs. An error is left for next.
func (m *interleaver) ReadHeads() {
	for i := 0; i < len(m.unread) && m.headErr == nil; i++ {
		m.headErr = m.advance(m.unread[i])
		m.unread[i] = nil
	}
	m.unread = m.unread[:0]
}

// next returns a record that is valid until the next call, or [io.EOF], or the first error of a log.
func (m *interleaver) next() (*format.Record, error) {
	if m.ReadHeads(); m.headErr != nil {
		return nil, m.headErr
	}
	if len(m.queue) == 0 {
		return nil, io.EOF
	}
	h := heap.Pop(&m.queue).(*head)
	m.unread = append(m.unread, h)
	return h.record, nil
}

// advance puts a log back in the queue with its next message, unless it has ended.
func (m *interleaver) advance(h *head) error {
	before := h.weight
	if err := m.queue.advance(h); err != nil {
		return err
	}
	m.weight += h.weight - before
	if m.weight > m.budget && h.weight > before {
		return m.spillLargestInputs()
	}
	return nil
}

// spillLargestInputs replaces the heaviest logs with one replay file.
func (m *interleaver) spillLargestInputs() error {
	slices.SortStableFunc(m.queue, func(a, b *head) int { return cmp.Compare(a.weight, b.weight) })
	defer heap.Init(&m.queue)
	first, weight := len(m.queue), 0
	for first > 0 && m.queue[first-1].weight > 0 && (weight < m.weight*3/4 || len(m.queue)-first < minReplacedCount) {
		first--
		weight += m.queue[first].weight
	}
	if len(m.queue)-first < minReplacedCount {
		return nil
	}
	heavy := slices.Clone(m.queue[first:])
	m.queue, m.weight = slices.Delete(m.queue, first, len(m.queue)), m.weight-weight
	file := spool.NewReplay(spool.ReplayOptions{Dir: m.tempDir})
	m.files = append(m.files, file)
	for heap.Init(&heavy); len(heavy) > 0; {
		h := heap.Pop(&heavy).(*head)
		if err := cmp.Or(m.ctx.Err(), file.Process(h.record)); err != nil {
			return err
		}
		if err := heavy.advance(h); err != nil {
			return err
		}
	}
	if err := file.Finish(); err != nil {
		return err
	}
	m.unread = append(m.unread, &head{log: replayed{file.Reader()}})
	return nil
}

// Close removes the temporary files.
func (m *interleaver) Close() {
	for _, file := range m.files {
		file.Discard()
	}
}

// head is a log with its next message.
type head struct {
	log    log
	record *format.Record
	sortKey
	weight int
}

// sortKey is all that the order goes by.
type sortKey struct {
	time  time.Time
	timed bool
	input int
}

// isBefore puts a message without a time before all others, and so right behind the one before it in its log.
func (a *sortKey) isBefore(b *sortKey) bool {
	if a.timed != b.timed {
		return b.timed
	}
	return cmp.Or(a.time.Compare(b.time), a.input-b.input) < 0
}

// queue is a heap, with the next message to go on top.
type queue []*head

// advance reads a log's next message, and pushes it unless it has ended.
func (q *queue) advance(h *head) (err error) {
	if h.record, err = h.log.Next(); errors.Is(err, io.EOF) {
		h.weight = 0
		return nil
	} else if err != nil {
		return err
	}
	h.time, h.timed = h.record.Time()
	h.input, h.weight = h.record.Input, h.log.weight()
	heap.Push(q, h)
	return nil
}

func (q *queue) Less(i, j int) bool { return (*q)[i].isBefore(&(*q)[j].sortKey) }
func (q *queue) Len() int           { return len(*q) }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Push(h any)         { *q = append(*q, h.(*head)) }

func (q *queue) Pop() any {
	last := len(*q) - 1
	h := (*q)[last]
	*q = slices.Delete(*q, last, last+1)
	return h
}
