package codec

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/rrconv/rrconv/model"
)

const (
	// RRMagic starts every message.
	RRMagic = "RRAC"
	// RRHeaderSize covers the magic, the message size and the version.
	RRHeaderSize = 10

	rrSizeOffset, rrVersionOffset = 4, 8
	rrMinMessageSize              = RRHeaderSize + 2
)

// IsRRVersion reports whether data starts with a message of this version.
func IsRRVersion(data []byte, version uint16) bool {
	return len(data) >= RRHeaderSize && string(data[:rrSizeOffset]) == RRMagic &&
		binary.LittleEndian.Uint16(data[rrVersionOffset:]) == version
}

// RRFrameSize returns the size of the v2 or v4 message at the start of data, or 0 if more bytes are needed.
func RRFrameSize(data []byte) (int64, error) {
	if n := min(len(data), len(RRMagic)); string(data[:n]) != RRMagic[:n] {
		return 0, ErrorAt(0, "no message starts here: found %q, not %q", data[:n], RRMagic)
	}
	if len(data) < RRHeaderSize {
		return 0, nil
	}
	switch version := binary.LittleEndian.Uint16(data[rrVersionOffset:]); version {
	case 2, 4:
	case 3:
		return 0, ErrorAt(rrVersionOffset, "Robot Raconteur Message version 3 is %w; only versions 2 and 4 are read",
			unsupportedError{})
	default:
		return 0, ErrorAt(rrVersionOffset, "unknown message version %d", version)
	}
	size := binary.LittleEndian.Uint32(data[rrSizeOffset:])
	if size < rrMinMessageSize {
		return 0, ErrorAt(rrSizeOffset, "a message cannot be %d bytes long", size)
	}
	return int64(size), nil
}

type unsupportedError struct{}

func (unsupportedError) Error() string { return "not supported" }
func (unsupportedError) Unwrap() error { return errors.ErrUnsupported }

// CheckRRFrame checks that frame is exactly one message of this version.
func CheckRRFrame(frame []byte, version uint16) error {
	size, err := RRFrameSize(frame)
	if err = CheckFrameSize(frame, size, err); err == nil && !IsRRVersion(frame, version) {
		return ErrorAt(rrVersionOffset, "the message is version %d, not %d", frame[rrVersionOffset], version)
	}
	return err
}

// AppendRRHeader starts a message, which SetRRSize completes.
func AppendRRHeader(dst []byte, version uint16) []byte {
	return binary.LittleEndian.AppendUint16(append(dst, RRMagic+"\x00\x00\x00\x00"...), version)
}

// SetRRSize writes a finished message's size into its header.
func SetRRSize(message []byte) error {
	if uint64(len(message)) > math.MaxUint32 {
		return EncodeErrorf("the message takes %d bytes, and its size field ends at 4 GiB", len(message))
	}
	binary.LittleEndian.PutUint32(message[rrSizeOffset:], uint32(len(message)))
	return nil
}

// NewRRHeaderHook returns the HeaderHook for a v2 or v4 decoder. readHeader decodes the header of a checked frame.
func NewRRHeaderHook[Count int | uint32](
	decoder any, version uint16, readHeader func(frame []byte, m *model.Message) (end int, entryCount Count, err error),
) HeaderHook {
	return NewHeaderHook(decoder, func(frame []byte, m *model.Message) bool {
		if CheckRRFrame(frame, version) != nil {
			return false
		}
		_, _, err := readHeader(frame, m)
		m.Entries = nil
		return err == nil
	})
}
