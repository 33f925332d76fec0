package model

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/numeric"
)

// Set gives e the value v. It keeps the name, the type, the type's name and the metadata of e and of all within it, so
// v needs no tags for those. v is of a Go type that [Unmarshal] could read e into. A nil e gives [ErrNotFound].
//
//   - Numbers are converted to the element's type, if no value changes. An array, a list and a map may change their lengths.
//   - A structure keeps the fields that a struct or a map lacks. A field that the structure lacks is an error, unless it is nil.
//   - Named arrays keep their width. Plain numbers must be as many as before, or a multiple; structs may be any number.
//   - A multi-dim array takes its dims from nested slices. A flat slice is column-major, and keeps them.
//   - A new item of a list or a map takes the type that the old ones share, and is otherwise as from [Marshal].
//   - No element becomes void, and a void accepts only nil.
//
// After an error e is unchanged. Set never writes to the memory that e pointed to.
func Set(e *Element, v any) error {
	if e == nil {
		return ErrNotFound
	}
	changed, err := setter{}.set(e, reflect.ValueOf(&v).Elem(), tagOptions{})
	if err == nil {
		*e = changed
	}
	return err.inElement(e.Name).asError()
}

type setter struct {
	depth int
	// isNew is set if the old element is only a prototype, whose values must not be copied.
	isNew bool
}

func (s setter) set(old *Element, v reflect.Value, f tagOptions) (Element, *mismatch) {
	e, t := *old, v.Type()
	v, err := dereference(v)
	if v.IsValid() {
		t = v.Type()
	}
	if s.isNew {
		e.Metadata, e.Extended = nil, nil
	}
	s.depth++
	switch {
	case err != nil:
	case s.depth > maxRecursionDepth:
		err = depthMismatch()
	case !old.WellFormed():
		err = mismatchf("the element is not well formed")
	case old.Type == TypeVoid && isNil(v):
	case old.Type == TypeVoid || !v.IsValid():
		err = mismatchf("that would change its type; assign what Marshal returns instead")
	default:
		err = s.change(&e, v, f)
	}
	return e, err.withTypes("cannot set %s from Go type %v", old, t)
}

