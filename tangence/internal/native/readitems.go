package native

import (
	"errors"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const (
	// partDepth is the depth of an item's parts: inside the item, inside the list of definitions.
	partDepth = 3
	// maxOuterLevels limits the recursion, since the depth restarts in each item.
	maxOuterLevels = 1 << 15
)

// The parts of each item. The first names the kind of item where type names are left out.
var (
	classParts     = &definition{name: classType, fields: []string{"class", "id", "members", "smash_keys"}}
	structParts    = &definition{name: structType, fields: []string{"struct", "id", "fields", "types"}}
	constructParts = &definition{name: constructType, fields: []string{"object", "class", "smashed"}}
)

// readItem reads an item that precedes a value at depth. Items are listed in the order in which they end.
func (r *Reader) readItem(depth int) error {
	r.useTables()
	var parts *definition
	var read func(*Reader, []model.Element) (synthetic bool, err error)
	switch r.frame[r.pos] {
	case classLeader:
		parts, read = classParts, (*Reader).readClass
	case structLeader:
		parts, read = structParts, (*Reader).readStruct
	case constructLeader:
		parts, read = constructParts, (*Reader).readConstruct
	default:
		return codec.ErrorAt(r.pos, "the leader 0x%02x is not a known item", r.frame[r.pos])
	}
	if r.outer > maxOuterLevels {
		return codec.ErrorAt(r.pos, "items are nested more than %d levels deep", maxOuterLevels)
	}
	values := r.arena.Elements(len(parts.fields))
	for i, name := range parts.fields {
		values[i] = model.Element{Name: name}
	}
	outer, inClass := r.outer, r.inClass
	r.pos, r.outer, r.inClass = r.pos+1, r.outer+depth, false
	if err := r.chargeElements(1+len(values), partDepth); err != nil {
		return err
	}
	synthetic, err := read(r, values)
	if located, ok := errors.AsType[*model.DecodeError](err); ok {
		located.Path = "" // an item is no part of the value that it precedes
	}
	if err != nil {
		return err
	}
	r.outer, r.inClass = outer, inClass
	if !synthetic {
		item := model.Element{Type: model.TypeStruct, TypeName: parts.name, Children: values}
		r.arena.SetIndexName(&item.Name, len(r.items))
		r.items = append(r.items, item)
	}
	return nil
}

// readNameAndID reads the two values that start a class or a struct.
func (r *Reader) readNameAndID(parts []model.Element) (*definition, error) {
	name, err := r.readString("the name in a definition", partDepth)
	if err != nil {
		return nil, err
	}
	parts[0].Type, parts[0].Data = model.TypeString, name
	id, err := r.readID(&parts[1], "the id in a definition", partDepth)
	return &definition{id: id, name: string(name)}, err
}

// readStrings reads into e a value that must be a list of strings.
func (r *Reader) readStrings(e *model.Element) ([]string, error) {
	start := r.pos
	if err := r.readValue(e, partDepth); err != nil {
		return nil, err
	}
	texts, ok := asStrings(e)
	if !ok {
		return nil, codec.ErrorAt(start, "the %s of a definition are not a list of strings", e.Name)
	}
	return texts, nil
}

func asStrings(e *model.Element) ([]string, bool) {
	texts := make([]string, len(e.Children))
	for i := range e.Children {
		if e.Children[i].Type != model.TypeString {
			return nil, false
		}
		texts[i] = string(e.Children[i].Data)
	}
	return texts, e.Type == model.TypeList
}

func (r *Reader) readStruct(parts []model.Element) (synthetic bool, err error) {
	d, err := r.readNameAndID(parts)
	if err != nil {
		return false, err
	}
	if d.fields, err = r.readStrings(&parts[2]); err != nil {
		return false, err
	}
	if _, err = r.readStrings(&parts[3]); err != nil {
		return false, err
	}
	return isSynthetic(d.id), r.define(&r.tables.structs, d)
}

func (r *Reader) readClass(parts []model.Element) (synthetic bool, err error) {
	d, err := r.readNameAndID(parts)
	if err != nil {
		return false, err
	}
	r.inClass = true
	if err := r.readValue(&parts[2], partDepth); err != nil {
		return false, err
	}
	if d.fields, err = r.readStrings(&parts[3]); err != nil {
		return false, err
	}
	return isSynthetic(d.id), r.define(&r.tables.classes, d)
}

func (r *Reader) define(t *table, d *definition) error {
	if isFixed(d.id) {
		return nil
	}
	if err := t.define(d); err != nil {
		return codec.ErrorAt(r.pos, "%w", err)
	}
	return nil
}

// readConstruct names the class and the smashed values. If the stream has no class that fits, they stay
// a number and a list.
func (r *Reader) readConstruct(parts []model.Element) (synthetic bool, err error) {
	class, smashed := &parts[1], &parts[2]
	if _, err := r.readID(&parts[0], "the object in a construct", partDepth); err != nil {
		return false, err
	}
	id, err := r.readID(class, "the class in a construct", partDepth)
	if err != nil {
		return false, err
	}
	d := r.tables.classes.withID(id)
	kind, count, start, err := r.readLeader(partDepth)
	switch {
	case err != nil:
		return false, err
	case kind != kindList:
		return false, codec.ErrorAt(start, "the smashed values of a construct are not a list")
	case d == nil || len(d.fields) != count:
		return isFixed(id) && count == 0, r.readList(smashed, count, partDepth)
	}
	class.Type, class.Data = model.TypeString, r.concat(d.name)
	smashed.Type = model.TypeStringMap
	if smashed.Children, err = r.allocateChildren(count, partDepth); err != nil {
		return false, err
	}
	return false, r.readFields(smashed.Children, d, partDepth+1)
}
