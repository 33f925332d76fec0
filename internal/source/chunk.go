package source

import (
	"slices"

	"github.com/rrconv/rrconv/format"
)

// maxPendingSize bounds the inputs of a merge on all cores, since each worker has buffers for each.
const maxPendingSize = 8

// cut is the state of the chunks that are out.
type cut struct {
	feeds     []*FrameCursor
	positions []sortKey // of each feed's next frame
	taken     int64     // the number of the last message in a chunk
}

// chunk is frames of several logs, in the order that their times give. Only a worker decodes more than their headers.
type chunk struct {
	merger   *Merger
	cut      *cut
	portions []InputChunk
	order    []step
	first    int64
}

// step is a frame of a portion.
type step struct{ chunk, frame int32 }

// NewChunk implements pipeline.Source.
func (m *Merger) NewChunk() format.Chunk {
	if m.cut == nil && !m.startCut() {
		return nil
	}
	c := &chunk{merger: m, cut: m.cut}
	for _, feed := range m.cut.feeds {
		c.portions = append(c.portions, feed.NewInputChunk())
	}
	return c
}

// startCut gives the logs back the records that wait in the queue, if all of them can feed chunks.
func (m *Merger) startCut() bool {
	if m.options.Clock != nil || len(m.unread)+len(m.queue) > maxPendingSize {
		return false
	}
	heads := slices.Concat(m.unread, m.queue)
	if slices.ContainsFunc(heads, func(h *head) bool {
		in, ok := h.log.(*input)
		return !ok || !in.log.CanFeed()
	}) {
		return false
	}
	for _, h := range m.queue {
		h.log.(*input).log.Unread()
	}
	m.unread, m.queue, m.cut = heads, nil, &cut{taken: m.Count}
	for _, h := range heads {
		in := h.log.(*input)
		m.cut.feeds, m.cut.positions = append(m.cut.feeds, in.log.NewFeed()), append(m.cut.positions, sortKey{input: in.index})
	}
	return true
}

func (c *chunk) Read(size int) int {
	var frames [maxPendingSize]int32
	c.order, c.first = c.order[:0], c.cut.taken+1
	ok := true
	for i, p := range c.portions {
		p.Begin()
		ok = ok && c.peek(i)
	}
	for positions := c.cut.positions; ok && size > 0; {
		next := 0
		for i := 1; i < len(positions); i++ {
			if positions[i].isBefore(&positions[next]) {
				next = i
			}
		}
		size -= c.portions[next].Add()
		c.order = append(c.order, step{int32(next), frames[next]})
		frames[next]++
		ok = c.peek(next)
	}
	for _, p := range c.portions {
		p.End()
	}
	c.cut.taken += int64(len(c.order))
	return len(c.order)
}

func (c *chunk) peek(i int) bool {
	ok, feed := c.portions[i].Peek(), c.cut.feeds[i]
	c.cut.positions[i].time, c.cut.positions[i].timed = feed.Time, feed.Timed
	return ok
}

func (c *chunk) Decode(i int, r *format.Record) error {
	s := c.order[i]
	err := c.portions[s.chunk].Decode(int(s.frame), r)
	r.At.Message = c.first + int64(i)
	return err
}

func (c *chunk) Commit() {
	c.each(format.Chunk.Commit)
	c.merger.Count += int64(len(c.order))
}

func (c *chunk) Rollback() { c.each(format.Chunk.Rollback) }

func (c *chunk) each(do func(format.Chunk)) {
	for _, p := range c.portions {
		if run := p.Chunk(); run != nil {
			do(run)
		}
	}
}
