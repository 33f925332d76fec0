package v2

import (
	"encoding/binary"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// The sizes of a header, an entry and an element whose strings are all empty.
const minHeaderSize, minEntrySize, minElementSize = 64, 22, 16

var le = binary.LittleEndian

// Decoder decodes messages one after another, reusing its memory.
type Decoder struct {
	headerHook
	limits     model.Limits
	notices    notice.Once
	timestamps metaline.TimestampChecker
	arena      codec.Arena
	budget     codec.CountBudget
}

// NewDecoder returns a Decoder.
func NewDecoder(o Options) *Decoder {
	d := &Decoder{limits: o.Limits.WithDefaults(), notices: notice.Once{Warn: o.Warn}}
	d.headerHook = codec.NewRRHeaderHook(d, version, d.readHeader)
	return d
}

type headerHook = codec.HeaderHook

// FrameSize returns the size of the message at the start of data, or 0 if more bytes are needed. It also accepts a v4
// header, because a log may mix the versions.
func (*Decoder) FrameSize(data []byte, _ bool) (int64, error) { return codec.RRFrameSize(data) }

// Decode fills m from frame, which is exactly one message. m then aliases frame and the
// Decoder, and is valid until frame changes or Decode is called again; Clone it to keep it.
func (d *Decoder) Decode(frame []byte, m *model.Message) error {
	if err := codec.CheckRRFrame(frame, version); err != nil {
		return err
	}
	d.arena.Reset()
	d.budget = codec.NewCountBudget(d.limits, len(frame)/minElementSize)
	pos, count, err := d.readHeader(frame, m)
	if err != nil {
		return err
	}
	if err := d.budget.Reserve(pos, count, (len(frame)-pos)/minEntrySize, 0); err != nil {
		return err
	}
	m.Entries = d.arena.Entries(count)
	for i := range m.Entries {
		if pos, err = d.readEntry(frame, pos, &m.Entries[i]); err != nil {
			return codec.InEntry(err, i)
		}
	}
	d.timestamps.Check(m.Metadata, &d.notices)
	return codec.CheckEnd("message", pos, len(frame))
}

func (d *Decoder) readHeader(frame []byte, m *model.Message) (end, entries int, err error) {
	const idsOffset, endpointsOffset, namesOffset = 12, 44, 52
	end = int(le.Uint16(frame[codec.RRHeaderSize:]))
	if end < minHeaderSize || end > len(frame) {
		return 0, 0, codec.SizeFieldError("header", idsOffset, uint32(end), len(frame))
	}
	b := frame[:end]
	m.Sender, m.Receiver = uuid.UUID(b[idsOffset:]), uuid.UUID(b[idsOffset+16:])
	m.SenderEndpoint, m.ReceiverEndpoint = le.Uint32(b[endpointsOffset:]), le.Uint32(b[endpointsOffset+4:])
	sender, pos := readString(b, namesOffset)
	receiver, pos := readString(b, pos)
	metadata, pos := readString(b, pos)
	if err := codec.CheckEnd("header", pos+6, end); err != nil {
		return 0, 0, err
	}
	d.arena.SetName(&m.SenderName, sender)
	d.arena.SetName(&m.ReceiverName, receiver)
	metadata, x := splitExtras(metadata, true)
	m.Metadata, m.Priority, m.Unreliable, m.Extended = metadata, x.priority, x.unreliable, x.extended
	m.ID, m.ResID = le.Uint16(b[pos+2:]), le.Uint16(b[pos+4:])
	return end, int(le.Uint16(b[pos:])), nil
}

func (d *Decoder) readEntry(b []byte, pos int, e *model.Entry) (int, error) {
	end, ok := readEndOffset(b, pos, minEntrySize)
	if !ok {
		return 0, sizeError("entry", b, pos)
	}
	b = b[:end]
	e.Type = model.EntryType(le.Uint16(b[pos+4:]))
	path, pos := readString(b, pos+8)
	member, requestOffset := readString(b, pos)
	metadata, pos := readString(b, requestOffset+6)
	if pos+2 > end {
		return 0, codec.CheckEnd("entry", pos+2, end)
	}
	d.arena.SetName(&e.Path, path)
	d.arena.SetName(&e.Member, member)
	e.Request, e.Error = le.Uint32(b[requestOffset:]), model.ErrorCode(le.Uint16(b[requestOffset+4:]))
	metadata, x := splitExtras(metadata, false)
	e.Metadata, e.Extended = metadata, x.extended
	var err error
	e.Elements, err = d.readElements(b, pos+2, uint32(le.Uint16(b[pos:])), 1)
	return end, err
}

// readElements reads count elements, which must exactly fill b[pos:].
func (d *Decoder) readElements(b []byte, pos int, count uint32, depth int) ([]model.Element, error) {
	if err := d.budget.Reserve(pos, int(count), (len(b)-pos)/minElementSize, depth); err != nil {
		return nil, err
	}
	elements := d.arena.Elements(int(count))
	for i := range elements {
		end, ok := readEndOffset(b, pos, minElementSize)
		if !ok {
			return nil, sizeError("element", b, pos)
		}
		if d.readPlainLeaf(b[pos:end:end], &elements[i]) {
			pos = end
			continue
		}
		if err := d.readElement(b[:end], pos+4, &elements[i], depth); err != nil {
			return nil, codec.InElement(err, elements[i].Name)
		}
		pos = end
	}
	if pos != len(b) {
		return nil, codec.CheckEnd("container", pos, len(b))
	}
	return elements, nil
}

// readPlainLeaf is the fast path for a valid primitive without a type name or metadata. It reports false for any other element.
func (d *Decoder) readPlainLeaf(element []byte, e *model.Element) bool {
	const nameOffset, afterName = 6, minElementSize - 6
	nameEnd := nameOffset + int(le.Uint16(element[4:]))
	if nameEnd+afterName > len(element) {
		return false
	}
	fields := (*[afterName]byte)(element[nameEnd:]) // the type, two lengths and the count
	if le.Uint32(fields[2:]) != 0 {
		return false
	}
	e.Type, e.Data = model.Type(le.Uint16(fields[:])), element[nameEnd+afterName:]
	if !codec.DataFits(e, le.Uint32(fields[6:])) {
		return false
	}
	e.TypeName, e.Children, e.Metadata, e.Extended = "", nil, nil, nil
	d.arena.SetName(&e.Name, element[nameOffset:nameEnd])
	return true
}

// readElement reads the element in b[pos:], where pos follows its size field.
func (d *Decoder) readElement(b []byte, pos int, e *model.Element, depth int) error {
	name, typeOffset := readString(b, pos)
	typeName, pos := readString(b, typeOffset+2)
	metadata, pos := readString(b, pos)
	d.arena.SetName(&e.Name, name)
	if pos+4 > len(b) {
		return codec.CheckEnd("element", pos+4, len(b))
	}
	d.arena.SetName(&e.TypeName, typeName)
	e.Type, e.Metadata, e.Extended = model.Type(le.Uint16(b[typeOffset:])), nil, nil
	if len(metadata) > 0 {
		metadata, x := splitExtras(metadata, false)
		e.Metadata, e.Extended = metadata, x.extended
	}
	count := le.Uint32(b[pos:])
	pos += 4
	if !e.Type.IsContainer() {
		e.Data, e.Children = b[pos:len(b):len(b)], nil
		if !codec.DataFits(e, count) {
			return codec.DataSizeError(e, count, pos)
		}
		return nil
	}
	children, err := d.readElements(b, pos, count, depth+1)
	e.Data, e.Children = nil, children
	if e.Type == model.TypeLegacyMultiDim && err == nil {
		codec.UpgradeMultiDim(e, &d.arena, &d.notices)
	}
	return err
}

// readString reads a length-prefixed string. If b is too short, next exceeds len(b), so that one check covers several fields.
func readString(b []byte, pos int) (s []byte, next int) {
	if pos+2 > len(b) {
		return nil, pos + 2
	}
	if next = pos + 2 + int(le.Uint16(b[pos:])); next > len(b) {
		return nil, next
	}
	return b[pos+2 : next : next], next
}

// readEndOffset reads a size field that includes itself, and returns the end offset of the entry or element.
func readEndOffset(b []byte, pos int, minSize uint32) (end int, ok bool) {
	if len(b)-pos < 4 {
		return 0, false
	}
	size := le.Uint32(b[pos:])
	return pos + int(size), size >= minSize && uint64(size) <= uint64(len(b)-pos)
}

func sizeError(part string, b []byte, pos int) error {
	if len(b)-pos < 4 {
		return codec.CheckEnd("container", pos+4, len(b))
	}
	return codec.SizeFieldError(part, pos, le.Uint32(b[pos:]), len(b)-pos)
}
