package v4

import (
	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
)

// The sizes of a table row, an entry and an element without any optional field.
const minRowSize, minEntrySize, minElementSize = 2, 5, 5

// Decoder decodes messages one after another, reusing its memory.
type Decoder struct {
	headerHook
	limits     model.Limits
	notices    notice.Once
	timestamps metaline.TimestampChecker
	arena      codec.Arena
	codes      stringTable
	budget     codec.CountBudget
	expanded   int // total size of the strings that this message's codes expand to
}

// NewDecoder returns a Decoder.
func NewDecoder(o Options) *Decoder {
	d := &Decoder{limits: o.Limits.WithDefaults(), notices: notice.Once{Warn: o.Warn}}
	d.headerHook = codec.NewRRHeaderHook(d, version, d.readHeader)
	return d
}

type headerHook = codec.HeaderHook

// FrameSize returns the size of the message at the start of data, or 0 if more bytes are needed. It also accepts a v2
// header, because a log may mix the versions.
func (*Decoder) FrameSize(data []byte, _ bool) (int64, error) { return codec.RRFrameSize(data) }

// Decode fills m from frame, which is exactly one message. m then aliases frame and the
// Decoder, and is valid until frame changes or Decode is called again; Clone it to keep it.
func (d *Decoder) Decode(frame []byte, m *model.Message) error {
	if err := codec.CheckRRFrame(frame, version); err != nil {
		return err
	}
	d.arena.Reset()
	d.budget, d.expanded, d.codes.active = codec.NewCountBudget(d.limits, len(frame)/minElementSize), 0, false
	pos, count, err := d.readHeader(frame, m)
	if err != nil {
		return err
	}
	if count > maxEntries {
		return codec.ErrorAt(pos, "%d entries are more than the format's %d", count, maxEntries)
	}
	if err := d.budget.Reserve(pos, int(count), (len(frame)-pos)/minEntrySize, 0); err != nil {
		return err
	}
	m.Entries = d.arena.Entries(int(count))
	for i := range m.Entries {
		if pos, err = d.readEntry(frame, pos, &m.Entries[i]); err != nil {
			return codec.InEntry(err, i)
		}
	}
	d.timestamps.Check(m.Metadata, &d.notices)
	return codec.CheckEnd("message", pos, len(frame))
}

func (d *Decoder) readHeader(frame []byte, m *model.Message) (end int, entries uint32, err error) {
	size, pos := readUint(frame, codec.RRHeaderSize)
	if int64(size) <= int64(pos) || int64(size) > int64(len(frame)) {
		return 0, 0, codec.SizeFieldError("header", codec.RRHeaderSize, size, len(frame))
	}
	b := frame[:size]
	flags, pos := readByte(b, pos)
	*m = model.Message{SenderName: m.SenderName, ReceiverName: m.ReceiverName, Unreliable: flags&isUnreliable != 0}
	if flags&hasRouting != 0 {
		if pos += 32; pos <= len(b) {
			m.Sender, m.Receiver = uuid.UUID(b[pos-32:]), uuid.UUID(b[pos-16:])
		}
	}
	sender, pos := readTextIf(flags&hasRouting, b, pos)
	receiver, pos := readTextIf(flags&hasRouting, b, pos)
	d.arena.SetName(&m.SenderName, sender)
	d.arena.SetName(&m.ReceiverName, receiver)
	if flags&hasEndpoints != 0 {
		m.SenderEndpoint, pos = readUint(b, pos)
		m.ReceiverEndpoint, pos = readUint(b, pos)
	}
	if flags&hasPriority != 0 {
		m.Priority, pos = readUint16(b, pos)
	}
	if flags&hasHeaderMetadata != 0 {
		m.Metadata, pos = readText(b, pos)
		m.ID, pos = readUint16(b, pos)
		m.ResID, pos = readUint16(b, pos)
	}
	if flags&hasTable != 0 {
		if pos, err = d.readLocalTable(b, pos); err != nil {
			return 0, 0, err
		}
	}
	entries = 1
	if flags&hasEntryCount != 0 {
		entries, pos = readUint(b, pos)
	}
	m.Extended, pos = readTextIf(flags&hasExtended, b, pos)
	return pos, entries, codec.CheckEnd("header", pos, len(b))
}

func (d *Decoder) readLocalTable(b []byte, countOffset int) (next int, err error) {
	rows, pos := readUint(b, countOffset)
	if pos > len(b) {
		return pos, nil
	}
	tableBudget := codec.NewCountBudget(d.limits, len(b))
	if err := tableBudget.Reserve(pos, int(rows), (len(b)-pos)/minRowSize, 0); err != nil {
		return 0, err
	}
	return d.codes.read(b, countOffset, pos, rows, &d.arena), nil
}

func (d *Decoder) readEntry(b []byte, start int, e *model.Entry) (end int, err error) {
	size, pos := readUint(b, start)
	if end = start + int(size); end <= pos || end > len(b) {
		return 0, codec.SizeFieldError("entry", start, size, len(b)-start)
	}
	b = b[:end]
	flags, pos := readByte(b, pos)
	entryType, pos := readUint16(b, pos)
	if pos, err = d.readName(&e.Path, flags&hasPathText, flags&hasPathCode, b, pos); err != nil {
		return 0, err
	}
	if pos, err = d.readName(&e.Member, flags&hasMemberText, flags&hasMemberCode, b, pos); err != nil {
		return 0, err
	}
	var errorCode uint16
	e.Request = 0
	if flags&hasRequest != 0 {
		e.Request, pos = readUint(b, pos)
	}
	if flags&hasError != 0 {
		errorCode, pos = readUint16(b, pos)
	}
	e.Type, e.Error = model.EntryType(entryType), model.ErrorCode(errorCode)
	e.Metadata, pos = readTextIf(flags&hasEntryMetadata, b, pos)
	e.Extended, pos = readTextIf(flags&hasExtended, b, pos)
	count, pos := readUint(b, pos)
	if pos > end {
		return 0, codec.CheckEnd("entry", pos, end)
	}
	e.Elements, err = d.readElements(b, pos, count, 1)
	return end, err
}

