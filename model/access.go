package model

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/numeric"
)

// ErrNotFound is returned by accessors for a nil element, so that they can be chained after Find.
var ErrNotFound = errors.New("no such element")

// Len returns the number of values or children. For a string that is its length in bytes, and for nil 0.
func (e *Element) Len() int {
	if e == nil {
		return 0
	}
	if size := e.Type.Size(); size > 0 {
		return len(e.Data) >> bits.TrailingZeros(uint(size)) // sizes are powers of two, and a division is slow
	}
	return len(e.Children)
}

// IsScalar reports whether e is one number that is not marked as an array of one. Robot Raconteur does not distinguish
// the two, but values from a tensor or from [Array] are marked.
func (e *Element) IsScalar() bool {
	if e == nil || !e.Type.IsNumeric() || len(e.Data) != e.Type.Size() {
		return false
	}
	return !e.isMarkedAsArray()
}

func (e *Element) isMarkedAsArray() bool {
	_, marked := metaline.Value(e.Metadata, metaline.Array)
	return marked
}

// Text returns a copy of a string's value.
func (e *Element) Text() (string, error) {
	if e == nil {
		return "", ErrNotFound
	}
	if e.Type != TypeString {
		return "", e.errorf("is %v, not a string", e.Type)
	}
	return string(e.Data), nil
}

// Dims returns the shape of any of the three multi-dim types. Any other array has one dimension.
func (e *Element) Dims() ([]int, error) {
	if e == nil {
		return nil, ErrNotFound
	}
	switch e.Type {
	case TypeNamedArray:
		return e.Child("array").Dims()
	case TypeMultiDim, TypePodMultiDim, TypeNamedMultiDim:
		stored, err := Values[uint32](e.Child("dims"))
		dims := make([]int, len(stored))
		for i, dim := range stored {
			dims[i] = int(dim)
		}
		return dims, err
	}
	return []int{e.Len()}, nil
}

// Values returns a copy of the numbers in a numeric array, a named array or, in column-major order,
// a multi-dim array. Numbers of another type are converted; it is an error if one would change.
func Values[T Number](e *Element) ([]T, error) {
	array, err := e.numericArray()
	if err != nil {
		return nil, err
	}
	return decodeAs[T](e, array.Type, array.Data)
}

// Value is like [Values] for an element that holds exactly one number.
func Value[T Number](e *Element) (T, error) {
	values, err := Values[T](e)
	if err == nil && len(values) != 1 {
		err = e.errorf("holds %d numbers, not one", len(values))
	}
	return firstValue(values, err)
}

// At returns the number at an index, such as (i, j) of a matrix, converted as [Values] does.
// A named multi-dim array takes one more index, last, for the number within the named array.
func At[T Number](e *Element, index ...int) (T, error) {
	data, t, err := e.lookupValue(index)
	if err != nil {
		return firstValue[T](nil, err)
	}
	return firstValue(decodeAs[T](e, t, data))
}

func (e *Element) lookupValue(index []int) ([]byte, Type, error) {
	array, err := e.numericArray()
	if err != nil {
		return nil, 0, err
	}
	dims, err := e.Dims()
	if err != nil {
		return nil, 0, err
	}
	cells := uint64(array.Len())
	if e.Type == TypeMultiDim || e.Type == TypeNamedMultiDim {
		if problem := checkMultiDim(e); problem != "" {
			return nil, 0, e.errorf("is not valid: %s", problem)
		}
		cells = numeric.Product(e.Child("dims").Data)
	}
	perCell := int(uint64(array.Len()) / max(cells, 1))
	if e.Type == TypeNamedMultiDim {
		dims = append(dims, perCell)
	}
	if len(index) != len(dims) {
		return nil, 0, e.errorf("has %d dimensions, not %d", len(dims), len(index))
	}
	offset, stride := 0, perCell
	for axis, i := range index {
		if i < 0 || i >= dims[axis] {
			return nil, 0, e.errorf("has dims %v, so %v is out of range", dims, index)
		}
		if e.Type == TypeNamedMultiDim && axis == len(dims)-1 {
			stride = 1
		}
		offset += i * stride
		stride *= dims[axis]
	}
	size := array.Type.Size()
	return array.Data[offset*size:][:size], array.Type, nil
}

// numericArray returns the element that holds e's numbers.
func (e *Element) numericArray() (*Element, error) {
	switch {
	case e == nil:
		return nil, ErrNotFound
	case e.Type == TypeNamedArray || e.Type == TypeMultiDim || e.Type == TypeNamedMultiDim:
		return e.Child("array").numericArray()
	case !e.Type.IsNumeric():
		return nil, e.errorf("is %v, not numbers", e.Type)
	}
	return e, nil
}

func decodeAs[T Number](e *Element, stored Type, data []byte) ([]T, error) {
	want := typeOf[T]()
	if want != stored {
		var exact bool
		if data, exact = numeric.Convert(nil, numeric.Kind(want), data, numeric.Kind(stored)); !exact {
			return nil, e.errorf("holds %v values that do not fit %v exactly", stored, want)
		}
	}
	values := make([]T, len(data)/want.Size())
	_, err := binary.Decode(data, binary.LittleEndian, values)
	return values, err
}

func firstValue[T any](values []T, err error) (value T, _ error) {
	if err != nil {
		return value, err
	}
	return values[0], nil
}

func (e *Element) errorf(format string, args ...any) error {
	return fmt.Errorf("element %s %s", humanize.QuoteName(e.Name), fmt.Sprintf(format, args...))
}
