package payload

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// rosType decodes ROS 2's CDR, or ROS 1's serialization, which is the same without a header, padding and final zeros.
type rosType struct {
	root           *rosMessage
	isCDR, hasWide bool
}

// wideLayout is one way to store a wstring. A payload does not record which its middleware used.
type wideLayout struct{ unitSize, countedAs int }

// wideLayouts are in order of preference: 4-byte units (Fast DDS), 2-byte units, and 2-byte units with a byte count (Cyclone DDS).
var wideLayouts = []wideLayout{{4, 1}, {2, 1}, {2, 2}}

// Penalties rank the wideLayouts that decode a payload. A wrong layout reads padding as text, or ends early.
const (
	penaltyZeroTail = 1 << iota
	penaltyControlCharacter
	penaltyUnknownTail
	penaltyNullCharacter
)

// maxEmptyStructs limits the structures of size zero: in ROS 1, a short payload could declare millions.
const maxEmptyStructs = 1 << 12

type rosReader struct {
	*Decoder
	data        []byte
	pos         int
	isCDR       bool
	isBigEndian bool
	// isVersion2 is set if a list of anything but numbers starts with its size.
	isVersion2   bool
	alignment    int
	wide         wideLayout
	emptyStructs int
	// extraPadding is how far Fast DDS may have overestimated the payload's size. The excess is not initialized.
	extraPadding int
	penalty      int
}

func (t *rosType) decode(d *Decoder, data []byte) ([]model.Element, error) {
	best := wideLayouts[0]
	fields, minPenalty, err := t.decodeWith(d, data, best)
	if !t.hasWide || minPenalty == 0 {
		return fields, err
	}
	for _, layout := range wideLayouts[1:] {
		d.reset()
		if fields, penalty, _ := t.decodeWith(d, data, layout); penalty == 0 {
			return fields, nil
		} else if penalty < minPenalty {
			best, minPenalty = layout, penalty
		}
	}
	d.reset()
	fields, _, err = t.decodeWith(d, data, best)
	return fields, err
}

// decodeWith decodes data with one layout for its wstrings. With an error, penalty is math.MaxInt.
func (t *rosType) decodeWith(d *Decoder, data []byte, wide wideLayout) (fields []model.Element, penalty int, err error) {
	r := rosReader{Decoder: d, data: data, isCDR: t.isCDR, alignment: 1, wide: wide}
	if t.isCDR {
		err = r.readHeader()
	}
	if err == nil {
		fields, err = r.readMessage(t.root)
	}
	if err == nil && r.pos < len(r.data) {
		fields, err = r.readTail(fields)
	}
	if err != nil {
		return nil, math.MaxInt, err
	}
	return fields, r.penalty, nil
}

// readTail handles the bytes after the last field. CDR allows them. Unless they are padding, they are appended to fields,
// since the schema may be older than the publisher's.
func (r *rosReader) readTail(fields []model.Element) ([]model.Element, error) {
	tail := r.data[r.pos:]
	isZero := len(bytes.TrimLeft(tail, "\x00")) == 0
	switch {
	case r.isCDR && len(tail) < 4 && (isZero || len(r.data)%4 == 0):
		return fields, nil
	case !r.isCDR || len(fields) == 0: // a recorder writes an empty schema if it lacks the definition
		return nil, decodeErrorf("%d of its bytes are left over", len(tail))
	case isZero || r.extraPadding > 0 && len(tail) < r.extraPadding+4:
		r.penalty |= penaltyZeroTail
		return fields, nil
	}
	r.penalty, r.HadUnknown = r.penalty|penaltyUnknownTail, true
	fields = append(append(r.arena.Elements(len(fields) + 1)[:0], fields...), model.Element{Name: UnknownName})
	setArray(&fields[len(fields)-1], model.TypeUint8, tail)
	return fields, r.chargeElements(1)
}

func (r *rosReader) readHeader() error {
	const headerSize, plain, plain2, plain2AsInXTypes = 4, 0x00, 0x06, 0x10
	if len(r.data) < headerSize {
		return decodeErrorf("it is too short for a CDR header")
	}
	switch kind := binary.BigEndian.Uint16(r.data); kind &^ 1 {
	case plain:
		r.alignment = 8
	case plain2, plain2AsInXTypes:
		r.alignment, r.isVersion2 = 4, true
	default:
		return decodeErrorf("its header %#04x is not that of plain CDR", kind)
	}
	r.isBigEndian, r.data = r.data[1]&1 == 0, r.data[headerSize:]
	return nil
}

func truncatedError() error { return decodeErrorf("it ends too soon") }

// aligned returns the offset of the next value of size bytes.
func (r *rosReader) aligned(size int) int { return r.pos + -r.pos&(min(size, r.alignment)-1) }

// readNumbers returns count values of size bytes each, in little-endian order.
func (r *rosReader) readNumbers(count, size int) ([]byte, error) {
	start := r.pos
	if count > 0 {
		start = r.aligned(size)
	}
	if int64(count)*int64(size) > int64(len(r.data)-start) {
		return nil, truncatedError()
	}
	r.pos = start + count*size
	values := r.data[start:r.pos]
	if r.isBigEndian && size > 1 {
		values = r.arena.Copy(values)
		numeric.SwapBytes(values, size)
	}
	return values, nil
}

func (r *rosReader) readCount(maxCount int) (int, error) {
	start := r.aligned(4)
	if start+4 > len(r.data) {
		return 0, truncatedError()
	}
	r.pos = start + 4
	n := binary.LittleEndian.Uint32(r.data[start:])
	if r.isBigEndian {
		n = bits.ReverseBytes32(n)
	}
	if n >= 1<<31 || maxCount > 0 && int(n) > maxCount {
		return 0, decodeErrorf("the length %d is more than its type allows", n)
	}
	return int(n), nil
}