func isNil(v reflect.Value) bool {
	return !v.IsValid() || (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.IsNil()
}

// change replaces the data or the children of e.
func (s setter) change(e *Element, v reflect.Value, f tagOptions) (err *mismatch) {
	switch t := v.Type(); {
	case t == elementType:
		other := v.Addr().Interface().(*Element)
		if other.Type != e.Type || other.TypeName != e.TypeName || isTooDeep(other, 0) {
			return mismatchf("that is %s", typeText(other))
		}
		copied := other.Clone()
		e.Data, e.Children = copied.Data, copied.Children
	case t == timeType && !isTooDeep(e, 0):
		*e, err = setTime(e, v.Interface().(time.Time))
	case e.Type == TypeString && t.Kind() == reflect.String:
		e.Data = []byte(v.String())
	case t.Kind() == reflect.Map && (e.Type == TypeStringMap || e.Type == TypeInt32Map):
		items, keys, err := itemsOfMap(v)
		if err != nil {
			return err
		}
		if keys == TypeStringMap && e.Type == TypeInt32Map {
			return mismatchf("its keys are integers")
		}
		return s.changeItems(e, items, f)
	case hasFields(e.Type) && (isPlainStruct(t) || t.Kind() == reflect.Map):
		return s.changeFields(e, v)
	case e.Type == TypeMultiDim || e.Type == TypePodMultiDim || e.Type == TypeNamedMultiDim:
		return s.changeMultiDim(e, v)
	case e.Type == TypeList && !isSequence(t):
		return mismatchf("")
	case isSequence(t) && (numericType(t.Elem()) == TypeVoid || e.Type == TypeList):
		_, cells, err := flattenCells(v, 1)
		if err != nil {
			return err
		}
		return s.changeCells(e, cells, t.Elem(), f)
	default:
		return s.changeCells(e, []reflect.Value{v}, t, f)
	}
	return err
}

func (s setter) changeFields(e *Element, v reflect.Value) *mismatch {
	var items []item
	var known *goStruct
	found := make([]*Element, 0, len(e.Children))
	e.Children = slices.Clone(e.Children)
	if v.Kind() == reflect.Map {
		var err *mismatch
		if items, _, err = itemsOfMap(v); err != nil {
			return err
		}
		for _, it := range items {
			found = append(found, e.Child(it.name))
		}
	} else {
		known = structOf(v.Type())
		if known.err != nil {
			return mismatchf("%v", known.err)
		}
		found = make([]*Element, len(known.fields))
		known.match(e.Children, found)
		for i := range known.fields {
			value, _ := known.fields[i].getValue(v, false)
			items = append(items, item{known.fields[i].name, value})
		}
	}

	changed := 0
	for i, it := range items {
		if found[i] == nil {
			if value, _ := dereference(it.value); !isNil(value) {
				return mismatchf("it has no field %s", humanize.QuoteName(it.name))
			}
			continue
		}
		var f tagOptions
		if known != nil {
			f = known.fields[i].tagOptions
		}
		field, err := s.set(found[i], it.value, f)
		if err != nil {
			return err.inElement(found[i].Name)
		}
		*found[i], changed = field, changed+1
	}
	if s.isNew && changed < len(e.Children) {
		return mismatchf("a new item needs all %d fields", len(e.Children))
	}
	return nil
}

// changeItems replaces the items of a list, a map or a pod array.
func (s setter) changeItems(e *Element, items []item, f tagOptions) (err *mismatch) {
	old, prototype := make(map[string]*Element, len(e.Children)), (*Element)(nil)
	for i := range e.Children {
		old[e.Children[i].Name] = &e.Children[i]
	}
	if len(e.Children) > 0 && e.Children[0].Type != TypeVoid && !slices.ContainsFunc(e.Children, func(c Element) bool {
		return c.Type != e.Children[0].Type || c.TypeName != e.Children[0].TypeName
	}) {
		prototype = &e.Children[0]
	}
	isPods := e.Type == TypePodArray
	e.Children, err = writeItems(items, func(i int) (Element, *mismatch) {
		switch same := old[items[i].name]; {
		case same != nil && !s.isNew:
			return s.set(same, items[i].value, f)
		case prototype != nil:
			return setter{s.depth, true}.set(prototype, items[i].value, f)
		case isPods:
			pods, err := writeCells([]reflect.Value{items[i].value}, nil, tagOptions{kind: TypePod}, s.depth)
			if err != nil {
				return pods, err
			}
			return pods.Children[0], nil
		}
		return write(items[i].value, f, s.depth)
	})
	return err
}

// changeCells replaces what a flat array holds with values of one Go type.
func (s setter) changeCells(e *Element, cells []reflect.Value, t reflect.Type, f tagOptions) (err *mismatch) {
	if e.Type == TypeList || e.Type == TypePodArray {
		return s.changeItems(e, numberedItems(cells), f)
	}
	g, err := arrayViewOf(e)
	if err != nil {
		return err
	}
	isPlain := numericType(t) != TypeVoid || isSequence(t) && numericType(t.Elem()) != TypeVoid && len(cells) == 1
	width := widthOf(t)
	if !isPlain && (!g.isNamed || width == 0 || t == timeType && (e.TypeName != timeSpec3 || g.numbers.Type != TypeInt64)) {
		return mismatchf("")
	}
	before, array := g.numbers.Len(), *g.numbers
	if !isPlain && before%width != 0 {
		return mismatchf("its %d numbers are not a multiple of the Go type's %d", before, width)
	}
	if array.Data, err = joinNumbers(cells, array.Type, g.typeName); err != nil {
		return err
	}
	switch after := array.Len(); {
	case !g.isNamed && before == 1 && after != 1 && !array.isMarkedAsArray() || before == after:
	case !g.isNamed && after == 1 && isSequence(t):
		array.Metadata = array.Metadata.With(metaline.Array, "")
	case !g.isNamed:
		array.Metadata = array.Metadata.Without(metaline.Array)
	case isPlain && (before == 0 || after%before != 0):
		return mismatchf("it has %d numbers, so %d may not be complete named arrays; give a slice of structs", before, after)
	}
	if g.isNamed {
		e.Children = []Element{array}
	} else {
		*e = array
	}
	return nil
}

func (s setter) changeMultiDim(e *Element, v reflect.Value) *mismatch {
	g, err := arrayViewOf(e)
	if err != nil {
		return err
	}
	_, given := cellOf(v.Type())
	rank := len(g.dims) / 4
	if given != 1 && given != rank && (given != rank+1 || !g.isNamed) {
		return mismatchf("it has %d dimensions", rank)
	}
	isFlat := given == 1 && (rank > 1 || g.isNamed && numericType(v.Type().Elem()) != TypeVoid)
	dims, cells, err := flattenCells(v, min(given, rank))
	if err != nil {
		return err
	}
	t := v.Type()
	for range min(given, rank) {
		t = t.Elem()
	}
	e.Children = slices.Clone(e.Children)
	array, before := e.Child("array"), len(g.items)+g.numbers.Len()
	if g.isNamed && !isFlat {
		err = changeNamedCells(array, cells, t, before/int(max(numeric.Product(g.dims), 1)))
	} else {
		err = s.changeCells(array, cells, t, tagOptions{})
	}
	if err != nil {
		return err
	}
	if !isFlat {
		e.Child("dims").Data = Numbers("", dims...).Data
	} else if now, _ := arrayViewOf(array); len(now.items)+now.numbers.Len() != before {
		return mismatchf("a flat slice must be as long as the array")
	}
	return nil
}

// changeNamedCells sets one named array from each of cells. width is the number of values in each, or 0 if e is empty.
func changeNamedCells(e *Element, cells []reflect.Value, t reflect.Type, width int) (err *mismatch) {
	if widthOf(t) == 0 && (t.Kind() != reflect.Slice || numericType(t.Elem()) == TypeVoid) || t == timeType && e.TypeName != timeSpec3 {
		return mismatchf("")
	}
	array := *e.Child("array")
	array.Data = nil
	for i := range cells {
		data, err := joinNumbers(cells[i:i+1], array.Type, e.TypeName)
		width = cmp.Or(width, len(data)/array.Type.Size())
		if err != nil {
			return err
		}
		if len(data) != width*array.Type.Size() {
			return mismatchf("each of its named arrays has %d numbers", width)
		}
		array.Data = append(array.Data, data...)
	}
	e.Children = []Element{array}
	return nil
}
