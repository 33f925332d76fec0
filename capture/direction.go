package capture

import (
	"errors"
	"net/netip"
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture/internal/netstream"
	"github.com/rrconv/rrconv/model"
)

// state is what a direction knows of its next byte.
type state byte

const (
	unread       state = iota // no data has arrived
	opening                   // it is the first of the stream, and identifies the protocol
	searching                 // it may be anywhere in a message
	synchronized              // it starts a frame
)

// direction splits the bytes of one TCP stream into messages.
type direction struct {
	*connection
	stream   *netstream.Stream[*direction]
	from, to netip.AddrPort
	label    string
	state    state
	decode   decodeFunc

	// data is received and not yet consumed. It points into buffer if owned is true, and otherwise into a packet.
	data, buffer []byte
	owned        bool
	counted      int   // this direction's share of Source.buffered
	skip         int64 // the remaining bytes of a lost message
	// segmentBytes counts the frames so far of a message in segments.
	segmentBytes int64
	// marks maps data to its packets, while its messages may be found late.
	marks    []mark
	received int64
	latest   netstream.Stamp
	// closing is true if the Source's piece is a gap or the end, which is handled once data is consumed.
	closing bool

	frames   *netstream.Unwrapper
	unframed []byte // the last bytes in which no frame was found
	loss     *loss
}

// mark is a packet, and how many bytes had been received with it.
type mark struct {
	end   int64
	stamp netstream.Stamp
}

func (d *direction) name() string {
	if d.label == "" {
		d.label = d.from.String() + ">" + d.to.String()
	}
	return d.label
}

// addPiece receives the next piece of the stream. The caller then calls next until it reports false.
func (d *direction) addPiece(p *netstream.Piece[*direction]) {
	if d.stream.Ignored {
		return
	}
	if d.state == unread {
		d.state = searching
		if d.stream.HasStart() {
			d.state = opening
		}
		if d.protocol == nil {
			d.guessKind(p.Data)
		}
	}
	// A second IOC on a host has no fixed port, and a capture that starts late lacks the VERSION message.
	if d.kind == unknownName && !d.stream.HasStart() && startsChannelAccessValue(p.Data) {
		d.countAs(channelAccessName)
	}
	if d.closing = len(p.Data) == 0; d.closing {
		return
	}
	before := len(d.data)
	d.latest = p.Stamp
	if d.frames != nil || d.state == searching && d.mayBeWebSocket() {
		before = d.unwrap(p.Data)
	} else {
		d.add(p.Data)
	}
	d.received += int64(len(d.data) - before)
	if d.state == searching && len(d.data) > before {
		d.marks = append(d.marks, mark{d.received, p.Stamp})
	}
}

func (d *direction) add(data []byte) {
	if len(d.data) == 0 {
		d.data, d.owned = data, false
		return
	}
	d.copyToBuffer(len(data))
	d.data = append(d.data, data...)
}

// copyToBuffer moves data to the direction's buffer, with capacity for more additional bytes.
func (d *direction) copyToBuffer(more int) {
	if d.owned && cap(d.data)-len(d.data) >= more {
		return
	}
	// Sliding only when that frees a fixed fraction keeps the copying linear.
	if size := len(d.data) + more; cap(d.buffer) < size+size/8 {
		d.buffer = slices.Grow([]byte(nil), size+size/2)
	}
	d.data, d.owned = append(d.buffer[:0], d.data...), true
}

// next fills m with the next message in the received data.
func (d *direction) next(m *model.Message) (rrconv.Origin, bool) {
	for !d.stream.Ignored {
		if d.skip > 0 {
			n := min(d.skip, int64(len(d.data)))
			d.skip -= n
			d.drop(int(n))
		}
		p, size := d.nextFrame()
		if size == 0 {
			break
		}
		if at, ok := d.message(p, size, m); ok {
			return at, true
		}
	}
	if d.closing && !d.stream.Ignored {
		d.close(&d.source.piece)
	}
	d.retainData()
	return rrconv.Origin{}, false
}

