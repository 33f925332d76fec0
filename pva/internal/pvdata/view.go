package pvdata

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// costPerTypeByte is an upper bound on the memory that a reader uses, in types and leaves, for one byte of a description.
const costPerTypeByte = 72

// ViewWriter writes a view from package carry as a structure, in types that every implementation
// accepts. It makes the description and the value in one pass.
type ViewWriter struct {
	Type WireWriter
	// Recorder, if not nil, receives the locations of the values.
	Recorder *template.Recorder

	value        *WireWriter
	items        []item // of the lists that are being written
	moved        []byte
	variantBytes int // of the descriptions within the value
}

// item holds the offsets of the description and the value of a list item. Void has no description.
type item struct{ typeStart, typeEnd, valueEnd int }

// Write appends the value of a structure to w, and replaces Type with its description. The cost is no less
// than that of a Value that holds the structure.
func (v *ViewWriter) Write(w *WireWriter, id []byte, fields []model.Element) (cost int64) {
	start := len(w.Data)
	v.Type, v.value, v.variantBytes = WireWriter{Data: v.Type.Data[:0], BigEndian: w.BigEndian}, w, 0
	v.writeStruct(id, fields)
	return costPerTypeByte*int64(len(v.Type.Data)+v.variantBytes) + int64(len(w.Data)-start)
}

func (v *ViewWriter) writeStruct(id []byte, fields []model.Element) {
	v.Type.Byte(CodeStruct)
	v.Type.Text(id)
	v.Type.Size(len(fields))
	for i := range fields {
		v.Type.String(fields[i].Name)
		v.writeElement(&fields[i])
	}
}

func (v *ViewWriter) writeElement(e *model.Element) {
	switch e.Type {
	case model.TypeStringMap:
		v.writeStruct(nil, e.Children)
	case model.TypeList:
		v.writeList(e.Children)
	case model.TypeVoid:
		v.Type.Byte(CodeAny)
		v.value.Byte(CodeNull)
	case model.TypeString:
		v.Type.Byte(CodeString)
		v.writeString(e.Data)
	default:
		code := Of(e.Type).Code
		if !e.IsScalar() {
			code |= Variable
			v.value.Size(e.Len())
		}
		v.Type.Byte(code)
		if v.Recorder.On() {
			v.Recorder.Locate(e.Data, len(v.value.Data), len(e.Data), byteOrderConverter(v.value.BigEndian, e.Type.Size()))
		}
		v.value.Numbers(e.Data, e.Type.Size())
	}
}

func (v *ViewWriter) writeString(text []byte) {
	v.value.Text(text)
	v.Recorder.Locate(text, len(v.value.Data)-len(text), len(text), nil)
}

// byteOrderConverter converts numbers of one size to or from a message's byte order.
func byteOrderConverter(big bool, size int) template.Convert {
	if !big {
		return nil
	}
	return func(dst, src []byte) bool {
		copy(dst, src)
		numeric.SwapBytes(dst, size)
		return true
	}
}

// writeList writes an array of strings, else one of structures if they are alike, else one of variants.
func (v *ViewWriter) writeList(items []model.Element) {
	v.value.Size(len(items))
	if AreStrings(items) {
		v.Type.Byte(CodeString | Variable)
		for i := range items {
			v.writeString(items[i].Data)
		}
		return
	}
	v.Type.Byte(CodeStruct | Variable)
	typeStart, valueStart, itemsStart := len(v.Type.Data), len(v.value.Data), len(v.items)
	if types := v.asStructures(items); types != 1 || v.Type.Data[typeStart] != CodeStruct {
		v.toVariants(v.items[itemsStart:], valueStart)
		v.Type.Data = append(v.Type.Data[:typeStart-1], CodeAny|Variable)
	}
	v.items = v.items[:itemsStart]
}

// AreStrings reports whether the items of a list make an array of strings.
func AreStrings(items []model.Element) bool {
	for i := range items {
		if items[i].Type != model.TypeString {
			return false
		}
	}
	return true
}

// asStructures writes items as if they had one type. It leaves a description in Type for each run of items of equal
// type, and returns the number of runs.
func (v *ViewWriter) asStructures(items []model.Element) (types int) {
	var last item
	for i := range items {
		if items[i].Type == model.TypeVoid {
			v.value.Byte(0)
			v.items = append(v.items, item{valueEnd: len(v.value.Data)})
			continue
		}
		typeStart := len(v.Type.Data)
		v.value.Byte(1)
		v.writeElement(&items[i])
		if bytes.Equal(v.Type.Data[typeStart:], v.Type.Data[last.typeStart:last.typeEnd]) {
			v.Type.Data = v.Type.Data[:typeStart]
		} else {
			last.typeStart, last.typeEnd, types = typeStart, len(v.Type.Data), types+1
		}
		last.valueEnd = len(v.value.Data)
		v.items = append(v.items, last)
	}
	return types
}

// toVariants puts each item's description between its presence byte and its value.
func (v *ViewWriter) toVariants(items []item, valueStart int) {
	v.Recorder.Abort() // the values move
	v.moved = append(v.moved[:0], v.value.Data[valueStart:]...)
	v.value.Data = v.value.Data[:valueStart]
	pos := 0
	for _, it := range items {
		end := it.valueEnd - valueStart
		v.value.Byte(v.moved[pos])
		v.value.Bytes(v.Type.Data[it.typeStart:it.typeEnd])
		v.value.Bytes(v.moved[pos+1 : end])
		pos, v.variantBytes = end, v.variantBytes+it.typeEnd-it.typeStart
	}
}
