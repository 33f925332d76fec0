package netstream

import (
	"bytes"
	"cmp"
	"slices"
)

// A segment this far from the position of its stream belongs to another connection.
const maxDistanceAhead, maxDistanceBehind = 1 << 30, 64 << 20

// Stream is one direction of a connection. Its positions are sequence numbers that do not wrap.
type Stream[T any] struct {
	// Reader is the caller's.
	Reader T
	// Ignored may be set by the caller to stop receiving the stream's data.
	Ignored bool

	seen    bool // next is near the stream's sequence numbers
	started bool // next is the position of the stream
	opened  bool // first is the stream's very start
	ended   bool

	first, next int64
	// sent is the highest position known to be sent, and acked the highest acknowledged.
	sent, acked int64
	// sentIn is the packet that showed sent, and last the one that completed the bytes before next.
	sentIn, last Stamp
	buffered     []*bufferedSegment[T] // by position
}

// bufferedSegment is a part of a stream that may have to wait for those before it.
type bufferedSegment[T any] struct {
	stream   *Stream[T]
	stamp    Stamp
	at       int64
	data     []byte
	cut      int
	fin      bool
	released bool
}

// HasStart reports whether the capture has the stream's start.
func (s *Stream[T]) HasStart() bool { return s.opened }

func (s *Stream[T]) position(seq uint32) int64 {
	if !s.seen {
		s.seen, s.next = true, 1<<32+int64(seq)
		s.first = s.next
	}
	return s.next + int64(int32(seq-uint32(s.next)))
}

// fits reports whether a sequence number can be one of this stream.
func (s *Stream[T]) fits(seq uint32) bool {
	if !s.seen {
		return true
	}
	at := s.position(seq)
	if s.ended {
		return at >= s.first-1 && at <= max(s.next, s.sent)+1
	}
	return at-s.next < maxDistanceAhead && s.next-at < maxDistanceBehind
}

// markSent records that the bytes before position at were sent.
func (s *Stream[T]) markSent(at int64, stamp Stamp) {
	if at > s.sent {
		s.sent, s.sentIn = at, stamp
	}
}

// open records the initial sequence number of s.
func (a *Assembler[T]) open(s *Stream[T], seq uint32) {
	if !s.started {
		s.next = s.position(seq)
		s.first, s.started, s.opened = s.next, true, true
		a.releaseBuffered(s)
	}
}

func (a *Assembler[T]) add(s *Stream[T], in *Segment, seq uint32, stamp Stamp) {
	seg := bufferedSegment[T]{stream: s, stamp: stamp, at: s.position(seq), data: in.Data, cut: in.Cut, fin: in.FIN}
	end := seg.at + int64(len(seg.data)+seg.cut)
	s.markSent(end, stamp)
	switch {
	case s.ended || end == seg.at && !seg.fin:
	case s.Ignored:
		s.next, s.started, s.ended = max(s.next, end), true, seg.fin
	case s.started && seg.at <= s.next:
		if len(a.waiting) > 0 {
			seg.data = bytes.Clone(seg.data)
		}
		a.release(&seg)
		a.releaseBuffered(s)
	default:
		a.bufferSegment(seg)
	}
}

func (a *Assembler[T]) bufferSegment(seg bufferedSegment[T]) {
	s := seg.stream
	i, _ := slices.BinarySearchFunc(s.buffered, seg.at+1, func(h *bufferedSegment[T], at int64) int { return cmp.Compare(h.at, at) })
	if i > 0 && s.buffered[i-1].at == seg.at && len(s.buffered[i-1].data) >= len(seg.data)+seg.cut && !seg.fin {
		return
	}
	seg.data = bytes.Clone(seg.data)
	s.buffered, a.waiting = slices.Insert(s.buffered, i, &seg), append(a.waiting, &seg)
	a.bytes += len(seg.data) + overhead
}

// release emits the new data of a segment that has no gap before it.
func (a *Assembler[T]) release(seg *bufferedSegment[T]) {
	s := seg.stream
	dataEnd := seg.at + int64(len(seg.data))
	end := dataEnd + int64(seg.cut)
	if s.ended || end <= s.next && !seg.fin {
		return
	}
	if seg.stamp.Number > s.last.Number {
		s.last = seg.stamp
	}
	if dataEnd > s.next {
		a.push(Piece[T]{Stream: s, Stamp: s.last, Data: seg.data[s.next-seg.at:]})
		s.next = dataEnd
	}
	if end > s.next {
		a.push(Piece[T]{Stream: s, Stamp: s.last, Missing: end - s.next, Cause: SnapLength, Evidence: seg.stamp})
		s.next = end
	}
	if seg.fin && end == s.next {
		s.ended = true
		a.push(Piece[T]{Stream: s, Stamp: s.last, End: true})
	}
}

func (a *Assembler[T]) releaseBuffered(s *Stream[T]) {
	for len(s.buffered) > 0 && s.buffered[0].at <= s.next {
		seg := s.buffered[0]
		s.buffered[0], s.buffered = nil, s.buffered[1:]
		if len(s.buffered) == 0 {
			s.buffered = nil
		}
		a.release(seg)
		a.bytes -= len(seg.data)
		seg.released, seg.data = true, nil
	}
}

// skipGap stops waiting for what comes before a stream's first held segment.
func (a *Assembler[T]) skipGap(s *Stream[T]) {
	seg := s.buffered[0]
	if !s.started {
		s.first, s.started = seg.at, true
	} else if !s.ended {
		a.emitGap(s, seg.at, seg.stamp)
	}
	s.next = seg.at
	a.releaseBuffered(s)
}

func (a *Assembler[T]) emitGap(s *Stream[T], end int64, evidence Stamp) {
	if evidence.Number > s.last.Number {
		s.last = evidence
	}
	a.push(Piece[T]{Stream: s, Stamp: s.last, Missing: end - s.next, Cause: NotCaptured, Evidence: evidence})
}

// finish emits all buffered segments of s, and ends it.
func (a *Assembler[T]) finish(s *Stream[T]) {
	for len(s.buffered) > 0 {
		a.skipGap(s)
	}
	if s.ended {
		return
	}
	// A FIN counts as one byte, and losing that costs nothing.
	if s.started && s.sent > s.next+1 {
		a.emitGap(s, s.sent, s.sentIn)
	}
	s.ended = true
	a.push(Piece[T]{Stream: s, Stamp: s.last, End: true})
}
