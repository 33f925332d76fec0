package carry

import (
	"encoding/binary"
	"math"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Named arrays and multi-dim arrays are containers of the parts "dims" and "array". A view joins the parts into one
// value. A container with invalid parts is written as an ordinary map instead.

const (
	dimsName, arrayName = "dims", "array"
	dimSize             = 4
	// maxGridAxes limits the depth of the nested lists that represent a pod multi-dim array.
	maxGridAxes = 8
)

func hasParts(t model.Type) bool {
	return t == model.TypeNamedArray || t == model.TypeMultiDim || t == model.TypeNamedMultiDim || t == model.TypePodMultiDim
}

type parts struct {
	dims, array *model.Element
	numbers     *model.Element // array itself, or the numbers in it if it is a named array
}

func (p *Packer) partsOf(e *model.Element) (parts, bool) {
	if e.Type == model.TypeNamedArray {
		numbers := numbersIn(e)
		return parts{array: numbers, numbers: numbers}, numbers != nil
	}
	if !hasParts(e.Type) || !p.dialect.Tensors || len(e.Children) != 2 {
		return parts{}, false
	}
	dims, array := e.Child(dimsName), e.Child(arrayName)
	if dims == nil || array == nil || dims.Type != model.TypeUint32 || dims.Len() == 0 || !dims.WellFormed() || !array.WellFormed() {
		return parts{}, false
	}
	p.templates.Require(dims.Data, nil)
	cells := numeric.Product(dims.Data)
	switch e.Type {
	case model.TypeMultiDim:
		return parts{dims, array, array}, array.Type.IsNumeric() && cells == uint64(array.Len())
	case model.TypePodMultiDim:
		fits := array.Type == model.TypePodArray && cells == uint64(array.Len())
		return parts{dims, array, nil}, fits && cells > 0 && dims.Len() <= maxGridAxes
	}
	numbers := numbersIn(array)
	if numbers == nil {
		return parts{}, false
	}
	count := uint64(numbers.Len())
	return parts{dims, array, numbers}, count == 0 || cells > 0 && count%cells == 0 && count/cells <= math.MaxUint32
}

// numbersIn returns the numeric child of a named array, or nil if e is not a valid named array.
func numbersIn(e *model.Element) *model.Element {
	if e.Type != model.TypeNamedArray || len(e.Children) != 1 {
		return nil
	}
	if numbers := &e.Children[0]; numbers.Name == arrayName && numbers.Type.IsNumeric() && numbers.WellFormed() {
		return numbers
	}
	return nil
}

// joinParts fills view from the parts of a container, and describes them: dims first, if there are any.
func (p *Packer) joinParts(view *model.Element, t model.Type, source parts) error {
	if t == model.TypePodMultiDim {
		p.skeleton = appendUvarint(p.skeleton, source.dims.Len())
		p.describePart(source.dims, 0)
		p.describePart(source.array, 0)
		pods, err := p.flattenList(source.array.Children)
		if err != nil {
			return codec.InElement(err, arrayName)
		}
		view.Type, view.Children = model.TypeList, p.nest(pods, source.dims.Data, 1)
		return nil
	}
	if source.dims != nil {
		p.describePart(source.dims, 0)
	}
	if source.array != source.numbers {
		p.describePart(source.array, isJoined)
	}
	p.describePart(source.numbers, 0)
	p.flattenLeaf(view, source.numbers, true)
	if t != model.TypeNamedArray {
		p.applyShape(view, source.dims.Data, t == model.TypeNamedMultiDim)
	}
	return nil
}

func (p *Packer) describePart(part *model.Element, flags uint32) {
	p.describe(part, flags)
	if p.options.Plain {
		p.reportExtrasLoss(nil, part)
	}
}

// applyShape turns a leaf into a multi-dim array. Named arrays get one more axis, last, for their numbers.
func (p *Packer) applyShape(view *model.Element, dims []byte, named bool) {
	if view.Type == model.TypeBool {
		view.Type = model.TypeUint8 // tensors have no bool
	}
	if named {
		cellWidth := int(uint64(view.Len()) / max(numeric.Product(dims), 1))
		dims = binary.LittleEndian.AppendUint32(append(p.arena.Bytes(len(dims) + dimSize)[:0], dims...), uint32(cellWidth))
		data := p.arena.Bytes(len(view.Data))
		numeric.ToColumnMajor(data, view.Data, []int{view.Len() / max(cellWidth, 1), cellWidth}, view.Type.Size())
		view.Data = data
	}
	if len(dims) > dimSize {
		children := p.arena.Elements(2)
		children[0] = model.Element{Name: dimsName, Type: model.TypeUint32, Data: dims}
		children[1] = model.Element{Name: arrayName, Type: view.Type, Data: view.Data}
		view.Type, view.Data, view.Children, view.Metadata = model.TypeMultiDim, nil, children, nil
	}
}

// nest returns lists of lists in which [i][j] is item (i, j) of a column-major array.
func (p *Packer) nest(items []model.Element, dims []byte, stride int) []model.Element {
	rows := p.arena.Elements(int(binary.LittleEndian.Uint32(dims)))
	for i := range rows {
		rows[i] = items[i*stride]
		if len(dims) > dimSize {
			rows[i] = model.Element{Type: model.TypeList, Children: p.nest(items[i*stride:], dims[dimSize:], stride*len(rows))}
		}
		p.arena.SetIndexName(&rows[i].Name, i)
	}
	return rows
}
