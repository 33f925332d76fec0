package numeric

import "slices"

const (
	// tileRows is the number of rows transposed together, so that source and destination both stay in the cache.
	tileRows = 64
	// maxAxes exceeds the rank of any array that fits in memory, not counting axes of length 1.
	maxAxes = 64
)

// ToColumnMajor fills dst from src, a row-major array of this shape whose values are size bytes each.
func ToColumnMajor(dst, src []byte, shape []int, size int) {
	var axes [maxAxes]int
	if len(src) > 0 {
		reverseAxes(dst, src, appendNontrivialAxes(axes[:0], shape), size)
	}
}

// ToRowMajor undoes ToColumnMajor.
func ToRowMajor(dst, src []byte, shape []int, size int) {
	var axes [maxAxes]int
	if len(src) > 0 {
		reversed := appendNontrivialAxes(axes[:0], shape)
		slices.Reverse(reversed)
		reverseAxes(dst, src, reversed, size)
	}
}

func appendNontrivialAxes(axes, shape []int) []int {
	for _, length := range shape {
		if length > 1 {
			axes = append(axes, length)
		}
	}
	return axes
}

// reverseAxes transposes src as a matrix whose rows are the leading axes and whose columns are the others. It iterates
// rows in the order of dst and columns in the order of src, so that each tile reads and writes contiguous runs.
func reverseAxes(dst, src []byte, axes []int, size int) {
	if len(axes) < 2 {
		copy(dst, src)
		return
	}
	split, rows, columns := chooseSplit(axes, len(src)/size)
	var rowStarts [tileRows]int
	for top := 0; top < rows; top += tileRows {
		starts := rowStarts[:min(tileRows, rows-top)]
		for i := range starts {
			starts[i] = rowMajorIndex(top+i, axes[:split]) * columns * size
		}
		for column := range columns {
			pos := (columnMajorIndex(column, axes[split:])*rows + top) * size
			gather(dst[pos:pos+len(starts)*size], src[column*size:], starts, size)
		}
	}
}

// chooseSplit returns the split of axes that makes the matrix closest to square.
func chooseSplit(axes []int, count int) (split, rows, columns int) {
	split, rows = 1, axes[0]
	for split < len(axes)-1 && rows*axes[split] < count/rows {
		split, rows = split+1, rows*axes[split]
	}
	return split, rows, count / rows
}

func rowMajorIndex(columnMajor int, axes []int) (index int) {
	last := len(axes) - 1
	for _, length := range axes[:last] {
		index, columnMajor = index*length+columnMajor%length, columnMajor/length
	}
	return index*axes[last] + columnMajor
}

func columnMajorIndex(rowMajor int, axes []int) (index int) {
	for _, length := range slices.Backward(axes[1:]) {
		index, rowMajor = index*length+rowMajor%length, rowMajor/length
	}
	return index*axes[0] + rowMajor
}

// gather fills dst with the values at these offsets in src. Fixed sizes become single moves.
func gather(dst, src []byte, offsets []int, size int) {
	switch size {
	case 1:
		dst = dst[:len(offsets)]
		for i, pos := range offsets {
			dst[i] = src[pos]
		}
	case 2:
		for i, pos := range offsets {
			*(*[2]byte)(dst[2*i:]) = [2]byte(src[pos:])
		}
	case 4:
		for i, pos := range offsets {
			*(*[4]byte)(dst[4*i:]) = [4]byte(src[pos:])
		}
	case 8:
		for i, pos := range offsets {
			*(*[8]byte)(dst[8*i:]) = [8]byte(src[pos:])
		}
	default:
		for i, pos := range offsets {
			copy(dst[size*i:], src[pos:pos+size])
		}
	}
}
