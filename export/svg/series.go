package svg

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/spool"
)

// dropoutFactor is how many times the usual step between samples a pause must last to break the lines.
const dropoutFactor = 5

// series is one field from one sender. It has a line for each of the field's values.
type series struct {
	column  *fields.Column
	name    string // starts the label of each line
	samples spool.Stream
	values  extremes
}

func (s *series) lines() int { return min(s.column.MaxLen, maxLines) }

// appendSample appends a place and a value for each line, as doubles. NaN stands for none.
func (s *series) appendSample(dst []byte, index float64, cell *fields.Cell) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(index))
	for i := range s.lines() {
		v := math.NaN()
		if cell.Has(i) {
			v = numeric.AsFloat(s.column.Kind, cell.Value(s.column.Kind, i))
		}
		if isFinite(v) {
			s.values.add(v, false, false)
		}
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// label returns what the legend says of a line, or "".
func (s *series) label(line int) string {
	shape, text := s.column.Shape, ""
	if s.column.IsList && (len(shape) == 0 || s.column.ShapeVaries) {
		shape = []int{s.column.MaxLen}
	}
	for axis := len(shape) - 1; axis >= 0; axis, line = axis-1, line/shape[axis] {
		text = "[" + strconv.Itoa(line%shape[axis]) + "]" + text
	}
	return strings.TrimSpace(s.name + text)
}

// extremes sums up some values.
type extremes struct {
	first, minimum, maximum, last float64
	isSet                         bool
}

func (e *extremes) add(v float64, isEarliest, isLatest bool) {
	switch {
	case !e.isSet:
		*e = extremes{v, v, v, v, true}
	case v < e.minimum:
		e.minimum = v
	case v > e.maximum:
		e.maximum = v
	}
	if isEarliest {
		e.first = v
	}
	if isLatest {
		e.last = v
	}
}

// pixels is a series with a fixed amount for each pixel column, however long the log is.
type pixels struct {
	indexes [plotWidth]extremes // of the samples in each pixel column
	lines   [][plotWidth]extremes
	// maxStep is the longest between samples that is no dropout.
	maxStep float64
}

func (p *plot) pixelsOf(s *series) *pixels {
	px := &pixels{lines: make([][plotWidth]extremes, s.lines())}
	steps := map[int]int64{} // by their size, in eighths of a doubling
	sample, lastIndex := make([]byte, 8+8*s.lines()), math.Inf(1)
	for samples := p.store.Open(&s.samples); samples.More(); {
		samples.Fill(sample)
		index := numeric.Float(sample[:8])
		if index > lastIndex {
			steps[int(math.Ceil(8*math.Log2(index-lastIndex)))]++
		}
		lastIndex = index
		// Times may step backwards.
		pixel := min(max(int(p.x(index)), 0), plotWidth-1)
		indexes := &px.indexes[pixel]
		isEarliest, isLatest := index < indexes.minimum, index >= indexes.maximum
		indexes.add(index, false, false)
		for i := range px.lines {
			if v := numeric.Float(sample[8+8*i:][:8]); isFinite(v) {
				px.lines[i][pixel].add(v, isEarliest, isLatest)
			}
		}
	}
	px.maxStep = dropoutFactor * medianOf(steps)
	return px
}

func medianOf(steps map[int]int64) float64 {
	var total, below int64
	for _, count := range steps {
		total += count
	}
	for _, size := range slices.Sorted(maps.Keys(steps)) {
		below += steps[size]
		if 2*below >= total {
			return math.Exp2(float64(size) / 8)
		}
	}
	return math.Inf(1)
}
