package model

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"time"
)

// Marshal returns v as an element, which shares no memory with it. [Unmarshal] reads it back.
//
//	Go type          becomes
//	number, bool     that type. int and uint have the size that they have in Go
//	slice, array     an array of numbers, as from [Array], or else a list. Nested Go arrays of numbers are a multi-dim array
//	struct           a structure, with the fields that Unmarshal reads
//	map              a string map or an int32 map, in the order of its keys
//	time.Time        a RobotRaconteur.TimeSpec
//	pointer, any     void if nil, and otherwise what it holds
//	Element          a copy
//
// A field without a name in its tag is written in snake case: JointPosition as "joint_position". Options after the
// name give what a node needs to accept a value. On a slice, a map or a pointer they apply to the items.
//
//	struct=NAME      a structure of this qualified type. Without it, the name is that of the Go type
//	pod=NAME         a pod array. One struct is an array of one
//	namedarray=NAME  a named array, of all the numbers in the value, which must be of one type. See [Unmarshaler] for their order
//	multidim         a multi-dim array, from nested slices of equal lengths
//
// A blank field gives its struct's options for every use:
//
//	type Vector3 struct {
//		_       struct{} `rr:",namedarray=com.robotraconteur.geometry.Vector3"`
//		X, Y, Z float64
//	}
//
// A time can also be namedarray=com.robotraconteur.datetime.TimeSpec3, if it has microsecond resolution, or a struct of
// the type time_t, builtin_interfaces/Time, time or google.protobuf.Timestamp.
func Marshal(name string, v any) (Element, error) {
	e, err := write(reflect.ValueOf(&v).Elem(), tagOptions{}, 0)
	if err != nil {
		return Element{}, err.inElement(name).asError()
	}
	e.Name = name
	return e, nil
}

// MarshalElements returns the fields of a struct, or the items of a map, as [Marshal] writes them. They can be the elements of an [Entry].
func MarshalElements(v any) ([]Element, error) {
	e, err := write(reflect.ValueOf(&v).Elem(), tagOptions{}, 0)
	if e.Type == TypePodArray && len(e.Children) == 1 {
		e = e.Children[0]
	}
	switch {
	case err != nil:
		return nil, err.asError()
	case !hasFields(e.Type):
		return nil, fmt.Errorf("cannot write Go type %T as elements: it is %v, which has no fields", v, e.Type)
	}
	return e.Children, nil
}

// dereference follows pointers and interfaces, and returns an addressable value. For nil it returns the invalid Value.
func dereference(v reflect.Value) (reflect.Value, *mismatch) {
	for hops := 0; v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface; hops++ {
		if hops > maxRecursionDepth {
			return v, depthMismatch()
		}
		v = v.Elem()
	}
	if !v.IsValid() || v.CanAddr() {
		return v, nil
	}
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied, nil
}

// write converts v to an unnamed element.
func write(v reflect.Value, f tagOptions, depth int) (e Element, err *mismatch) {
	v, err = dereference(v)
	if err == nil && v.IsValid() {
		e, err = writeValue(v, f, depth+1)
	}
	if err != nil && err.types == "" {
		err.types = fmt.Sprintf("cannot write Go type %v as %s", v.Type(), f.describe())
	}
	return e, err
}

func (f tagOptions) describe() string {
	switch {
	case f.multiDim:
		return "a multi-dim array"
	case f.kind != TypeVoid:
		return f.kind.String() + " " + f.typeName
	}
	return "an element"
}

// forCell returns f with the defaults of cell, if that is a struct or a pointer to one.
func (f tagOptions) forCell(cell reflect.Type) tagOptions {
	if cell.Kind() == reflect.Pointer {
		cell = cell.Elem()
	}
	if f.kind == TypeVoid && isPlainStruct(cell) {
		info := structOf(cell)
		f.kind, f.typeName = info.kind, info.typeName
	}
	return f
}

