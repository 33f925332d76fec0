package carry

import (
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// coerce sets the data of a primitive from its view, and reports false if a value would change.
func (r *Restorer) coerce(e, view *model.Element) bool {
	if view.Type == e.Type {
		e.Data = view.Data
		return true
	}
	leaves := view.Children
	if view.Type != model.TypeList {
		one := [1]model.Element{{Type: view.Type, Data: view.Data}}
		leaves = one[:]
	}
	to, count, fromSigned := r.visibleKind(e.Type), 0, false
	for i := range leaves {
		if !canRepresent(leaves[i].Type, e.Type) || view.Type == model.TypeList && leaves[i].Len() != 1 {
			return false
		}
		count += leaves[i].Len()
		fromSigned = fromSigned || leaves[i].Len() > 0 && numeric.Kind(leaves[i].Type).IsSigned()
	}
	size := count * to.Size()
	if to == numeric.Void || size%e.Type.Size() != 0 || size > r.limits.MaxMessageSize-r.size {
		return false
	}
	data, exact := r.arena.Bytes(size)[:0], true
	for i := 0; exact && i < len(leaves); i++ {
		data, exact = numeric.Convert(data, to, leaves[i].Data, numeric.Kind(leaves[i].Type))
	}
	// A bool may hold any byte, but a program without a bool type forwards bools only as 0 and 1.
	if exact = exact && (e.Type != model.TypeBool || !fromSigned || numeric.AreBools(data)); exact {
		e.Data, r.size = slices.Clip(data), r.size+size
		if r.templates.On() && view.Type != model.TypeList {
			r.templates.Derive(e.Data, view.Data, converter(to, numeric.Kind(view.Type)))
		}
	}
	return exact
}

func converter(to, from numeric.Kind) template.Convert {
	return func(dst, src []byte) bool {
		_, exact := numeric.Convert(dst[:0], to, src, from)
		return exact && (to != numeric.Bool || numeric.AreBools(dst))
	}
}

// visibleKind returns the kind of the numbers that make up a type's data in a view.
func (r *Restorer) visibleKind(t model.Type) numeric.Kind {
	switch {
	case t == model.TypeString:
		return numeric.Uint8
	case r.dialect.Tensors:
		return numeric.Kind(t)
	}
	return numeric.Kind(t).Part()
}

// canRepresent reports whether values of type visible in a view can represent an element of type t.
func canRepresent(visible, t model.Type) bool {
	switch t {
	case model.TypeString:
		return visible == model.TypeUint8
	case model.TypeBool:
		return visible == model.TypeBool || numeric.Kind(visible).IsInteger()
	}
	return visible.IsNumeric() && visible != model.TypeBool
}

// splitArray returns each number of an array as an element.
func (r *Restorer) splitArray(array *model.Element) []model.Element {
	items, size := r.arena.Elements(array.Len()), array.Type.Size()
	for i := range items {
		items[i] = model.Element{Type: array.Type, Data: array.Data[i*size:][:size:size]}
	}
	return items
}
