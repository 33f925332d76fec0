package capture

import (
	"slices"

	"github.com/rrconv/rrconv/capture/internal/netstream"
)

const (
	// maxUnconfirmedBytes limits the memory used to buffer frames whose headers may be false.
	maxUnconfirmedBytes = 32 << 20
	// maxRunFrames is the maximum number of frames that are traced to confirm a boundary.
	maxRunFrames = 64
	// plausibleWithin is the number of bytes of a frame that the plausibility check needs.
	plausibleWithin = 32
)

// opening returns the first frame of a stream that was captured from its start, or 0 if more data is needed or the state has
// changed. A stream that does not start as a known protocol is ignored, whatever it contains later.
func (d *direction) opening() (*protocol, int) {
	if d.protocol != nil && d.protocol.magic == "" {
		d.state = synchronized
		return nil, 0
	}
	for _, p := range d.candidates {
		switch size, err := p.frameSize(d.data, false); {
		case err != nil || size > 0 && p.plausible != nil && !p.plausible(d.data):
		case size > int64(d.source.options.Limits.MaxMessageSize) && p.hasStrongMagic():
			d.acceptProtocol(p)
			return nil, 0
		case size > maxUnconfirmedBytes && !p.hasStrongMagic():
		case size > int64(len(d.data)):
			return nil, 0
		default:
			return p, int(size)
		}
	}
	switch size, ok := netstream.ParseWebSocketUpgrade(d.data); {
	case ok && size == 0:
	case ok && d.frames == nil:
		frames := slices.Clone(d.data[size:])
		d.switchToWebSocket()
		d.frames, d.data = new(netstream.Unwrapper), nil
		d.unwrap(frames)
		if d.state == opening && len(d.data) > 0 {
			return d.opening()
		}
	case d.protocol != nil:
		d.state = synchronized
	default:
		d.directions[0].ignore()
		d.directions[1].ignore()
	}
	return nil, 0
}

// acceptProtocol accepts a header of p as proof of the protocol, when the rest of its frame is unavailable.
func (d *direction) acceptProtocol(p *protocol) {
	d.state = synchronized
	if d.protocol == nil {
		d.recognise(p, p.connect())
	}
}

// rejectHeader skips a header whose frame failed to decode.
func (d *direction) rejectHeader(err error) {
	if d.state == opening {
		d.fail(err) // reported only if the protocol is recognized later
	}
	d.state = searching
	d.drop(1)
}

// search discards bytes until data starts a possible run of frames. It returns the size of the first frame, or 0 if more data is
// needed.
func (d *direction) search() (*protocol, int) {
	var offsets [2]int // of the next magic, for each candidate
	for i, p := range d.candidates {
		offsets[i] = p.find(d.data, 0)
	}
	for len(d.candidates) > 0 {
		at := slices.Min(offsets[:len(d.candidates)])
		if at == len(d.data) {
			break
		}
		i := slices.Index(offsets[:], at)
		p := d.candidates[i]
		if size, possible := d.traceFrames(p, d.data[at:]); possible {
			d.drop(at)
			return p, size
		}
		offsets[i] = p.find(d.data, at+1)
	}
	d.drop(len(d.data))
	return nil, 0
}

// traceFrames traces the frames at the start of data. Frames embedded in a value, which may be an entire log, soon lead to a non-frame.
// size is that of the first frame, or 0 if more data is needed.
func (d *direction) traceFrames(p *protocol, data []byte) (size int, possible bool) {
	const shortestHeader = 8
	if n := min(len(data), len(p.magic)); string(data[:n]) != p.magic[:n] {
		return 0, false
	}
	isConfirmed, at, frames := d.protocol != nil, 0, 0
	for ; at < len(data) && frames < maxRunFrames; frames++ {
		n, err := p.frameSize(data[at:], false)
		start := data[at:min(len(data), at+plausibleWithin)]
		if err != nil || n > int64(d.source.options.Limits.MaxMessageSize) && frames == 0 ||
			n > 0 && p.plausible != nil && !p.plausible(start) {
			return 0, false
		}
		if n == 0 || n > int64(len(data)-at) {
			break
		}
		at += int(n)
		if frames == 0 {
			size = at
		}
	}
	minRunFrames := p.minRunFrames
	if !isConfirmed && !p.hasStrongMagic() {
		minRunFrames += 2
	}
	if frames >= minRunFrames || frames > 0 && (at == len(data) && (isConfirmed || at > shortestHeader) || d.closing && isConfirmed) {
		return size, true
	}
	if isConfirmed && p.hasStrongMagic() {
		return 0, true // even at a gap, since its size describes where the next message starts
	}
	return 0, !d.closing && d.source.buffered < maxUnconfirmedBytes || d.closing && p.hasStrongMagic() && len(data) == len(d.data)
}

// synchronize is called at the first frame that a search has found, or that opens the stream.
func (d *direction) synchronize() {
	if !d.stream.HasStart() && !d.hasWarnedLateStart {
		d.hasWarnedLateStart = true
		d.source.options.Warn("a connection began before the capture, and is read from its first whole message")
	}
	d.state = synchronized
}

// mayBeWebSocket reports whether the capture may have missed the upgrade to WebSocket.
func (d *direction) mayBeWebSocket() bool {
	return d.webSocket || d.protocol == nil || d.protocol.name == robotRaconteurName && !d.stream.HasStart()
}

// unwrap appends the payload of WebSocket frames to data, and returns the previous length of data. If the frame boundary is
// unknown it searches for one, and until it finds the first it appends the bytes unchanged.
func (d *direction) unwrap(raw []byte) (before int) {
	if d.frames == nil && !d.webSocket {
		raw = d.discoverFrames(raw)
	} else if d.frames == nil {
		d.frames = new(netstream.Unwrapper)
		d.frames.Skip(1)
	}
	before = len(d.data)
	if d.frames == nil {
		d.add(raw)
		return before
	}
	for len(raw) > 0 {
		if d.frames.IsLost() {
			if raw = d.findFrames(raw); raw == nil {
				break
			}
			before = 0
		}
		d.copyToBuffer(len(raw))
		d.data, raw = d.frames.Append(d.data, raw)
		if d.frames.IsLost() {
			d.fail(errNoFrame)
		}
	}
	return before
}

// discoverFrames returns raw from the first frame on if it shows one, and else all of it.
func (d *direction) discoverFrames(raw []byte) []byte {
	at := netstream.DetectWebSocket(raw)
	if at < 0 {
		return raw
	}
	d.switchToWebSocket()
	d.drop(len(d.data))
	d.frames, d.skip = new(netstream.Unwrapper), 0
	return raw[at:]
}

// findFrames returns the bytes from the next frame on, or nil.
func (d *direction) findFrames(raw []byte) []byte {
	d.drop(len(d.data))
	d.state, d.skip, raw = searching, 0, slices.Concat(d.unframed, raw)
	at := netstream.FindWebSocketFrame(raw)
	if at < 0 {
		d.unframed = slices.Clone(raw[max(len(raw)-netstream.WebSocketLookback, 0):])
		return nil
	}
	d.frames, d.unframed = new(netstream.Unwrapper), nil
	return raw[at:]
}
