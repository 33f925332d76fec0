package flexbuffers

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// Offsets may be shared or cyclic, so a small buffer can describe an infinite tree. Without sharing each value takes at
// least one byte, so the number of values is limited to a small multiple of the buffer size.
const (
	baseValueLimit = 1 << 16
	valuesPerByte  = 4
)

// Reader reads one buffer, checking every offset. Its errors are [*model.DecodeError].
type Reader struct {
	// Recorder, if not nil, receives every range that is read, and the locations of numbers.
	Recorder *template.Recorder

	data       []byte
	start      int
	minOffset  int
	valuesLeft int64
	bytesLeft  int64
	maxBytes   int
}

// Ref is the location and type of a value.
type Ref struct {
	// Pos is the offset of the slot that holds the value or its offset.
	Pos         int
	Type        Type
	slot, width uint8 // the sizes of that slot, and of what an offset there points at
}

// Items is a vector of any kind, or a map's values or keys.
type Items struct {
	Len        int
	pos, width int
	item       Type // Null if each item has its own type
}

// Open starts reading the buffer data[start:], and returns its root. maxBytes limits the total size of the text, blobs
// and numbers read from it, where each number counts as 8 bytes.
func (r *Reader) Open(data []byte, start, maxBytes int) (Ref, error) {
	*r = Reader{r.Recorder, data, start, len(data), baseValueLimit + valuesPerByte*int64(len(data)), int64(maxBytes), maxBytes}
	if len(data)-start < 3 {
		return Ref{}, codec.ErrorAt(start, "the FlexBuffer is too short to have a root")
	}
	last := len(data) - 1
	width := int(data[last])
	if !isWidth(uint64(width)) || last-1-width < start {
		return Ref{}, codec.ErrorAt(last, "invalid root width %d (expected 1, 2, 4 or 8, within the buffer)", width)
	}
	r.Recorder.Read(last-1, 2)
	return packedRef(last-1-width, width, data[last-1]), nil
}

// MinOffset returns the lowest position that an offset has pointed to. A buffer is read from its end, so this is the
// only indication of where it starts.
func (r *Reader) MinOffset() int { return r.minOffset }

func packedRef(pos, slot int, packed byte) Ref {
	return Ref{Pos: pos, Type: Type(packed >> 2), slot: uint8(slot), width: 1 << (packed & 3)}
}

func isWidth(n uint64) bool { return n == 1 || n == 2 || n == 4 || n == 8 }

// Number returns the type of a direct or indirect int, uint, float or bool, and its little-endian bytes, which it
// stores in buffer: 8 for a number and 1 for a bool.
func (r *Reader) Number(v Ref, buffer []byte) (t Type, data []byte, err error) {
	t, pos, width := v.Type, v.Pos, int(v.slot)
	if !t.isInline() {
		if pos, err = r.followOffset(v.Pos, width); err != nil {
			return 0, nil, err
		}
		t, width = t-IndirectInt+Int, int(v.width)
		if pos+width > len(r.data) {
			return 0, nil, codec.ErrorAt(v.Pos, "a number runs past the end of the message")
		}
	}
	if t == Float && width < 4 {
		return 0, nil, codec.ErrorAt(pos, "a float cannot be %d bytes wide", width)
	}
	putUint(buffer, widen(t, getUint(r.data[pos:], width), width), 8)
	if t == Bool {
		buffer = buffer[:1]
	}
	if r.Recorder.On() {
		r.recordNumbers(buffer, t, pos, 1, width)
	}
	return t, buffer, nil
}

func widen(t Type, bits uint64, width int) uint64 {
	unused := 64 - 8*width
	switch {
	case t == Int:
		return uint64(int64(bits<<unused) >> unused)
	case t == Float && width == 4:
		return numeric.WidenSingle(uint32(bits))
	case t == Bool:
		return min(bits, 1)
	}
	return bits
}

// Bytes returns a key, string or blob, which points into the buffer, and its offset.
func (r *Reader) Bytes(v Ref) (data []byte, pos int, err error) {
	if pos, err = r.followOffset(v.Pos, int(v.slot)); err != nil {
		return nil, 0, err
	}
	var size int
	if v.Type != Key {
		size, err = r.readLength(pos, int(v.width), 1)
	} else if size = bytes.IndexByte(r.data[pos:], 0); size < 0 {
		err = codec.ErrorAt(pos, "a key has no terminating NUL")
	}
	if err != nil {
		return nil, 0, err
	}
	r.Recorder.Read(pos, size)
	if v.Type == Key {
		r.Recorder.Read(pos+size, 1)
	}
	return r.data[pos : pos+size : pos+size], pos, r.chargeBytes(pos, size, 1)
}

