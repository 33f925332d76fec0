package fields

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// derived returns a column that is worked out from c, in the rows that have c. It starts with c's type and shape.
func derived(c *Column, suffix string, derive func(to, from *Cell, r *Row)) *Column {
	return &Column{
		Name: c.Name + "." + suffix, Path: slices.Concat(c.Path, []string{suffix}), Kind: c.Kind, Extent: c.Extent, Rows: c.Rows,
		IsList: c.IsList, IsSparse: c.IsSparse, MayLack: c.MayLack, cell: unused, source: c, derive: derive,
	}
}

// GetSource returns the column that c is derived from, or nil.
func (c *Column) GetSource() *Column { return c.source }

// Derive computes a cell of c, which must be derived from a column of floats, from the cell of that source.
func (c *Column) Derive(to, from *Cell) {
	if to.Clear(); from.Valid {
		c.derive(to, from, nil)
	}
}

// halfOf returns the real or the imaginary part of complex numbers.
func halfOf(c *Column, half int) *Column {
	size := c.Kind.Part().Size()
	d := derived(c, [...]string{"real", "imag"}[half], func(to, from *Cell, _ *Row) {
		data := to.Data
		for i := range from.Len {
			data = append(data, from.Data[(2*i+half)*size:][:size]...)
		}
		to.keep(data)
		to.Valid, to.Len, to.Present, to.Shape = true, from.Len, append(to.Present, from.Present...), append(to.Shape, from.Shape...)
	})
	d.Kind = c.Kind.Part()
	return d
}

func shapeOf(c *Column) *Column {
	d := derived(c, "shape", func(to, from *Cell, _ *Row) {
		data := to.Data
		for _, length := range from.Shape {
			data = binary.LittleEndian.AppendUint64(data, uint64(length))
		}
		to.keep(data)
		to.Valid, to.Len = true, len(from.Shape)
	})
	d.Kind, d.IsList, d.IsSparse, d.Extent = numeric.Int64, true, false, Extent{Count: c.Count, MinLen: len(c.Shape), MaxLen: len(c.Shape)}
	if c.RankVaries {
		d.MinLen = 1
	}
	return d
}

// fits reports whether some row may have a value at these indexes: one for each axis, or one for the values in a run.
func (c *Column) fits(indexes []int) bool {
	return !c.IsJSON && c.Kind != numeric.Void && indexIn(indexes, c.Shape, c.MaxLen) >= 0
}

// indexIn returns where a value is in an array, or -1.
func indexIn(indexes, shape []int, length int) (at int) {
	if len(indexes) == 1 && indexes[0] < length {
		return indexes[0]
	}
	if len(indexes) != len(shape) {
		return -1
	}
	for axis, i := range indexes {
		if i >= shape[axis] {
			return -1
		}
		at = at*shape[axis] + i
	}
	return at
}

func indexText(indexes []int) (text string) {
	for _, i := range indexes {
		text += "[" + strconv.Itoa(i) + "]"
	}
	return text
}

// valueOf returns one value of an array, which has the name of its column in CSV.
func valueOf(c *Column, indexes []int) *Column {
	d := derived(c, "", func(to, from *Cell, _ *Row) {
		if i := indexIn(indexes, from.Shape, from.Len); i >= 0 && from.Has(i) {
			to.Set(c.Kind, from.Value(c.Kind, i))
		}
	})
	d.Name, d.Path = c.Name+indexText(indexes), d.Path[:len(c.Path)]
	d.Path[len(d.Path)-1] += indexText(indexes)
	d.IsList, d.IsSparse, d.Extent = false, false, Extent{Count: c.Count, MinLen: 1, MaxLen: 1}
	d.MayLack = c.MayLack || c.IsSparse || c.ShapeVaries || indexIn(indexes, c.Shape, c.MaxLen) >= c.MinLen
	if size := c.SampleKind.Size(); !c.IsGrid() && c.SampleKind != numeric.String && (indexes[0]+1)*size <= len(c.Sample) {
		d.Sample, d.SampleKind = c.Sample[indexes[0]*size:][:size], c.SampleKind
	}
	return d
}

// nameIn returns the name of an integer in a Robot Raconteur enum, or "".
func (c *Column) nameIn(kind numeric.Kind, value []byte) string {
	if n := numeric.AsFloat(kind, value); n >= math.MinInt32 && n <= math.MaxInt32 {
		return c.enum[int32(n)]
	}
	return ""
}

// WithSources adds, for each pattern that may name a derived column, the field that it would be derived from.
func WithSources(patterns []string) []string {
	all := slices.Clone(patterns)
	for _, pattern := range patterns {
		for _, suffix := range []string{".label", ".shape", ".real", ".imag"} {
			if source, found := strings.CutSuffix(pattern, suffix); found {
				all = append(all, source)
			}
		}
	}
	return all
}

// labelOf returns the names of an enum's numbers, or nil if c is no enum.
func labelOf(c *Column) (d *Column) {
	switch {
	case !c.Kind.IsInteger():
		return nil
	case c.choices != nil:
		d = derived(c, "label", func(to, from *Cell, r *Row) {
			choices, i := r.Cell(c.choices), numeric.AsFloat(c.Kind, from.Data)
			if i >= 0 && i < float64(choices.Len) && choices.Has(int(i)) {
				to.Set(numeric.String, choices.Text(int(i)))
			}
		})
		// The enum is the structure that the index is in.
		d.Path = slices.Delete(d.Path, len(c.Path)-1, len(c.Path))
		d.Name = Joined(d.Path, ".")
	case c.enum != nil:
		d = derived(c, "label", func(to, from *Cell, _ *Row) {
			for i := range from.Len {
				name, present := c.nameIn(c.Kind, from.Value(c.Kind, i)), byte(1)
				if name == "" || !from.Has(i) {
					name, present = "", 0
				}
				if c.IsList {
					to.Present = append(to.Present, present)
				} else if present == 0 {
					return
				}
				to.keep(append(to.Data, name...))
				to.Ends = append(to.Ends, len(to.Data))
			}
			to.Valid, to.Len, to.Shape = true, from.Len, append(to.Shape, from.Shape...)
		})
	default:
		return nil
	}
	d.Kind, d.IsSparse, d.MayLack = numeric.String, c.IsList, !c.IsList
	if c.SampleLabel != "" {
		d.Sample, d.SampleKind = []byte(c.SampleLabel), numeric.String
	}
	return d
}

const epicsEnum = "enum_t"

// choiceOf returns the label of an EPICS enum, and "" for anything else.
func choiceOf(e *model.Element) string {
	index, err := model.Value[int32](e.Child("index"))
	if e.TypeName != epicsEnum || err != nil {
		return ""
	}
	text, _ := e.Child("choices").Child(strconv.Itoa(int(index))).Text()
	return Joined([]string{text}, "")
}
