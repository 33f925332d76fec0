package fields

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// Finder finds one name in rows as they come, with no schema pass, by the rules for the names of columns.
// It sees a pod array of one as its item, and a structure of numbers as an array. Each goroutine needs its own.
type Finder struct {
	name   Name
	key    Key
	fields []string // what the name may be in the topic with that key
	isSet  bool

	walker
	record      *format.Record
	definitions int
	catalog     *robdef.Catalog
	parts       map[[2]string][]partOffsets // by a type and a path below it
	enums       map[[3]string]robdef.Enum
	found, item Value
	err         error
}

// NewFinder returns a Finder.
func NewFinder(name Name) *Finder { return &Finder{name: name} }

// Find returns nil if the row lacks the field. The result is valid until the next call. Its only error is [codec.ErrRequiresSequential].
func (f *Finder) Find(r *format.Record, e *model.Entry, row int) (*Value, error) {
	if key := KeyOf(e); key != f.key || !f.isSet {
		f.key, f.fields, f.isSet = key, f.name.FieldsIn(key.Name()), true
	}
	f.record, f.err = r, nil
	elements, wrapper := RowOf(e, row)
	for _, field := range f.fields {
		f.found.reset()
		if f.lead(field, wrapper) {
			return &f.found, nil
		}
		if own, isSecond := strings.CutSuffix(field, "~2"); isSecond && (isLead(own) || own == "") {
			field = own
		}
		if f.inObject(&f.found, elements, "", field) {
			return &f.found, f.err
		}
		if own, isRenamed := trimCaseSuffix(elements, field); isRenamed && f.inObject(&f.found, elements, "", own) {
			return &f.found, f.err
		}
	}
	return nil, f.err
}

// lead finds the columns that come from the message. time is in seconds since 1970.
func (f *Finder) lead(field string, wrapper *model.Element) bool {
	r, v := f.record, &f.found
	switch field {
	case "time":
		if t, timed := r.Time(); timed {
			v.setUint(numeric.Double, math.Float64bits(float64(t.Unix())+float64(t.Nanosecond())/1e9))
		}
	case "message":
		v.setUint(numeric.Int64, uint64(r.At.Message))
	case "sender":
		v.set(numeric.String, []byte(r.Sender().String()))
	case "index":
		return wrapper != nil && f.in(v, f.indexOf(wrapper), "", "")
	default:
		return false
	}
	return true
}

// inObject looks for a path among the fields of a structure of some type. A name may have dots of its own.
func (f *Finder) inObject(v *Value, elements []model.Element, typeName, path string) bool {
	var keys []string
	if strings.Contains(path, "~") {
		keys = slices.Clone(f.json.Keys(elements))
	}
	for i := range elements {
		key := elements[i].Name
		if keys != nil {
			key = keys[i]
		}
		rest, starts := strings.CutPrefix(path, key)
		if starts && (rest == "" || rest[0] == '.') {
			v.reset()
			if f.in(v, &elements[i], typeName, strings.TrimPrefix(rest, ".")) {
				return true
			}
		}
	}
	return false
}

// in looks for a path below e, which is a field of a structure of some type.
func (f *Finder) in(v *Value, e *model.Element, owner, path string) bool {
	if !e.WellFormed() {
		return false
	}
	switch form := f.value.of(e); {
	case form == voidForm:
		return path == ""
	case form == namedForm:
		return f.inNamed(v, e, path)
	case form == listForm && e.Type == model.TypePodArray && len(e.Children) == 1:
		return f.inStructure(v, &e.Children[0], e.TypeName, path)
	case form == listForm:
		return f.inList(v, e, path)
	case form == objectForm:
		return f.inStructure(v, e, e.TypeName, path)
	}
	return f.inLeaf(v, e, owner, path)
}

func (f *Finder) inStructure(v *Value, e *model.Element, typeName, path string) bool {
	if path != "" {
		if path == "label" && typeName == epicsEnum {
			if label := choiceOf(e); label != "" {
				v.set(numeric.String, []byte(label))
			}
			return true
		}
		return f.inObject(v, e.Children, typeName, path)
	}
	v.Element, v.IsList = e, true
	for i := range e.Children {
		child := &e.Children[i]
		if kind := numeric.Kind(child.Type); !isReal(kind) || len(child.Data) != kind.Size() {
			v.Clear()
			return true
		}
		v.add(numeric.Kind(child.Type), child.Data)
	}
	return true
}

// inList takes one value from each item. An empty list may have any path.
func (f *Finder) inList(v *Value, e *model.Element, path string) (found bool) {
	if v == &f.item {
		if path == "" { // a list in a list is JSON text, as in its column
			v.set(numeric.String, f.json.Value(nil, e))
		}
		return path == ""
	}
	items, shape := f.value.items, slices.Clone(f.value.shape)
	for i := range items {
		if len(shape) > 1 {
			i = columnMajor(shape, i)
		}
		f.item.reset()
		has := false
		if items[i].Type == model.TypePod {
			has = f.inStructure(&f.item, &items[i], e.TypeName, path)
		} else {
			has = f.in(&f.item, &items[i], "", path)
		}
		found, v.Items = found || has, append(v.Items, f.item.Element)
		if has && f.item.Len == 1 {
			v.add(f.item.Kind, f.item.Value(f.item.Kind, 0))
		} else {
			v.addNull()
		}
	}
	v.Valid, v.IsList, v.Shape = true, true, append(v.Shape, shape...)
	v.IsUnproven = len(items) == 0 && path != ""
	return found || path == "" || len(items) == 0
}

func (f *Finder) inLeaf(v *Value, e *model.Element, owner, path string) bool {
	own := &f.value
	switch {
	case path == "" || slices.Contains(getTypeSuffixes(own.kind), path):
		v.Kind, v.IsList = own.kind, own.isArray
		v.takeFrom(own, own.kind.Size())
	case isComplex(own.kind) && (path == "real" || path == "imag"):
		v.Kind, v.IsList = own.kind, own.isArray
		v.takeFrom(own, own.kind.Size())
		v.gather(own.kind.Part(), 2, []int{strings.Count(path, "imag")})
	case path == "shape" && len(own.shape) > 0:
		for _, length := range own.shape {
			v.add(numeric.Int64, binary.LittleEndian.AppendUint64(nil, uint64(length)))
		}
	case path == "label" && own.kind.IsInteger() && !own.isArray:
		enum := f.enumOf(owner, e.Name)
		if label := enum[int32(numeric.AsFloat(own.kind, own.data))]; label != "" {
			v.set(numeric.String, []byte(label))
		}
		return enum != nil
	default:
		return false
	}
	return true
}
