package fields

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// leadColumns start every table.
var leadColumns = []string{"time", "message", "sender"}

// rowColumnName is the one column of a topic that has too many fields.
const rowColumnName = "values"

// unused is the cell of a column that nothing needs.
const unused = -1

// bindTopic makes a topic's columns, and reports false if the patterns leave it none.
func (b *binder) bindTopic(t *Topic) bool {
	last := t.named
	b.startNames(last)
	b.patterns.InTopic(t.Name)
	b.drops.InTopic(t.Name)
	b.columns, t.named, t.root.binding, t.index.binding = nil, nil, new(binding), new(binding)
	if t.index.present > 0 {
		b.bind(&t.index, []string{"index"}, nil, true)
	}
	indexes := len(b.columns)
	if t.root.asJSON {
		t.root.present = t.Rows
		b.bind(&t.root, []string{rowColumnName}, nil, false)
	}
	for _, child := range t.root.children {
		b.mark(child, b.catalog.MemberEnum(t.Member, child.name))
		b.bind(child, []string{child.name}, nil, false)
	}
	for i, c := range b.columns {
		const maxNameLength = 4096
		c.Name, c.IsIndex, c.Rows = humanize.Truncate(strings.Join(c.Path, "."), maxNameLength), i < indexes, t.Rows
	}
	b.name(t, b.columns...)
	isColumnName := map[string]bool{"": true}
	for _, c := range b.columns {
		isColumnName[c.Name] = true
	}
	for _, c := range b.columns {
		// A column that was renamed only for its letter case is also selected by the name of its field.
		fieldName := strings.Join(c.Path, ".")
		b.choose(t, c, !isColumnName[fieldName] && !isLead(fieldName) && b.patterns.matchesExactly(fieldName))
	}
	t.follow(last)
	t.root.isQuaternion = !isNoQuaternion(t.schemaName)
	t.root.linkQuaternions(t, b.options.IsAligned)
	t.root.prune()
	return len(t.Columns) > indexes || b.patterns.IsEmpty() || indexes > 0 && slices.Equal(b.options.Fields, []string{"index"})
}

func pathKey(path []string) string { return strings.Join(path, "\x00") }

func (b *binder) startNames(last []*Column) {
	b.namer, b.earlier = Namer{FoldCase: true}, map[string][]*Column{}
	b.namer.ReserveAll(append([]string{""}, leadColumns...))
	for _, c := range last {
		b.namer.Reserve(c.Name)
		b.earlier[pathKey(c.Path)] = append(b.earlier[pathKey(c.Path)], c)
	}
}

// name makes the names of some columns unique. One that the last plan had keeps the name that it had there.
func (b *binder) name(t *Topic, columns ...*Column) {
	var fresh []*Column
	var names []string
	for _, c := range columns {
		key := pathKey(c.Path)
		if earlier := b.earlier[key]; len(earlier) > 0 {
			c.Name, b.earlier[key] = earlier[0].Name, earlier[1:]
		} else {
			fresh, names = append(fresh, c), append(names, c.Name)
		}
	}
	for i, name := range b.namer.ReserveAll(names) {
		fresh[i].Name = name
	}
	t.named = append(t.named, columns...)
}

// follow puts the columns that the last plan had first, in their order, and notes which are new or wider.
func (t *Topic) follow(last []*Column) {
	before := map[string]*Column{}
	for _, c := range last {
		if c.position > 0 {
			before[c.Name] = c
		}
	}
	for i, c := range t.Columns {
		old := before[c.Name]
		c.position = len(last) + i + 1
		if old != nil {
			c.position = old.position
		}
		if last != nil && (old == nil || old.Kind != c.Kind || old.IsList != c.IsList || old.MaxLen < c.MaxLen) {
			t.Changed = append(t.Changed, c.Name)
		}
	}
	slices.SortFunc(t.Columns, func(a, b *Column) int { return cmp.Compare(a.position, b.position) })
	for i, c := range t.Columns {
		c.position = i + 1
	}
}

