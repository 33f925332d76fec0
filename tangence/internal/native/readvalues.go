package native

import (
	"bytes"
	"encoding/binary"
	"strings"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const undefinedNotice = "a record cites a struct that this direction of the connection does not define: its fields are numbered"

// readLeader reads any items, and then the leader of a value at a depth. The leader starts at start.
func (r *Reader) readLeader(depth int) (kind leaderKind, size, start int, err error) {
	for r.pos < len(r.frame) && kindOf(r.frame[r.pos]) == kindItem {
		if err := r.readItem(depth); err != nil {
			return 0, 0, 0, err
		}
	}
	start = r.pos
	if kind, size, r.pos = parseLeader(r.frame, r.pos); r.pos > len(r.frame) {
		return 0, 0, 0, codec.ErrorAt(len(r.frame), "the payload ends where a value is expected")
	}
	return kind, size, start, nil
}

// readValue sets every field of e but its name.
func (r *Reader) readValue(e *model.Element, depth int) error {
	kind, size, start, err := r.readLeader(depth)
	if err != nil {
		return err
	}
	e.TypeName, e.Data, e.Children, e.Metadata, e.Extended = "", nil, nil, nil, nil
	switch kind {
	case kindNumber:
		return r.readNumber(e, size, start)
	case kindString:
		e.Type = model.TypeString
		e.Data, err = r.readBytes(size)
		r.Recorder.Locate(e.Data, r.pos-size, size, nil)
		return err
	case kindList:
		return r.readList(e, size, depth)
	case kindDict:
		return r.readDict(e, size, depth)
	case kindObject:
		return r.readObject(e, size, depth)
	case kindRecord:
		return r.readRecord(e, size, depth)
	}
	return codec.ErrorAt(start, "the leader 0x%02x is not a known type", r.frame[start])
}

func (r *Reader) readBytes(size int) ([]byte, error) {
	if left := len(r.frame) - r.pos; size > left {
		return nil, codec.ErrorAt(r.pos, "a value of %d bytes has only %d left in the payload", size, left)
	}
	r.pos += size
	return r.frame[r.pos-size : r.pos : r.pos], nil
}

func (r *Reader) readNumber(e *model.Element, size, start int) error {
	s, ok := parseSubtype(size)
	if !ok {
		return codec.ErrorAt(start, "%d is not a number subtype", size)
	}
	if _, err := r.readBytes(s.Width()); err != nil {
		return err
	}
	// An overlong leader ends with the subtype too.
	r.setFromRun(e, s, 1, r.frame[r.pos-s.Width()-1:])
	if r.Recorder.On() && r.pos-s.Width()-1 == start {
		r.recordRun(e, s, start)
	}
	return nil
}

// setFromRun sets e from a run, and reports false if that is none.
func (r *Reader) setFromRun(e *model.Element, s numberSubtype, count int, run []byte) bool {
	data := r.arena.Bytes(count * s.Type().Size())
	if !readRun(data, s, run) {
		return false
	}
	e.Type, e.Data = s.Type(), data
	if s == subtypeFloat16 {
		e.Metadata = r.concat(float16Line)
	}
	return true
}

func (r *Reader) recordRun(e *model.Element, s numberSubtype, start int) {
	r.Recorder.Locate(e.Data, start, r.pos-start, func(data, run []byte) bool { return readRun(data, s, run) })
}

// allocateChildren allocates the count values that a leader declares, for a parent at depth.
func (r *Reader) allocateChildren(count, depth int) ([]model.Element, error) {
	// Each value takes at least one byte, so nested leaders cannot all claim the same bytes.
	if count > len(r.frame)-r.pos || count > len(r.frame)-r.claimed {
		return nil, codec.ErrorAt(r.pos, "%d values cannot fit in the rest of the payload", count)
	}
	r.claimed += count
	if err := r.chargeElements(count, depth+1); err != nil {
		return nil, err
	}
	return r.arena.Elements(count), nil
}

// readList makes numbers of one subtype an array, and anything else a list.
func (r *Reader) readList(e *model.Element, count, depth int) (err error) {
	if s, ok := peekRunSubtype(r.frame[r.pos:], count); ok && r.setFromRun(e, s, count, r.frame[r.pos:]) {
		start := r.pos
		r.pos += count * (1 + s.Width())
		if r.Recorder.On() {
			r.recordRun(e, s, start)
		}
		markArray(e, &r.arena)
		return nil
	}
	e.Type = model.TypeList
	if e.Children, err = r.allocateChildren(count, depth); err != nil {
		return err
	}
	if err := r.readIndexed(e.Children, depth+1); err != nil {
		return err
	}
	JoinNumbers(e, &r.arena) // only overlong leaders or items may have kept them from being a run
	return nil
}

func markArray(e *model.Element, arena *codec.Arena) {
	if len(e.Data) == e.Type.Size() {
		arena.MarkArray(e)
	}
}

// JoinNumbers turns a list into an array if its items are numbers of one subtype.
func JoinNumbers(list *model.Element, arena *codec.Arena) {
	items := list.Children
	isUniform := len(items) > 0
	for i := 0; isUniform && i < len(items); i++ {
		isUniform = items[i].Type == items[0].Type && items[i].IsScalar() && bytes.Equal(items[i].Metadata, items[0].Metadata)
	}
	if !isUniform {
		return
	}
	list.Type, list.Metadata, list.Children = items[0].Type, items[0].Metadata, nil
	list.Data = arena.Bytes(len(items) * list.Type.Size())[:0]
	for i := range items {
		list.Data = append(list.Data, items[i].Data...)
	}
	markArray(list, arena)
}

// readIndexed reads values that are named by their positions.
func (r *Reader) readIndexed(values []model.Element, depth int) error {
	for i := range values {
		r.arena.SetIndexName(&values[i].Name, i)
		if err := r.readValue(&values[i], depth); err != nil {
			return codec.InElement(err, values[i].Name)
		}
	}
	return nil
}

// readFields reads the values that a definition names.
func (r *Reader) readFields(values []model.Element, d *definition, depth int) error {
	for i := range values {
		values[i].Name = d.fields[i]
		if err := r.readValue(&values[i], depth); err != nil {
			return codec.InElement(err, d.fields[i])
		}
	}
	return r.chargeNames(d)
}

func (r *Reader) readDict(e *model.Element, count, depth int) (err error) {
	e.Type = model.TypeStringMap
	if e.Children, err = r.allocateChildren(count, depth); err != nil {
		return err
	}
	for i := range e.Children {
		child := &e.Children[i]
		key, err := r.readString("a dict's key", depth+1)
		if err != nil {
			return err
		}
		r.arena.SetName(&child.Name, key)
		if err := r.readValue(child, depth+1); err != nil {
			return codec.InElement(err, child.Name)
		}
	}
	return nil
}

// readString reads a value that must be a string.
func (r *Reader) readString(what string, depth int) ([]byte, error) {
	kind, size, start, err := r.readLeader(depth)
	if err != nil {
		return nil, err
	}
	if kind != kindString {
		return nil, codec.ErrorAt(start, "%s is not a string", what)
	}
	return r.readBytes(size)
}

// readID reads into e a value that must be an integer and not negative.
func (r *Reader) readID(e *model.Element, what string, depth int) (uint64, error) {
	kind, size, start, err := r.readLeader(depth)
	*e = (model.Element{Name: e.Name})
	if err == nil && kind == kindNumber {
		err = r.readNumber(e, size, start)
	}
	id, ok := asID(e)
	if err == nil && !ok {
		err = codec.ErrorAt(start, "%s is not a non-negative integer", what)
	}
	return id, err
}

func (r *Reader) readObject(e *model.Element, size, depth int) error {
	if size == 0 {
		e.Type = model.TypeVoid
		return nil
	}
	if size != objectIDSize {
		return codec.ErrorAt(r.pos, "an object's id takes %d bytes, not %d", objectIDSize, size)
	}
	id, err := r.readBytes(size)
	if err != nil {
		return err
	}
	data := binary.LittleEndian.AppendUint32(r.arena.Bytes(size)[:0], binary.BigEndian.Uint32(id))
	e.Type, e.TypeName, e.Children = model.TypeStruct, objectType, r.arena.Elements(1)
	e.Children[0] = model.Element{Name: "object", Type: model.TypeUint32, Data: data}
	return r.chargeElements(1, depth+1)
}

func (r *Reader) readRecord(e *model.Element, count, depth int) error {
	r.useTables()
	id, err := r.readID(new(model.Element), "a record's struct id", depth)
	if err != nil {
		return err
	}
	e.Type = model.TypeStruct
	if e.Children, err = r.allocateChildren(count, depth); err != nil {
		return err
	}
	// Real peers also number their own structs from 1, but still use those ids for the built-in structs in classes.
	d, b := r.tables.structs.withID(id), builtinByID(id)
	if b != nil && (r.inClass || id > firstSynthetic) {
		d = &b.definition
	}
	if d == nil || len(d.fields) != count {
		return r.readUndefinedRecord(e, id, depth)
	}
	e.TypeName = d.name
	if strings.HasPrefix(d.name, typePrefix) {
		e.Metadata = r.concat(recordLine)
	}
	return r.readFields(e.Children, d, depth+1)
}

// readUndefinedRecord reads a record whose struct was defined in the other direction, unless it matches a built-in struct.
func (r *Reader) readUndefinedRecord(e *model.Element, id uint64, depth int) error {
	if err := r.readIndexed(e.Children, depth+1); err != nil {
		return err
	}
	if b := builtinByID(id); b != nil && b.matchesTypes(e.Children) {
		e.TypeName = b.name
		for i, name := range b.fields {
			e.Children[i].Name = name
		}
		return nil
	}
	r.notices.Report(undefinedNotice)
	r.setNumbered(&e.TypeName, undefinedType, id)
	return nil
}
