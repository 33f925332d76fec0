package fields

import (
	"maps"
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Past these, an object is kept as JSON text. They keep a schema's memory bounded.
const (
	maxKeys   = 1000
	maxFields = 20_000 // in one topic
)

// node sums up one field, in every form that it takes.
type node struct {
	name     string
	scope    scope
	leaves   []leaf
	children []*node
	byName   map[string]int
	keys     int  // the children that a pattern may select
	lacks    bool // whether some others have been passed over

	present    int64
	isMap      bool
	isPixels   bool
	typeNames  []string // of its structures and pods, the first few
	label      string   // of its first value, if that is an EPICS enum
	widest     int      // the most children in one object
	lists      Extent
	podArrays  int64 // how many of the lists are
	emptyLists bool
	itemCount  int64
	items      *node // those items of its lists that are neither one number nor text
	asJSON     bool

	*binding // only in a Plan
}

func (s *Schema) add(n *node, e *model.Element) {
	if !e.WellFormed() {
		s.malformed = e
		return
	}
	v := &s.value
	f := v.of(e)
	if f == voidForm {
		return
	}
	n.present++
	switch {
	case n.asJSON:
	case f == objectForm:
		n.isMap = n.isMap || e.Type == model.TypeStringMap || e.Type == model.TypeInt32Map
		n.addTypeName(e.TypeName)
		if n.present == 1 {
			n.label = choiceOf(e)
		}
		s.object(n, e.Children)
	case f == listForm:
		if e.Type == model.TypePodArray {
			n.podArrays++
			n.addTypeName(e.TypeName)
		}
		s.list(n)
	default:
		l, count := n.leaf(v, f), v.count()
		l.add(count, v.shape)
		l.see(v)
		s.topic.hasLongArray = s.topic.hasLongArray || count > MaxShortArrayLength
		l.isArray = l.isArray || v.isArray
		l.hasLast, l.lastSize = f == numbersForm && e.Type.IsPrimitive() && (l.kind.IsInteger() || l.kind.IsFloat()), len(v.data)
		if f == namedForm && count != l.divisor {
			l.divisor = gcd(l.divisor, count)
		}
	}
}

// addAlike is add for numbers that tell nothing new, as most do. It reports whether e was such.
func (n *node) addAlike(e *model.Element) bool {
	if len(n.leaves) == 0 {
		return false
	}
	l := &n.leaves[0]
	if !l.hasLast || numeric.Kind(e.Type) != l.kind || len(e.Data) != l.lastSize || len(e.Children)+len(e.Metadata) > 0 {
		return false
	}
	n.present++
	l.Count++
	if l.kind > numeric.Single {
		l.seeReach(e.Data)
	}
	return true
}

func (n *node) addTypeName(name string) {
	const maxCount = 4
	if name != "" && len(n.typeNames) < maxCount && !slices.Contains(n.typeNames, name) {
		n.typeNames = append(n.typeNames, name)
	}
}

func (s *Schema) list(n *node) {
	v := &s.value
	items := v.items
	n.lists.add(len(items), v.shape)
	n.itemCount, n.emptyLists = n.itemCount+int64(len(items)), n.emptyLists || len(items) == 0
	for i := range items {
		if !items[i].WellFormed() {
			s.malformed = &items[i]
		} else if f := v.of(&items[i]); v.isSingle(f) {
			l := n.leaf(v, f)
			l.inLists++
			l.see(v)
		} else if f != voidForm {
			s.add(n.itemsNode(), &items[i])
		}
	}
}

func (n *node) itemsNode() *node {
	if n.items == nil {
		n.items = &node{scope: n.scope}
	}
	return n.items
}

func (s *Schema) object(n *node, elements []model.Element) {
	n.widest = max(n.widest, len(elements))
	if n.isMap && len(elements) > maxKeys && n.scope.selectsAll() {
		n.collapse()
	}
	if n.asJSON {
		return
	}
	if n.hasInOrder(elements) {
		for i := 0; i < len(elements) && !n.asJSON; i++ {
			if child, e := n.children[i], &elements[i]; !child.addAlike(e) {
				s.add(child, e)
			}
		}
	} else {
		keys := s.json.Keys(elements)
		for i := 0; i < len(elements) && !n.asJSON; i++ {
			if child := s.child(n, keyAt(elements, keys, i)); child != nil {
				s.add(child, &elements[i])
			}
		}
	}
	s.bound(n)
}

// hasInOrder reports whether elements are n's first children, as they mostly are: logs repeat their shape.
// Such names cannot repeat, and so are their own keys.
func (n *node) hasInOrder(elements []model.Element) bool {
	if len(elements) > len(n.children) {
		return false
	}
	for i := range elements {
		if elements[i].Name != n.children[i].name {
			return false
		}
	}
	return true
}

// keyAt returns an element's name in a table, given what jsonvalue makes of all the names.
func keyAt(elements []model.Element, keys []string, i int) string {
	if keys != nil {
		return keys[i]
	}
	return elements[i].Name
}

// child finds or adds a child of n. A field that no pattern can select is inferred only to suggest its name,
// so it never makes its object JSON, and past a limit it is passed over: child then returns nil.
func (s *Schema) child(n *node, name string) *node {
	if at, known := n.byName[name]; known {
		return n.children[at]
	}
	scope := s.scopes.below(n.scope, name)
	switch t := s.topic; {
	case !scope.selectsNone():
		n.keys++
		t.fields++
	case t.unselected < maxFields:
		t.unselected++
	default:
		n.lacks = true
		return nil
	}
	return n.adopt(&node{name: name, scope: scope})
}

// bound collapses an object that has too many keys. A structure may be wide, but not keep getting new ones.
func (s *Schema) bound(n *node) {
	if n.keys > maxKeys && (n.isMap || n.keys > maxKeys+n.widest) {
		n.collapse()
	}
	if s.topic.fields > maxFields {
		s.topic.root.collapse()
	}
}

func (n *node) collapse() {
	*n = node{name: n.name, scope: n.scope, present: n.present, asJSON: true, binding: n.binding}
}

// appendDescendants appends the dotted path of every field below n, each after prefix.
func (n *node) appendDescendants(paths []string, prefix string) []string {
	for _, child := range n.children {
		path := prefix + "." + child.name
		paths = child.appendDescendants(append(paths, path), path)
	}
	if n.items != nil {
		return n.items.appendDescendants(paths, prefix)
	}
	return paths
}

func (n *node) adopt(child *node) *node {
	if n.byName == nil {
		n.byName = map[string]int{}
	}
	n.byName[child.name], n.children = len(n.children), append(n.children, child)
	return child
}

// leaf returns where the current value is summed up.
func (n *node) leaf(v *value, f form) *leaf {
	if len(n.leaves) > 0 && f != namedForm && n.leaves[0].kind == v.kind && !n.leaves[0].named {
		return &n.leaves[0]
	}
	return n.leafWith(v.key(f))
}

func (n *node) leafWith(key leafKey) *leaf {
	for i := range n.leaves {
		if n.leaves[i].leafKey == key {
			return &n.leaves[i]
		}
	}
	n.leaves = append(n.leaves, leaf{leafKey: key})
	return &n.leaves[len(n.leaves)-1]
}

// merge adds to n what o has inferred from later messages.
func (s *Schema) merge(n, o *node) {
	if n.present == 0 {
		n.label = o.label
	}
	n.present += o.present
	if o.asJSON {
		n.collapse()
	}
	if n.asJSON {
		return
	}
	n.isMap, n.lacks, n.widest = n.isMap || o.isMap, n.lacks || o.lacks, max(n.widest, o.widest)
	n.isPixels = n.isPixels || o.isPixels
	n.lists.merge(o.lists)
	n.itemCount, n.podArrays, n.emptyLists = n.itemCount+o.itemCount, n.podArrays+o.podArrays, n.emptyLists || o.emptyLists
	for _, name := range o.typeNames {
		n.addTypeName(name)
	}
	for i := range o.leaves {
		n.leafWith(o.leaves[i].leafKey).absorb(&o.leaves[i])
	}
	if o.items != nil {
		s.merge(n.itemsNode(), o.items)
	}
	for i := 0; i < len(o.children) && !n.asJSON; i++ {
		if child := s.child(n, o.children[i].name); child != nil {
			s.merge(child, o.children[i])
		}
	}
	s.bound(n)
}

// clone returns a copy of n for a Plan to change, so that the schema can go on learning.
func (n *node) clone() *node {
	c := *n
	c.byName, c.leaves, c.children, c.lists.Shape = maps.Clone(n.byName), slices.Clone(n.leaves), nil, slices.Clone(n.lists.Shape)
	for i := range c.leaves {
		c.leaves[i].Shape = slices.Clone(c.leaves[i].Shape)
	}
	for _, child := range n.children {
		c.children = append(c.children, child.clone())
	}
	if n.items != nil {
		c.items = n.items.clone()
	}
	return &c
}
