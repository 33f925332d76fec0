package rowstage

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
)

// isFloating is true of floats and of complex numbers.
func isFloating(kind numeric.Kind) bool { return kind.Part().IsFloat() }

// blend works out the floats between the two rows.
func (c *cursor) blend() {
	if c.blended == nil {
		c.blended = make([]fields.Cell, len(c.columns))
	}
	c.isBlended = true
	for i, column := range c.columns {
		if isFloating(column.Kind) {
			interpolate(&c.blended[i], &c.before.cells[i], &c.after.cells[i], column.Kind, c.weight)
		}
	}
	for _, q := range c.quaternions {
		c.turn(q)
	}
	for i, column := range c.columns {
		if source := column.GetSource(); source != nil && source.Quaternion != nil && isFloating(column.Kind) {
			column.Derive(&c.blended[i], &c.blended[slices.Index(c.columns, source)])
		}
	}
}

// interpolate makes a cell null unless it has one shape on both sides.
func interpolate(to, before, after *fields.Cell, kind numeric.Kind, weight float64) {
	if !before.Valid || !after.Valid || before.Len != after.Len || !slices.Equal(before.Shape, after.Shape) {
		to.Clear()
		return
	}
	to.CopyFrom(before)
	for i := range min(len(to.Present), len(after.Present)) {
		to.Present[i] &= after.Present[i]
	}
	kind = kind.Part()
	for i := range len(to.Data) / kind.Size() {
		if a, b := floatAt(before, kind, i), floatAt(after, kind, i); a != b {
			setFloat(to, kind, i, a+float64((b-a)*weight))
		}
	}
}

func floatAt(cell *fields.Cell, kind numeric.Kind, i int) float64 {
	return numeric.AsFloat(kind, cell.Value(kind, i))
}

func setFloat(cell *fields.Cell, kind numeric.Kind, i int, f float64) {
	if kind == numeric.Single {
		binary.LittleEndian.PutUint32(cell.Value(kind, i), math.Float32bits(float32(f)))
	} else {
		binary.LittleEndian.PutUint64(cell.Value(kind, i), math.Float64bits(f))
	}
}

// turn puts the quaternions in four columns on the shorter arc between their two ends.
func (c *cursor) turn(columns [4]int) {
	length := c.blended[columns[0]].Len
	for _, column := range columns {
		length = min(length, c.blended[column].Len)
	}
	for i := range length {
		var from, to [4]float64
		for k, column := range columns {
			kind := c.columns[column].Kind
			from[k], to[k] = floatAt(&c.before.cells[column], kind, i), floatAt(&c.after.cells[column], kind, i)
		}
		between, ok := slerp(from, to, c.weight)
		for k := 0; ok && k < len(columns); k++ {
			setFloat(&c.blended[columns[k]], c.columns[columns[k]].Kind, i, between[k])
		}
	}
}

// slerp reports false if an end is no rotation, as the zeros of an unset pose are not.
func slerp(from, to [4]float64, weight float64) (between [4]float64, ok bool) {
	if !normalise(&from) || !normalise(&to) {
		return between, false
	}
	cosine := dot(from, to)
	a, b := 1-weight, weight
	if angle := math.Acos(min(math.Abs(cosine), 1)); angle > 1e-6 {
		a, b = math.Sin(a*angle), math.Sin(b*angle)
	}
	if cosine < 0 {
		b = -b
	}
	for k := range between {
		between[k] = a*from[k] + b*to[k]
	}
	return between, normalise(&between)
}

func dot(a, b [4]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

func normalise(q *[4]float64) bool {
	length := math.Sqrt(dot(*q, *q))
	if !(length > 0) || math.IsInf(length, 0) {
		return false
	}
	for k := range q {
		q[k] /= length
	}
	return true
}
