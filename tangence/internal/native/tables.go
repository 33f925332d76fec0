package native

import (
	"fmt"

	"github.com/rrconv/rrconv/model"
)

// The bounds of the struct table, and of the class table.
const (
	maxDefinitions = 1 << 15
	maxTableBytes  = 16 << 20
	bytesPerField  = 16
)

// definition is what later messages need of a struct or a class. A class's fields are its smash keys.
type definition struct {
	id     uint64
	name   string
	fields []string
}

func (d *definition) size() int {
	if d == nil {
		return 0
	}
	size := len(d.name)
	for _, field := range d.fields {
		size += bytesPerField + len(field)
	}
	return size
}

// matchesNames reports whether values have just the names of d's fields, in order.
func (d *definition) matchesNames(values []model.Element) bool {
	same := d != nil && len(d.fields) == len(values)
	for i := 0; same && i < len(values); i++ {
		same = values[i].Name == d.fields[i]
	}
	return same
}

// builtin is a struct that every peer knows, and the model types that its fields can have.
type builtin struct {
	definition
	signatures []string
	types      []model.Type
}

var builtins = []builtin{
	{definition{1, "Tangence.Class", []string{"methods", "events", "properties", "superclasses"}},
		[]string{"dict(any)", "dict(any)", "dict(any)", "list(str)"},
		[]model.Type{model.TypeStringMap, model.TypeStringMap, model.TypeStringMap, model.TypeList}},
	{definition{2, "Tangence.Method", []string{"arguments", "returns"}},
		[]string{"list(str)", "str"}, []model.Type{model.TypeList, model.TypeString}},
	{definition{3, "Tangence.Event", []string{"arguments"}},
		[]string{"list(str)"}, []model.Type{model.TypeList}},
	{definition{4, "Tangence.Property", []string{"dimension", "type", "smashed"}},
		[]string{"int", "str", "bool"}, []model.Type{model.TypeUint8, model.TypeString, model.TypeBool}},
}

var classStruct, eventStruct, propertyStruct = &builtins[0], &builtins[2], &builtins[3]

// builtinByID knows each built-in struct by its own id and by the alias that the writer may give it.
func builtinByID(id uint64) *builtin {
	if id > firstSynthetic {
		id -= firstSynthetic
	}
	if id == 0 || id > uint64(len(builtins)) {
		return nil
	}
	return &builtins[id-1]
}

func (b *builtin) matchesTypes(values []model.Element) bool {
	same := len(values) == len(b.types)
	for i := 0; same && i < len(values); i++ {
		same = values[i].Type == b.types[i]
	}
	return same
}

// undoMap is a map whose changes since the last commit can be rolled back. A zero value means no entry.
type undoMap[K, V comparable] struct {
	values  map[K]V
	journal []replaced[K, V]
}

type replaced[K, V comparable] struct {
	key K
	old V
}

func (u *undoMap[K, V]) set(key K, value V) {
	u.journal = append(u.journal, replaced[K, V]{key, u.values[key]})
	u.put(key, value)
}

func (u *undoMap[K, V]) put(key K, value V) {
	var none V
	switch {
	case value == none:
		delete(u.values, key)
	case u.values == nil:
		u.values = map[K]V{key: value}
	default:
		u.values[key] = value
	}
}

// endTransaction commits or rolls back the changes since the previous call.
func (u *undoMap[K, V]) endTransaction(commit bool) {
	for i := len(u.journal) - 1; i >= 0 && !commit; i-- {
		u.put(u.journal[i].key, u.journal[i].old)
	}
	clear(u.journal)
	u.journal = u.journal[:0]
}

// table holds the structs, or the classes, that a stream has defined.
type table struct {
	byID             undoMap[uint64, *definition]
	byName           undoMap[string, *definition]
	size, sizeBefore int
}

func (t *table) withID(id uint64) *definition  { return t.byID.values[id] }
func (t *table) named(name string) *definition { return t.byName.values[name] }

func (t *table) define(d *definition) error {
	old := t.withID(d.id)
	t.size += d.size() - old.size()
	if old == nil && len(t.byID.values) >= maxDefinitions || t.size > maxTableBytes {
		return fmt.Errorf("a stream may define %d structs and as many classes, each with %d bytes of names in all",
			maxDefinitions, maxTableBytes)
	}
	if old != nil && t.named(old.name) == old {
		t.byName.set(old.name, nil)
	}
	t.byID.set(d.id, d)
	t.byName.set(d.name, d)
	return nil
}

func (t *table) endTransaction(commit bool) {
	t.byID.endTransaction(commit)
	t.byName.endTransaction(commit)
	if !commit {
		t.size = t.sizeBefore
	}
	t.sizeBefore = t.size
}

type tables struct{ structs, classes table }

func (t *tables) endTransaction(commit bool) {
	t.structs.endTransaction(commit)
	t.classes.endTransaction(commit)
}
