package flex

import (
	"math"
	"slices"

	"github.com/rrconv/rrconv/flex/internal/flexbuffers"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// A tensor is a map with just these keys, which are in sorted order.
const dataKey, dtypeKey, shapeKey = "data", "dtype", "shape"

const dimSize = 4

type dtype struct {
	typ  model.Type
	hint hints
}

// dtypes is indexed by roboflex's codes.
var dtypes = [...]dtype{
	{model.TypeInt8, 0}, {model.TypeInt16, 0}, {model.TypeInt32, 0}, {model.TypeInt64, 0},
	{model.TypeUint8, 0}, {model.TypeUint16, 0}, {model.TypeUint32, 0}, {model.TypeUint64, 0},
	{model.TypeInt64, intp}, {model.TypeUint64, uintp}, {model.TypeSingle, 0}, {model.TypeDouble, 0},
	{model.TypeCSingle, 0}, {model.TypeCDouble, 0}, {model.TypeSingle, float16},
}

// size returns the bytes in one stored value.
func (t dtype) size() int {
	if t.hint == float16 {
		return 2
	}
	return t.typ.Size()
}

// dtypeCode returns the code for a type: the one that hints ask for, or else the usual one.
func dtypeCode(t model.Type, h hints) (code int) {
	for i := len(dtypes) - 1; i >= 0; i-- {
		if dtypes[i].typ != t {
			continue
		}
		code = i
		if dtypes[i].hint == 0 || dtypes[i].hint&h != 0 {
			break
		}
	}
	return code
}

// tensor is a map that has been recognized as a tensor.
type tensor struct {
	dtype
	forms hints // how dtype and shape were written
	dims  []byte
	data  []byte
}

func hasTensorKeys(fields []model.Element) bool {
	return len(fields) == 3 && fields[0].Name == dataKey && fields[1].Name == dtypeKey && fields[2].Name == shapeKey
}

// asTensor reports whether the fields of a map form a tensor. It appends the dims to buffer.
func asTensor(fields []model.Element, buffer []byte) (t tensor, ok bool) {
	if !hasTensorKeys(fields) {
		return t, false
	}
	data, code := &fields[0], &fields[1]
	if data.Type != model.TypeUint8 || parseHints(data.Metadata) != asBlob ||
		!isInteger(code) || le.Uint64(code.Data) >= uint64(len(dtypes)) {
		return t, false
	}
	t.dtype, t.data = dtypes[le.Uint64(code.Data)], data.Data
	if t.dims, t.forms, ok = asShape(&fields[2], buffer); !ok {
		return t, false
	}
	t.forms |= hintIf(code.Type == model.TypeUint64, dtypeUint)
	return t, len(t.data)%t.size() == 0 && numeric.Product(t.dims) == uint64(len(t.data)/t.size())
}

// isInteger reports whether e was a FlexBuffers int or uint.
func isInteger(e *model.Element) bool {
	return (e.Type == model.TypeInt64 || e.Type == model.TypeUint64) && len(e.Data) == 8 && len(e.Metadata) == 0
}

func asShape(shape *model.Element, dims []byte) (_ []byte, forms hints, ok bool) {
	h, item, ok := parseHints(shape.Metadata), shape.Type, true
	add := func(dim uint64) { dims, ok = le.AppendUint32(dims, uint32(dim)), ok && dim <= math.MaxUint32 }
	switch {
	case item == model.TypeList && h == asKeys:
		return dims, shapeKeys, len(shape.Children) == 0
	case item == model.TypeList:
		for i := range shape.Children {
			if item = shape.Children[0].Type; !isInteger(&shape.Children[i]) || shape.Children[i].Type != item {
				return nil, 0, false
			}
			add(le.Uint64(shape.Children[i].Data))
		}
		forms = shapeList
	case (item == model.TypeInt64 || item == model.TypeUint64) && h&(asVector|asFixed) != 0:
		for pos := 0; pos < len(shape.Data); pos += 8 {
			add(le.Uint64(shape.Data[pos:]))
		}
		forms = hintIf(h&asFixed != 0, shapeFixed)
	default:
		return nil, 0, false
	}
	return dims, forms | hintIf(item == model.TypeInt64, shapeInt), ok
}

// matrix is the parts of a multi-dim array whose numbers are still in the message's own order.
type matrix struct {
	parts   []model.Element
	pos     int
	counted bool // its size is in Decoder.copied
}

// transposeMatrices runs last, because "_meta" and "_rr" determine the order and may follow any tensor.
func (d *Decoder) transposeMatrices() error {
	for _, m := range d.matrices {
		array := &m.parts[1]
		if !m.counted {
			if err := d.countCopy(len(array.Data)); err != nil {
				return codec.ErrorAt(m.pos, "%w", err)
			}
		}
		rows := array.Data
		d.shape, array.Data = appendShape(d.shape[:0], m.parts[0].Data), d.arena.Bytes(len(rows))
		numeric.ToColumnMajor(array.Data, rows, d.shape, array.Type.Size())
		if d.reader.Recorder.On() {
			d.reader.Recorder.Derive(array.Data, rows, transposer(numeric.ToColumnMajor, d.shape, array.Type.Size()))
		}
	}
	return nil
}

func transposer(to func(dst, src []byte, shape []int, size int), shape []int, size int) template.Convert {
	shape = slices.Clone(shape)
	return func(dst, src []byte) bool {
		to(dst, src, shape, size)
		return true
	}
}

func (d *Decoder) countCopy(size int) error {
	if d.copied += size; d.copied > d.limits.MaxMessageSize {
		return &model.LimitError{Limit: model.LimitMessageSize, Max: d.limits.MaxMessageSize}
	}
	return nil
}

// setTensor sets e from t, which is at offset pos, to a number, an array, or for rank 2 and above a multi-dim array.
func (d *Decoder) setTensor(e *model.Element, t *tensor, pos int) error {
	data, rank := t.data, len(t.dims)/dimSize
	if t.hint == float16 {
		if err := d.countCopy(2 * len(data)); err != nil {
			return err
		}
		halves := data
		data = d.arena.Bytes(2 * len(halves))
		for pos := 0; pos < len(halves); pos += 2 {
			le.PutUint32(data[2*pos:], numeric.WidenHalf(le.Uint16(halves[pos:])))
		}
	}
	e.Metadata = d.lines.format(t.hint | t.forms | hintIf(rank == 0, rank0) | hintIf(rank == 1 && len(data) == t.typ.Size(), arrayOfOne))
	if rank <= 1 {
		e.Type, e.Data, e.Children = t.typ, data, nil
		return nil
	}
	e.Type, e.Children = model.TypeMultiDim, d.arena.Elements(2)
	e.Children[0] = model.Element{Name: "dims", Type: model.TypeUint32, Data: d.arena.Copy(t.dims)}
	e.Children[1] = model.Element{Name: "array", Type: t.typ, Data: data}
	d.matrices = append(d.matrices, matrix{e.Children, pos, t.hint == float16})
	return nil
}

func appendShape(shape []int, dims []byte) []int {
	for pos := 0; pos < len(dims); pos += dimSize {
		shape = append(shape, int(le.Uint32(dims[pos:])))
	}
	return shape
}

// pushTensor pushes the numbers of array, which are column-major, as a tensor with these dims.
func (enc *Encoder) pushTensor(array *model.Element, dims []byte, h hints) {
	code, data, b := dtypeCode(array.Type, h), array.Data, &enc.builder
	if h&float16 != 0 {
		enc.halves = enc.halves[:0]
		for pos := 0; pos < len(data); pos += 4 {
			half, _ := numeric.NarrowSingle(le.Uint32(data[pos:])) // adapt keeps the hint only if all fit
			enc.halves = le.AppendUint16(enc.halves, half)
		}
		data = enc.halves
	}
	size := dtypes[code].size()
	switch {
	case len(dims) > dimSize && !enc.columnMajor:
		enc.shape = appendShape(enc.shape[:0], dims)
		blob, pos := b.Blob(len(data), size)
		numeric.ToRowMajor(blob, data, enc.shape, size)
		if b.Recorder.On() {
			b.Recorder.Locate(data, pos, len(data), transposer(numeric.ToRowMajor, enc.shape, size))
		}
	case h&float16 != 0:
		blob, _ := b.Blob(len(data), size)
		copy(blob, data) // the next tensor reuses enc.halves
	default:
		b.BlobOf(data, size)
	}
	b.Name(dataKey)
	b.Number(intOrUint(h&dtypeUint == 0), uint64(code))
	b.Name(dtypeKey)
	enc.pushShape(dims, h)
	b.Name(shapeKey)
	b.EndMap(3)
}

func (enc *Encoder) pushShape(dims []byte, h hints) {
	item := intOrUint(h&shapeInt != 0)
	switch {
	case h&shapeKeys != 0:
		enc.builder.EndKeys(0)
	case h&shapeList != 0:
		for pos := 0; pos < len(dims); pos += dimSize {
			enc.builder.Number(item, uint64(le.Uint32(dims[pos:])))
		}
		enc.builder.EndVector(len(dims)/dimSize, 1)
	default:
		enc.builder.Numbers(item, dims, dimSize, h&shapeFixed != 0)
	}
}

func intOrUint(signed bool) flexbuffers.Type {
	if signed {
		return flexbuffers.Int
	}
	return flexbuffers.Uint
}
