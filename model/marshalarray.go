package model

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/metaline"
)

// flattenCells returns the first rank dims of nested slices and arrays, and their items in column-major order.
func flattenCells(v reflect.Value, rank int) (dims []uint32, cells []reflect.Value, _ *mismatch) {
	const maxCells = 1 << 28
	cells = []reflect.Value{v}
	for range rank {
		n := 0
		if len(cells) > 0 {
			n = cells[0].Len()
		}
		if slices.ContainsFunc(cells, func(row reflect.Value) bool { return row.Len() != n }) {
			return nil, nil, mismatchf("its rows differ in length")
		}
		if n > 0 && (n > maxCells/len(cells) || cells[0].Type().Elem().Size() == 0 && n*len(cells) > DefaultMaxElements) {
			return nil, nil, mismatchf("it has too many items")
		}
		next := make([]reflect.Value, 0, n*len(cells))
		for i := range n {
			for _, row := range cells {
				next = append(next, row.Index(i))
			}
		}
		dims, cells = append(dims, uint32(n)), next
	}
	return dims, cells, nil
}

var multiDimOf = map[Type]Type{TypePodArray: TypePodMultiDim, TypeNamedArray: TypeNamedMultiDim}

func writeMultiDim(v reflect.Value, f tagOptions, depth int) (Element, *mismatch) {
	cell, rank := cellOf(v.Type())
	if f.kind == TypeNamedArray && numericType(cell) != TypeVoid && rank > 1 {
		cell, rank = v.Type(), rank-1 // the last index is within a named array
		for range rank {
			cell = cell.Elem()
		}
	}
	dims, cells, err := flattenCells(v, rank)
	if err != nil {
		return Element{}, err
	}
	array, err := writeCells(cells, cell, f, depth)
	array.Name, array.Metadata = "array", nil
	return withDims("", cmp.Or(multiDimOf[array.Type], TypeMultiDim), dims, array), err
}

// writeCells returns values of one Go type as an array of numbers, of named arrays or of pods.
func writeCells(cells []reflect.Value, t reflect.Type, f tagOptions, depth int) (Element, *mismatch) {
	if f.kind != TypePod {
		return writeNumbers(cells, t, f)
	}
	pods, err := writeItems(numberedItems(cells), func(i int) (Element, *mismatch) {
		pod, err := dereference(cells[i])
		if err != nil {
			return Element{}, err
		}
		if !pod.IsValid() || !isPlainStruct(pod.Type()) {
			return Element{}, mismatchf("a pod requires a struct")
		}
		fields, err := writeFields(pod, depth)
		for j := 0; j < len(fields) && err == nil; j++ {
			if problem := checkInParent(&fields[j], j, TypePod); problem != "" {
				err = mismatchf("%s", problem).inElement(fields[j].Name)
			}
		}
		return Pod(fields...), err
	})
	return Element{Type: TypePodArray, TypeName: f.typeName, Children: pods}, err
}

// writeNumbers returns all the numbers in some values, whose items are of type t, as an array or a named array.
func writeNumbers(values []reflect.Value, t reflect.Type, f tagOptions) (e Element, err *mismatch) {
	if t.Kind() == reflect.Slice || t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	e.Type = leavesOf(t).shared
	if t == timeType && f.typeName == timeSpec3 {
		e.Type = TypeInt64
	}
	if e.Type == TypeVoid || f.kind == TypeStruct || f.kind == TypePod {
		return e, mismatchf("it requires a struct of numbers that are all of one type")
	}
	e.Data, err = joinNumbers(values, e.Type, f.typeName)
	if f.kind == TypeNamedArray {
		e.Name = "array"
		return Element{Type: TypeNamedArray, TypeName: f.typeName, Children: []Element{e}}, err
	}
	if len(values) == 1 && isSequence(values[0].Type()) && e.Len() == 1 {
		e.Metadata = Metadata(metaline.ArrayLine)
	}
	return e, err
}

// joinNumbers concatenates the numbers of values that contain only numbers, or the microseconds of times. If typeName
// is a standard named array, the numbers of a struct are in the order of that type.
func joinNumbers(values []reflect.Value, to Type, typeName string) (data []byte, err *mismatch) {
	for _, v := range values {
		v, err = dereference(v)
		if err != nil {
			return nil, err
		}
		if !v.IsValid() {
			return nil, mismatchf("an item is nil")
		}
		if v.Type() == timeType {
			var stamp Element
			stamp, err = writeTime(v.Interface().(time.Time), tagOptions{kind: TypeNamedArray, typeName: timeSpec3})
			data = append(data, stamp.Children[0].Data...)
		} else {
			data, err = appendInPartOrder(data, to, v, typeName)
		}
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}
