package model

import (
	"encoding/binary"
	"reflect"
	"slices"
	"strconv"
	"unsafe"

	"github.com/rrconv/rrconv/internal/numeric"
)

// Numbers are copied to and from Go values as bytes, because package reflect converts a float32 through float64, which
// changes some NaNs.

var numericTypes = [reflect.UnsafePointer + 1]Type{
	reflect.Bool: TypeBool, reflect.Float32: TypeSingle, reflect.Float64: TypeDouble,
	reflect.Complex64: TypeCSingle, reflect.Complex128: TypeCDouble,
	reflect.Int8: TypeInt8, reflect.Int16: TypeInt16, reflect.Int32: TypeInt32, reflect.Int64: TypeInt64,
	reflect.Uint8: TypeUint8, reflect.Uint16: TypeUint16, reflect.Uint32: TypeUint32, reflect.Uint64: TypeUint64,
	reflect.Int:  TypeInt32 + (TypeInt64-TypeInt32)*(strconv.IntSize/64),
	reflect.Uint: TypeUint32 + (TypeUint64-TypeUint32)*(strconv.IntSize/64),
}

// numericType returns the element type for t, or TypeVoid if t is neither a number nor a bool.
func numericType(t reflect.Type) Type { return numericTypes[t.Kind()] }

// numberSpan is the memory of contiguous numbers of one type in a Go value.
type numberSpan struct {
	bytes []byte
	t     Type
}

// spanOf returns the memory of v, a slice of numbers or an addressable value that consists of exactly count numbers.
func spanOf(v reflect.Value, t Type, count int) numberSpan {
	if v.Kind() == reflect.Slice {
		return numberSpan{unsafe.Slice((*byte)(v.UnsafePointer()), count*t.Size()), t}
	}
	return numberSpan{unsafe.Slice((*byte)(unsafe.Pointer(v.UnsafeAddr())), count*t.Size()), t}
}

func swapIfBigEndian(data []byte, t Type) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		numeric.SwapBytes(data, numeric.Kind(t).Part().Size())
	}
}

// convertNumbers appends data converted to another type. Bools and numbers are not convertible.
func convertNumbers(dst []byte, to Type, data []byte, from Type) ([]byte, *mismatch) {
	if (to == TypeBool) != (from == TypeBool) {
		return dst, mismatchf("")
	}
	out, exact := numeric.Convert(dst, numeric.Kind(to), data, numeric.Kind(from))
	for value := range slices.Chunk(data, from.Size()) {
		if exact {
			break
		}
		if _, ok := numeric.Convert(nil, numeric.Kind(to), value, numeric.Kind(from)); !ok {
			return dst, mismatchf("%s does not fit %v exactly", numeric.Format(numeric.Kind(from), value), to)
		}
	}
	return out, nil
}

// store converts data into m. Both must have the same number of values.
func (m numberSpan) store(data []byte, from Type) *mismatch {
	switch {
	case from == TypeBool && !numeric.AreBools(data):
		return mismatchf("a bool is neither 0 nor 1")
	case m.t == from:
		copy(m.bytes, data)
	default:
		if _, err := convertNumbers(m.bytes[:0], m.t, data, from); err != nil {
			return err
		}
	}
	swapIfBigEndian(m.bytes, m.t)
	return nil
}

// appendNumbers appends the numbers of v, an addressable value that contains only numbers.
func appendNumbers(dst []byte, to Type, v reflect.Value) (_ []byte, err *mismatch) {
	err = forEachSpan(v, func(run numberSpan) *mismatch {
		data := slices.Clone(run.bytes)
		swapIfBigEndian(data, run.t)
		dst, err = convertNumbers(dst, to, data, run.t)
		return err
	})
	return dst, err
}

// forEachSpan visits the numbers of such a value, or of a slice of numbers, in order and in as few spans as possible.
func forEachSpan(v reflect.Value, visit func(numberSpan) *mismatch) (err *mismatch) {
	t := v.Type()
	if t.Kind() == reflect.Slice {
		return visit(spanOf(v, numericType(t.Elem()), v.Len()))
	}
	switch l := leavesOf(t); {
	case l.coversType(t):
		err = visit(spanOf(v, l.shared, l.count))
	case t.Kind() == reflect.Struct:
		s := structOf(t)
		for i := 0; i < len(s.fields) && err == nil; i++ {
			err = forEachSpan(v.FieldByIndex(s.fields[i].index), visit)
		}
	default:
		for i := 0; i < v.Len() && err == nil; i++ {
			err = forEachSpan(v.Index(i), visit)
		}
	}
	return err
}

// leaves describes a type that is made only of numbers, arrays and structs.
type leaves struct {
	// count is 0 for any other type.
	count int
	// shared is the type that all the numbers have, or else void.
	shared Type
}

// coversType reports whether the numbers have one type and occupy all the memory of a value of type t.
func (l leaves) coversType(t reflect.Type) bool {
	return l.shared != TypeVoid && l.count*l.shared.Size() == int(t.Size())
}

func leavesOf(t reflect.Type) leaves {
	switch {
	case t.Kind() == reflect.Array:
		item := leavesOf(t.Elem())
		return leaves{item.count * t.Len(), item.shared}
	case isPlainStruct(t):
		return structOf(t).leaves
	case numericType(t) != TypeVoid:
		return leaves{1, numericType(t)}
	}
	return leaves{}
}

// countLeaves rejects a struct with a field behind an embedded pointer, which could be cyclic.
func (s *goStruct) countLeaves(t reflect.Type) (all leaves) {
	for i, f := range s.fields {
		for n := 1; n < len(f.index); n++ {
			if t.FieldByIndex(f.index[:n]).Type.Kind() == reflect.Pointer {
				return leaves{}
			}
		}
		fieldLeaves := leavesOf(f.typ)
		if fieldLeaves.count == 0 || s.err != nil {
			return leaves{}
		}
		if i > 0 && fieldLeaves.shared != all.shared {
			fieldLeaves.shared = TypeVoid
		}
		all = leaves{all.count + fieldLeaves.count, fieldLeaves.shared}
	}
	return all
}