func writeValue(v reflect.Value, f tagOptions, depth int) (Element, *mismatch) {
	t := v.Type()
	cell, rank := cellOf(t)
	f = f.forCell(cell)
	isGrid := f.kind == TypePod || f.kind == TypeNamedArray || numericType(cell) != TypeVoid
	switch {
	case depth > maxRecursionDepth:
		return Element{}, depthMismatch()
	case t == timeType:
		return writeTime(v.Interface().(time.Time), f)
	case t == elementType:
		return copyOf(v.Addr().Interface().(*Element))
	case t.Kind() == reflect.Map:
		return writeMap(v, f, depth)
	case isGrid && rank > 0 && (f.multiDim || rank > 1 && isAllArrays(t)):
		return writeMultiDim(v, f, depth)
	case rank > 1 || rank == 1 && !isGrid && !f.multiDim:
		return writeList(v, f, depth)
	case isGrid && rank == 1 && numericType(cell) != TypeVoid:
		return writeNumbers([]reflect.Value{v}, cell, f)
	case isGrid && rank == 1:
		_, cells, err := flattenCells(v, 1)
		if err != nil {
			return Element{}, err
		}
		return writeCells(cells, cell, f, depth)
	case f.multiDim:
		return Element{}, mismatchf("a multi-dim array requires numbers, pods or named arrays")
	case isGrid:
		return writeCells([]reflect.Value{v}, t, f, depth)
	case t.Kind() == reflect.Struct:
		fields, err := writeFields(v, depth)
		return Struct("", cmp.Or(f.typeName, goName(t)), fields...), err
	case t.Kind() == reflect.String && f.kind == TypeVoid:
		return String("", v.String()), nil
	}
	return Element{}, mismatchf("")
}

func goName(t reflect.Type) string {
	if t.Name() == "" {
		return "struct"
	}
	return t.String()
}

func isAllArrays(t reflect.Type) bool {
	for t.Kind() == reflect.Array {
		t = t.Elem()
	}
	return t.Kind() != reflect.Slice
}

func writeFields(v reflect.Value, depth int) (fields []Element, _ *mismatch) {
	s := structOf(v.Type())
	if s.err != nil {
		return nil, mismatchf("%v", s.err)
	}
	for i := range s.fields {
		f := &s.fields[i]
		value, exists := f.getValue(v, false)
		if !exists {
			continue
		}
		e, err := write(value, f.tagOptions, depth)
		if err != nil {
			return nil, err.inElement(f.name)
		}
		e.Name = f.name
		fields = append(fields, e)
	}
	return fields, nil
}

// item is a value of a Go map or slice, with the name that its element has.
type item struct {
	name  string
	value reflect.Value
}

// itemsOfMap returns the items sorted by key, and the map type for those keys.
func itemsOfMap(v reflect.Value) (items []item, t Type, _ *mismatch) {
	key := reflect.Zero(v.Type().Key())
	t = TypeInt32Map
	if key.Kind() == reflect.String {
		t = TypeStringMap
	} else if !key.CanInt() && !key.CanUint() {
		return nil, t, mismatchf("its keys are neither strings nor integers")
	}
	for key, value := range v.Seq2() {
		switch {
		case t == TypeStringMap:
			items = append(items, item{key.String(), value})
		case key.CanInt() && key.Int() == int64(int32(key.Int())):
			items = append(items, item{strconv.FormatInt(key.Int(), 10), value})
		case key.CanUint() && key.Uint() <= math.MaxInt32:
			items = append(items, item{strconv.FormatUint(key.Uint(), 10), value})
		default:
			return nil, t, mismatchf("the key %v does not fit int32", key)
		}
	}
	slices.SortFunc(items, func(a, b item) int {
		if t == TypeStringMap {
			return cmp.Compare(a.name, b.name)
		}
		x, _ := strconv.Atoi(a.name)
		y, _ := strconv.Atoi(b.name)
		return cmp.Compare(x, y)
	})
	return items, t, nil
}

func numberedItems(values []reflect.Value) []item {
	items := make([]item, len(values))
	for i, value := range values {
		items[i] = item{strconv.Itoa(i), value}
	}
	return items
}

// writeItems returns an element for each item, under its name.
func writeItems(items []item, writeOne func(i int) (Element, *mismatch)) ([]Element, *mismatch) {
	var elements []Element
	for i, it := range items {
		e, err := writeOne(i)
		if err != nil {
			return nil, err.inElement(it.name)
		}
		e.Name = it.name
		elements = append(elements, e)
	}
	return elements, nil
}

func writeMap(v reflect.Value, f tagOptions, depth int) (e Element, err *mismatch) {
	var items []item
	if items, e.Type, err = itemsOfMap(v); err == nil {
		e.Children, err = writeItems(items, func(i int) (Element, *mismatch) { return write(items[i].value, f, depth) })
	}
	return e, err
}

func writeList(v reflect.Value, f tagOptions, depth int) (Element, *mismatch) {
	_, cells, err := flattenCells(v, 1)
	if err != nil {
		return Element{}, err
	}
	items, err := writeItems(numberedItems(cells), func(i int) (Element, *mismatch) { return write(cells[i], f, depth) })
	return Element{Type: TypeList, Children: items}, err
}