// choose adds c to its topic, or the columns that stand for it, as far as the patterns keep them.
func (b *binder) choose(t *Topic, c *Column, isSelected bool) {
	isFullySelected := b.patterns.Match(c.Name) || c.IsIndex || isSelected
	if c.IsJSON && !isFullySelected {
		isFullySelected = b.patterns.matchesExactly(c.Name + ".*")
	}
	if !isFullySelected && b.patterns.hasDescendant(c.Name, false) {
		for _, path := range c.descendants {
			c.isPartial = b.patterns.Match(c.Name+path) || c.isPartial
		}
		isFullySelected = c.isPartial
	}
	outputs := []*Column{c}
	if isComplex(c.Kind) && b.options.SplitComplex {
		outputs = []*Column{halfOf(c, 0), halfOf(c, 1)}
	} else if isComplex(c.Kind) {
		hasReal, hasImag := b.patterns.Match(c.Name+".real"), b.patterns.Match(c.Name+".imag")
		isFullySelected = isFullySelected || hasReal || hasImag
	}
	if c.IsGrid() && b.options.ShapeColumn != nil && b.options.ShapeColumn(c) {
		outputs = append(outputs, shapeOf(c))
	}
	if label := labelOf(c); label != nil && b.options.Labels {
		outputs = append(outputs, label)
	}
	isDropped := !b.drops.IsEmpty() && (!c.IsIndex && b.drops.Match(c.Name) || c.IsIndex && b.drops.matchesExactly(c.Name))
	for _, out := range outputs {
		selected := isFullySelected
		if out != c {
			b.name(t, out)
			selected = b.patterns.Match(out.Name) || isFullySelected
		}
		picks := b.patterns.picks(out.Name, out.fits)
		switch {
		case isDropped:
		case selected:
			t.keep(out)
		default:
			for _, indexes := range picks {
				value := valueOf(out, indexes)
				b.name(t, value)
				t.keep(value)
			}
		}
	}
}

func (t *Topic) keep(c *Column) {
	t.fill(c)
	t.Columns = append(t.Columns, c)
}

// fill gives a column a cell in each row, and likewise those that it is worked out from.
func (t *Topic) fill(c *Column) {
	if c.cell != unused {
		return
	}
	c.cell, t.cells = t.cells, t.cells+1
	if c.source == nil {
		return
	}
	t.fill(c.source)
	if c.source.choices != nil {
		t.fill(c.source.choices)
	}
	t.derived = append(t.derived, c)
}

// prune marks the nodes that feed no column, and reports whether n feeds any.
func (n *node) prune() bool {
	n.own = slices.DeleteFunc(n.own, func(c *Column) bool { return c.cell == unused })
	n.inItems = slices.DeleteFunc(n.inItems, func(c *Column) bool { return c.cell == unused })
	n.feeds = len(n.own) > 0
	for _, c := range n.own {
		// A bool has to be checked, and text too.
		if c == n.byKind[c.Kind] && (c.Kind.IsInteger() || c.Kind.IsFloat()) && !c.IsSparse && !c.IsGrid() && n.json == nil {
			n.asIs, n.asIsType, n.asIsCell, n.asIsShift = true, model.Type(c.Kind), c.cell, bits.TrailingZeros(uint(c.Kind.Size()))
		}
	}
	for _, child := range n.children {
		n.feeds = child.prune() || n.feeds
	}
	for i := range n.layouts {
		l := &n.layouts[i]
		l.areAsIs = !l.several
		for j, part := range l.parts {
			l.areAsIs = l.areAsIs && len(l.Parts[j].Offsets) == 1 && (!part.feeds || part.asIs && part.asIsType == l.Type)
		}
	}
	n.feeds = n.items != nil && n.items.prune() || n.feeds
	return n.feeds
}
