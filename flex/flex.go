// Package flex reads and writes roboflex messages, which are FlexBuffers behind a short header.
//
// It works on one message at a time; package rrconv reads and writes entire recordings. Data that roboflex cannot
// represent is carried in the key "_rr", and data that the model cannot represent in metadata lines.
package flex

import (
	"bytes"
	"encoding/binary"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const (
	magic = "RFLX"
	// headerSize covers the magic and the message's size. A recording repeats that size before them.
	headerSize     = 8
	prefixSize     = 4
	minMessageSize = headerSize + 3
)

var le = binary.LittleEndian

// Options configures a [Decoder] or an [Encoder]. The zero value is ready to use.
type Options struct {
	// Limits bounds decoding.
	Limits model.Limits
	// Plain omits carried data when encoding.
	Plain bool
	// Arrays encodes one number as a tensor of one, so that a field whose length varies keeps its form.
	Arrays bool
	// Bare encodes messages as a transport sends them, without the size that a recording has before each.
	Bare bool
	// ColumnMajor makes the tensors of every class column-major, except for the classes in TensorOrders.
	ColumnMajor bool
	// TensorOrders is for the classes whose order rrconv does not know, or that a program has changed.
	TensorOrders TensorOrders
	// Warn, if not nil, receives notices about the data that Plain omits, and about payloads that conflict with their
	// carried data.
	Warn func(string)
}

// Detect reports whether data starts with a recording or a bare message.
func Detect(data []byte) bool {
	return bytes.HasPrefix(data, []byte(magic)) || bytes.HasPrefix(data[min(len(data), prefixSize):], []byte(magic))
}

// Marshal returns the bytes of a recording that holds m.
func Marshal(m *model.Message) ([]byte, error) { return NewEncoder(Options{}).Append(nil, m) }

// Unmarshal decodes the one message in data, recorded or bare. The result shares no memory with data.
func Unmarshal(data []byte) (*model.Message, error) {
	return codec.Unmarshal(NewDecoder(Options{}), data)
}

// parseFrameHeader returns the header offset and the size of the frame at the start of data. The size is 0 if more bytes are needed.
func parseFrameHeader(data []byte) (start int, size int64, err error) {
	if !isMagicPrefix(data) {
		if start = prefixSize; !isMagicPrefix(data[min(len(data), start):]) {
			return 0, 0, codec.ErrorAt(0, "no roboflex message starts here: %q is missing", magic)
		}
	}
	if len(data) < start+headerSize {
		return start, 0, nil
	}
	declared := le.Uint32(data[start+len(magic):])
	switch {
	case start > 0 && le.Uint32(data) != declared:
		return 0, 0, codec.ErrorAt(0, "the recording gives the message's size as %d, and the message as %d", le.Uint32(data), declared)
	case declared < minMessageSize:
		return 0, 0, codec.ErrorAt(start+len(magic), "a message cannot be %d bytes long", declared)
	}
	return start, int64(start) + int64(declared), nil
}

func isMagicPrefix(data []byte) bool {
	n := min(len(data), len(magic))
	return string(data[:n]) == magic[:n]
}

// findInnerHeader searches frame[from:] for another header just before the offset content. If such a header ends where the
// frame does, the frame would decode as that later message and hide those before it.
func findInnerHeader(frame []byte, from, content int) (pos int, found bool) {
	const maxPadding = 64
	for pos = max(from, content-headerSize-maxPadding); pos+headerSize <= content; pos++ {
		if string(frame[pos:pos+len(magic)]) == magic && int64(le.Uint32(frame[pos+len(magic):])) == int64(len(frame)-pos) {
			return pos, true
		}
	}
	return 0, false
}
