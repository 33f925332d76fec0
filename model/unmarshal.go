package model

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"
)

// Unmarshal stores the value of e in what v points to. The result shares no memory with e. A nil e gives [ErrNotFound].
//
//	Go type          takes
//	a number         one number of any type, if no value changes
//	bool, string     one bool, a string
//	slice, array     an array of numbers, a list, a pod array or named arrays. An array's length must be the same
//	nested slices    a multi-dim array, where v[i][j] is item (i, j). A flat slice takes it in column-major order
//	struct           a structure, a map or one pod. A struct of numbers takes a named array: see [Unmarshaler]
//	map              either kind of map, or a structure. Its keys are strings or integers
//	time.Time        a TimeSpec, TimeSpec2, TimeSpec3 or DateTimeUTC, an EPICS time_t, or a stamp of ROS or protobuf
//	pointer          nil for void, and otherwise what it points to. A slice or a map also becomes nil for void
//	Element          a copy
//	any              a number, a slice of numbers, a string, []any, map[string]any or nil
//
// A struct's exported field takes the element that its tag names, as in `rr:"joint_position"`, or else the one with
// its own name. Failing an exact match, case and underscores do not count. The tag `rr:"-"` leaves a field alone. The
// fields of an embedded struct count as the outer one's, as in package json.
//
// Elements without a field are ignored, and fields without an element are set to zero. It is an error if there are
// elements and no field matches any. Slices, maps and pointers are filled in place, so reading the same structure into
// the same struct allocates only for changed strings and for maps.
//
// An error gives the path and both types. v may then be partly set.
func Unmarshal(e *Element, v any) error { return standardUnmarshaler.Unmarshal(e, v) }

// Unmarshal is the function [Unmarshal], with the named arrays that u knows.
func (u *Unmarshaler) Unmarshal(e *Element, v any) error {
	if e == nil {
		return ErrNotFound
	}
	into, err := pointerTarget(v)
	if err != nil {
		return err
	}
	return u.read(e, into, 0).inElement(e.Name).asError()
}

// UnmarshalElements is [Unmarshal] for a structure with these fields, such as the elements of an [Entry].
func UnmarshalElements(elements []Element, v any) error {
	return standardUnmarshaler.UnmarshalElements(elements, v)
}

// UnmarshalElements is the function [UnmarshalElements], with the named arrays that u knows.
func (u *Unmarshaler) UnmarshalElements(elements []Element, v any) error {
	into, err := pointerTarget(v)
	if err != nil {
		return err
	}
	if isPlainStruct(into.Type()) { // avoids allocating the element
		err := u.readFields(elements, into, 0)
		return err.withTypes("cannot read %s into Go type %v", &Element{Type: TypeStruct}, into.Type()).asError()
	}
	return u.read(&Element{Type: TypeStruct, Children: elements}, into, 0).asError()
}

func pointerTarget(v any) (reflect.Value, error) {
	pointer := reflect.ValueOf(v)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return pointer, fmt.Errorf("cannot read into Go type %T: expected a non-nil pointer", v)
	}
	return pointer.Elem(), nil
}

func (u *Unmarshaler) read(e *Element, v reflect.Value, depth int) *mismatch {
	err := u.readValue(e, v, depth+1)
	if err != nil {
		return err.withTypes("cannot read %s into Go type %v", e, v.Type())
	}
	return nil
}

func (u *Unmarshaler) readValue(e *Element, v reflect.Value, depth int) *mismatch {
	switch kind := v.Kind(); {
	case depth > maxRecursionDepth:
		return depthMismatch()
	case !e.WellFormed():
		return mismatchf("the element is not well formed")
	case numericTypes[kind] != TypeVoid && e.Type.IsNumeric() && e.Len() == 1:
		return spanOf(v, numericTypes[kind], 1).store(e.Data, e.Type)
	case kind == reflect.Struct && v.Type() == elementType:
		copied, err := copyOf(e)
		*v.Addr().Interface().(*Element) = copied
		return err
	case e.Type == TypeVoid && (kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map || kind == reflect.Interface):
		v.SetZero()
	case e.Type == TypeVoid:
		return mismatchf("only a pointer can be void")
	case kind == reflect.Pointer:
		return u.read(e, pointee(v), depth)
	case kind == reflect.Interface && v.NumMethod() == 0:
		return u.readAny(e, v, depth)
	case kind == reflect.String && e.Type == TypeString:
		if v.String() != string(e.Data) {
			v.SetString(string(e.Data))
		}
	case kind == reflect.Struct && v.Type() == timeType:
		t, err := readTime(e)
		*v.Addr().Interface().(*time.Time) = t
		return err
	case kind == reflect.Map && hasFields(e.Type):
		return u.readMap(e.Children, v, depth)
	case kind == reflect.Struct && hasFields(e.Type):
		return u.readFields(e.Children, v, depth)
	case (kind == reflect.Struct || kind == reflect.Map) && e.Type == TypePodArray:
		if len(e.Children) != 1 {
			return mismatchf("it has %d pods", len(e.Children))
		}
		return u.read(&e.Children[0], v, depth).inElement(e.Children[0].Name)
	default:
		return u.readArray(e, v, depth)
	}
	return nil
}