// readElements reads count elements, which must exactly fill b[pos:].
func (d *Decoder) readElements(b []byte, pos int, count uint32, depth int) ([]model.Element, error) {
	if err := d.budget.Reserve(pos, int(count), (len(b)-pos)/minElementSize, depth); err != nil {
		return nil, err
	}
	elements := d.arena.Elements(int(count))
	for i := range elements {
		if size := d.readPlainLeaf(b[pos:], &elements[i]); size > 0 {
			pos += size
			continue
		}
		size, flagsOffset := readUint(b, pos)
		end := pos + int(size)
		if end <= flagsOffset || end > len(b) {
			return nil, codec.SizeFieldError("element", pos, size, len(b)-pos)
		}
		if err := d.readElement(b[:end], flagsOffset, &elements[i], depth); err != nil {
			return nil, codec.InElement(err, elements[i].Name)
		}
		pos = end
	}
	if pos != len(b) {
		return nil, codec.CheckEnd("container", pos, len(b))
	}
	return elements, nil
}

// readPlainLeaf is the fast path for a short, valid primitive that has only a name. It returns the size of the element at
// the start of b, or 0 for any other element.
func (d *Decoder) readPlainLeaf(b []byte, e *model.Element) (size int) {
	const nameOffset, typeAndCount = 2, 3
	if len(b) <= nameOffset {
		return 0
	}
	size, flags, nameEnd := int(b[0]), b[1], nameOffset+1
	if flags == hasNameText {
		nameEnd += int(b[nameOffset])
	} else if flags != hasNameCode {
		return 0
	}
	if size >= uint16Follows || size > len(b) || b[nameOffset] >= uint16Follows || nameEnd+typeAndCount > size {
		return 0
	}
	fields := (*[typeAndCount]byte)(b[nameEnd:])
	e.Type, e.Data = model.Type(le.Uint16(fields[:])), b[nameEnd+typeAndCount:size:size]
	if fields[2] >= uint16Follows || !codec.DataFits(e, uint32(fields[2])) {
		return 0
	}
	if flags == hasNameText {
		d.arena.SetName(&e.Name, b[nameOffset+1:nameEnd])
	} else if name, ok := d.codes.lookup(uint32(b[nameOffset])); ok && len(name) <= d.limits.MaxMessageSize-d.expanded {
		e.Name, d.expanded = name, d.expanded+len(name)
	} else {
		return 0
	}
	e.TypeName, e.Children, e.Metadata, e.Extended = "", nil, nil, nil
	return size
}

// readElement reads the element in b[pos:], where pos follows its size field.
func (d *Decoder) readElement(b []byte, pos int, e *model.Element, depth int) (err error) {
	flags, pos := readByte(b, pos)
	if flags&hasNumber != 0 {
		pos, err = d.readNumberedName(&e.Name, flags, b, pos)
	} else {
		pos, err = d.readName(&e.Name, flags&hasNameText, flags&hasNameCode, b, pos)
	}
	if err != nil {
		return err
	}
	elementType, pos := readUint16(b, pos)
	e.Type, e.Metadata, e.Extended = model.Type(elementType), nil, nil
	if flags < hasTypeNameText {
		e.TypeName = ""
	} else {
		if pos, err = d.readName(&e.TypeName, flags&hasTypeNameText, flags&hasTypeNameCode, b, pos); err != nil {
			return err
		}
		e.Metadata, pos = readTextIf(flags&hasElementMetadata, b, pos)
		e.Extended, pos = readTextIf(flags&hasExtended, b, pos)
	}
	count, pos := readUint(b, pos)
	if pos > len(b) {
		return codec.CheckEnd("element", pos, len(b))
	}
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

// readName reads a string that is stored as text, as a code, as both or as neither. The text takes precedence.
func (d *Decoder) readName(name *string, asText, asCode byte, b []byte, pos int) (next int, err error) {
	if asText != 0 || asCode == 0 {
		text, next := readTextIf(asText, b, pos)
		d.arena.SetName(name, text)
		if asCode != 0 {
			_, next = readUint(b, next)
		}
		return next, nil
	}
	code, next := readUint(b, pos)
	text, ok := d.codes.lookup(code)
	*name = text
	if !ok {
		*name = ""
		return 0, codec.ErrorAt(pos, "string code %d is in neither the default table nor the message's own", code)
	}
	if d.expanded += len(text); d.expanded > d.limits.MaxMessageSize {
		return 0, codec.LimitErrorAt(pos, model.LimitMessageSize, d.limits.MaxMessageSize)
	}
	return next, nil
}

func (d *Decoder) readNumberedName(name *string, flags byte, b []byte, pos int) (next int, err error) {
	var textName string
	if flags&(hasNameText|hasNameCode) != 0 {
		if pos, err = d.readName(name, flags&hasNameText, flags&hasNameCode, b, pos); err != nil {
			return 0, err
		}
		textName = *name
	}
	n, next := readInt(b, pos)
	d.arena.SetIndexName(name, int(n))
	if textName != "" && textName != *name {
		d.notices.Report("an element has both a name and a number; the number was kept and the name dropped")
	}
	return next, nil
}
