package carry

import (
	"slices"
	"strings"

	"github.com/rrconv/rrconv/model"
)

// node is the part of an element's description that is not one of its fields.
type node struct {
	flags uint32
	axes  uint32 // of a joined pod multi-dim array
}

// restoreElement fills e from the next node of the skeleton and from view. e already has its default name.
func (r *Restorer) restoreElement(e, view *model.Element, depth int) error {
	n, err := r.readNode(e, depth)
	if err != nil {
		return err
	}
	if e.Type.IsPrimitive() {
		if r.coerce(e, view) {
			return nil
		}
		return r.keepPayloadValue(e, view, depth)
	}
	children, fits := r.childrenOf(view, e.Type, n)
	if !fits {
		if err := r.skipChildren(e.Type, n, depth+1); err != nil {
			return err
		}
		return r.keepPayloadValue(e, view, depth)
	}
	r.path = append(r.path, e.Name)
	switch {
	case n.flags&isJoined != 0:
		e.Children, err = r.restoreParts(children, n.flags&isSwapped != 0, depth+1)
	case isList(e.Type):
		e.Children, err = r.restoreList(children, depth+1)
	default:
		e.Children, err = r.restoreMap(children, depth+1)
	}
	r.path = r.path[:len(r.path)-1]
	return err
}

func (r *Restorer) readNode(e *model.Element, depth int) (node, error) {
	before := len(r.in.rest)
	n := node{flags: uint32(r.in.readByte())}
	e.Type, e.Data, e.Children = model.Type(r.in.readByte()), nil, nil
	if n.flags&hasName != 0 {
		r.arena.SetName(&e.Name, r.in.readText())
	}
	r.arena.SetName(&e.TypeName, r.in.readTextIf(n.flags&hasTypeName))
	e.Metadata, e.Extended = r.in.readTextIf(n.flags&hasMetadata), r.in.readTextIf(n.flags&hasExtended)
	if n.flags&isJoined != 0 && e.Type == model.TypePodMultiDim {
		n.axes = r.in.readUvarint()
	}
	if n.flags&isJoined != 0 && !hasParts(e.Type) || !e.Type.IsPrimitive() && !e.Type.IsContainer() {
		r.in.fail()
	}
	return n, r.chargeElement(depth, before-len(r.in.rest))
}

func isMap(t model.Type) bool { return t == model.TypeStringMap || t == model.TypeStruct }

// childrenOf returns the views for the children of a container, and false if view has another form.
func (r *Restorer) childrenOf(view *model.Element, t model.Type, n node) ([]model.Element, bool) {
	switch {
	case n.flags&isJoined != 0:
		parts := r.splitParts(view, t, n.axes)
		return parts, parts != nil
	case isList(t) && view.Type.IsNumeric() && r.elements+view.Len() <= r.limits.MaxElements:
		return r.splitArray(view), true
	case isList(t):
		return view.Children, view.Type == model.TypeList
	}
	return view.Children, isMap(view.Type)
}

// keepPayloadValue copies view to e when its value no longer matches the type in the skeleton.
func (r *Restorer) keepPayloadValue(e, view *model.Element, depth int) error {
	r.warnChild(e.Name, "no longer fits its type, %v, and is kept as %v", e.Type, view.Type)
	e.Type, e.TypeName, e.Data, e.Children = view.Type, view.TypeName, view.Data, view.Children
	if len(view.Metadata) > 0 {
		buffer := r.arena.Bytes(len(e.Metadata) + 1 + len(view.Metadata))[:0]
		e.Metadata = slices.Clip(append(endLine(append(buffer, e.Metadata...)), view.Metadata...))
	}
	return r.checkLimits(e.Children, depth+1)
}

func (r *Restorer) restoreParts(views []model.Element, swapped bool, depth int) ([]model.Element, error) {
	parts := r.arena.Elements(len(views))
	for i := range parts {
		parts[i].Name = views[i].Name
		if err := r.restoreElement(&parts[i], &views[i], depth); err != nil {
			return nil, err
		}
	}
	if swapped {
		slices.Reverse(parts)
	}
	return parts, nil
}

