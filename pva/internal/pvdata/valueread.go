package pvdata

import (
	"slices"
	"strconv"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// ValueReader reads the values of successive messages. The elements that it returns alias the payload and Arena, and
// never a Value.
type ValueReader struct {
	WireReader
	Types Describer
	Arena codec.Arena
	// ExceedsBound is set if the message has a string or an array longer than its bound.
	ExceedsBound bool
	// Recorder, if not nil, receives the locations of the values in the payload.
	Recorder *template.Recorder

	view                    bool
	elementsLeft, bytesLeft int
	maxDepth                int
	hint                    []byte
	merge                   merge
}

// Start begins a message, and releases the memory of the previous one.
func (r *ValueReader) Start(payload WireReader, cache *Cache) {
	r.WireReader, r.view, r.ExceedsBound = payload, false, false
	r.Types.Start(cache, r.Types.Uses[:0])
	r.Arena.Reset()
	r.merge.reset()
	r.setLimits(r.Types.Limits)
}

func (r *ValueReader) setLimits(limits model.Limits) {
	r.elementsLeft, r.bytesLeft, r.maxDepth = limits.MaxElements, limits.MaxMessageSize, limits.MaxDepth
}

// AsView makes the rest of the message a view for package carry: maps, lists and leaves, without hints.
func (r *ValueReader) AsView() {
	r.view = true
	r.setLimits(r.Types.TypeLimits)
}

// ChargeBytes counts size bytes of the expanded message toward the limit, and reports whether there is no error.
func (r *ValueReader) ChargeBytes(size int) bool {
	if size > r.bytesLeft {
		r.failLimit(model.LimitMessageSize, r.Types.Limits.MaxMessageSize)
	} else {
		r.bytesLeft -= size
	}
	return r.Err == nil
}

func (r *ValueReader) failLimit(limit model.Limit, maxValue int) {
	if r.Err == nil {
		r.Fail(codec.LimitErrorAt(r.Pos, limit, maxValue))
	}
}

// Elements allocates count elements at depth. It returns nil after an error.
func (r *ValueReader) Elements(count, depth int) []model.Element {
	switch {
	case count == 0 || r.Err != nil:
	case count > r.elementsLeft:
		r.failLimit(model.LimitElements, r.Types.Limits.MaxElements)
	case depth > r.maxDepth:
		r.failLimit(model.LimitDepth, r.Types.Limits.MaxDepth)
	default:
		r.elementsLeft -= count
		return r.Arena.Elements(count)
	}
	return nil
}

// Fields reads a complete structure as an entry's elements.
func (r *ValueReader) Fields(t *Type) []model.Element { return r.readFields(t, true, 1) }

// Element reads a value as one of an entry's elements. Its type may be nil, and shows in the element.
func (r *ValueReader) Element(e *model.Element, name string, t *Type) {
	r.readElement(e, name, t, true, 1)
	if r.Err != nil {
		r.Err = codec.InElement(r.Err, name)
	}
}

func (r *ValueReader) readFields(t *Type, hinted bool, depth int) []model.Element {
	elements := r.Elements(len(t.Fields), depth)
	for i := range elements {
		f := &t.Fields[i]
		r.readElement(&elements[i], f.Name, f.Type, hinted, depth)
		if r.Err != nil {
			r.Err = codec.InElement(r.Err, f.Name)
			return nil
		}
	}
	return elements
}

// readElement reads one value. If hinted is set, no enclosing hint gives its type, so the element must.
func (r *ValueReader) readElement(e *model.Element, name string, t *Type, hinted bool, depth int) {
	*e = model.Element{Name: name}
	r.hint = r.hint[:0]
	for t != nil && t.Kind == Any {
		r.addHint(t, hinted)
		t, hinted = r.readVariantType(), true
	}
	if t != nil && !isInferable(t) {
		r.addHint(t, hinted)
		hinted = false
	}
	if len(r.hint) > 0 {
		r.setHint(e)
	}
	if t == nil {
		r.ChargeBytes(len(name))
		return
	}
	switch t.Kind {
	case Number:
		r.readNumbers(e, t, 1)
	case Numbers:
		r.readArray(e, t)
	case String:
		e.Type, e.Data = model.TypeString, r.Text()
		r.Recorder.Locate(e.Data, r.Pos-len(e.Data), len(e.Data), nil)
	case Struct:
		r.setContainerType(e, t)
		e.Children = r.readFields(t, hinted, depth+1)
	case Union:
		r.readUnion(e, t, depth+1)
	default:
		r.readList(e, t, depth+1)
	}
	r.ExceedsBound = r.ExceedsBound || t.hasBound() && e.Len() > t.Bound
	r.ChargeBytes(len(name) + len(e.TypeName) + len(e.Data))
}

func (r *ValueReader) addHint(t *Type, hinted bool) {
	if hinted && !r.view {
		r.hint = AppendText(append(r.hint, ' '), t)
	}
}

func (r *ValueReader) setHint(e *model.Element) {
	if size := len(LineStart) + len(r.hint) + 1; r.ChargeBytes(size) {
		e.Metadata = append(append(append(r.Arena.Bytes(size)[:0], LineStart...), r.hint...), '\n')
	}
}

func (r *ValueReader) setContainerType(e *model.Element, t *Type) {
	if r.view {
		e.Type = model.TypeStringMap
	} else {
		e.Type, e.TypeName = model.TypeStruct, typeName(t)
	}
}

func (r *ValueReader) readCount(t *Type) int {
	if t.IsFixed() {
		return t.Bound
	}
	return r.Size()
}

func (r *ValueReader) readArray(e *model.Element, t *Type) {
	count := r.readCount(t)
	r.readNumbers(e, t, count)
	if count == 1 {
		r.Arena.MarkArray(e)
	}
}

func (r *ValueReader) readNumbers(e *model.Element, t *Type, count int) {
	size := t.Model.Size()
	e.Type = t.Model
	if !r.Has(count, size) {
		return
	}
	switch e.Data = r.Bytes(count * size); {
	case r.BigEndian && size > 1:
		e.Data = r.Arena.Copy(e.Data)
		numeric.SwapBytes(e.Data, size)
	case t.Model == model.TypeBool && slices.ContainsFunc(e.Data, func(b byte) bool { return b > 1 }):
		// Any byte but zero is true, and the model's true is 1.
		e.Data = r.Arena.Copy(e.Data)
		for i, b := range e.Data {
			e.Data[i] = min(b, 1)
		}
		return
	}
	if r.Recorder.On() {
		convert := byteOrderConverter(r.BigEndian, size)
		if t.Model == model.TypeBool {
			convert = template.Checked(numeric.AreBools)
		}
		r.Recorder.Locate(e.Data, r.Pos-len(e.Data), len(e.Data), convert)
	}
}

func (r *ValueReader) readUnion(e *model.Element, t *Type, depth int) {
	selector := r.readSizeOrNull()
	if selector == noSize {
		return
	}
	if selector >= len(t.Fields) {
		r.Failf("a union of %d members has no member %d", len(t.Fields), selector)
	}
	r.setContainerType(e, t)
	if e.Children = r.Elements(1, depth); e.Children != nil {
		member := &t.Fields[selector]
		if t.Member(member.Name) != selector && !r.view {
			r.hint = strconv.AppendInt(append(r.hint, memberWord...), int64(selector), 10)
			r.setHint(e)
		}
		r.readElement(&e.Children[0], member.Name, member.Type, false, depth)
		if r.Err != nil {
			r.Err = codec.InElement(r.Err, member.Name)
		}
	}
}

func (r *ValueReader) readList(e *model.Element, t *Type, depth int) {
	count := r.readCount(t)
	e.Type = model.TypeList
	if !r.Has(count, 1) {
		return
	}
	e.Children = r.Elements(count, depth)
	for i := range e.Children {
		item := &e.Children[i]
		r.Arena.SetIndexName(&item.Name, i)
		if t.Item.Kind != String && r.Byte() == 0 {
			*item = model.Element{Name: item.Name}
			continue
		}
		r.readElement(item, item.Name, t.Item, false, depth)
		if item.Type == model.TypeVoid && item.Metadata == nil && !r.view {
			r.hint = append(r.hint[:0], present...)
			r.setHint(item)
		}
		if r.Err != nil {
			r.Err = codec.InElement(r.Err, item.Name)
			return
		}
	}
}