func hasFields(t Type) bool {
	return t == TypeStruct || t == TypePod || t == TypeStringMap || t == TypeInt32Map
}

func copyOf(e *Element) (Element, *mismatch) {
	if isTooDeep(e, 0) {
		return Element{}, depthMismatch()
	}
	return e.Clone(), nil
}

func isTooDeep(e *Element, depth int) bool {
	for i := 0; i < len(e.Children) && depth <= maxRecursionDepth; i++ {
		if isTooDeep(&e.Children[i], depth+1) {
			return true
		}
	}
	return depth > maxRecursionDepth
}

func (u *Unmarshaler) readFields(elements []Element, v reflect.Value, depth int) *mismatch {
	s := structOf(v.Type())
	if s.err != nil {
		return mismatchf("%v", s.err)
	}
	var buffer [48]*Element
	found := buffer[:]
	if len(s.fields) > len(buffer) {
		found = make([]*Element, len(s.fields))
	}
	s.match(elements, found)
	if len(elements) > 0 && v.NumField() > 0 && !slices.ContainsFunc(found[:len(s.fields)], func(e *Element) bool { return e != nil }) {
		return mismatchf("no exported field matches any of its elements: %s", listNames(elements))
	}
	for i := range s.fields {
		field, exists := s.fields[i].getValue(v, found[i] != nil)
		if found[i] != nil {
			if err := u.read(found[i], field, depth); err != nil {
				return err.inElement(found[i].Name)
			}
		} else if exists {
			field.SetZero()
		}
	}
	return nil
}

func (u *Unmarshaler) readMap(items []Element, v reflect.Value, depth int) *mismatch {
	if v.IsNil() {
		v.Set(reflect.MakeMapWithSize(v.Type(), len(items)))
	}
	v.Clear()
	for i := range items {
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if !setKey(key, items[i].Name) {
			return mismatchf("the name is not a valid key of Go type %v", key.Type()).inElement(items[i].Name)
		}
		if v.MapIndex(key).IsValid() {
			return mismatchf("the key is repeated").inElement(items[i].Name)
		}
		if err := u.read(&items[i], value, depth); err != nil {
			return err.inElement(items[i].Name)
		}
		v.SetMapIndex(key, value)
	}
	return nil
}

func setKey(key reflect.Value, name string) bool {
	switch {
	case key.Kind() == reflect.String:
		key.SetString(name)
		return true
	case key.CanInt():
		n, err := strconv.ParseInt(name, 10, key.Type().Bits())
		key.SetInt(n)
		return err == nil
	case key.CanUint():
		n, err := strconv.ParseUint(name, 10, key.Type().Bits())
		key.SetUint(n)
		return err == nil
	}
	return false
}

var goTypes = [...]any{
	TypeDouble: float64(0), TypeSingle: float32(0), TypeInt8: int8(0), TypeUint8: uint8(0), TypeInt16: int16(0), TypeUint16: uint16(0),
	TypeInt32: int32(0), TypeUint32: uint32(0), TypeInt64: int64(0), TypeUint64: uint64(0),
	TypeString: "", TypeCDouble: complex128(0), TypeCSingle: complex64(0), TypeBool: false,
}

func (u *Unmarshaler) readAny(e *Element, v reflect.Value, depth int) *mismatch {
	var t reflect.Type
	g, err := arrayViewOf(e)
	switch {
	case e.Type == TypeString || e.IsScalar():
		t = reflect.TypeOf(goTypes[e.Type])
	case hasFields(e.Type):
		t = reflect.TypeFor[map[string]any]()
	case err != nil:
		return err
	default:
		t = reflect.TypeFor[any]()
		if g.numbers != nil {
			t = reflect.TypeOf(goTypes[g.numbers.Type])
		}
		rank := max(len(g.dims)/4, 1)
		if e.Type == TypeNamedMultiDim {
			rank++
		}
		for range min(rank, maxDims) {
			t = reflect.SliceOf(t)
		}
	}
	value := reflect.New(t).Elem()
	if err := u.read(e, value, depth); err != nil {
		return err
	}
	v.Set(value)
	return nil
}
