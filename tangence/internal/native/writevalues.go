package native

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

var errTooDeep = fmt.Errorf("its values and definitions nest more than %d deep", maxOuterLevels)

// These functions write the closest representation. Decoding it again shows whether it was exact.

func (w *Writer) appendValues(dst []byte, values []model.Element) (_ []byte, err error) {
	for i := 0; err == nil && i < len(values); i++ {
		dst, err = w.appendValue(dst, &values[i])
	}
	return dst, err
}

func (w *Writer) appendDict(dst []byte, fields []model.Element) (_ []byte, err error) {
	dst = appendLeader(dst, kindDict, len(fields))
	for i := 0; err == nil && i < len(fields); i++ {
		dst, err = w.appendValue(appendString(dst, fields[i].Name), &fields[i])
	}
	return dst, err
}

func (w *Writer) appendValue(dst []byte, e *model.Element) (_ []byte, err error) {
	if s, ok := subtypeForType(e.Type); ok && e.WellFormed() {
		if e.Type == model.TypeSingle && bytes.HasPrefix(e.Metadata, []byte(float16Line)) {
			s = subtypeFloat16
		}
		if !e.IsScalar() {
			dst = appendLeader(dst, kindList, e.Len())
		}
		pos := len(dst)
		dst = appendRun(dst, s, e.Data)
		if w.recorder.On() {
			w.recorder.Locate(e.Data, pos, len(dst)-pos, func(run, data []byte) bool { putRun(run, s, data); return true })
		}
		return dst, nil
	}
	if w.levels++; w.levels > maxOuterLevels {
		return nil, errTooDeep
	}
	switch e.Type {
	case model.TypeVoid:
		dst = append(dst, nullLeader)
	case model.TypeString:
		dst = appendString(dst, e.Data)
		w.recorder.Locate(e.Data, len(dst)-len(e.Data), len(e.Data), nil)
	case model.TypeList:
		dst, err = w.appendValues(appendLeader(dst, kindList, len(e.Children)), e.Children)
	case model.TypeStringMap:
		dst, err = w.appendDict(dst, e.Children)
	case model.TypeStruct:
		dst, err = w.appendStructValue(dst, e)
	default:
		err = fmt.Errorf("the %v %s has no counterpart in Tangence", e.Type, humanize.Quote(e.Name))
	}
	w.levels--
	return dst, err
}

func (w *Writer) appendStructValue(dst []byte, e *model.Element) (_ []byte, err error) {
	isEscaped := len(e.Metadata) > 0
	if !isEscaped && e.TypeName == objectType && len(e.Children) == 1 && len(e.Children[0].Data) == objectIDSize {
		return w.appendObjectReference(dst, numeric.Uint(e.Children[0].Data))
	}
	if id, ok := numberAfter(e.TypeName, undefinedType); ok && !isEscaped {
		dst = appendRecordStart(dst, e, id)
	} else if dst, err = w.appendRecordHeader(dst, e); err != nil {
		return nil, err
	}
	return w.appendValues(dst, e.Children)
}

func appendRecordStart(dst []byte, e *model.Element, id uint64) []byte {
	return appendInt(appendLeader(dst, kindRecord, len(e.Children)), id)
}

// appendRecordHeader appends all of a record but its values, after the struct if the peer lacks it.
func (w *Writer) appendRecordHeader(dst []byte, e *model.Element) (_ []byte, err error) {
	structs := &w.verifier.tables.structs
	if i, ok := w.pending.structs[e.TypeName]; ok {
		if dst, err = w.appendItem(dst, i); err != nil {
			return nil, err
		}
	}
	d := structs.named(e.TypeName)
	if d.matchesNames(e.Children) {
		return appendRecordStart(dst, e, d.id), nil
	}
	for i := range builtins {
		if b := &builtins[i]; b.name == e.TypeName && b.matchesNames(e.Children) {
			return w.appendBuiltin(dst, b), nil
		}
	}
	if d != nil {
		// A real peer keeps the first fields that it learns for a name.
		return nil, fmt.Errorf("the record %s does not have the fields of struct %s", humanize.Quote(e.Name), humanize.Quote(d.name))
	}
	if d, err = definePlaceholder(structs, e.TypeName, namesOf(e.Children)); err != nil {
		return nil, err
	}
	return appendRecordStart(appendStruct(dst, d, slices.Repeat([]string{"any"}, len(d.fields))), e, d.id), nil
}

// appendObjectReference appends a reference, after the construct if the peer lacks it.
func (w *Writer) appendObjectReference(dst []byte, id uint64) (_ []byte, err error) {
	if i, ok := w.pending.constructs[id]; ok {
		dst, err = w.appendItem(dst, i)
	} else if w.server && !w.overflow && !w.objects.values[id] {
		dst = w.appendPlaceholderClass(dst, &definition{id: unknownClassID, name: unknownClass})
		dst = appendBareConstruct(dst, id, unknownClassID)
		w.markConstructed(id)
	}
	return appendObject(dst, uint32(id)), err
}

func (w *Writer) markConstructed(id uint64) {
	switch {
	case !w.server:
	case w.objects.values[id]:
		// Its MSG_DESTROY was omitted, or a placeholder has the id. A real client rejects a second construct.
		w.destroys = append(w.destroys, syntheticDestroy(id)...)
	case len(w.objects.values) < maxObjects:
		w.objects.set(id, true)
	default:
		w.overflow = true
	}
}
