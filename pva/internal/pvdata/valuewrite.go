package pvdata

import (
	"bytes"
	"strconv"

	"github.com/rrconv/rrconv/model"
)

// ValueWriter is the inverse of ValueReader. It checks only that the bytes are valid. The caller decodes them again to
// check that they represent the elements exactly.
type ValueWriter struct {
	WireWriter
	Types Describer
	// Failed is set if an element does not match its type.
	Failed bool
}

// Check sets Failed unless ok, and reports whether there has been no failure.
func (w *ValueWriter) Check(ok bool) bool {
	w.Failed = w.Failed || !ok
	return !w.Failed
}

// StructOf returns the type of a structure with these elements as its fields, or nil after a failure.
func StructOf[S string | []byte](w *ValueWriter, id S, elements []model.Element) *Type {
	b := &w.Types.Builder
	open := beginType(b, CodeStruct, 0, id)
	for i := range elements {
		if t := w.TypeOf(&elements[i]); w.Check(t != nil) {
			addPart(b, elements[i].Name, t)
		}
	}
	if t := b.End(open); w.Check(t != nil) {
		return t
	}
	return nil
}

// TypeOf returns the type that a hinted element shows, which is nil for void.
func (w *ValueWriter) TypeOf(e *model.Element) *Type {
	hint := hintOf(e)
	return w.nextType(e, &hint)
}

// nextType returns the next type in the hint of e, or after the last one, the inferred type.
func (w *ValueWriter) nextType(e *model.Element, hint *Scanner) *Type {
	if hint.Consume(" ") {
		t := w.Types.Parse(hint)
		w.Check(t != nil)
		return t
	}
	switch scalar := Of(e.Type); {
	case e.Type == model.TypeVoid || w.Failed:
		return nil
	case e.Type == model.TypeList:
		return Of(model.TypeString).Array()
	case e.Type == model.TypeStruct && e.TypeName == unnamedStruct:
		return StructOf(w, "", e.Children)
	case e.Type == model.TypeStruct:
		return StructOf(w, e.TypeName, e.Children)
	case !w.Check(scalar != nil):
		return nil
	case e.Type == model.TypeString || e.IsScalar():
		return scalar
	default:
		return scalar.Array()
	}
}

// Element writes one of an entry's elements as a value of a type, which may be nil.
func (w *ValueWriter) Element(e *model.Element, t *Type) { w.writeElement(e, t, true) }

// Fields writes those fields of a structure that changed selects.
func (w *ValueWriter) Fields(t *Type, elements []model.Element, changed BitSet) {
	w.writeSelected(t, elements, changed, 0, true)
}

func (w *ValueWriter) writeSelected(t *Type, elements []model.Element, changed BitSet, bit int, hinted bool) {
	if changed.Has(bit) || len(elements) != len(t.Fields) {
		w.writeFields(t, elements, hinted)
		return
	}
	bit++
	for i, f := range t.Fields {
		if f.Type.Kind == Struct {
			w.writeSelected(f.Type, elements[i].Children, changed, bit, hinted && isInferable(f.Type))
		} else if changed.Has(bit) {
			w.writeElement(&elements[i], f.Type, hinted)
		}
		bit += f.Type.Bits
	}
}

func (w *ValueWriter) writeFields(t *Type, elements []model.Element, hinted bool) {
	for i := 0; w.Check(len(elements) == len(t.Fields)) && i < len(elements); i++ {
		w.writeElement(&elements[i], t.Fields[i].Type, hinted)
	}
}

func (w *ValueWriter) writeElement(e *model.Element, t *Type, hinted bool) {
	if t != nil && t.Kind == Any {
		t, hinted = w.writeVariantType(e, hinted), true
	}
	if t == nil || !w.Check(e.WellFormed()) {
		return
	}
	switch t.Kind {
	case Number:
		w.Check(e.Type == t.Model && e.Len() == 1)
		w.Numbers(e.Data, t.Model.Size())
	case Numbers:
		w.Check(e.Type == t.Model)
		w.writeCount(t, e.Len())
		w.Numbers(e.Data, t.Model.Size())
	case String:
		w.writeCount(t, len(e.Data))
		w.Bytes(e.Data)
	case Struct:
		w.writeFields(t, e.Children, hinted && isInferable(t))
	case Union:
		w.writeUnion(e, t)
	default:
		w.writeList(e, t)
	}
}

// writeVariantType writes the type of what a variant holds, and of what that holds if it is a variant too.
func (w *ValueWriter) writeVariantType(e *model.Element, hinted bool) *Type {
	hint := hintOf(e)
	hint.Consume(present)
	if hinted {
		w.nextType(e, &hint)
	}
	for {
		t := w.nextType(e, &hint)
		w.Types.Write(&w.WireWriter, t)
		if t == nil || t.Kind != Any {
			return t
		}
	}
}

func (w *ValueWriter) writeCount(t *Type, n int) {
	if t.IsFixed() {
		w.Check(n == t.Bound)
	} else {
		w.Size(n)
	}
}

func (w *ValueWriter) writeUnion(e *model.Element, t *Type) {
	if len(e.Children) == 0 {
		w.Size(noSize)
	} else if selector := selectorOf(e, t); w.Check(selector >= 0 && selector < len(t.Fields)) {
		w.Size(selector)
		w.writeElement(&e.Children[0], t.Fields[selector].Type, false)
	}
}

func selectorOf(e *model.Element, t *Type) int {
	hint := hintOf(e)
	if pos := bytes.LastIndex(hint.Text, []byte(memberWord)); pos >= 0 {
		if selector, err := strconv.Atoi(string(hint.Text[pos+len(memberWord):])); err == nil {
			return selector
		}
	}
	return t.Member(e.Children[0].Name)
}

func (w *ValueWriter) writeList(e *model.Element, t *Type) {
	w.writeCount(t, len(e.Children))
	for i := 0; i < len(e.Children) && !w.Failed; i++ {
		item := &e.Children[i]
		if t.Item.Kind != String {
			if item.Type == model.TypeVoid && len(item.Metadata) == 0 {
				w.Byte(0)
				continue
			}
			w.Byte(1)
		}
		w.writeElement(item, t.Item, false)
	}
}
