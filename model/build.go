package model

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/rrconv/rrconv/internal/metaline"
)

// Number is a Go type that has a numeric element type. Plain int has none: choose a width.
type Number interface {
	float64 | float32 | int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 |
		complex128 | complex64 | bool
}

// Void returns an element without a value.
func Void(name string) Element { return Element{Name: name} }

// String returns a text element.
func String(name, value string) Element {
	return Element{Name: name, Type: TypeString, Data: []byte(value)}
}

// Numbers returns one number, or an array of them. The values are copied.
func Numbers[T Number](name string, values ...T) Element {
	data, _ := binary.Append(nil, binary.LittleEndian, values) // every Number has a fixed size
	return Element{Name: name, Type: typeOf[T](), Data: data}
}

// Array is like [Numbers], but one value stays an array in the formats that distinguish the two.
func Array[T Number](name string, values []T) Element {
	e := Numbers(name, values...)
	if len(values) == 1 {
		e.Metadata = Metadata(metaline.ArrayLine)
	}
	return e
}

// Struct returns a structure of a qualified type, such as "com.example.Pose".
func Struct(name, typeName string, fields ...Element) Element {
	return Element{Name: name, Type: TypeStruct, TypeName: typeName, Children: fields}
}

// StringMap returns a map whose keys are the names of the items.
func StringMap(name string, items ...Element) Element {
	return Element{Name: name, Type: TypeStringMap, Children: items}
}

// Int32Map returns a map whose keys are the names of the items, which must be decimal numbers.
func Int32Map(name string, items ...Element) Element {
	return Element{Name: name, Type: TypeInt32Map, Children: items}
}

// List returns a list. The items are renamed to their indexes.
func List(name string, items ...Element) Element {
	return Element{Name: name, Type: TypeList, Children: nameByIndex(items)}
}

// Pod returns one item for [PodArray] or [PodMultiDim].
func Pod(fields ...Element) Element { return Element{Type: TypePod, Children: fields} }

// PodArray returns an array of pods of a qualified type.
func PodArray(name, typeName string, pods ...Element) Element {
	return Element{Name: name, Type: TypePodArray, TypeName: typeName, Children: nameByIndex(pods)}
}

// NamedArray returns named arrays of a qualified type, given as their concatenated numbers.
func NamedArray[T Number](name, typeName string, values ...T) Element {
	array := Numbers("array", values...)
	return Element{Name: name, Type: TypeNamedArray, TypeName: typeName, Children: []Element{array}}
}

// MultiDim returns a multi-dim array. The values are column-major: the first index varies fastest.
func MultiDim[T Number](name string, dims []uint32, values []T) Element {
	return withDims(name, TypeMultiDim, dims, Numbers("array", values...))
}

// Matrix returns a multi-dim array in which element (i, j) is rows[i][j].
// It panics if the rows differ in length.
func Matrix[T Number](name string, rows ...[]T) Element {
	var columns int
	if len(rows) > 0 {
		columns = len(rows[0])
	}
	values := make([]T, len(rows)*columns)
	for i, row := range rows {
		if len(row) != columns {
			panic("model.Matrix: rows differ in length")
		}
		for j, value := range row {
			values[i+j*len(rows)] = value
		}
	}
	return MultiDim(name, []uint32{uint32(len(rows)), uint32(columns)}, values)
}

// PodMultiDim returns a multi-dim array of pods, given in column-major order.
func PodMultiDim(name, typeName string, dims []uint32, pods ...Element) Element {
	return withDims(name, TypePodMultiDim, dims, PodArray("array", typeName, pods...))
}

// NamedMultiDim returns a multi-dim array of named arrays, given as their concatenated numbers in column-major order.
func NamedMultiDim[T Number](name, typeName string, dims []uint32, values []T) Element {
	return withDims(name, TypeNamedMultiDim, dims, NamedArray("array", typeName, values...))
}

func withDims(name string, t Type, dims []uint32, array Element) Element {
	return Element{Name: name, Type: t, TypeName: array.TypeName, Children: []Element{Numbers("dims", dims...), array}}
}

func nameByIndex(items []Element) []Element {
	items = slices.Clone(items)
	for i := range items {
		items[i].Name = strconv.Itoa(i)
	}
	return items
}

func typeOf[T Number]() Type {
	switch any((*T)(nil)).(type) {
	case *float64:
		return TypeDouble
	case *float32:
		return TypeSingle
	case *int8:
		return TypeInt8
	case *uint8:
		return TypeUint8
	case *int16:
		return TypeInt16
	case *uint16:
		return TypeUint16
	case *int32:
		return TypeInt32
	case *uint32:
		return TypeUint32
	case *int64:
		return TypeInt64
	case *uint64:
		return TypeUint64
	case *complex128:
		return TypeCDouble
	case *complex64:
		return TypeCSingle
	}
	return TypeBool
}
