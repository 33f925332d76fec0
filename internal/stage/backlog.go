package stage

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/rrconv/rrconv/format"
)

// Spool is temporary storage for records, with random access.
type Spool interface {
	// Append stores a copy of r at the offset that Size returned before the call.
	Append(r *format.Record) error
	// Read returns a new record from size bytes at offset.
	Read(offset, size int64) (*format.Record, error)
	Size() int64
	// Flush moves all records from memory to disk.
	Flush() error
	Close()
}

// BacklogLimits bounds what a backlog retains for matches that come late. It is a variable for tests.
var BacklogLimits = struct {
	SegmentBytes                 int64
	SegmentRecords, SegmentCount int
}{SegmentBytes: 32 << 20, SegmentRecords: 32_768, SegmentCount: 32}

// backlog stores the records of live input that are in no window yet. It is a list of segments, the oldest of which are
// evicted beyond [BacklogLimits].
type backlog struct {
	newSpool func() Spool
	segments []*segment
	// evicted has a window around each evicted record. A match inside one has lost messages.
	evicted Windows
}

type segment struct {
	spool       Spool
	recordCount int
	// pendingCount counts the records that are neither read nor retained yet. They keep the segment from eviction.
	pendingCount int
	retained     []storedRecord // sorted by time
}

// storedRecord is the index entry of a record in a segment.
type storedRecord struct {
	segment      *segment
	time         int64
	offset, size int64
}

// add stores r, which stays pending until it is passed to release.
func (b *backlog) add(r *format.Record, t int64) (stored storedRecord, err error) {
	if len(b.segments) == 0 || b.segments[len(b.segments)-1].isFull() {
		if err := b.startSegment(); err != nil {
			return stored, err
		}
	}
	s := b.segments[len(b.segments)-1]
	offset := s.spool.Size()
	if err := s.spool.Append(r); err != nil {
		return stored, err
	}
	s.recordCount, s.pendingCount = s.recordCount+1, s.pendingCount+1
	return storedRecord{s, t, offset, s.spool.Size() - offset}, nil
}

func (s *segment) isFull() bool {
	return s.recordCount >= BacklogLimits.SegmentRecords || s.spool.Size() >= BacklogLimits.SegmentBytes
}

func (b *backlog) startSegment() (err error) {
	excess := len(b.segments) + 1 - BacklogLimits.SegmentCount
	b.segments = slices.DeleteFunc(b.segments, func(s *segment) bool {
		if s.pendingCount > 0 || len(s.retained) > 0 && excess <= 0 {
			return false
		}
		for _, stored := range s.retained {
			b.evicted.Add(time.Unix(0, stored.time))
		}
		excess--
		s.spool.Close()
		return true
	})
	if len(b.segments) > 0 {
		err = b.segments[len(b.segments)-1].spool.Flush()
	}
	b.segments = append(b.segments, &segment{spool: b.newSpool()})
	return err
}

func (s storedRecord) read() (*format.Record, error) { return s.segment.spool.Read(s.offset, s.size) }

// release ends the pending state of a record. If isRetained is set, extract can still find it.
func (s storedRecord) release(isRetained bool) {
	s.segment.pendingCount--
	if isRetained {
		s.segment.retained = slices.Insert(s.segment.retained, s.segment.findAfter(s.time), s)
	}
}

// findAfter returns the index of the first retained record that is later than t.
func (s *segment) findAfter(t int64) int {
	return sort.Search(len(s.retained), func(index int) bool { return s.retained[index].time > t })
}

// extract removes the retained records in a window, and returns them in the order of the log.
func (b *backlog) extract(w window) (found []storedRecord) {
	for _, s := range b.segments {
		from, to := s.findAfter(max(w.from, math.MinInt64+1)-1), s.findAfter(w.to)
		found, s.retained = append(found, s.retained[from:to]...), slices.Delete(s.retained, from, to)
		slices.SortFunc(found[len(found)-(to-from):], func(a, b storedRecord) int { return cmp.Compare(a.offset, b.offset) })
	}
	return found
}

func (b *backlog) close() {
	for _, s := range b.segments {
		s.spool.Close()
	}
	b.segments = nil
}
