// Package netstream turns a packet capture into byte streams: it reads pcap and pcapng files, reassembles TCP, and decodes
// WebSocket frames.
package netstream

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"time"
)

const (
	// maxWaitingBytes limits the bytes buffered behind gaps. Each segment counts as overhead bytes more than its data.
	maxWaitingBytes, overhead = 24 << 20, 256
	// A gap that the receiver has acknowledged will not be retransmitted, but a capture of several interfaces may show its data
	// slightly late. Any other gap is kept open for as long as a sender retransmits.
	ackedGapTimeout, gapTimeout = time.Second, 2 * time.Minute
	// maxOpen is the maximum number of connections that are read at once. Others are evicted when the total reaches maxKnown.
	maxOpen, maxKnown = 20_000, 25_000
)

// Cause describes why bytes are missing.
type Cause int

// The causes.
const (
	NotCaptured Cause = iota
	SnapLength
)

// Piece is the next event in a stream: Data, a number of Missing bytes, or its End.
type Piece[T any] struct {
	Stream *Stream[T]
	// Stamp identifies the packet that completed the stream up to this piece.
	Stamp   Stamp
	Data    []byte
	Missing int64
	Cause   Cause
	// Evidence is the packet that shows bytes to be missing.
	Evidence Stamp
	End      bool
}

type connection[T any] struct {
	key     [2]netip.AddrPort
	streams [2]Stream[T] // from the key's first address, and to it
	number  int64
	latest  time.Time
	reset   bool
}

func (c *connection[T]) isClosed() bool { return c.reset || c.streams[0].ended && c.streams[1].ended }

// Assembler reorders the TCP segments of a capture, and reports missing bytes. T is the consumer of a stream.
//
// All streams are returned as one sequence of pieces, in the order of the packets that completed them. An out-of-order segment
// waits for the gap before it, and later pieces of every stream wait with it: if the gap is never filled, that segment keeps its
// own position and time.
//
// gopacket's reassembly is not used. Its pools only grow, and it drops a connection that reuses the ports of one that never
// closed.
type Assembler[T any] struct {
	// Open is called for each new connection. It sets the Reader of the streams from and to the first sender.
	Open func(from, to netip.AddrPort, out, back *Stream[T])
	// IsActive reports whether a stream is being read, so that its connection must not be evicted.
	IsActive func(T) bool

	connections map[[2]netip.AddrPort]*connection[T]
	recent      *connection[T] // avoids a map lookup for most packets
	opened      int64
	waiting     []*bufferedSegment[T] // by packet; the first has not been released
	ready       pieceHeap[T]
	bytes       int // in waiting and ready
}

// Add takes a segment. Its data is used until Next has returned false.
func (a *Assembler[T]) Add(in *Segment, stamp Stamp) error {
	key, side := [2]netip.AddrPort{in.From, in.To}, 0
	if in.From.Compare(in.To) > 0 {
		key, side = [2]netip.AddrPort{in.To, in.From}, 1
	}
	c := a.recent
	if c == nil || c.key != key {
		c = a.connections[key]
	}
	if c == nil || c.isReplacedBy(in, side, stamp.Time) {
		if in.RST || !in.SYN && len(in.Data)+in.Cut == 0 {
			return nil
		}
		a.recent = nil
		if err := a.evictConnections(c); err != nil {
			return err
		}
		a.opened++
		c = &connection[T]{key: key, number: a.opened}
		a.connections[key] = c
		a.Open(in.From, in.To, &c.streams[side], &c.streams[1-side])
	}
	a.recent, c.latest = c, stamp.Time
	if in.RST {
		c.reset = true // data in flight may still follow
		return nil
	}
	s, peer, seq := &c.streams[side], &c.streams[1-side], in.Seq
	if in.SYN {
		seq++
		a.open(s, seq)
		if in.ACK && !peer.seen {
			a.open(peer, in.Ack)
		}
	}
	if in.ACK && peer.seen && peer.fits(in.Ack) {
		peer.acked = max(peer.acked, peer.position(in.Ack))
		peer.markSent(peer.acked, stamp)
	}
	a.add(s, in, seq, stamp)
	a.expire(stamp.Time, false)
	return nil
}