// message fills m from the frame that data starts, if that gives one.
func (d *direction) message(p *protocol, size int, m *model.Message) (rrconv.Origin, bool) {
	isSegment, messageSize := p.isSegment != nil && p.isSegment(d.data), int64(size)
	format, ok := d.read(p, size, m)
	if isSegment {
		messageSize += d.segmentBytes
		d.segmentBytes = messageSize
	}
	if isSegment && ok || d.loss != nil {
		d.segmentBytes = 0
	}
	if !ok {
		return rrconv.Origin{}, false
	}
	at := d.completedBy()
	d.stats.Messages++
	d.tlsAsked = d.tlsAsked || asksForTLS(m)
	d.source.stamper.stamp(m, at.Time, d.name())
	return rrconv.Origin{Position: rrconv.Position{Offset: at.Offset, Size: messageSize}, Format: format}, true
}

// nextFrame returns the size of the complete frame at the start of data, or 0 if more data is needed.
func (d *direction) nextFrame() (*protocol, int) {
	for len(d.data) > 0 {
		switch d.state {
		case opening:
			p, size := d.opening()
			if d.state == opening {
				return p, size
			}
		case searching:
			return d.search()
		default:
			size, err := d.protocol.frameSize(d.data, false)
			switch maxSize := d.source.options.Limits.MaxMessageSize; {
			case err != nil && d.tlsAsked:
				d.switchToTLS()
			case err != nil:
				d.fail(err)
				d.state = searching
			case size > int64(maxSize):
				d.fail(&model.LimitError{Limit: model.LimitMessageSize, Max: maxSize})
				d.skip = max(size-int64(len(d.data)), 0)
				d.drop(int(size - d.skip))
			case size > int64(len(d.data)):
				return nil, 0
			default:
				return d.protocol, int(size)
			}
		}
	}
	return nil, 0
}

// read decodes and consumes a frame, and reports whether it gave a message.
func (d *direction) read(p *protocol, size int, m *model.Message) (format string, ok bool) {
	newDirection := d.newDirection
	if d.protocol == nil {
		newDirection, d.decode = p.connect(), nil
	}
	if d.decode == nil || d.state != synchronized {
		d.decode = newDirection(d.decode)
	}
	format, err := d.decode(d.data[:size:size], m)
	if err != nil && !errors.Is(err, model.ErrNoMessage) {
		if _, isLimit := errors.AsType[*model.LimitError](err); !isLimit && d.state != synchronized {
			d.rejectHeader(err)
			return "", false
		}
	}
	if d.protocol == nil {
		d.recognise(p, newDirection)
	}
	if d.state != synchronized {
		d.synchronize()
	}
	if err != nil && !errors.Is(err, model.ErrNoMessage) {
		// What follows a gap may be the rest of a message in segments.
		if _, isLimit := errors.AsType[*model.LimitError](err); isLimit || d.loss == nil || p.hasStrongMagic() {
			d.fail(err)
		}
		d.drop(size)
		return "", false
	}
	d.data = d.data[size:]
	if err == nil && d.loss != nil {
		d.reportLoss()
	}
	return format, err == nil
}

// completedBy returns the packet that brought the last byte before data.
func (d *direction) completedBy() netstream.Stamp {
	d.forgetMarks(d.received - int64(len(d.data)) - 1)
	if len(d.marks) > 0 {
		return d.marks[0].stamp
	}
	return d.latest
}

func (d *direction) forgetMarks(upTo int64) {
	for len(d.marks) > 0 && d.marks[0].end <= upTo {
		d.marks = d.marks[1:]
	}
}

// retainData copies the unconsumed data, since the memory of its packet is about to be reused.
func (d *direction) retainData() {
	s := d.source
	d.forgetMarks(d.received - int64(len(d.data)))
	if len(d.data) > 0 {
		d.copyToBuffer(0)
	} else {
		d.data, d.owned, d.marks = nil, false, nil
		if s.buffered > maxIdleBytes || d.stream.Ignored {
			d.buffer = nil
		}
	}
	held := min(cap(d.buffer), len(d.data)+maxIdleBytes) // unused capacity after a huge message is not counted
	s.buffered, d.counted = s.buffered+held-d.counted, held
}

// maxIdleBytes limits the memory that all directions together retain for future messages.
const maxIdleBytes = 8 << 20

// ignore permanently stops reading the direction.
func (d *direction) ignore() {
	d.stream.Ignored, d.data, d.decode, d.loss, d.frames, d.unframed = true, nil, nil, nil, nil, nil
	d.retainData()
	if d.directions[0].stream.Ignored && d.directions[1].stream.Ignored {
		d.newDirection = nil
	}
}
