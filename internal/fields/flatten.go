package fields

import (
	"errors"
	"slices"
	"unicode/utf8"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// notInList is the item of a value that is in no list.
const notInList = -1

var errUnplanned = errors.New("the log holds a field that it did not hold a moment ago")

// Flattener fills the columns of a Plan. Each goroutine needs its own.
type Flattener struct {
	// HasEscapedText is true if some text was not UTF-8, and its invalid bytes were escaped.
	HasEscapedText bool

	walker
	plan      *Plan
	row       Row
	rowMajor  []byte
	gathered  []byte
	shape     []int
	unplanned bool
	selector  *pruner // for partial JSON columns; created on first use
}

// NewFlattener returns a Flattener.
func (p *Plan) NewFlattener() *Flattener { return &Flattener{plan: p, walker: newWalker(p.options)} }

// Flatten hands each row of a message to take, if the plan has its topic.
func (f *Flattener) Flatten(from *format.Record, take func(*Row) error) error {
	r, m := &f.row, from.Message
	r.Record, r.Message, r.Sender = from, from.At.Message, from.Sender()
	r.Time, r.HasTime = from.Time()
	for i := range m.Entries {
		e := &m.Entries[i]
		r.Entry = e
		if !r.Topic.has(e) {
			r.Topic = f.plan.byID[idOf(from, e)]
		}
		for row := 0; r.Topic != nil && row < RowsIn(e); row++ {
			r.Number = row
			f.fill(RowOf(e, row))
			if f.unplanned {
				return errUnplanned
			}
			if err := take(r); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Flattener) fill(elements []model.Element, wrapper *model.Element) {
	r, t := &f.row, f.row.Topic
	r.Elements, r.Images = elements, nil
	if t.Frames.Any {
		elements = f.extractImages(r.Record, r.Entry, elements, f.plan.options.ShouldExtractImage)
		r.Images = f.images
	}
	if len(r.cells) < t.cells {
		r.cells = append(r.cells, make([]Cell, t.cells-len(r.cells))...)
	}
	for i := range r.cells[:t.cells] {
		if cell := &r.cells[i]; cell.Valid || cell.Len > 0 {
			cell.Clear()
		}
	}
	if wrapper != nil {
		f.value.of(f.indexOf(wrapper))
		f.put(&t.index, notInList)
	}
	if t.root.json == nil {
		f.object(&t.root, elements, notInList)
	} else if t.root.feeds {
		f.putJSON(t.root.json, &model.Element{Type: model.TypeStruct, Children: elements}, notInList)
	}
	for _, c := range t.derived {
		if from := r.Cell(c.source); from.Valid {
			c.derive(r.Cell(c), from, r)
		}
	}
}

func (f *Flattener) object(n *node, elements []model.Element, item int) {
	if n.hasInOrder(elements) {
		for i, child := range n.children[:len(elements)] {
			e, b := &elements[i], child.binding
			if b.asIs && e.Type == b.asIsType && item == notInList {
				f.row.cells[b.asIsCell].point(e.Data, len(e.Data)>>b.asIsShift)
			} else if b.feeds {
				f.walk(child, e, item)
			}
		}
		return
	}
	keys := f.json.Keys(elements)
	for i := range elements {
		if at, known := n.byName[keyAt(elements, keys, i)]; !known {
			f.unplanned = f.unplanned || !n.lacks
		} else if child := n.children[at]; child.feeds {
			f.walk(child, &elements[i], item)
		}
	}
}

func (f *Flattener) walk(n *node, e *model.Element, item int) {
	switch form := f.value.of(e); {
	case form == voidForm:
	case n.json != nil:
		f.putJSON(n.json, e, item)
	case form == objectForm:
		f.object(n, e.Children, item)
	case form == listForm && n.isItsItem && len(f.value.items) == 1:
		f.object(n, f.value.items[0].Children, item)
	case form == listForm:
		f.list(n)
	case form == namedForm:
		f.named(n, item)
	default:
		f.makeRowMajor(f.value.kind.Size())
		f.put(n, item)
	}
}

// makeRowMajor reorders the current value, if it is a multi-dim array of cells that have this size.
func (f *Flattener) makeRowMajor(cellSize int) {
	if v := &f.value; len(v.shape) > 1 && len(v.data) > 0 {
		f.rowMajor = slices.Grow(f.rowMajor[:0], len(v.data))[:len(v.data)]
		numeric.ToRowMajor(f.rowMajor, v.data, v.shape, cellSize)
		v.data, v.buffer = f.rowMajor, &f.rowMajor
	}
}

func (f *Flattener) named(n *node, item int) {
	v := &f.value
	key, size := v.key(namedForm), v.kind.Size()
	f.makeRowMajor(v.perCell * size)
	at := 0
	for at < len(n.layouts) && n.layouts[at].leafKey != key {
		at++
	}
	if at == len(n.layouts) {
		if key.isGrid {
			v.shape = append(v.shape, v.perCell)
		}
		f.put(n, item)
		return
	}
	l, data := &n.layouts[at], v.data
	if l.areAsIs && item == notInList && len(data) == size*l.Width {
		for i, part := range l.parts {
			if part.feeds {
				f.row.cells[part.asIsCell].point(data[l.Parts[i].Offsets[0]*size:][:size], 1)
			}
		}
		return
	}
	items := len(data) / size / l.Width
	f.shape = append(f.shape[:0], v.shape...)
	if l.several && !key.isGrid {
		f.shape = append(f.shape, items)
	}
	for i, part := range l.parts {
		p := &l.Parts[i]
		if !part.feeds {
			continue
		}
		v.shape = append(append(v.shape[:0], f.shape...), p.Shape...)
		f.gathered = slices.Grow(f.gathered[:0], items*len(p.Offsets)*size)
		for first := 0; first < items*l.Width; first += l.Width {
			for _, offset := range p.Offsets {
				f.gathered = append(f.gathered, data[(first+offset)*size:][:size]...)
			}
		}
		v.data, v.buffer = f.gathered, &f.gathered
		f.put(part, item)
	}
}

func (f *Flattener) list(n *node) {
	items, shape := f.value.items, slices.Clone(f.value.shape)
	for i := range items {
		e := &items[i]
		if len(shape) > 1 {
			e = &items[columnMajor(shape, i)]
		}
		if form := f.value.of(e); f.value.isSingle(form) {
			f.put(n, i)
		} else if n.items != nil && n.items.feeds {
			f.walk(n.items, e, i)
		}
	}
	for _, c := range n.own {
		if c.takesLists {
			f.endList(c, len(items), shape)
		}
	}
	for _, c := range n.inItems {
		f.endList(c, len(items), shape)
	}
}

// endList makes a column's cell as long as the list that it comes from.
func (f *Flattener) endList(c *Column, length int, shape []int) {
	cell := f.row.Cell(c)
	if c.IsJSON {
		cell.keep(append(closeJSONList(cell, length), ']'))
		cell.Valid, cell.Len, cell.Ends = true, 1, append(cell.Ends, len(cell.Data))
		return
	}
	pad(c, cell, length)
	cell.Valid = true
	setShape(c, cell, shape)
}

// closeJSONList returns the text of a JSON list that is under way, with nulls up to so many items.
func closeJSONList(cell *Cell, length int) []byte {
	text := cell.Data
	if len(text) == 0 {
		text = append(text, '[')
	}
	for ; cell.Len < length; cell.Len++ {
		if cell.Len > 0 {
			text = append(text, ',')
		}
		text = append(text, "null"...)
	}
	return text
}

// selectDescendants returns e without the fields that the patterns do not select. It is valid until the next call.
func (f *Flattener) selectDescendants(c *Column, e *model.Element) *model.Element {
	if f.selector == nil {
		f.selector = &pruner{Patterns: NewPatterns(f.plan.options.patterns())}
	}
	p := f.selector
	p.reset(f.plan.Log.Definitions)
	p.InTopic(f.row.Topic.Name)
	p.path = append(p.path[:0], c.Name...)
	selected := append(p.buffer(1), *e)
	p.names = append(p.names[:0], c.Name...)
	p.keeps(&selected[0])
	return &selected[0]
}

func (f *Flattener) putJSON(c *Column, e *model.Element, item int) {
	if c.isPartial {
		e = f.selectDescendants(c, e)
	}
	cell := f.row.Cell(c)
	if item == notInList {
		cell.keep(f.json.Value(cell.Data, e))
		cell.Valid, cell.Len, cell.Ends = true, 1, append(cell.Ends, len(cell.Data))
		return
	}
	text := closeJSONList(cell, item)
	cell.Len++
	if item > 0 {
		text = append(text, ',')
	}
	cell.keep(f.json.Value(text, e))
}

// pad adds nulls to a cell until it has so many values.
func pad(c *Column, cell *Cell, length int) {
	for ; cell.Len < length; cell.Len++ {
		cell.Present = append(cell.Present, 0)
		if c.Kind == numeric.String {
			cell.Ends = append(cell.Ends, len(cell.Data))
		} else {
			cell.keep(append(cell.Data, make([]byte, c.Kind.Size())...))
		}
	}
}

func setShape(c *Column, cell *Cell, shape []int) {
	if c.IsGrid() && len(shape) > 0 {
		cell.Shape = append(cell.Shape, shape...)
	} else if c.IsGrid() {
		cell.Shape = append(cell.Shape, cell.Len)
	}
}

// put adds the current value, which is numbers or text in row-major order, to its column.
func (f *Flattener) put(n *node, item int) {
	v := &f.value
	c := n.byKind[v.kind]
	if c == nil || c.cell == unused {
		f.unplanned = f.unplanned || c == nil
		return
	}
	cell, count := f.row.Cell(c), v.count()
	pad(c, cell, item)
	data := v.data
	if v.kind == numeric.String && !utf8.Valid(data) {
		data, f.HasEscapedText = []byte(textenc.AsUTF8(string(data))), true
	}
	if item == notInList && v.kind == c.Kind {
		cell.Data = data
		if v.buffer != nil {
			cell.own, *v.buffer = *v.buffer, cell.own // a trade spares a copy
		}
	} else {
		converted, exact := numeric.Convert(cell.Data, c.Kind, data, v.kind)
		cell.keep(converted)
		f.unplanned = f.unplanned || !exact
	}
	cell.Len += count
	if c.Kind == numeric.String {
		cell.Ends = append(cell.Ends, len(cell.Data))
	}
	for c.IsSparse && len(cell.Present) < cell.Len {
		cell.Present = append(cell.Present, 1)
	}
	if item == notInList {
		cell.Valid = true
		setShape(c, cell, v.shape)
	}
}
