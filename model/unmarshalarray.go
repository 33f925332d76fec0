package model

import (
	"encoding/binary"
	"reflect"
)

// arrayView is any kind of array without its wrapper containers. Either numbers or items is set.
type arrayView struct {
	numbers  *Element
	items    []Element
	isNamed  bool
	typeName string
	// dims are those of a multi-dim array, as they are stored.
	dims []byte
	// unmarshaler is set only while the array is read into a Go value.
	unmarshaler *Unmarshaler
}

func arrayViewOf(e *Element) (g arrayView, _ *mismatch) {
	if e.Type == TypeMultiDim || e.Type == TypePodMultiDim || e.Type == TypeNamedMultiDim {
		if problem := checkMultiDim(e); problem != "" {
			return g, mismatchf("%s", problem)
		}
		dims := e.Child("dims")
		g.dims, e = dims.Data[:4*dims.Len()], e.Child("array")
	}
	if e.Type == TypeNamedArray {
		g.isNamed, g.typeName, e = true, e.TypeName, e.Child("array")
		if e == nil || !e.Type.IsNumeric() {
			return g, mismatchf("it holds no array of numbers")
		}
	}
	switch {
	case !e.WellFormed():
		return g, mismatchf("the element is not well formed")
	case e.Type.IsNumeric():
		g.numbers = e
	case e.Type == TypeList || e.Type == TypePodArray:
		g.items = e.Children
	default:
		return g, mismatchf("")
	}
	return g, nil
}

func (u *Unmarshaler) readArray(e *Element, v reflect.Value, depth int) *mismatch {
	g, err := arrayViewOf(e)
	if err != nil {
		return err
	}
	g.unmarshaler = u
	isSliceOrArray := v.Kind() == reflect.Slice || v.Kind() == reflect.Array
	switch {
	case !isSliceOrArray && g.isNamed && g.dims == nil:
		return g.readCell(0, 1, v, depth)
	case !isSliceOrArray:
		return mismatchf("")
	case g.dims != nil && isSequence(v.Type().Elem()):
		return g.readMultiDim(v, depth)
	case g.numbers != nil && numericType(v.Type().Elem()) != TypeVoid:
		if err := resize(v, g.numbers.Len()); err != nil {
			return err
		}
		return spanOf(v, numericType(v.Type().Elem()), v.Len()).store(g.numbers.Data, g.numbers.Type)
	}
	cells := len(g.items) + g.numbers.Len()
	if g.isNamed {
		width := widthOf(v.Type().Elem())
		if width == 0 || cells%width != 0 {
			return mismatchf("its %d numbers do not fill items that take %d each", cells, width)
		}
		cells /= width
	}
	return g.readAxis(v, cells, nil, position{0, 1, cells}, depth)
}

// widthOf returns how many numbers of a named array a value of type t holds, or 0 if t cannot hold one.
func widthOf(t reflect.Type) int {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t == timeType {
		return 1
	}
	return leavesOf(t).count
}

func resize(v reflect.Value, n int) *mismatch {
	switch {
	case v.Kind() == reflect.Array && v.Len() != n:
		return mismatchf("it has %d items", n)
	case v.Kind() == reflect.Array:
	case v.IsNil() || v.Cap() < n:
		v.Set(reflect.MakeSlice(v.Type(), n, n))
	default:
		v.SetLen(n)
	}
	return nil
}

// position is a cell index, the stride of the current axis, and the total number of cells.
type position struct{ index, stride, cells int }

func (g *arrayView) readMultiDim(v reflect.Value, depth int) *mismatch {
	// Empty rows take no space in an element, but each allocates a Go slice.
	const maxEmptyRows = 1 << 12
	_, rank := cellOf(v.Type())
	if dims := len(g.dims) / 4; rank < dims || rank > dims && !g.isNamed {
		return mismatchf("it has %d dimensions", dims)
	}
	cells, maxCells := 1, len(g.items)+g.numbers.Len()+maxEmptyRows
	for dims := g.dims; len(dims) > 0; dims = dims[4:] {
		size := uint64(cells) * uint64(binary.LittleEndian.Uint32(dims))
		if size > uint64(maxCells) {
			return mismatchf("it has too many empty rows")
		}
		cells = int(size)
	}
	return g.readAxis(v, int(binary.LittleEndian.Uint32(g.dims)), g.dims[4:], position{0, 1, cells}, depth)
}

// readAxis fills a slice or an array with n items, each of shape dims.
func (g *arrayView) readAxis(v reflect.Value, n int, dims []byte, p position, depth int) *mismatch {
	err := resize(v, n)
	for i := 0; i < n && err == nil; i++ {
		index := p.index + i*p.stride
		if len(dims) == 0 {
			err = g.readCell(index, p.cells, v.Index(i), depth)
		} else {
			err = g.readAxis(v.Index(i), int(binary.LittleEndian.Uint32(dims)), dims[4:], position{index, p.stride * n, p.cells}, depth)
		}
	}
	return err
}

// readCell reads the cell at index, of a total of cells, into v.
func (g *arrayView) readCell(index, cells int, v reflect.Value, depth int) *mismatch {
	if g.numbers == nil {
		return g.unmarshaler.read(&g.items[index], v, depth).inElement(g.items[index].Name)
	}
	t, size := g.numbers.Type, len(g.numbers.Data)/cells
	data := g.numbers.Data[index*size:][:size]
	if v.Kind() == reflect.Pointer && g.isNamed {
		v = pointee(v)
	}
	switch {
	case !g.isNamed && isSequence(v.Type()):
		return mismatchf("it has too few dimensions")
	case !g.isNamed || v.Kind() == reflect.Slice:
		return g.unmarshaler.read(&Element{Type: t, Data: data}, v, depth)
	case v.Type() == timeType:
		stamp := Element{Type: TypeNamedArray, TypeName: g.typeName, Children: []Element{{Name: "array", Type: t, Data: data}}}
		return g.unmarshaler.read(&stamp, v, depth)
	}
	if width := leavesOf(v.Type()).count; width == 0 {
		return mismatchf("only numbers, and arrays and structs of them, take a named array")
	} else if width*t.Size() != size {
		return mismatchf("it has %d numbers, and the Go type %d", size/t.Size(), width)
	}
	order, err := g.unmarshaler.getPartOrder(g.typeName, v.Type())
	if err != nil {
		return err
	}
	if order != nil {
		stored := data
		data = make([]byte, 0, size)
		for _, index := range order {
			data = append(data, stored[index*t.Size():][:t.Size()]...)
		}
	}
	return forEachSpan(v, func(run numberSpan) *mismatch {
		values := data[:len(run.bytes)/run.t.Size()*t.Size()]
		data = data[len(values):]
		return run.store(values, t)
	})
}
