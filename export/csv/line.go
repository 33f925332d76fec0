package csv

import (
	"encoding/binary"
	"math"
	"strconv"
	"time"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/table"
	"github.com/rrconv/rrconv/internal/textenc"
)

// encoder gathers lines.
type encoder struct {
	table   *csvTable
	lines   []byte
	sender  table.SenderText
	second  []byte
	unix    int64
	guarded bool
	arrays  arrayEncoder
}

func (e *encoder) Add(r *fields.Row) int {
	line, before := e.lines, len(e.lines)
	if r.HasTime {
		line = e.appendTime(line, r.Time)
	}
	if !e.table.isJoined {
		line = append(strconv.AppendInt(append(line, ','), r.Message, 10), ',')
		line = append(line, e.sender.Of(r.Sender)...)
	}
	for i := range e.table.spans {
		s := &e.table.spans[i]
		switch cell := r.Cell(s.Column); {
		case s.isJSONArray:
			line = e.arrays.appendCell(append(line, ','), s.Kind, cell)
		case s.Kind == numeric.Double && cell.Len == s.width && !s.IsSparse && !s.ShapeVaries:
			line = appendDoubles(line, cell.Data)
		default:
			line = e.appendCells(line, s, cell)
		}
	}
	line = append(line, lineEnd...)
	e.lines = line
	return len(e.lines) - before
}

// appendTime spells the date only once in each second.
func (e *encoder) appendTime(line []byte, t time.Time) []byte {
	if e.second == nil || t.Unix() != e.unix {
		e.second, e.unix = textenc.AppendTime(e.second[:0], t), t.Unix()
		e.second = e.second[:len(e.second)-len(".000000000Z")]
	}
	point := len(line) + len(e.second)
	line = strconv.AppendInt(append(line, e.second...), 1e9+int64(t.Nanosecond()), 10)
	line[point] = '.'
	return append(line, 'Z')
}

// appendDoubles appends a cell for each.
func appendDoubles(line, data []byte) []byte {
	for ; len(data) >= 8; data = data[8:] {
		line = append(line, ',')
		if f := math.Float64frombits(binary.LittleEndian.Uint64(data)); math.Abs(f) <= math.MaxFloat64 {
			line = textenc.AppendFloat(line, f, 64)
		} else {
			line = appendNumber(line, numeric.Double, data[:8])
		}
	}
	return line
}

func (e *encoder) appendCells(line []byte, s *span, cell *fields.Cell) []byte {
	indexes, size := cell.Len, s.Kind.Size()
	isSpread := s.ShapeVaries && len(s.axes) > 0 && len(s.axes) == len(cell.Shape)
	if isSpread || indexes > s.width {
		indexes = s.width
	}
	for index := range indexes {
		i := index
		if isSpread {
			i = s.indexIn(cell.Shape, index)
		}
		line = append(line, ',')
		switch {
		case i < 0 || !cell.Has(i):
		case s.Kind == numeric.String:
			var guarded bool
			line, guarded = textenc.AppendCSVCell(line, cell.Text(i))
			e.guarded = e.guarded || guarded
		default:
			line = appendNumber(line, s.Kind, cell.Data[i*size:][:size])
		}
	}
	const commas = ",,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,"
	for empty := s.width - indexes; empty > 0; empty -= len(commas) {
		line = append(line, commas[:min(empty, len(commas))]...)
	}
	return line
}

// indexIn returns which value of a cell with this shape stands in the span's ith place, or -1.
func (s *span) indexIn(shape []int, i int) int {
	index, stride := 0, 1
	for axis := len(shape) - 1; axis >= 0; axis, i = axis-1, i/s.axes[axis] {
		if i%s.axes[axis] >= shape[axis] {
			return -1
		}
		index, stride = index+i%s.axes[axis]*stride, stride*shape[axis]
	}
	return index
}

func (e *encoder) Drain(take func(stream int, data []byte)) (notice string) {
	take(0, e.lines)
	e.lines = table.Emptied(e.lines, table.MaxWorkerBytes)
	if e.guarded {
		return textenc.FormulaNotice
	}
	return ""
}

// appendNumber writes a single as the double of equal value, since that is what readers make of it.
func appendNumber(dst []byte, kind numeric.Kind, value []byte) []byte {
	switch {
	case kind == numeric.Bool:
		return strconv.AppendBool(dst, value[0] == 1)
	case kind.IsSigned():
		return strconv.AppendInt(dst, numeric.Int(value), 10)
	case !kind.IsFloat():
		return strconv.AppendUint(dst, numeric.Uint(value), 10)
	}
	switch f := numeric.Float(value); {
	case math.IsNaN(f):
		return append(dst, "NaN"...)
	case math.IsInf(f, 1):
		return append(dst, "Inf"...)
	case math.IsInf(f, -1):
		return append(dst, "-Inf"...)
	default:
		return textenc.AppendFloat(dst, f, 64)
	}
}