// Items returns the items of a vector of any kind, or the values of a map.
func (r *Reader) Items(v Ref) (Items, error) {
	pos, err := r.followOffset(v.Pos, int(v.slot))
	if err != nil {
		return Items{}, err
	}
	items := Items{pos: pos, width: int(v.width), item: v.Type.Item()}
	switch {
	case v.Type.IsFixed():
		if items.Len = int(v.Type-FixedInt2)/3 + MinFixedLength; pos+items.Len*items.width > len(r.data) {
			err = codec.ErrorAt(pos, "a vector runs past the end of the message")
		}
	case items.item == Null:
		items.Len, err = r.readLength(pos, items.width, items.width+1)
	default:
		items.Len, err = r.readLength(pos, items.width, items.width)
	}
	switch {
	case err != nil:
		return Items{}, err
	case items.item == Float && items.width < 4 && items.Len > 0:
		return Items{}, codec.ErrorAt(pos, "a float cannot be %d bytes wide", items.width)
	case items.item == Null || items.item == Key:
		if r.valuesLeft -= int64(items.Len); r.valuesLeft < 0 {
			err = codec.ErrorAt(v.Pos, "shared or circular offsets describe far more values than %d bytes can hold", len(r.data))
		}
		return items, err
	case items.item == Bool:
		return items, r.chargeBytes(pos, items.Len, 1)
	}
	return items, r.chargeBytes(pos, items.Len, 8)
}

// Keys returns the keys for a map's values.
func (r *Reader) Keys(values Items) (Items, error) {
	pos := values.pos - 3*values.width
	if pos < r.start {
		return Items{}, codec.ErrorAt(values.pos, "a map's key vector is outside the message")
	}
	r.Recorder.Read(pos+values.width, values.width)
	width := getUint(r.data[pos+values.width:], values.width)
	if !isWidth(width) {
		return Items{}, codec.ErrorAt(pos+values.width, "the width of a map's keys cannot be %d", width)
	}
	keys := Items{width: int(width), item: Key}
	var err error
	if keys.pos, err = r.followOffset(pos, values.width); err == nil {
		keys.Len, err = r.readLength(keys.pos, keys.width, keys.width)
	}
	if err == nil && keys.Len != values.Len {
		err = codec.ErrorAt(pos, "a map has %d keys and %d values", keys.Len, values.Len)
	}
	return keys, err
}

// ItemAt returns an item, whose index must be below items.Len.
func (r *Reader) ItemAt(items Items, i int) Ref {
	pos := items.pos + i*items.width
	if items.item != Null {
		return Ref{Pos: pos, Type: items.item, slot: uint8(items.width), width: 1}
	}
	typeOffset := items.pos + items.Len*items.width + i
	r.Recorder.Read(typeOffset, 1)
	return packedRef(pos, items.width, r.data[typeOffset])
}

// Numbers fills dst with a typed vector's items, little endian: 8 bytes for a number and 1 for a bool.
func (r *Reader) Numbers(dst []byte, items Items) {
	widenAll(dst, len(dst)/max(items.Len, 1), items.item, r.data[items.pos:], items.width)
	if r.Recorder.On() {
		r.recordNumbers(dst, items.item, items.pos, items.Len, items.width)
	}
}

func widenAll(dst []byte, size int, t Type, slots []byte, width int) {
	for ; len(dst) > 0; dst, slots = dst[size:], slots[width:] {
		putUint(dst, widen(t, getUint(slots, width), width), size)
	}
}

func (r *Reader) followOffset(pos, width int) (int, error) {
	r.Recorder.Read(pos, width)
	offset := getUint(r.data[pos:], width)
	if offset > uint64(pos-r.start) {
		return 0, codec.ErrorAt(pos, "the offset %d points outside the message", offset)
	}
	r.minOffset = min(r.minOffset, pos-int(offset))
	return pos - int(offset), nil
}

// readLength reads the count that precedes pos, and checks that this many items of itemSize bytes fit in the buffer.
func (r *Reader) readLength(pos, width, itemSize int) (int, error) {
	if pos-width < r.start {
		return 0, codec.ErrorAt(pos, "a length prefix is outside the message")
	}
	r.Recorder.Read(pos-width, width)
	count, remaining := getUint(r.data[pos-width:], width), uint64(len(r.data)-pos)
	if count > remaining || count*uint64(itemSize) > remaining {
		return 0, codec.ErrorAt(pos-width, "the length %d runs past the end of the message", count)
	}
	return int(count), nil
}

func (r *Reader) chargeBytes(pos, count, itemSize int) error {
	if r.bytesLeft -= int64(count) * int64(itemSize); r.bytesLeft < 0 {
		return codec.LimitErrorAt(pos, model.LimitMessageSize, r.maxBytes)
	}
	return nil
}
