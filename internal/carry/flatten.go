package carry

import (
	"bytes"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// The flags of a node, which describes one element. The optional strings follow its type, in this order.
const (
	hasName = 1 << iota // otherwise the name is the key, or the position in a list
	hasTypeName
	hasMetadata
	hasExtended
	isJoined  // the view has one value where the element has parts
	isSwapped // among those parts, "array" precedes "dims"
)

var arrayMarker = model.Metadata(metaline.ArrayLine)[:len(metaline.ArrayLine):len(metaline.ArrayLine)]

// flatten fills view, whose name is already set, from e, and appends the node for e to the skeleton.
func (p *Packer) flatten(view, e *model.Element, inArray bool) (err error) {
	if !e.WellFormed() {
		return codec.Malformed(e)
	}
	view.TypeName, view.Metadata, view.Extended, view.Data, view.Children = "", nil, nil, nil, nil
	flags := flagIf(e.Name != view.Name, hasName)
	if e.Type.IsPrimitive() {
		p.describe(e, flags)
		p.flattenLeaf(view, e, inArray)
	} else {
		err = p.flattenContainer(view, e, flags)
	}
	if err != nil {
		return err
	}
	p.adapt(view, e)
	if p.options.Plain {
		p.reportElementLoss(view, e)
	}
	return nil
}

func (p *Packer) flattenContainer(view, e *model.Element, flags uint32) (err error) {
	if parts, ok := p.partsOf(e); ok {
		p.describe(e, flags|isJoined|flagIf(parts.array != &e.Children[len(e.Children)-1], isSwapped))
		return p.joinParts(view, e.Type, parts)
	}
	p.describe(e, flags)
	if isList(e.Type) {
		view.Type = model.TypeList
		view.Children, err = p.flattenList(e.Children)
	} else {
		view.Type = model.TypeStringMap
		view.Children, err = p.flattenMap(e.Children, "", hasParts(e.Type))
	}
	return err
}

func isList(t model.Type) bool { return t == model.TypeList || t == model.TypePodArray }

func (p *Packer) describe(e *model.Element, flags uint32) {
	flags |= flagIf(e.TypeName != "", hasTypeName) | flagIf(len(e.Metadata) > 0, hasMetadata) |
		flagIf(len(e.Extended) > 0, hasExtended)
	out := append(p.skeleton, byte(flags), byte(e.Type)) //nolint:gocritic // it is stored below
	if flags&hasName != 0 {
		out = appendText(out, e.Name)
	}
	if flags&hasTypeName != 0 {
		out = appendText(out, e.TypeName)
	}
	if flags&hasMetadata != 0 {
		out = appendText(out, e.Metadata)
	}
	if flags&hasExtended != 0 {
		out = appendText(out, e.Extended)
	}
	p.skeleton = out
}

func (p *Packer) flattenLeaf(view, e *model.Element, inArray bool) {
	view.Type, view.Data = e.Type, e.Data
	switch e.Type {
	case model.TypeString:
		p.templates.Require(e.Data, utf8.Valid)
		if !utf8.Valid(e.Data) {
			view.Type = model.TypeUint8
		}
	case model.TypeBool:
		p.templates.Require(e.Data, numeric.AreBools)
		if !numeric.AreBools(e.Data) {
			view.Type = model.TypeUint8
		}
	case model.TypeCDouble, model.TypeCSingle:
		if !p.dialect.Tensors {
			view.Type = model.Type(numeric.Kind(e.Type).Part())
		}
	}
	if view.Type.IsNumeric() && len(view.Data) == view.Type.Size() &&
		(inArray || p.options.Arrays || e.Type == model.TypeString || len(e.Metadata) > 0 && !e.IsScalar()) {
		view.Metadata = arrayMarker
	}
}

// flattenMap describes a count, and then a key and a node for each element.
func (p *Packer) flattenMap(elements []model.Element, reserved string, inArray bool) ([]model.Element, error) {
	p.skeleton = appendUvarint(p.skeleton, len(elements))
	views := p.arena.Elements(len(elements))
	keys := p.layoutFor(elements, reserved)
	p.repeated = p.repeated || keys.repeated
	for i, f := range keys.fields {
		if p.options.Plain && f.index != i {
			p.dropped.Report(DroppedPrefix + "the order of elements")
		}
		p.skeleton, views[f.index].Name = appendText(p.skeleton, f.key), f.key
		if err := p.flatten(&views[f.index], &elements[i], inArray); err != nil {
			return nil, codec.InElement(err, f.name)
		}
	}
	return views, nil
}

// flattenList describes a count, and then a node and a length for each run of items with equal nodes.
func (p *Packer) flattenList(items []model.Element) ([]model.Element, error) {
	p.skeleton = appendUvarint(p.skeleton, len(items))
	views := p.arena.Elements(len(items))
	var run struct{ start, end, length int }
	for i := range items {
		start := len(p.skeleton)
		p.arena.SetIndexName(&views[i].Name, i)
		if err := p.flatten(&views[i], &items[i], false); err != nil {
			return nil, codec.InElement(err, items[i].Name)
		}
		if !bytes.Equal(p.skeleton[start:], p.skeleton[run.start:run.end]) {
			run.start, run.end, run.length = start, len(p.skeleton), 0
		}
		run.length++
		p.skeleton = appendUvarint(p.skeleton[:run.end], run.length)
	}
	return views, nil
}
