package report

import (
	"math"
	"slices"
)

const (
	maxSequences = 10_000
	// maxOpenHoles is how many gaps of a sequence can still be filled by numbers that come late.
	maxOpenHoles = 16
	// maxReorderDistance is the maximum reordering distance of the first numbers of a sequence.
	maxReorderDistance = 8
	// maxUnnamed is the number of senders that are distinguished if the log does not identify them, as a tap does not for
	// received packets.
	maxUnnamed = 8
)

// gapCount accumulates one Gaps.
type gapCount struct {
	numbered bool
	count    int64
	missing  uint64
	first    int64 // the message after the first gap
}

func (g *gapCount) add(other gapCount) {
	g.numbered, g.count, g.first = g.numbered || other.numbered, g.count+other.count, minMessageNumber(g.first, other.first)
	g.missing += min(other.missing, math.MaxUint64-g.missing)
}

func (g *gapCount) report() (r Gaps) {
	if g.numbered {
		r.GapCount, r.Missing = new(g.count), new(g.missing)
	}
	if g.count > 0 {
		r.FirstGap = new(g.first)
	}
	return r
}

// sequences follows every counter and every endpoint of a pipe.
type sequences struct {
	open    map[sequenceKey]*sequence
	lastKey sequenceKey
	last    *sequence
}

type sequenceKey struct {
	route
	isPipe bool
	index  int32
}

// get returns the sequence with a key. If that is new, its gaps are counted in gaps.
func (s *sequences) get(key sequenceKey, gaps *gapCount) *sequence {
	if s.last != nil && key == s.lastKey {
		return s.last
	}
	found := s.open[key]
	if found == nil {
		if s.open == nil || len(s.open) == maxSequences {
			s.close()
		}
		found, gaps.numbered = &sequence{gaps: gaps, maxRuns: 1}, true
		if key.sender == (senderKey{}) && key.connection == "" && key.endpoints == [2]uint32{} {
			found.maxRuns = maxUnnamed
		}
		s.open[key] = found
	}
	s.lastKey, s.last = key, found
	return found
}

// close counts the gaps that are still open, and forgets all sequences.
func (s *sequences) close() {
	for _, each := range s.open {
		each.keepHoles(0)
	}
	s.open, s.last = map[sequenceKey]*sequence{}, nil
}

// sequence finds the gaps in numbers that should rise by one. They may also come late or twice, or start again.
type sequence struct {
	gaps    *gapCount
	maxRuns int
	runs    []numberRun // the one that was continued last comes last
	holes   []hole      // the oldest first
}

type numberRun struct{ first, last uint64 }

// hole is the range of numbers from first to last, which message has skipped.
type hole struct {
	first, last uint64
	message     int64
}

func (s *sequence) add(n uint64, message int64) {
	nearest := -1 // of the runs that n may continue
	for i, r := range s.runs {
		if r.last < n && (nearest < 0 || r.last >= s.runs[nearest].last) {
			nearest = i
		}
	}
	if (nearest < 0 || s.runs[nearest].last != n-1) && (s.fill(n) || s.isLate(n, message)) {
		return
	}
	r := numberRun{n, n}
	if nearest >= 0 {
		r.first = s.runs[nearest].first
		s.open(hole{s.runs[nearest].last + 1, n - 1, message})
		s.runs = slices.Delete(s.runs, nearest, nearest+1)
	} else if len(s.runs) == s.maxRuns {
		s.keepHoles(0)
		s.runs = slices.Delete(s.runs, 0, 1)
	}
	s.runs = append(s.runs, r)
}

// fill takes n out of the hole that it is in, if there is one.
func (s *sequence) fill(n uint64) bool {
	i := slices.IndexFunc(s.holes, func(h hole) bool { return h.first <= n && n <= h.last })
	if i < 0 {
		return false
	}
	h := s.holes[i]
	s.holes = slices.Delete(s.holes, i, i+1)
	if n > h.first {
		s.open(hole{h.first, n - 1, h.message})
	}
	s.open(hole{n + 1, h.last, h.message})
	return true
}

// isLate reports whether n repeats the last number, or belongs just before a run that has hardly begun.
func (s *sequence) isLate(n uint64, message int64) bool {
	if len(s.runs) == 0 {
		return false
	}
	r := &s.runs[len(s.runs)-1]
	if n < r.first && r.last-n <= maxReorderDistance {
		s.open(hole{n + 1, r.first - 1, message})
		r.first = n
		return true
	}
	return n == r.last && s.maxRuns == 1
}

func (s *sequence) open(h hole) {
	if h.first <= h.last {
		s.holes = append(s.holes, h)
		s.keepHoles(maxOpenHoles)
	}
}

// keepHoles counts all but the newest holes as gaps.
func (s *sequence) keepHoles(newest int) {
	for len(s.holes) > newest {
		h := s.holes[0]
		s.gaps.add(gapCount{true, 1, h.last - h.first + 1, h.message})
		s.holes = slices.Delete(s.holes, 0, 1)
	}
}
