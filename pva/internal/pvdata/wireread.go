package pvdata

import (
	"encoding/binary"
	"math"

	"github.com/rrconv/rrconv/internal/codec"
)

// noSize is the size that represents no value.
const noSize = -1

const (
	longSize = 0xFE
	nullSize = 0xFF
)

// WireReader reads from Data. After the first error, which is kept in Err, every read returns zero.
type WireReader struct {
	Data      []byte
	Pos       int
	BigEndian bool
	Err       error
}

// Remaining returns how many bytes are not yet read.
func (r *WireReader) Remaining() int { return len(r.Data) - r.Pos }

// Fail records err, unless there is an earlier error.
func (r *WireReader) Fail(err error) {
	if r.Err == nil {
		r.Err = err
	}
	r.Pos = len(r.Data)
}

// Failf records an error at the last byte read, unless there is an earlier error.
func (r *WireReader) Failf(format string, args ...any) {
	if r.Err == nil {
		r.Fail(codec.ErrorAt(max(r.Pos-1, 0), format, args...))
	}
}

// Has reports whether count items of size bytes remain, and records an error if not.
func (r *WireReader) Has(count, size int) bool {
	if need := int64(count) * int64(size); need > int64(r.Remaining()) {
		r.failShort(need)
	}
	return r.Err == nil
}

func (r *WireReader) failShort(need int64) {
	if r.Err == nil {
		r.Fail(codec.ErrorAt(r.Pos, "the payload has %d bytes left, and needs %d", r.Remaining(), need))
	}
}

// Bytes returns the next n bytes, which alias Data, or nil after an error.
func (r *WireReader) Bytes(n int) []byte {
	if n > r.Remaining() {
		r.failShort(int64(n))
		return nil
	}
	r.Pos += n
	return r.Data[r.Pos-n : r.Pos : r.Pos]
}

// Byte reads one byte.
func (r *WireReader) Byte() byte {
	if r.Pos >= len(r.Data) {
		r.failShort(1)
		return 0
	}
	r.Pos++
	return r.Data[r.Pos-1]
}

// Uint16 reads a 16-bit number.
func (r *WireReader) Uint16() uint16 {
	switch b := r.Bytes(2); {
	case b == nil:
		return 0
	case r.BigEndian:
		return binary.BigEndian.Uint16(b)
	default:
		return binary.LittleEndian.Uint16(b)
	}
}

// Uint32 reads a 32-bit number.
func (r *WireReader) Uint32() uint32 {
	switch b := r.Bytes(4); {
	case b == nil:
		return 0
	case r.BigEndian:
		return binary.BigEndian.Uint32(b)
	default:
		return binary.LittleEndian.Uint32(b)
	}
}

// readSizeOrNull reads a size, which may be Null.
func (r *WireReader) readSizeOrNull() int {
	switch first := r.Byte(); first {
	case nullSize:
		return noSize
	case longSize:
		size := r.Uint32()
		if size > math.MaxInt32 {
			r.Failf("the size %d is negative", int32(size))
			return 0
		}
		return int(size)
	default:
		return int(first)
	}
}

// Size reads a size that cannot be null.
func (r *WireReader) Size() int {
	size := r.readSizeOrNull()
	if size == noSize {
		r.Failf("a count is null")
	}
	return max(size, 0)
}

// Text reads a string, which points into Data. Java's null string reads as empty.
func (r *WireReader) Text() []byte { return r.Bytes(max(r.readSizeOrNull(), 0)) }
