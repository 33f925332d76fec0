package carry

import (
	"encoding/binary"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// splitParts returns views of the parts that were joined into view, or nil if view is not a valid result of joinParts.
func (r *Restorer) splitParts(view *model.Element, t model.Type, axes uint32) []model.Element {
	var dims []byte
	array := *view
	switch {
	case t == model.TypeNamedArray:
		if !view.Type.IsNumeric() && view.Type != model.TypeList {
			return nil
		}
		array.Name = arrayName
		return append(r.arena.Elements(1)[:0], array)
	case t == model.TypePodMultiDim:
		if dims = r.gridDims(view, axes); dims == nil {
			return nil
		}
		array.Children = r.arena.Elements(countItems(view, axes))
		unnest(array.Children, view, axes, 1)
	case view.Type == model.TypeMultiDim:
		dims, array = view.Children[0].Data, view.Children[1]
	case view.Type.IsNumeric():
		dims = binary.LittleEndian.AppendUint32(r.arena.Bytes(dimSize)[:0], uint32(view.Len()))
	default:
		return nil
	}
	if t == model.TypeNamedMultiDim {
		if len(dims) == dimSize {
			return nil
		}
		cellWidth := int(binary.LittleEndian.Uint32(dims[len(dims)-dimSize:]))
		data := r.arena.Bytes(len(array.Data))
		numeric.ToRowMajor(data, array.Data, []int{array.Len() / max(cellWidth, 1), cellWidth}, array.Type.Size())
		dims, array.Data = dims[:len(dims)-dimSize:len(dims)-dimSize], data
	}
	array.Name, array.Metadata = arrayName, nil
	return append(r.arena.Elements(2)[:0], model.Element{Name: dimsName, Type: model.TypeUint32, Data: dims}, array)
}

// gridDims returns the dims of nested lists, or nil if they are empty or ragged.
func (r *Restorer) gridDims(view *model.Element, axes uint32) []byte {
	if axes == 0 || axes > maxGridAxes {
		return nil
	}
	dims := r.arena.Bytes(int(axes) * dimSize)[:0]
	for row := view; len(dims) < cap(dims); row = &row.Children[0] {
		if len(row.Children) == 0 {
			return nil
		}
		dims = binary.LittleEndian.AppendUint32(dims, uint32(len(row.Children)))
	}
	if !isGrid(view, dims) {
		return nil
	}
	return dims
}

func isGrid(view *model.Element, dims []byte) bool {
	ok := view.Type == model.TypeList && len(view.Children) == int(binary.LittleEndian.Uint32(dims))
	for i := 0; ok && len(dims) > dimSize && i < len(view.Children); i++ {
		ok = isGrid(&view.Children[i], dims[dimSize:])
	}
	return ok
}

func countItems(grid *model.Element, axes uint32) int {
	if axes == 0 {
		return 1
	}
	return len(grid.Children) * countItems(&grid.Children[0], axes-1)
}

// unnest undoes nest, except for the names of the items.
func unnest(items []model.Element, grid *model.Element, axes uint32, stride int) {
	if axes == 0 {
		items[0] = *grid
		return
	}
	for i := range grid.Children {
		unnest(items[i*stride:], &grid.Children[i], axes-1, stride*len(grid.Children))
	}
}
