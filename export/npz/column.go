package npz

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/table"
)

// These follow a field's name, for the arrays that say which of its values are whose.
const offsets, textOffsets, present, itemsPresent = ".offsets", ".text_offsets", ".present", ".items_present"

// textLengths follows the name of a field with a text that ends in NUL, which NumPy takes for padding.
const textLengths = ".text_lengths"

var dtypes = [...]string{
	numeric.Void: "<f8", numeric.Double: "<f8", numeric.Single: "<f4", numeric.Int8: "|i1", numeric.Uint8: "|u1",
	numeric.Int16: "<i2", numeric.Uint16: "<u2", numeric.Int32: "<i4", numeric.Uint32: "<u4", numeric.Int64: "<i8", numeric.Uint64: "<u8",
	numeric.CDouble: "<c16", numeric.CSingle: "<c8", numeric.Bool: "|b1",
}

// header starts an array in version 1.0 of the .npy format.
func header(dtype string, shape []int64) []byte {
	const magic, alignment = "\x93NUMPY\x01\x00", 64
	text := fmt.Appendf(nil, "{'descr': '%s', 'fortran_order': False, 'shape': (", dtype)
	for _, length := range shape {
		text = fmt.Appendf(text, "%d, ", length)
	}
	text = append(text, "), }"...)
	text = append(text, bytes.Repeat([]byte{' '}, -(len(magic)+2+len(text)+1)&(alignment-1))...)
	return append(append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text)+1)), text...), '\n')
}

// isEven reports whether a column is an array with a row for each row.
func isEven(c *fields.Column) bool {
	const maxAxes = 31 // numpy allows 32, with the rows
	return c.MinLen == c.MaxLen && !c.ShapeVaries && len(c.Shape) <= maxAxes &&
		!isWasteful(float64(c.Rows-c.Count)*float64(c.MaxLen*c.Kind.Size()), float64(c.Count)*float64(c.MaxLen*c.Kind.Size()))
}

// isWasteful reports whether padding is both large, and far larger than what it pads.
func isWasteful(padding, data float64) bool { return padding > 256<<20 && padding > 16*data }

// measure is what a column holds in all.
type measure struct {
	values, textBytes int64
	maxTextLength     int
	endsInNul         bool
}

func (w *writing) measure(i int) (m measure) {
	c := w.All[i]
	if c == table.Sender {
		return measure{maxTextLength: len("00000000-0000-0000-0000-000000000000"), textBytes: math.MaxInt64}
	}
	if isEven(c) && c.Kind != numeric.String {
		return m
	}
	w.eachRun(i, func(run table.Run, r *table.Reader) {
		m.values += run.Rows * int64(max(run.Len, 0))
		if c.Kind != numeric.String {
			return
		}
		w.eachItem(run, r, 0, func(text []byte, _ bool) {
			m.textBytes, m.maxTextLength = m.textBytes+int64(len(text)), max(m.maxTextLength, utf8.RuneCount(text))
			m.endsInNul = m.endsInNul || bytes.HasSuffix(text, []byte{0})
		})
	})
	return m
}

// eachItem reads the values of a run that has items. A null cell counts as so many null values.
func (w *writing) eachItem(run table.Run, r *table.Reader, indexes int, take func(value []byte, valid bool)) {
	for row := int64(0); row < run.Rows && (indexes <= 1 || w.options.Context.Err() == nil); row++ {
		for _, size := range run.Items {
			w.buffer = r.Values.Append(w.buffer[:0], max(size, 0))
			take(w.buffer, size != table.Null)
		}
		for i := 0; run.Len == table.Null && i < indexes; i++ {
			take(nil, false)
		}
	}
}

// column writes the ith column's array, and those that go with it.
func (w *writing) column(name string, i int) {
	c, m, rows := w.All[i], w.measure(i), w.from.Rows
	// places is the values that a null cell stands for.
	shape, indexes := []int64{rows}, c.MaxLen
	switch {
	case !isEven(c):
		shape, indexes = []int64{m.values}, 0
	case c.IsGrid():
		for _, length := range c.Shape {
			shape = append(shape, int64(length))
		}
	case c.IsList:
		shape = append(shape, int64(indexes))
	}
	if isEven(c) {
		m.values = rows * int64(indexes)
	}
	if c.Kind == numeric.String {
		w.texts(name, i, shape, indexes, m)
	} else {
		w.numbers(name, i, shape, indexes)
	}
	if !isEven(c) {
		add := w.beginOffsets(name+offsets, rows)
		w.eachRun(i, func(run table.Run, _ *table.Reader) {
			for range run.Rows {
				add(max(run.Len, 0))
			}
		})
	}
	if c.Count < c.Rows || c.MayLack {
		w.begin(w.namer.Reserve(name+present), dtypes[numeric.Bool], rows)
		w.eachRun(i, func(run table.Run, _ *table.Reader) { w.repeat(boolBytes(run.Len != table.Null), run.Rows) })
	}
	if c.IsSparse {
		w.begin(w.namer.Reserve(name+itemsPresent), dtypes[numeric.Bool], shape...)
		w.eachRun(i, func(run table.Run, r *table.Reader) {
			w.eachItem(run, r, indexes, func(_ []byte, valid bool) { w.write(boolBytes(valid)) })
		})
	}
}

