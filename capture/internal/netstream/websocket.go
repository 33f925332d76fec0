package netstream

import (
	"bytes"
	"encoding/binary"
	"math"
)

const (
	opContinuation, opBinary, opClose, opPong = 0, 2, 8, 10

	finalBit, maskBit  = 0x80, 0x80
	maxFrameHeaderSize = 14
	// maxUpgradeSize bounds the HTTP head that starts a direction.
	maxUpgradeSize = 16 << 10
)

// ParseWebSocketUpgrade returns the size of the HTTP upgrade header at the start of data, or 0 if it needs more bytes. ok is
// false if data does not start with one.
func ParseWebSocketUpgrade(data []byte) (size int, ok bool) {
	starts := func(text string) bool { n := min(len(text), len(data)); return string(data[:n]) == text[:n] }
	if !starts("GET ") && !starts("HTTP/1.1 101") {
		return 0, false
	}
	head, _, isComplete := bytes.Cut(data, []byte("\r\n\r\n"))
	if !isComplete {
		return 0, len(data) < maxUpgradeSize
	}
	return len(head) + len("\r\n\r\n"), bytes.Contains(bytes.ToLower(head), []byte("websocket"))
}

type frameHeader struct {
	size           int // 0 if more bytes are needed
	payload        int64
	binary, masked bool
	key            [4]byte
}

func parseFrameHeader(data []byte) (h frameHeader, ok bool) {
	if len(data) < 2 {
		return h, true
	}
	op, size := data[0]&^finalBit, 2
	h.payload, h.masked, h.binary = int64(data[1]&^maskBit), data[1]&maskBit != 0, op == opBinary || op == opContinuation
	if op > opBinary && (op < opClose || op > opPong || h.payload > 125) {
		return h, false
	}
	switch h.payload {
	case 126:
		if size += 2; len(data) >= size {
			h.payload = int64(binary.BigEndian.Uint16(data[2:]))
		}
	case 127:
		if size += 8; len(data) >= size {
			h.payload = int64(binary.BigEndian.Uint64(data[2:]))
		}
	}
	if h.masked {
		copy(h.key[:], data[min(size, len(data)):])
		size += len(h.key)
	}
	if len(data) >= size {
		h.size = size
	}
	return h, h.payload >= 0 && h.payload <= math.MaxUint32
}

// Unwrapper extracts the payloads of binary WebSocket frames (RFC 6455) from one direction of a connection. The zero value
// expects a frame header.
type Unwrapper struct {
	frame frameHeader // its payload count decreases, and its key rotates, as bytes are consumed
	head  []byte      // the start of the next header
	lost  bool
}

// IsLost reports whether it is not known where the next frame starts.
func (u *Unwrapper) IsLost() bool { return u.lost }

// Append appends the payload in data, the next bytes of the stream, to dst. At an invalid header the Unwrapper loses
// synchronization, and rest is the unread data.
func (u *Unwrapper) Append(dst, data []byte) (out, rest []byte) {
	for len(data) > 0 && !u.lost {
		if n := int(min(u.frame.payload, int64(len(data)))); n > 0 {
			if u.frame.binary {
				dst = append(dst, data[:n]...)
				u.frame.unmask(dst[len(dst)-n:])
			}
			u.frame.advance(int64(n))
			data = data[n:]
			continue
		}
		had := len(u.head)
		u.head = append(u.head, data[:min(len(data), maxFrameHeaderSize)]...)
		h, ok := parseFrameHeader(u.head)
		u.lost = !ok
		if ok && h.size == 0 {
			return dst, nil
		} else if ok {
			u.frame, data = h, data[h.size-had:]
		}
		u.head = u.head[:0]
	}
	return dst, data
}

func (h *frameHeader) unmask(payload []byte) {
	for i := 0; h.masked && i < len(payload); i++ {
		payload[i] ^= h.key[i&3]
	}
}

func (h *frameHeader) advance(n int64) {
	h.payload -= n
	h.key = [4]byte{h.key[n&3], h.key[(n+1)&3], h.key[(n+2)&3], h.key[(n+3)&3]}
}

// Skip skips n missing bytes, and reports whether they were all payload of the current frame. Otherwise the Unwrapper loses
// synchronization.
func (u *Unwrapper) Skip(n int64) bool {
	if u.lost || n > u.frame.payload || !u.frame.binary {
		*u = Unwrapper{lost: true}
		return false
	}
	u.frame.advance(n)
	return true
}