// restoreList matches items by position. Added items use the last node of the list.
func (r *Restorer) restoreList(views []model.Element, depth int) ([]model.Element, error) {
	items, described := r.arena.Elements(len(views)), r.in.readUvarint()
	if uint64(described) != uint64(len(views)) {
		r.warnCurrent("has %d items where rrconv wrote %d", len(views), described)
	}
	if described == 0 {
		for i := range items {
			items[i] = views[i]
			r.arena.SetIndexName(&items[i].Name, i)
		}
		return items, r.checkLimits(items, depth)
	}
	for next := 0; described > 0; {
		start := r.in
		if err := r.restoreItem(items, views, next, depth); err != nil {
			return nil, err
		}
		end := int64(next) + r.runLength(&described)
		if described == 0 || end > int64(len(items)) {
			end = int64(len(items))
		}
		after := r.in
		for next++; int64(next) < end && !after.failed; next++ {
			r.in = start
			if err := r.restoreItem(items, views, next, depth); err != nil {
				return nil, err
			}
		}
		r.in = after
	}
	return items, nil
}

func (r *Restorer) restoreItem(items, views []model.Element, i, depth int) error {
	if i >= len(items) {
		return r.skip(depth)
	}
	r.arena.SetIndexName(&items[i].Name, i)
	return r.restoreElement(&items[i], &views[i], depth)
}

// restoreMap matches fields by key. Added ones come last.
func (r *Restorer) restoreMap(views []model.Element, depth int) ([]model.Element, error) {
	fields, isMatched := r.arena.Elements(len(views))[:0], r.arena.Bytes(len(views))
	clear(isMatched)
	order := r.pushOrder(views)
	for described := r.in.readUvarint(); described > 0; described-- {
		key := r.in.readText()
		r.size += len(key)
		var err error
		if index := findView(views, order, len(fields), key); index >= 0 && isMatched[index] == 0 {
			isMatched[index], fields = 1, fields[:len(fields)+1]
			fields[len(fields)-1].Name = views[index].Name
			err = r.restoreElement(&fields[len(fields)-1], &views[index], depth)
		} else if err = r.skip(depth); err == nil {
			r.warnChild(string(key), "was removed after rrconv wrote it")
		}
		if err != nil {
			return nil, err
		}
	}
	r.order = r.order[:len(r.order)-len(order)]
	matched := len(fields)
	for index := 0; len(fields) < len(views); index++ {
		if isMatched[index] == 0 {
			r.warnChild(views[index].Name, "was added after rrconv wrote the message, and is kept")
			fields = append(fields, views[index])
		}
	}
	return fields, r.checkLimits(fields[matched:], depth)
}

// pushOrder returns the indexes of views sorted by key, or nil if the map is small enough for a linear search.
func (r *Restorer) pushOrder(views []model.Element) []int {
	const maxLinearScan = 32
	if len(views) <= maxLinearScan {
		return nil
	}
	for i := range views {
		r.order = append(r.order, i)
	}
	order := r.order[len(r.order)-len(views):]
	slices.SortFunc(order, func(a, b int) int { return strings.Compare(views[a].Name, views[b].Name) })
	return order
}

// findView returns the index of the view with this key, or -1.
func findView(views []model.Element, order []int, hint int, key []byte) int {
	if hint < len(views) && views[hint].Name == string(key) {
		return hint
	}
	if order == nil {
		for i := range views {
			if views[i].Name == string(key) {
				return i
			}
		}
		return -1
	}
	index, _ := slices.BinarySearchFunc(order, key, func(i int, key []byte) int {
		if views[i].Name < string(key) {
			return -1
		}
		return 1
	})
	if index < len(order) && views[order[index]].Name == string(key) {
		return order[index]
	}
	return -1
}

// skip skips the next node and its descendants.
func (r *Restorer) skip(depth int) error {
	n, err := r.readNode(&r.skipped, depth)
	if err != nil || r.skipped.Type.IsPrimitive() {
		return err
	}
	return r.skipChildren(r.skipped.Type, n, depth+1)
}

func (r *Restorer) skipChildren(t model.Type, n node, depth int) (err error) {
	switch {
	case n.flags&isJoined != 0:
		if err = r.skip(depth); err == nil && t != model.TypeNamedArray {
			err = r.skip(depth)
		}
	case isList(t):
		for described := r.in.readUvarint(); described > 0 && err == nil; r.runLength(&described) {
			err = r.skip(depth)
		}
	default:
		err = r.skipMap(depth)
	}
	return err
}

func (r *Restorer) skipMap(depth int) (err error) {
	for described := r.in.readUvarint(); described > 0 && err == nil; described-- {
		r.in.readText()
		err = r.skip(depth)
	}
	return err
}

// runLength reads the length of a run of items, and subtracts it from *left.
func (r *Restorer) runLength(left *uint32) int64 {
	length := r.in.readUvarint()
	if length == 0 || length > *left {
		r.in.fail()
		length = *left
	}
	*left -= length
	return int64(length)
}
