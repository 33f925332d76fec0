package spool

import (
	"bufio"
	"bytes"
	"cmp"
	"container/heap"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/disk"
)

// SortedReader merges the runs.
type SortedReader struct {
	unread []*head
	queue  runHeap
}

// head is a run of which the next item's header has been read.
type head struct {
	sortKey
	size, run int
	in        *bufio.Reader
}

// Reader returns a Reader from the start. There may be several.
func (s *Items) Reader() *SortedReader {
	const smallest, maxItemSize = 2 << 10, 64 << 10
	r := new(SortedReader)
	if len(s.runs) == 0 {
		r.unread = []*head{{in: bufio.NewReaderSize(bytes.NewReader(s.buffer), 2*headerSize)}}
	}
	for i, stretches := range s.runs {
		var parts []io.Reader
		for _, part := range stretches {
			parts = append(parts, io.NewSectionReader(s.File.scratch, part.from, part.size))
		}
		size := min(max(cmp.Or(s.Budget, defaultBudget)/len(s.runs), smallest), maxItemSize)
		r.unread = append(r.unread, &head{run: i, in: bufio.NewReaderSize(io.MultiReader(parts...), size)})
	}
	return r
}

// Next appends the next item to dst, or returns [io.EOF].
func (r *SortedReader) Next(dst []byte) (time.Time, []byte, error) {
	for _, h := range r.unread {
		if more, err := h.advance(); err != nil {
			return time.Time{}, nil, err
		} else if more {
			heap.Push(&r.queue, h)
		}
	}
	r.unread = nil
	if len(r.queue) == 0 {
		return time.Time{}, nil, io.EOF
	}
	h := r.queue[0]
	t := time.Unix(h.seconds, int64(h.nanos)).UTC()
	data := slices.Grow(dst, h.size)[:len(dst)+h.size]
	if _, err := io.ReadFull(h.in, data[len(dst):]); err != nil {
		return t, nil, disk.WrapTempError(err)
	}
	more, err := h.advance()
	if !more {
		heap.Pop(&r.queue)
	} else if len(r.queue) > 1 {
		heap.Fix(&r.queue, 0)
	}
	return t, data, err
}

func (h *head) advance() (more bool, _ error) {
	header, err := h.in.Peek(headerSize)
	if len(header) == 0 && errors.Is(err, io.EOF) {
		return false, nil
	} else if err != nil {
		return false, disk.WrapTempError(err)
	}
	h.sortKey, h.size = sortKey{int64(le.Uint64(header)), le.Uint32(header[8:])}, int(le.Uint64(header[12:]))
	_, err = h.in.Discard(headerSize)
	return true, disk.WrapTempError(err)
}

// runHeap is a heap, with the next item to go on top.
type runHeap []*head

func (q *runHeap) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return cmp.Or(a.compare(b.sortKey), a.run-b.run) < 0
}

func (q *runHeap) Len() int      { return len(*q) }
func (q *runHeap) Swap(i, j int) { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *runHeap) Push(h any)    { *q = append(*q, h.(*head)) }

func (q *runHeap) Pop() any {
	last := len(*q) - 1
	h := (*q)[last]
	*q = (*q)[:last]
	return h
}
