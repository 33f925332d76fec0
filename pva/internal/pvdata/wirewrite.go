package pvdata

import (
	"encoding/binary"
	"math/bits"

	"github.com/rrconv/rrconv/internal/numeric"
)

// WireWriter appends to Data.
type WireWriter struct {
	Data      []byte
	BigEndian bool
}

// Byte appends one byte.
func (w *WireWriter) Byte(b byte) { w.Data = append(w.Data, b) }

// Bytes appends b as it is.
func (w *WireWriter) Bytes(b []byte) { w.Data = append(w.Data, b...) }

// Uint16 appends a 16-bit number.
func (w *WireWriter) Uint16(v uint16) {
	if w.BigEndian {
		v = bits.ReverseBytes16(v)
	}
	w.Data = binary.LittleEndian.AppendUint16(w.Data, v)
}

// Uint32 appends a 32-bit number.
func (w *WireWriter) Uint32(v uint32) {
	if w.BigEndian {
		v = bits.ReverseBytes32(v)
	}
	w.Data = binary.LittleEndian.AppendUint32(w.Data, v)
}

// Size appends a size, which may be Null.
func (w *WireWriter) Size(n int) {
	if n < longSize {
		w.Byte(byte(n))
		return
	}
	w.Byte(longSize)
	w.Uint32(uint32(n))
}

// Text appends a string that is given as bytes.
func (w *WireWriter) Text(text []byte) {
	w.Size(len(text))
	w.Bytes(text)
}

// String appends a string.
func (w *WireWriter) String(text string) {
	w.Size(len(text))
	w.Data = append(w.Data, text...)
}

// Numbers appends little-endian numbers of one size in the Writer's byte order.
func (w *WireWriter) Numbers(data []byte, size int) {
	w.Bytes(data)
	if w.BigEndian {
		numeric.SwapBytes(w.Data[len(w.Data)-len(data):], size)
	}
}
