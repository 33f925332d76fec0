package spool

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/disk"
)

const (
	// defaultBudget is how many bytes are sorted at once. Each such run is written to a temporary file.
	defaultBudget = 8 << 20
	// headerSize is an item's seconds, nanoseconds and size, which come before its data.
	headerSize = 8 + 4 + 8
	keptSize   = 32 // of an item
)

var le = binary.LittleEndian

type sortKey struct {
	seconds int64
	nanos   uint32
}

func (k sortKey) compare(o sortKey) int {
	if k.seconds != o.seconds {
		return cmp.Compare(k.seconds, o.seconds)
	}
	return cmp.Compare(k.nanos, o.nanos)
}

// item is the position of a header and its data in the buffer.
type item struct {
	sortKey
	from, to int
}

// run is stretches of the file that are together in order.
type run []segment

type segment struct{ from, size int64 }

// SortedFile is where any number of Items go that do not fit in memory. It is ready to use as it is. The caller must call Remove.
type SortedFile struct {
	// Dir is where it is made.
	Dir string

	scratch *disk.Scratch
	out     *bufio.Writer
	size    int64
}

// Remove frees the file.
func (f *SortedFile) Remove() { f.scratch.Remove() }

// Items is ready to use once it has a File.
type Items struct {
	File *SortedFile
	// Budget, if not 0, is how many bytes stay in memory.
	Budget int

	buffer []byte
	items  []item
	runs   []run
	last   sortKey // of the last run
}

// Add copies an item.
func (s *Items) Add(t time.Time, data []byte) error {
	k, from := sortKey{t.Unix(), uint32(t.Nanosecond())}, len(s.buffer)
	s.buffer = le.AppendUint64(le.AppendUint32(le.AppendUint64(s.buffer, uint64(k.seconds)), k.nanos), uint64(len(data)))
	s.buffer = append(s.buffer, data...)
	s.items = append(s.items, item{k, from, len(s.buffer)})
	if len(s.buffer)+keptSize*len(s.items) < cmp.Or(s.Budget, defaultBudget) {
		return nil
	}
	return s.spill()
}

func (s *Items) spill() (err error) {
	f := s.File
	if f.scratch == nil {
		if f.scratch, err = disk.NewScratch(f.Dir); err != nil {
			return err
		}
		f.out = bufio.NewWriterSize(f.scratch, 64<<10)
	}
	// A write that fails has its error again at Flush.
	if s.sort() {
		for _, it := range s.items {
			_, _ = f.out.Write(s.buffer[it.from:it.to])
		}
	} else {
		_, _ = f.out.Write(s.buffer)
	}
	if len(s.runs) == 0 || s.items[0].compare(s.last) < 0 {
		s.runs = append(s.runs, nil)
	}
	last := &s.runs[len(s.runs)-1]
	*last, s.last = append(*last, segment{f.size, int64(len(s.buffer))}), s.items[len(s.items)-1].sortKey
	f.size += int64(len(s.buffer))
	s.buffer, s.items = s.buffer[:0], s.items[:0]
	return disk.WrapTempError(f.out.Flush())
}

// sort reports whether any item had to move.
func (s *Items) sort() bool {
	order := func(a, b item) int { return cmp.Or(a.compare(b.sortKey), a.from-b.from) }
	if slices.IsSortedFunc(s.items, order) {
		return false
	}
	slices.SortFunc(s.items, order)
	return true
}

// Finish comes between the last Add and the first Reader.
func (s *Items) Finish() (err error) {
	const worthAFile = 64 << 10
	switch {
	case len(s.runs) == 0 && len(s.buffer) < worthAFile:
		ordered := make([]byte, 0, len(s.buffer))
		s.sort()
		for _, it := range s.items {
			ordered = append(ordered, s.buffer[it.from:it.to]...)
		}
		s.buffer, s.items = ordered, nil
		return nil
	case len(s.items) > 0:
		err = s.spill()
	}
	s.buffer, s.items = nil, nil
	return err
}
