package report

import "time"

const (
	timelineCells = 16
	// buckets greatly exceeds timelineCells, so that few times are counted in a neighbouring cell.
	buckets = 256
)

// span is the extent of a series of times, which may come in any order.
type span struct {
	count       int64
	first, last time.Time
	// maxGap is the maximum distance, in seconds, of a time from the range of the earlier times.
	maxGap float64
}

func (s *span) add(t time.Time) {
	switch s.count++; {
	case s.count == 1:
		s.first, s.last = t, t
	case t.After(s.last):
		s.maxGap, s.last = max(s.maxGap, secondsBetween(s.last, t)), t
	case t.Before(s.first):
		s.maxGap, s.first = max(s.maxGap, secondsBetween(t, s.first)), t
	}
}

// join counts the times of o too, but for the gaps between them.
func (s *span) join(o span) {
	if o.count > 0 {
		count := s.count + o.count
		s.add(o.first)
		s.add(o.last)
		s.count = count
	}
}

// rate is in hertz, and needs two different times.
func (s span) rate() *float64 {
	if seconds := secondsBetween(s.first, s.last); seconds > 0 {
		return new(float64(s.count-1) / seconds)
	}
	return nil
}

func (s span) times() Times {
	if s.count == 0 {
		return Times{}
	}
	return Times{&s.first, &s.last, new(secondsBetween(s.first, s.last))}
}

// secondsBetween also holds beyond the 292 years at which a time.Duration stops.
func secondsBetween(from, to time.Time) float64 {
	return (float64(to.Unix()-from.Unix())*1e9 + float64(to.Nanosecond()-from.Nanosecond())) / 1e9
}

// timeline counts times in a ring of buckets, which double in width whenever the span outgrows them.
type timeline struct {
	span   span
	shift  uint // a bucket is 1<<shift microseconds wide
	counts [buckets]int64
}

func slot(bucket int64) int64 { return bucket & (buckets - 1) }

func (l *timeline) add(t time.Time) {
	oldFirst, oldLast := l.span.first.UnixMicro(), l.span.last.UnixMicro()
	l.span.add(t)
	first, last, shift := l.span.first.UnixMicro(), l.span.last.UnixMicro(), l.shift
	for last>>shift-first>>shift >= buckets {
		shift++
	}
	if shift != l.shift {
		var wider [buckets]int64
		for b := oldFirst >> l.shift; b <= oldLast>>l.shift; b++ {
			wider[slot(b>>(shift-l.shift))] += l.counts[slot(b)]
		}
		l.shift, l.counts = shift, wider
	}
	l.counts[slot(t.UnixMicro()>>shift)]++
}

// cells returns the counts in equal parts of the whole log's span, or none if there are no times.
func (l *timeline) cells(logSpan span) []int64 {
	if l.span.count == 0 {
		return []int64{}
	}
	cells := make([]int64, timelineCells)
	first, last, start := l.span.first.UnixMicro(), l.span.last.UnixMicro(), logSpan.first.UnixMicro()
	length := float64(max(logSpan.last.UnixMicro()-start, 1))
	for b := first >> l.shift; b <= last>>l.shift; b++ {
		middle := min(max(b<<l.shift+1<<l.shift/2, first), last)
		cells[min(int(float64(middle-start)/length*timelineCells), timelineCells-1)] += l.counts[slot(b)]
	}
	return cells
}
