package fields

import (
	"cmp"
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// binding says into which columns a node's values go.
type binding struct {
	// asIs is true if numbers of the type asIsType are the cell asIsCell just as they come.
	asIs                bool
	feeds               bool // whether any column here or below is kept
	asIsType            model.Type
	asIsCell, asIsShift int

	byKind       [numeric.Bool + 1]*Column
	json         *Column
	layouts      []layout
	unnamed      []string
	own          []*Column // byKind and json, each once
	enum         robdef.Enum
	isQuaternion bool
	isItsItem    bool      // a pod array whose one item has taken its place
	inItems      []*Column // those of n.items and all below it that ever have a value
}

// layout is a named array that a definition fits, with the node of each of its parts.
type layout struct {
	leafKey
	robdef.Layout
	parts []*node
	// areAsIs is true if each part is one number, which its cell can point to.
	areAsIs bool
	several bool // whether its parts have an axis for its items
}

// binder turns nodes into columns.
type binder struct {
	options  Options
	catalog  *robdef.Catalog
	patterns *Patterns
	drops    *Patterns
	columns  []*Column
	namer    Namer
	earlier  map[string][]*Column // what the last plan named, by path
}

// bind makes the columns of n. list is the field in whose items n is, if any.
func (b *binder) bind(n *node, path []string, list *node, neverArray bool) {
	var descendants []string
	if !b.nameParts(n, list != nil) || n.items != nil && !b.isFlat(n.items) || list != nil && !b.isFlat(n) {
		descendants = n.appendDescendants(nil, "")
		n.collapse()
	}
	before := len(b.columns)
	b.bindLeaves(n, path, list, neverArray)
	n.leaves = nil // the columns have all that is needed, and there may be thousands of topics
	for _, child := range n.children {
		b.bind(child, slices.Concat(path, []string{child.name}), list, false)
	}
	n.linkEnum()
	if n.items != nil {
		first := len(b.columns)
		b.bindItems(n.items, path, n)
		n.inItems = slices.DeleteFunc(slices.Clone(b.columns[first:]), func(c *Column) bool { return c.Kind == numeric.Void })
	}
	if len(b.columns) > before {
		return
	}
	// What is left is always void, or has no other form: it is too uneven, or always empty.
	c := &Column{cell: unused, Path: path, Extent: Extent{Count: n.present, MinLen: 1, MaxLen: 1}}
	if n.present > 0 {
		c.Kind, c.IsJSON, c.descendants, n.json = numeric.String, true, descendants, c
		n.own = []*Column{c}
		if list != nil {
			c.Count = list.lists.Count
		}
	}
	b.columns = append(b.columns, c)
}

// bindItems makes a list for each leaf of the structures in a list.
func (b *binder) bindItems(items *node, path []string, list *node) {
	for _, child := range items.children {
		b.bind(child, slices.Concat(path, []string{child.name}), list, false)
	}
}

// isFlat reports whether n, as an item of a list or a field of one, never has several values itself.
func (b *binder) isFlat(n *node) bool {
	return b.nameParts(n, true) && n.lists.Count == 0 && !slices.ContainsFunc(n.leaves, func(l leaf) bool { return l.isArray })
}

// nameParts replaces each named array of n by its parts, or by plain numbers. It reports false if n
// has to be JSON.
func (b *binder) nameParts(n *node, inList bool) bool {
	leaves := n.leaves
	if n.asJSON || !slices.ContainsFunc(leaves, func(l leaf) bool { return l.named }) {
		return !n.asJSON
	}
	n.leaves = nil
	for _, l := range leaves {
		if !l.named {
			n.leafWith(l.leafKey).absorb(&l)
			continue
		}
		layouts := b.catalog.Layouts(l.typeName)
		fit := slices.IndexFunc(layouts, func(d robdef.Layout) bool {
			return numeric.Kind(d.Type) == l.kind && l.divisor%d.Width == 0 && (!l.isGrid || l.perCell == d.Width || l.MaxLen == 0)
		})
		if fit < 0 {
			n.unnamed = append(n.unnamed, cmp.Or(l.typeName, "without a type name"))
			if l.isGrid {
				l.Shape = append(l.Shape, l.perCell)
			}
			n.leafWith(leafKey{kind: l.kind}).absorb(&l)
		} else if !b.split(n, &l, layouts[fit], inList) {
			n.asJSON = true
		}
	}
	return !n.asJSON
}

// split gives n a child for each part of a named array. It reports false if that would put lists in a list.
func (b *binder) split(n *node, named *leaf, d robdef.Layout, inList bool) bool {
	minCount, maxCount := named.MinLen/d.Width, named.MaxLen/d.Width
	several := named.isGrid || minCount != 1 || maxCount != 1 || b.options.Arrays && !inList
	bound := layout{leafKey: named.leafKey, Layout: d}
	for _, p := range d.Parts {
		l := leaf{leafKey: leafKey{kind: named.kind}, Extent: named.Extent, reach: named.reach, isArray: several || len(p.Shape) > 0}
		if inList && l.isArray {
			return false
		}
		l.MinLen, l.MaxLen = minCount*len(p.Offsets), maxCount*len(p.Offsets)
		l.Shape = slices.Concat(named.Shape, p.Shape)
		if several && !named.isGrid {
			l.Shape, l.ShapeVaries = slices.Insert(l.Shape, 0, maxCount), minCount != maxCount
		}
		if len(l.Shape) == 1 && !named.isGrid {
			l.Shape, l.ShapeVaries = nil, false
		}
		if size := named.kind.Size(); (p.Offsets[0]+1)*size <= len(named.sample) {
			l.sample = named.sample[p.Offsets[0]*size:][:size]
		}
		part := n
		for i, name := range p.Path {
			if _, known := part.byName[name]; !known {
				part.adopt(&node{name: name, binding: new(binding)})
			}
			part.isQuaternion = part.isQuaternion || p.InQuaternion && i == len(p.Path)-1
			part = part.children[part.byName[name]]
			part.present += named.Count
		}
		part.leafWith(l.leafKey).absorb(&l)
		bound.parts = append(bound.parts, part)
	}
	bound.several = several
	n.layouts = append(n.layouts, bound)
	return true
}

// bindLeaves makes one column for the numbers and text of n if one type holds them all, else one for each type.
func (b *binder) bindLeaves(n *node, path []string, list *node, neverArray bool) {
	var groups [][]*leaf
	var numbers []*leaf
	for i := range n.leaves {
		if l := &n.leaves[i]; l.kind.IsInteger() || l.kind.IsFloat() {
			numbers = append(numbers, l)
		} else if other := slices.IndexFunc(groups, func(g []*leaf) bool { return isComplex(g[0].kind) && isComplex(l.kind) }); other >= 0 {
			groups[other] = append(groups[other], l)
		} else {
			groups = append(groups, []*leaf{l})
		}
	}
	if _, ok := commonKind(numbers); ok && len(numbers) > 0 {
		groups = slices.Insert(groups, 0, numbers)
	} else {
		groups = slices.Insert(groups, 0, slices.Collect(slices.Chunk(numbers, 1))...)
	}
	for _, group := range groups {
		c := newColumn(n, group, list)
		c.Path, c.unnamed, c.enum, c.IsPixels = path, n.unnamed, n.enum, n.isPixels && c.MaxLen > MaxShortArrayLength
		if len(groups) > 1 && !b.hadPlainName(path, group) {
			c.Path = slices.Concat(path, []string{model.Type(c.Kind).String()})
		}
		c.IsList = c.IsList || b.options.Arrays && c.Kind != numeric.String && !neverArray
		for _, l := range group {
			n.byKind[l.kind] = c
		}
		n.own, b.columns = append(n.own, c), append(b.columns, c)
	}
}

// hadPlainName reports whether the last plan had a field as one column, of one of these types. That keeps its name.
func (b *binder) hadPlainName(path []string, group []*leaf) bool {
	earlier := b.earlier[pathKey(path)]
	return len(earlier) > 0 && slices.ContainsFunc(group, func(l *leaf) bool { return l.kind == earlier[0].SampleKind })
}

func isComplex(kind numeric.Kind) bool { return kind != kind.Part() }

func newColumn(n *node, group []*leaf, list *node) *Column {
	var all leaf
	c := &Column{cell: unused}
	for _, l := range group {
		all.absorb(l)
		if c.Sample == nil {
			c.Sample, c.SampleKind = l.sample, l.kind
		}
	}
	c.Kind, _ = commonKind(group)
	c.Extent, c.IsList = all.Extent, all.isArray
	switch {
	case list != nil:
		c.Extent, c.IsList, c.IsSparse = list.lists, true, all.Count < list.itemCount
	case all.inLists > 0 || n.emptyLists && n.items == nil:
		c.merge(n.lists)
		c.takesLists, c.IsList, c.IsSparse = true, true, all.inLists < n.itemCount
	}
	return c
}