func (r *rosReader) readMessage(m *rosMessage) ([]model.Element, error) {
	if m.minSize == 0 {
		r.emptyStructs++
		if r.emptyStructs > maxEmptyStructs+len(r.data) {
			return nil, decodeErrorf("it has too many empty structures")
		}
	}
	if len(m.fields) == 0 && r.isCDR {
		_, err := r.readNumbers(1, 1) // DDS has no empty structures, so ROS 2 adds a byte
		return nil, err
	}
	fields, err := r.enter(len(m.fields))
	if err != nil {
		return nil, err
	}
	for i := range fields {
		f, e := &m.fields[i], &fields[i]
		e.Name = f.name
		start := r.aligned(f.plainSize)
		switch end := start + f.plainSize; {
		case f.plainSize > 0 && end <= len(r.data) && !r.isBigEndian: // as most fields are
			setValue(e, f.kind, r.data[start:end])
			r.pos = end
		case f.isArray:
			err = r.readArray(f, e)
		default:
			err = r.readValue(f, e)
		}
		if err != nil {
			return nil, codec.InElement(err, f.name)
		}
	}
	r.leave()
	return fields, nil
}

func (r *rosReader) readValue(f *rosField, e *model.Element) (err error) {
	var data []byte
	switch {
	case f.message != nil:
		fields, err := r.readMessage(f.message)
		setContainer(e, model.TypeStruct, f.message.name, fields)
		return err
	case f.isWide:
		data, err = r.readWideString(f.maxLength)
	case f.kind == model.TypeString:
		data, err = r.readString(f.maxLength)
	default:
		data, err = r.readPrimitives(1, f.kind)
	}
	setValue(e, f.kind, data)
	return err
}

func (r *rosReader) readPrimitives(count int, t model.Type) ([]byte, error) {
	data, err := r.readNumbers(count, t.Size())
	// ROS 1's bool is a plain byte in C++, so any value is valid there.
	if t == model.TypeBool && r.isCDR && !numeric.AreBools(data) {
		return nil, decodeErrorf("a bool is neither 0 nor 1")
	}
	return data, err
}

func (r *rosReader) readArray(f *rosField, e *model.Element) (err error) {
	end := -1
	if r.isVersion2 && !f.kind.IsNumeric() {
		if end, err = r.readCount(0); err != nil {
			return err
		}
		end += r.pos
	}
	count := f.length
	if count < 0 {
		if count, err = r.readCount(f.maxCount); err != nil {
			return err
		}
	}
	if f.kind.IsNumeric() {
		if count == 0 && f.kind.Size() == 8 {
			r.extraPadding += 8 // Fast DDS aligns the absent items in its estimate, which can misalign a later field too
		}
		data, err := r.readPrimitives(count, f.kind)
		setArray(e, f.kind, data)
		return err
	}
	if left := int64(len(r.data) - r.pos); int64(count)*f.minItemSize() > left || count > maxEmptyStructs+len(r.data) {
		return truncatedError()
	}
	items, err := r.enter(count)
	if err != nil {
		return err
	}
	for i := range items {
		r.arena.SetIndexName(&items[i].Name, i)
		if err := r.readValue(f, &items[i]); err != nil {
			return codec.InElement(err, items[i].Name)
		}
	}
	r.leave()
	if end >= 0 && end != r.pos {
		return decodeErrorf("a list is not of the size that it gives")
	}
	setContainer(e, model.TypeList, "", items)
	return nil
}

func (r *rosReader) readString(maxLength int) ([]byte, error) {
	size, err := r.readCount(0)
	if err != nil {
		return nil, err
	}
	text, err := r.readNumbers(size, 1)
	if err != nil || !r.isCDR || size == 0 {
		return text, err
	}
	if text[size-1] != 0 {
		return nil, decodeErrorf("a string lacks its final zero")
	}
	// Python's client counts characters, and C++'s bytes.
	if maxLength > 0 && utf8.RuneCount(text[:size-1]) > maxLength {
		return nil, decodeErrorf("a string is longer than its type allows")
	}
	return text[:size-1], nil
}

// readWideString returns a wstring as UTF-8.
func (r *rosReader) readWideString(maxLength int) ([]byte, error) {
	count, err := r.readCount(0)
	if err != nil {
		return nil, err
	}
	size := r.wide.unitSize
	units, err := r.readNumbers(count/r.wide.countedAs, size)
	if err != nil {
		return nil, err
	}
	text := r.scratch[:0]
	for ; len(units) > 0; units = units[size:] {
		c := rune(numeric.Uint(units[:size]))
		if utf16.IsSurrogate(c) && len(units) > size {
			units = units[size:]
			if c = utf16.DecodeRune(c, rune(numeric.Uint(units[:size]))); c == utf8.RuneError {
				c = -1
			}
		}
		if !utf8.ValidRune(c) {
			return nil, decodeErrorf("a wstring is not UTF-16")
		}
		if c == 0 {
			r.penalty |= penaltyNullCharacter
		} else if c < '\t' || c > '\r' && c < ' ' {
			r.penalty |= penaltyControlCharacter
		}
		text = utf8.AppendRune(text, c)
	}
	r.scratch = text
	if count%r.wide.countedAs != 0 || maxLength > 0 && utf8.RuneCount(text) > maxLength {
		return nil, decodeErrorf("a wstring is of a length that its type does not allow")
	}
	return r.arena.Copy(text), nil
}
