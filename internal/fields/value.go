package fields

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// form is what an element is to a table. As in JSON Lines, a container that lacks its usual parts is an object.
type form uint8

const (
	voidForm form = iota
	textForm
	numbersForm
	namedForm
	listForm
	objectForm
)

// value is an element, with its containers seen through.
type value struct {
	kind     numeric.Kind
	data     []byte
	items    []model.Element
	shape    []int // of a multi-dim array, whose data or items are column-major; else empty
	perCell  int   // the numbers in each cell of a named multi-dim array
	typeName string
	isArray  bool    // even if it has one value
	buffer   *[]byte // what data is in, unless that is the message
}

// of fills v from a well-formed element.
func (v *value) of(e *model.Element) form {
	v.kind, v.data, v.shape, v.buffer = numeric.Kind(e.Type), e.Data, v.shape[:0], nil
	switch e.Type {
	case model.TypeVoid:
		return voidForm
	case model.TypeString:
		v.isArray = false
		return textForm
	case model.TypeList, model.TypePodArray:
		v.items = e.Children
		if textenc.IsNumbered(e.Children) {
			return listForm
		}
	case model.TypeNamedArray:
		if array := textenc.NamedArrayNumbers(e); array != nil {
			v.setNumbers(array)
			v.typeName, v.perCell = e.TypeName, 0
			return namedForm
		}
	case model.TypeMultiDim, model.TypePodMultiDim, model.TypeNamedMultiDim:
		if g, ok := textenc.AsNDArray(e); ok {
			return v.ofGrid(e, g)
		}
	}
	if e.Type.IsContainer() {
		return objectForm
	}
	v.setNumbers(e)
	v.isArray = len(e.Data) != v.kind.Size() || len(e.Metadata) > 0 && !e.IsScalar()
	return numbersForm
}

func (v *value) ofGrid(e *model.Element, g textenc.NDArray) form {
	for at := 0; at < len(g.Dims); at += 4 {
		v.shape = append(v.shape, int(numeric.Uint(g.Dims[at:at+4])))
	}
	if e.Type == model.TypePodMultiDim {
		v.items = g.Array.Children
		return listForm
	}
	v.setNumbers(g.Array)
	if !g.Named {
		return numbersForm
	}
	v.typeName, v.perCell = cmp.Or(e.TypeName, e.Child("array").TypeName), g.CellSize/v.kind.Size()
	return namedForm
}

func (v *value) setNumbers(e *model.Element) {
	v.kind, v.data, v.isArray = numeric.Kind(e.Type), e.Data, true
	// A bool that is neither 0 nor 1 is kept as the byte that it is.
	if v.kind == numeric.Bool && slices.ContainsFunc(v.data, func(b byte) bool { return b > 1 }) {
		v.kind = numeric.Uint8
	}
}

// isSingle reports whether v is one number, or text.
func (v *value) isSingle(f form) bool { return f == textForm || f == numbersForm && !v.isArray }

// count returns the numbers in v, or 1 for text.
func (v *value) count() int {
	if v.kind == numeric.String {
		return 1
	}
	return len(v.data) >> bits.TrailingZeros(uint(v.kind.Size()))
}

// columnMajor returns where a multi-dim array keeps the cell that has this row-major index.
func columnMajor(shape []int, index int) (at int) {
	for axis := len(shape) - 1; axis >= 0; axis-- {
		at, index = at*shape[axis]+index%shape[axis], index/shape[axis]
	}
	return at
}
