package pvdata

import (
	"encoding/binary"
	"math"

	"github.com/rrconv/rrconv/internal/codec"
)

const (
	// Magic is the first byte of every header.
	Magic = 0xCA
	// HeaderSize is the bytes in a header.
	HeaderSize = 8
	// Version is the newest version of the protocol. Version 1 has the same layouts.
	Version = 2
	// MaxPayload is the most bytes that may follow a header.
	MaxPayload = math.MaxInt32
)

// Segment is the position of a frame in a segmented message.
type Segment byte

// The segment values in the header flags.
const (
	Unsegmented Segment = 0x00
	First       Segment = 0x10
	Last        Segment = 0x20
	Middle      Segment = 0x30
)

const (
	flagControl = 0x01
	flagsUnused = 0x0E
	flagServer  = 0x40
	flagBig     = 0x80

	sizeOffset = 4
)

// Header is the first four bytes of a frame.
type Header struct {
	Version, Command           byte
	Segment                    Segment
	Control, Server, BigEndian bool
}

// ParseHeader reads a header that FrameSize has accepted.
func ParseHeader(frame []byte) Header {
	flags := frame[2]
	return Header{
		Version: frame[1], Command: frame[3], Segment: Segment(flags) & Middle,
		Control: flags&flagControl != 0, Server: flags&flagServer != 0, BigEndian: flags&flagBig != 0,
	}
}

// FrameSize returns the size of the frame at the start of data, or 0 if more bytes are needed. It rejects a header at
// its first invalid byte.
func FrameSize(data []byte) (int64, error) {
	switch {
	case len(data) > 0 && data[0] != Magic:
		return 0, codec.ErrorAt(0, "a pvAccess message starts with 0xca, not %#02x", data[0])
	case len(data) > 1 && (data[1] == 0 || data[1] > Version):
		return 0, codec.ErrorAt(1, "pvAccess version %d is not 1 or 2", data[1])
	case len(data) > 2 && (data[2]&flagsUnused != 0 || data[2]&flagControl != 0 && Segment(data[2])&Middle != Unsegmented):
		return 0, codec.ErrorAt(2, "no pvAccess message has the flags %#02x", data[2])
	case len(data) < HeaderSize:
		return 0, nil
	case data[2]&flagControl != 0:
		return HeaderSize, nil
	}
	size := binary.LittleEndian.Uint32(data[sizeOffset:])
	if data[2]&flagBig != 0 {
		size = binary.BigEndian.Uint32(data[sizeOffset:])
	}
	if size > MaxPayload {
		return 0, codec.ErrorAt(sizeOffset, "the payload size %d is negative", int32(size))
	}
	return HeaderSize + int64(size), nil
}

// Begin starts an unsegmented frame, adopts its byte order and returns its offset. For a control message it omits the
// last four header bytes, which are the value.
func (w *WireWriter) Begin(h Header) (start int) {
	var flags byte
	if h.Control {
		flags |= flagControl
	}
	if h.Server {
		flags |= flagServer
	}
	if h.BigEndian {
		flags |= flagBig
	}
	start = len(w.Data)
	w.Data, w.BigEndian = append(w.Data, Magic, h.Version, flags, h.Command), h.BigEndian
	if !h.Control {
		w.Uint32(0)
	}
	return start
}

// End fills in the size of the frame that Begin started.
func (w *WireWriter) End(start int) {
	if w.Data[start+2]&flagControl == 0 {
		size := WireWriter{Data: w.Data[:start+sizeOffset], BigEndian: w.BigEndian}
		size.Uint32(uint32(len(w.Data) - start - HeaderSize))
	}
}

// Payload returns a Reader of what follows a frame's header, or of a control message's value.
func Payload(frame []byte, h Header) WireReader {
	if h.Control {
		return WireReader{Data: frame, Pos: sizeOffset, BigEndian: h.BigEndian}
	}
	return WireReader{Data: frame, Pos: HeaderSize, BigEndian: h.BigEndian}
}
