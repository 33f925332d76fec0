package native

import (
	"fmt"
	"slices"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// pending finds the items of the message being written, by what they define.
type pending struct {
	items            []model.Element
	isStarted        []bool
	structs, classes map[string]int
	constructs       map[uint64]int
}

func (p *pending) reset(items []model.Element) error {
	if len(items) == 0 {
		*p = pending{}
		return nil
	}
	*p = pending{items, make([]bool, len(items)), map[string]int{}, map[string]int{}, map[uint64]int{}}
	for i, item := range slices.Backward(items) {
		switch parts := item.Children; {
		case item.TypeName == structType && structParts.matchesNames(parts):
			p.structs[string(parts[0].Data)] = i
		case item.TypeName == classType && classParts.matchesNames(parts):
			p.classes[string(parts[0].Data)] = i
		case item.TypeName == constructType && constructParts.matchesNames(parts):
			id, _ := asID(&parts[0])
			p.constructs[id] = i
		default:
			return fmt.Errorf("definition %d is not a class, a struct or a construct", i)
		}
	}
	return nil
}

// appendItem appends a pending item, unless it is written already.
func (w *Writer) appendItem(dst []byte, index int) (_ []byte, err error) {
	if w.pending.isStarted[index] {
		return dst, nil
	}
	if w.levels++; w.levels > maxOuterLevels {
		return nil, errTooDeep
	}
	w.pending.isStarted[index] = true
	switch item := &w.pending.items[index]; item.TypeName {
	case structType:
		dst, err = w.appendDefinition(dst, structLeader, &w.verifier.tables.structs, item.Children, &item.Children[2])
	case classType:
		dst, err = w.appendClass(dst, item.Children)
	default:
		dst, err = w.appendConstruct(dst, item.Children)
	}
	w.levels--
	return dst, err
}

// appendDefinition appends a struct or a class, whose parts are just as on the wire.
func (w *Writer) appendDefinition(dst []byte, leader byte, t *table, parts []model.Element, fields *model.Element) ([]byte, error) {
	dst, err := w.appendValues(append(dst, leader), parts)
	if err != nil {
		return nil, err
	}
	d := &definition{name: string(parts[0].Data)}
	d.id, _ = asID(&parts[1])
	d.fields, _ = asStrings(fields)
	return dst, t.define(d)
}

func (w *Writer) appendClass(dst []byte, parts []model.Element) (_ []byte, err error) {
	classes, keys := &w.verifier.tables.classes, &parts[3]
	var supers []string
	if list := parts[2].Child("superclasses"); list != nil {
		supers, _ = asStrings(list)
	}
	// Any of the smash keys may be inherited, so the first placeholder has them all.
	inherited, _ := asStrings(keys)
	for _, name := range supers {
		if dst, err = w.appendPendingClass(dst, name); err != nil {
			return nil, err
		}
		if d := classes.named(name); d == nil || isSynthetic(d.id) && len(inherited) > 0 {
			if dst, _, err = w.definePlaceholderClass(dst, name, inherited); err != nil {
				return nil, err
			}
			inherited = nil
		}
	}
	return w.appendDefinition(dst, classLeader, classes, parts, keys)
}

func (w *Writer) appendPendingClass(dst []byte, name string) ([]byte, error) {
	if i, ok := w.pending.classes[name]; ok {
		return w.appendItem(dst, i)
	}
	return dst, nil
}

func (w *Writer) definePlaceholderClass(dst []byte, name string, keys []string) ([]byte, *definition, error) {
	d, err := definePlaceholder(&w.verifier.tables.classes, name, keys)
	return w.appendPlaceholderClass(dst, d), d, err
}

func (w *Writer) appendConstruct(dst []byte, parts []model.Element) (_ []byte, err error) {
	object, _ := asID(&parts[0])
	w.markConstructed(object)
	if parts[1].Type != model.TypeString {
		return w.appendValues(append(dst, constructLeader), parts)
	}
	name, smashed := string(parts[1].Data), parts[2].Children
	if dst, err = w.appendPendingClass(dst, name); err != nil {
		return nil, err
	}
	d := w.verifier.tables.classes.named(name)
	switch {
	case d.matchesNames(smashed):
	case d == nil || isSynthetic(d.id):
		if dst, d, err = w.definePlaceholderClass(dst, name, namesOf(smashed)); err != nil {
			return nil, err
		}
	default:
		return nil, fmt.Errorf("object %d does not have the smash keys of class %s", object, humanize.Quote(name))
	}
	if dst, err = w.appendValue(append(dst, constructLeader), &parts[0]); err != nil {
		return nil, err
	}
	return w.appendValues(appendLeader(appendInt(dst, d.id), kindList, len(smashed)), smashed)
}
