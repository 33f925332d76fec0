package textenc

import (
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Without these limits, a few bytes of dims could produce any number of brackets.
const (
	maxDims      = 32
	maxEmptyRows = 1024
)

const dimSize = 4

// NDArray is a multi-dim array whose dims match its data. Its cells are in column-major order.
type NDArray struct {
	Dims     []byte
	Array    *model.Element // numbers or pods
	CellSize int            // the bytes in a cell of numbers
	Named    bool           // whether each cell is a list
}

// AsNDArray converts a multi-dim array of any of the three types, and reports false if it is inconsistent or exceeds the limits.
func AsNDArray(e *model.Element) (NDArray, bool) {
	dims, array := e.Child("dims"), e.Child("array")
	if len(e.Children) != 2 || array == nil || dims == nil || dims.Type != model.TypeUint32 || !isBounded(dims.Data) {
		return NDArray{}, false
	}
	g, cells := NDArray{Dims: dims.Data, Array: array, CellSize: array.Type.Size()}, numeric.Product(dims.Data)
	switch e.Type {
	case model.TypeMultiDim:
		return g, array.Type.IsNumeric() && cells == uint64(array.Len())
	case model.TypePodMultiDim:
		return g, array.Type == model.TypePodArray && cells == uint64(array.Len()) && IsNumbered(array.Children)
	}
	g.Array, g.Named = NamedArrayNumbers(array), true
	if g.Array == nil {
		return NDArray{}, false
	}
	count := uint64(g.Array.Len())
	if cells == 0 || count == 0 {
		return g, cells == count
	}
	g.CellSize = int(count/cells) * g.Array.Type.Size()
	return g, count%cells == 0
}

func isBounded(dims []byte) bool {
	if len(dims) == 0 || len(dims) > maxDims*dimSize {
		return false
	}
	rows := uint64(0)
	for pos := 0; pos < len(dims); pos += dimSize {
		if numeric.Uint(dims[pos:pos+dimSize]) == 0 {
			return rows <= maxEmptyRows
		}
		rows += min(numeric.Product(dims[:pos+dimSize]), maxEmptyRows+1)
	}
	return true
}

// appendRows appends the subarray of g with shape dims that starts at cell. stride is that of its first axis.
func (enc *JSONEncoder) appendRows(dst []byte, g *NDArray, dims []byte, cell, stride int) []byte {
	count, inner := int(numeric.Uint(dims[:dimSize])), dims[dimSize:]
	dst = append(dst, '[')
	for i := range count {
		if len(inner) > 0 {
			dst = enc.appendRows(dst, g, inner, cell+i*stride, stride*count)
		} else {
			dst = enc.appendCell(dst, g, cell+i*stride)
		}
		dst = append(dst, ',')
	}
	return appendCloser(dst, ']')
}

func (enc *JSONEncoder) appendCell(dst []byte, g *NDArray, cell int) []byte {
	if g.Array.Type == model.TypePodArray {
		return enc.Value(dst, &g.Array.Children[cell])
	}
	data := g.Array.Data[cell*g.CellSize:][:g.CellSize]
	if g.Named {
		return appendNumbers(dst, numeric.Kind(g.Array.Type), data)
	}
	return appendNumber(dst, numeric.Kind(g.Array.Type), data)
}
