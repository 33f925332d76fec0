package netstream

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/codec"
)

// WebSocketLookback is how many bytes at the end of some data may start a frame that only later bytes reveal.
const WebSocketLookback = maxFrameHeaderSize + codec.RRHeaderSize

// A WebSocket frame has no magic, so it is recognized by the Robot Raconteur message in it.

// DetectWebSocket returns where the first frame starts that shows a stream to be a WebSocket, or -1.
func DetectWebSocket(data []byte) int {
	for at := 0; ; at++ {
		skip := bytes.IndexByte(data[at:], finalBit|opBinary)
		at += skip
		if skip < 0 {
			return -1
		}
		// In plain TCP, the last two bytes of a message may look like a header before the next.
		if h, size := startedMessage(data[at:]); size > 0 && (h.size > 2 || h.payload == size) {
			return at
		}
	}
}

// FindWebSocketFrame returns where a frame starts in a stream that is known to be a WebSocket, or -1. That is the first
// to start with a message, or an earlier one from which frames lead there, or to the very end of data.
func FindWebSocketFrame(data []byte) int {
	goal, found := len(data), -1
	for at := range data {
		if _, size := startedMessage(data[at:]); size > 0 {
			goal, found = at, at
			break
		}
	}
	// A false header may also lead there, by skipping real ones. It takes fewer steps than they do.
	bestSteps := 0
	for at := range goal {
		if steps := stepsToEnd(data[at:goal]); steps > bestSteps {
			if payload, _ := new(Unwrapper).Append(nil, data[at:goal]); bytes.Contains(payload, []byte(codec.RRMagic)) {
				found, bestSteps = at, steps
			}
		}
	}
	return found
}

// startedMessage returns the header that data starts, and the size of the message that starts its payload, or 0.
func startedMessage(data []byte) (frameHeader, int64) {
	h, ok := parseFrameHeader(data)
	if !ok || h.size == 0 || !h.binary || h.payload < codec.RRHeaderSize || len(data) < h.size+codec.RRHeaderSize {
		return h, 0
	}
	start := [codec.RRHeaderSize]byte(data[h.size:])
	h.unmask(start[:])
	if string(start[:len(codec.RRMagic)]) != codec.RRMagic {
		return h, 0
	}
	size, _ := codec.RRFrameSize(start[:])
	return h, size
}

// stepsToEnd returns how many frames fill data exactly, or 0.
func stepsToEnd(data []byte) (steps int) {
	const maxSteps = 32
	for ; len(data) > 0; steps++ {
		h, ok := parseFrameHeader(data)
		if !ok || h.size == 0 || h.binary && h.payload == 0 || h.payload > int64(len(data)-h.size) || steps == maxSteps {
			return 0
		}
		data = data[h.size+int(h.payload):]
	}
	return steps
}