// isReplacedBy reports whether a segment belongs to a later connection between the same ports.
func (c *connection[T]) isReplacedBy(in *Segment, side int, now time.Time) bool {
	s := &c.streams[side]
	switch {
	case !in.SYN:
		return !s.fits(in.Seq)
	case !in.ACK && c.isClosed() && now.After(c.latest):
		return true
	case s.started:
		return uint32(s.first) != in.Seq+1
	case s.seen: // unless it is only late, as the start of what is held
		ahead := s.next - s.position(in.Seq+1)
		return ahead < -1 || ahead > maxWaitingBytes
	}
	return !in.ACK && c.streams[1-side].started && !c.streams[1-side].opened
}

// evictConnections closes the connection replaced, if it is not nil, and evicts others if there are too many.
func (a *Assembler[T]) evictConnections(replaced *connection[T]) error {
	switch {
	case replaced != nil:
		a.close(replaced)
	case a.connections == nil:
		a.connections = map[[2]netip.AddrPort]*connection[T]{}
	case len(a.connections) >= maxKnown:
		// Closed and ignored connections are evicted first, and then those with an unknown protocol.
		for _, undecided := range []bool{false, true} {
			for _, key := range a.keys() {
				c := a.connections[key]
				out, back := &c.streams[0], &c.streams[1]
				if len(a.connections) > maxOpen &&
					(c.isClosed() || out.Ignored && back.Ignored ||
						undecided && !a.IsActive(out.Reader) && len(out.buffered)+len(back.buffered) == 0) {
					a.close(c)
					delete(a.connections, key)
				}
			}
		}
		if len(a.connections) > maxOpen {
			return fmt.Errorf("more than %d connections are open at once: split the capture by host or port", maxOpen)
		}
	}
	return nil
}

// keys returns those of the connections, oldest first.
func (a *Assembler[T]) keys() [][2]netip.AddrPort {
	return slices.SortedFunc(maps.Keys(a.connections), func(x, y [2]netip.AddrPort) int {
		return cmp.Compare(a.connections[x].number, a.connections[y].number)
	})
}

func (a *Assembler[T]) close(c *connection[T]) {
	a.finish(&c.streams[0])
	a.finish(&c.streams[1])
}

// ExpireGaps stops waiting for data that will not be retransmitted, and reports whether a piece is then ready. It is called when live
// input is idle.
func (a *Assembler[T]) ExpireGaps() bool {
	a.expire(time.Time{}, true)
	return a.isReady()
}

// expire skips the oldest gaps while they have timed out or too much data waits for them.
func (a *Assembler[T]) expire(now time.Time, isIdle bool) {
	for a.dropReleased(); len(a.waiting) > 0; a.dropReleased() {
		s, waited := a.waiting[0].stream, now.Sub(a.waiting[0].stamp.Time)
		isUnrecoverable := !s.started || s.acked > s.next
		if !s.Ignored && a.bytes <= maxWaitingBytes && waited <= gapTimeout && (!isUnrecoverable || !isIdle && waited <= ackedGapTimeout) {
			return
		}
		a.skipGap(s)
		a.dropReleased()
		if a.isReady() && a.bytes > maxWaitingBytes {
			return // consuming that piece frees capacity
		}
	}
}

func (a *Assembler[T]) dropReleased() {
	for len(a.waiting) > 0 && a.waiting[0].released {
		a.waiting[0], a.waiting = nil, a.waiting[1:]
		a.bytes -= overhead
	}
}

// Finish ends every stream, at the end of the capture.
func (a *Assembler[T]) Finish() {
	for _, key := range a.keys() {
		a.close(a.connections[key])
	}
	a.connections = nil
	a.dropReleased()
}

func (a *Assembler[T]) push(p Piece[T]) {
	a.bytes += len(p.Data) + overhead
	a.ready.push(p)
}

func (a *Assembler[T]) isReady() bool {
	return len(a.ready.items) > 0 && (len(a.waiting) == 0 || a.ready.items[0].Stamp.Number < a.waiting[0].stamp.Number)
}

// Next fills p with the next piece, and reports false if that needs more segments.
func (a *Assembler[T]) Next(p *Piece[T]) bool {
	if !a.isReady() {
		return false
	}
	a.ready.pop(p)
	a.bytes -= len(p.Data) + overhead
	return true
}
