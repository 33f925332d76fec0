package flex

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/rrconv/rrconv/flex/internal/flexbuffers"
	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

var dialect = carry.Dialect{
	Key:       func(name string) string { return strings.ReplaceAll(name, "\x00", "%00") },
	Separator: "~",
	Sorted:    true,
	Tensors:   true,
}

// adapter chooses the FlexBuffers representation of each value, and changes its view to exactly what a Decoder returns
// for that representation. It follows the source's hints if they are still valid for the value.
type adapter struct {
	arena    codec.Arena
	lines    hintLines
	recorder *template.Recorder
}

func (a *adapter) reset() {
	a.arena.Reset()
	a.lines = a.lines[:0]
}

func (a *adapter) adapt(view, source *model.Element) {
	var requested, h hints
	if len(source.Metadata) > 0 {
		requested = parseHints(source.Metadata)
	}
	if requested&(asKey|asKeys|float16) != 0 || hasTensorKeys(view.Children) {
		a.recorder.Abort() // the form depends on the values
	}
	switch {
	case source.Type == model.TypeString:
		h = adaptText(view, requested)
	case view.Type.IsNumeric():
		h = a.adaptNumbers(view, requested)
	case view.Type == model.TypeMultiDim:
		h = tensorHints(&view.Children[1], view.Children[0].Len(), requested)
	case view.Type == model.TypeList:
		h = hintIf(requested&asKeys != 0 && allKeys(view.Children), asKeys)
	case view.Type == model.TypeStringMap:
		// A map that would be decoded as a tensor gets its data written as a nested tensor instead of a blob.
		if _, isAmbiguous := asTensor(view.Children, nil); isAmbiguous {
			data := &view.Children[0]
			data.Metadata = a.lines.format(hintIf(len(data.Data) == 1, arrayOfOne))
		}
	}
	view.Metadata = a.lines.format(h)
}

// adaptText adapts a string. The view of a string that is not UTF-8 has type uint8.
func adaptText(view *model.Element, requested hints) hints {
	switch {
	case requested&asKey != 0 && bytes.IndexByte(view.Data, 0) < 0:
		view.Type = model.TypeString
		return asKey
	case view.Type == model.TypeString:
		return 0
	case requested&rawText != 0:
		view.Type = model.TypeString
		return rawText
	}
	return asBlob | hintIf(len(view.Data) == 1, arrayOfOne)
}

func allKeys(items []model.Element) bool {
	for i := range items {
		item := &items[i]
		if item.Type != model.TypeString || bytes.IndexByte(item.Data, 0) >= 0 ||
			len(item.Metadata) > 0 && (parseHints(item.Metadata) != asKey || utf8.Valid(item.Data)) {
			return false
		}
	}
	return true
}

func (a *adapter) adaptNumbers(view *model.Element, requested hints) hints {
	kind, count := numeric.Kind(view.Type), view.Len()
	one, marked := hintIf(count == 1, arrayOfOne), len(view.Metadata) > 0
	wide := kind == numeric.Int64 || kind == numeric.Uint64 || kind == numeric.Double
	switch {
	case kind == numeric.Bool:
		return hintIf(marked, one)
	case requested&asBlob != 0 && kind == numeric.Uint8:
		return asBlob | one
	case requested&asFixed != 0 && wide && fitsFixed(count):
		return asFixed
	case requested&(asVector|asFixed) != 0 && wide:
		return asVector | one
	case count == 1 && !marked && requested&rank0 != 0:
		return tensorHints(view, 0, requested) | rank0
	case count != 1 || marked || kind != kind.Part():
		return tensorHints(view, 1, requested) | one
	case !wide:
		a.widen(view)
	}
	return 0
}

func (a *adapter) widen(scalar *model.Element) {
	convert, narrow := widenUint, scalar.Data
	switch kind := numeric.Kind(scalar.Type); {
	case kind == numeric.Single:
		scalar.Type, convert = model.TypeDouble, widenSingle
	case kind.IsSigned():
		scalar.Type, convert = model.TypeInt64, widenInt
	default:
		scalar.Type = model.TypeUint64
	}
	scalar.Data = a.arena.Bytes(8)
	convert(scalar.Data, narrow)
	if a.recorder.On() {
		a.recorder.Derive(scalar.Data, narrow, convert)
	}
}

func widenUint(dst, src []byte) bool   { return putWide(dst, numeric.Uint(src)) }
func widenInt(dst, src []byte) bool    { return putWide(dst, uint64(numeric.Int(src))) }
func widenSingle(dst, src []byte) bool { return putWide(dst, numeric.WidenSingle(le.Uint32(src))) }

func putWide(dst []byte, bits uint64) bool {
	le.PutUint64(dst, bits)
	return true
}

func tensorHints(array *model.Element, rank int, requested hints) hints {
	if requested == 0 {
		return 0
	}
	h := requested&dtypeUint | dtypes[dtypeCode(array.Type, requested)].hint
	for pos := 0; h&float16 != 0 && pos < len(array.Data); pos += 4 {
		if _, exact := numeric.NarrowSingle(le.Uint32(array.Data[pos:])); !exact {
			h &^= float16
		}
	}
	switch {
	case requested&shapeKeys != 0 && rank == 0:
		return h | shapeKeys
	case requested&shapeList != 0:
		return h | shapeList | hintIf(rank > 0, requested&shapeInt)
	}
	return h | requested&shapeInt | hintIf(fitsFixed(rank), requested&shapeFixed)
}

func fitsFixed(count int) bool {
	return count >= flexbuffers.MinFixedLength && count <= flexbuffers.MaxFixedLength
}