func boolBytes(value bool) []byte {
	if value {
		return []byte{1}
	}
	return []byte{0}
}

// nulls are the bits that stand for a missing value.
var nulls = [numeric.Bool + 1]uint64{numeric.Double: 0x7ff8 << 48, numeric.Single: 0x7fc0 << 16}

// numbers writes NaN or zero where there is no value.
func (w *writing) numbers(name string, i int, shape []int64, indexes int) {
	c := w.All[i]
	kind := cmp.Or(c.Kind, numeric.Double)
	dtype := dtypes[kind]
	var filler []byte
	for len(filler) < kind.Size() {
		filler = numeric.AppendUint(filler, nulls[kind.Part()], kind.Part().Size())
	}
	if c == table.Nanos {
		const notATime = 1 << 63
		dtype, filler = "<M8[ns]", numeric.AppendUint(nil, notATime, 8)
	}
	w.begin(name, dtype, shape...)
	w.eachRun(i, func(run table.Run, r *table.Reader) {
		switch {
		case run.Len == table.Null:
			w.repeat(filler, run.Rows*int64(indexes))
		case !c.IsSparse:
			w.copy(r, run.Rows*int64(run.Len*kind.Size()))
		default:
			w.eachItem(run, r, indexes, func(value []byte, valid bool) {
				if !valid {
					value = filler
				}
				w.write(value)
			})
		}
	})
}

func (w *writing) texts(name string, i int, shape []int64, indexes int, m measure) {
	eachText := func(take func(text []byte, _ bool)) {
		w.eachRun(i, func(run table.Run, r *table.Reader) { w.eachItem(run, r, indexes, take) })
	}
	width := max(m.maxTextLength, 1)
	if isWasteful(4*float64(m.values)*float64(width), 4*float64(m.textBytes)) {
		w.options.Report(notice.Other, "a field whose texts differ greatly in length is UTF-8 bytes, which NAME"+textOffsets+" divides")
		w.begin(name, dtypes[numeric.Uint8], m.textBytes)
		eachText(func(text []byte, _ bool) { w.write(text) })
		add := w.beginOffsets(name+textOffsets, m.values)
		eachText(func(text []byte, _ bool) { add(len(text)) })
		return
	}
	if m.endsInNul {
		w.begin(w.namer.Reserve(name+textLengths), dtypes[numeric.Int64], shape...)
		eachText(func(text []byte, _ bool) {
			w.write(binary.LittleEndian.AppendUint64(w.out.AvailableBuffer(), uint64(utf8.RuneCount(text))))
		})
	}
	w.begin(name, fmt.Sprintf("<U%d", width), shape...)
	var last, wide []byte // a text mostly repeats
	eachText(func(text []byte, _ bool) {
		const maxKeptLength = 1 << 10
		if width > maxKeptLength {
			w.longText(text, width)
			return
		}
		if wide == nil || !bytes.Equal(text, last) {
			last, wide = append(last[:0], text...), appendUTF32(wide[:0], text)
			wide = append(wide, make([]byte, 4*width-len(wide))...)
		}
		w.write(wide)
	})
}

// longText writes a text piece by piece, since it takes four times its size.
func (w *writing) longText(text []byte, width int) {
	const pieceSize = 4 << 10
	for len(text) > 0 {
		end := min(len(text), pieceSize)
		for end < len(text) && !utf8.RuneStart(text[end]) {
			end++
		}
		wide := appendUTF32(w.out.AvailableBuffer(), text[:end])
		w.write(wide)
		text, width = text[end:], width-len(wide)/4
	}
	w.repeat(make([]byte, 4), int64(width))
}

func appendUTF32(dst, text []byte) []byte {
	for _, r := range string(text) {
		dst = binary.LittleEndian.AppendUint32(dst, uint32(r))
	}
	return dst
}

// beginOffsets starts an array of 0 and the running sums of so many lengths, and returns what adds each.
func (w *writing) beginOffsets(name string, count int64) (add func(length int)) {
	w.begin(w.namer.Reserve(name), dtypes[numeric.Int64], count+1)
	sum := 0
	add = func(length int) {
		sum += length
		w.write(binary.LittleEndian.AppendUint64(w.out.AvailableBuffer(), uint64(sum)))
	}
	add(0)
	return add
}
