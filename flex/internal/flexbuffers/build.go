package flexbuffers

import (
	"math"
	"math/bits"
	"slices"
	"strings"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
)

// sharedKeySets is the number of recent distinct key sets whose text a new map can reuse.
const sharedKeySets = 8

// Builder writes buffers, reusing its memory. Values are pushed on a stack, from which the End methods pop the items of
// a container. Only the text of keys is shared, so values can be overwritten in place. Key vectors are not shared,
// because Google's verifier counts each shared one as another level of nesting.
type Builder struct {
	// ZeroCopy is needed by BlobOf.
	ZeroCopy *codec.BorrowHook

	// Recorder, if not nil, receives the locations of the values that are passed as bytes.
	Recorder *template.Recorder
	recorded [][]byte // the inline numbers among those

	out   []byte
	start int
	stack []value

	keySets     [sharedKeySets]keySet
	keySetCount int
}

type value struct {
	key      string
	bits     uint64 // the value if it is inline, otherwise its offset in out
	recorded int32  // 1 + the index in Builder.recorded, or 0
	typ      Type
	width    uint8 // the minimum slot size of an inline value, otherwise the width of the target
}

// keySet is the sorted keys of a map, with the offset of each.
type keySet []value

// Begin starts a buffer at the end of dst. Alignment is counted from the offset start in dst.
func (b *Builder) Begin(dst []byte, start int) {
	b.out, b.start, b.stack, b.keySetCount = dst, start, b.stack[:0], 0
	b.recorded = nil
}

// Finish makes the one value on the stack the root, and returns dst with the buffer appended.
func (b *Builder) Finish() []byte {
	root := b.stack[0]
	width := b.widthFor(b.stack, 0, 1)
	pos := b.reserve(width, 0, width+2)
	b.put(pos, &root, width)
	b.out[pos+width], b.out[pos+width+1] = root.packed(width), byte(width)
	out := b.out
	b.out = nil
	return out
}

// Name gives the last value its key in a map. A key must hold no NUL.
func (b *Builder) Name(key string) { b.stack[len(b.stack)-1].key = key }

// Number pushes a null, int, uint, float or bool, given as its 64 bits.
func (b *Builder) Number(t Type, bits uint64) { b.push(t, bits, widthOf(t, bits)) }

// NumberOf is Number for the little-endian bytes of a bool or of a 64-bit number.
func (b *Builder) NumberOf(t Type, data []byte) {
	b.Number(t, getUint(data, len(data)))
	if b.Recorder.On() {
		b.recorded = append(b.recorded, data)
		b.stack[len(b.stack)-1].recorded = int32(len(b.recorded))
	}
}

// Key pushes text that holds no NUL.
func (b *Builder) Key(text []byte) {
	b.push(Key, uint64(len(b.out)), 1)
	b.out = append(append(b.out, text...), 0)
}

// String pushes a string.
func (b *Builder) String(text []byte) {
	b.pushSized(String, len(text), 1)
	b.Recorder.Locate(text, len(b.out), len(text), nil)
	b.out = append(append(b.out, text...), 0)
}

// Blob pushes a blob that starts at a multiple of align. It returns the blob to be filled at once, and its offset.
func (b *Builder) Blob(size, align int) (blob []byte, pos int) {
	b.pushSized(Blob, size, align)
	pos = b.reserve(1, 0, size)
	return b.out[pos:], pos
}

// BlobOf pushes data as a blob that starts at a multiple of align. It may leave the copy to the writer.
func (b *Builder) BlobOf(data []byte, align int) {
	b.pushSized(Blob, len(data), align)
	b.Recorder.Locate(data, len(b.out), len(data), nil)
	b.out = codec.AppendBorrowed(b.ZeroCopy, b.out, data)
}

func (b *Builder) pushSized(t Type, size, align int) {
	width := widthOf(Uint, uint64(size))
	pos := b.reserve(max(align, width), width, 0)
	putUint(b.out[pos-width:], uint64(size), width)
	b.push(t, uint64(pos), width)
}

// Numbers pushes a typed vector of ints, uints, floats or bools. data has size bytes for each,
// little endian, and those are not sign-extended. A fixed vector must have a length that exists.
func (b *Builder) Numbers(item Type, data []byte, size int, fixed bool) {
	count, width := len(data)/size, widthOfAll(item, data, size)
	t, prefix := item-Int+VectorInt, width
	if fixed {
		t, prefix = FixedInt2+item-Int+Type(count-MinFixedLength)*3, 0
	}
	pos := b.reserve(width, prefix, count*width)
	if !fixed {
		putUint(b.out[pos-width:], uint64(count), width)
	}
	putAll(b.out[pos:], item, data, size, width)
	if b.Recorder.On() {
		b.recordNumbers(item, data, size, pos, width)
	}
	b.push(t, uint64(pos), width)
}

func widthOfAll(item Type, data []byte, size int) int {
	width := widthOf(Uint, uint64(len(data)/size))
	for ; len(data) > 0; data = data[size:] {
		width = max(width, widthOf(item, getUint(data, size)))
	}
	return width
}

func putAll(slots []byte, item Type, data []byte, size, width int) {
	for ; len(data) > 0; data, slots = data[size:], slots[width:] {
		putInline(slots, item, getUint(data, size), width)
	}
}

// EndVector replaces the last count values with a vector of them that is at least minWidth wide.
func (b *Builder) EndVector(count, minWidth int) { b.end(Vector, count, minWidth, nil) }

