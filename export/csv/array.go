package csv

import (
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/table"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// arrayEncoder writes a whole array as one cell, in the notation of JSON Lines.
type arrayEncoder struct {
	json textenc.JSONEncoder
	text []byte
}

// appendCell appends nothing if cell is null.
func (e *arrayEncoder) appendCell(line []byte, kind numeric.Kind, cell *fields.Cell) []byte {
	if !cell.Valid {
		return line
	}
	shape := cell.Shape
	if len(shape) == 0 || product(shape) != cell.Len {
		shape = []int{cell.Len}
	}
	e.appendArray(kind, cell, shape, 0)
	line, _ = textenc.AppendCSVCell(line, e.text) // A bracket starts no formula.
	e.text = table.Emptied(e.text, table.MaxWorkerBytes)
	return line
}

// appendArray appends to e.text the values of cell that start at the index start, nested by shape.
func (e *arrayEncoder) appendArray(kind numeric.Kind, cell *fields.Cell, shape []int, start int) {
	e.json.Arrays = len(shape) == 1 && kind != numeric.String && len(cell.Present) == 0
	if e.json.Arrays {
		e.text = e.json.Value(e.text, &model.Element{Type: model.Type(kind), Data: cell.Data[start*kind.Size():][:shape[0]*kind.Size()]})
		return
	}
	e.text = append(e.text, '[')
	for i := range shape[0] {
		if i > 0 {
			e.text = append(e.text, ',')
		}
		switch {
		case len(shape) > 1:
			e.appendArray(kind, cell, shape[1:], start+i*product(shape[1:]))
		case cell.Has(start + i):
			e.text = e.json.Value(e.text, &model.Element{Type: model.Type(kind), Data: cell.Value(kind, start+i)})
		default:
			e.text = append(e.text, "null"...)
		}
	}
	e.text = append(e.text, ']')
}