// EndKeys replaces the last count values, which are keys, with a typed vector of them.
func (b *Builder) EndKeys(count int) { b.end(VectorKey, count, 1, nil) }

// EndMap replaces the last count values with a map of them, in order of the bytes of their keys.
func (b *Builder) EndMap(count int) {
	items := b.stack[len(b.stack)-count:]
	keys, found := b.sharedKeys(items)
	if !found {
		slices.SortStableFunc(items, func(x, y value) int { return strings.Compare(x.key, y.key) })
		if keys, found = b.sharedKeys(items); !found {
			keys = b.writeKeys(items)
		}
	}
	b.stack = append(b.stack, keys...)
	b.EndKeys(count)
	vector := b.stack[len(b.stack)-1]
	b.stack = b.stack[:len(b.stack)-1]
	b.end(Map, count, 1, &vector)
}

func (b *Builder) sharedKeys(items []value) (keys keySet, found bool) {
	for _, keys := range b.keySets[:min(b.keySetCount, sharedKeySets)] {
		same := len(keys) == len(items)
		for k := 0; same && k < len(items); k++ {
			same = keys[k].key == items[k].key
		}
		if same {
			return keys, true
		}
	}
	return nil, false
}

func (b *Builder) writeKeys(items []value) keySet {
	keys := &b.keySets[b.keySetCount%sharedKeySets]
	b.keySetCount++
	*keys = (*keys)[:0]
	for i := range items {
		*keys = append(*keys, value{key: items[i].key, typ: Key, bits: uint64(len(b.out)), width: 1})
		b.out = append(append(b.out, items[i].key...), 0)
	}
	return *keys
}

func (b *Builder) end(t Type, count, width int, keys *value) {
	items, prefix, typeBytes := b.stack[len(b.stack)-count:], 1, count
	width = max(width, widthOf(Uint, uint64(count)))
	if keys != nil {
		prefix, width = 3, b.widthFor([]value{*keys}, 0, width)
	}
	if t == VectorKey {
		typeBytes = 0
	}
	var forOffsets int
	if b.Recorder.On() {
		forOffsets = b.widthForOffsets(items, prefix, width)
	}
	width = b.widthFor(items, prefix, width)
	pos := b.reserve(width, prefix*width, count*width+typeBytes)
	if b.Recorder.On() {
		b.recordInline(items, pos, width, forOffsets)
	}
	if keys != nil {
		b.put(pos-3*width, keys, width)
		putUint(b.out[pos-2*width:], uint64(keys.width), width)
	}
	putUint(b.out[pos-width:], uint64(count), width)
	for i := range items {
		b.put(pos+i*width, &items[i], width)
	}
	for i := range typeBytes {
		b.out[pos+count*width+i] = items[i].packed(width)
	}
	b.stack = b.stack[:len(b.stack)-count]
	b.push(t, uint64(pos), width)
}

// widthFor returns the smallest width, at least minWidth, whose slots can hold items after prefix other slots.
func (b *Builder) widthFor(items []value, prefix, minWidth int) int {
	width, minOffset := minWidth, uint64(len(b.out))
	for i := range items {
		if v := &items[i]; v.typ.isInline() {
			width = max(width, int(v.width))
		} else {
			minOffset = min(minOffset, v.bits)
		}
	}
	// Eight more bytes allow for the padding of a wider vector, too.
	for width < widthOf(Uint, uint64(len(b.out)+8+(prefix+len(items))*width)-minOffset) {
		width *= 2
	}
	return width
}

func (b *Builder) push(t Type, bits uint64, width int) {
	b.stack = append(b.stack, value{typ: t, bits: bits, width: uint8(width)})
}

// reserve appends padding, then prefix bytes, then size bytes, which start at the aligned offset
// that it returns. The caller fills all but the padding.
func (b *Builder) reserve(align, prefix, size int) int {
	from := len(b.out)
	padding := (b.start - from - prefix) & (align - 1)
	b.out = slices.Grow(b.out, padding+prefix+size)[:from+padding+prefix+size]
	for i := range padding {
		b.out[from+i] = 0
	}
	return from + padding + prefix
}

func (b *Builder) put(pos int, v *value, width int) {
	if v.typ.isInline() {
		putInline(b.out[pos:], v.typ, v.bits, width)
	} else {
		putUint(b.out[pos:], uint64(pos)-v.bits, width)
	}
}

func putInline(slot []byte, t Type, bits uint64, width int) {
	if t == Float && width == 4 {
		flatbuffers.WriteFloat32(slot, float32(math.Float64frombits(bits)))
	} else {
		putUint(slot, bits, width)
	}
}

func (v *value) packed(slot int) byte {
	if !v.typ.isInline() {
		slot = int(v.width)
	}
	return byte(v.typ)<<2 | byte(bits.TrailingZeros(uint(slot)))
}

// widthOf returns the minimum size of a number in bytes. A NaN takes 8, so that no reader changes its bits.
func widthOf(t Type, n uint64) int {
	switch t {
	case Float:
		if _, exact := numeric.NarrowDouble(n); exact && !math.IsNaN(math.Float64frombits(n)) {
			return 4
		}
		return 8
	case Int:
		n = (n ^ uint64(int64(n)>>63)) << 1
	}
	switch {
	case n <= math.MaxUint8:
		return 1
	case n <= math.MaxUint16:
		return 2
	case n <= math.MaxUint32:
		return 4
	}
	return 8
}
