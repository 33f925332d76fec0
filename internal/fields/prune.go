package fields

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// pruner makes a copy of a message that lacks some fields: those that the patterns name, or all others.
type pruner struct {
	*Patterns
	drops bool
	// forPlan is true if a [Plan] will leave out the columns of a named array's parts. Their numbers are
	// blanked here, so that they cannot get out in another way, as in a column of JSON.
	forPlan bool

	catalog     *robdef.Catalog
	definitions int
	matchCache  map[string]matchResult

	renamed   []reading // for the current row
	value     value
	json      textenc.JSONEncoder
	path, key []byte
	names     []byte // as path, but with no "~2" after a name that repeats
	message   model.Message
	elements  []model.Element // from which the copied containers are cut
	err       error
}

// prune returns what is left of m, which points into m and is valid until the next call. To drop fields leaves
// every entry. To keep some leaves only the entries that have any, and if there are none, nil.
func (p *pruner) prune(m *model.Message, definitions []string) (*model.Message, error) {
	p.reset(definitions)
	entries := p.message.Entries[:0]
	for _, e := range m.Entries {
		e.Elements = p.entry(&e)
		if p.drops || len(e.Elements) > 0 {
			entries = append(entries, e)
		}
	}
	p.message = *m
	p.message.Entries = entries
	if p.drops {
		return &p.message, p.err
	}
	if len(entries) == 0 {
		return nil, nil
	}
	// The time may have been in a field.
	if was, timed := m.Time(); timed {
		if is, still := p.message.Time(); !still || !is.Equal(was) {
			p.message.SetTime(was)
		}
	}
	return &p.message, nil
}

// reset releases the previous result, and updates the catalog if definitions has grown.
func (p *pruner) reset(definitions []string) {
	if p.catalog == nil || len(definitions) != p.definitions {
		p.catalog, p.definitions, p.matchCache = robdef.NewCatalog(definitions), len(definitions), map[string]matchResult{}
	}
	p.elements, p.err = p.elements[:0], nil
}

func (p *pruner) entry(e *model.Entry) []model.Element {
	if p.namesTopics {
		p.InTopic(KeyOf(e).Name())
	}
	if e.Type != model.PipePacket {
		return p.object(e.Elements, true)
	}
	if p.forPlan {
		p.matchesExactly("index") // the plan omits that column
	}
	kept := p.buffer(len(e.Elements))
	for row := range e.Elements {
		elements, wrapper := RowOf(e, row)
		elements = p.object(elements, true)
		if wrapper == nil {
			kept = append(kept, elements...)
		} else if p.drops || len(elements) > 0 {
			kept = append(kept, *wrapper)
			kept[len(kept)-1].Children = elements
		}
	}
	return kept
}

func (p *pruner) object(elements []model.Element, isTop bool) []model.Element {
	if isTop {
		p.resolveCaseSuffixes(elements)
	}
	kept, keys, above, namesAbove := p.buffer(len(elements)), p.json.Keys(elements), len(p.path), len(p.names)
	for i := range elements {
		key := keyAt(elements, keys, i)
		p.path, p.names = below(p.path[:above], key, isTop), below(p.names[:namesAbove], elements[i].Name, isTop)
		kept = append(kept, elements[i])
		if e := &kept[len(kept)-1]; !p.keeps(e) {
			kept = kept[:len(kept)-1]
		} else if p.forPlan {
			e.Name = key // or the third "a" would take the column of a second that has gone
		}
	}
	p.path, p.names = p.path[:above], p.names[:namesAbove]
	return kept
}

// resolveCaseSuffixes finds the patterns that name a field of row by its column, such as "V~2" for a field V after a field v.
func (p *pruner) resolveCaseSuffixes(row []model.Element) {
	p.renamed = p.renamed[:0]
	for _, r := range p.active {
		if field, isRenamed := trimCaseSuffix(row, r.field); isRenamed {
			p.renamed = append(p.renamed, reading{pattern: r.pattern, field: field})
		}
	}
}

func below(path []byte, name string, isTop bool) []byte {
	if !isTop {
		path = append(path, '.')
	}
	return append(path, name...)
}

// keeps takes from e, a copy, what is to go, and reports whether to keep it.
func (p *pruner) keeps(e *model.Element) bool {
	if !e.WellFormed() {
		return true // for the encoder to refuse
	}
	form := p.value.of(e)
	v := p.matchField(p.path, form)
	if p.drops && !v.isFullMatch && v.part == "" && !bytes.Equal(p.path, p.names) {
		v = p.matchField(p.names, form)
	}
	for _, r := range p.renamed {
		if r.field == string(p.path) {
			v.isFullMatch, p.matched[r.pattern] = true, true
		}
	}
	switch {
	case v.isFullMatch && v.isAncestor && (form == objectForm || form == listForm):
		p.matchDescendants(*e, form)
		return !p.drops
	case v.isFullMatch:
		return !p.drops
	case v.part != "" && p.drops:
		p.dropPart(e, v)
		return true
	case v.part != "":
		return true // an array stays whole
	case form == objectForm && len(e.Children) > 0:
		e.Children = p.object(e.Children, false)
		return p.drops || len(e.Children) > 0
	case form == listForm && len(p.value.items) > 0:
		return p.list(e) || p.drops
	}
	// What is void or empty here may elsewhere have the part that is wanted.
	return p.drops || v.isAncestor && (form == voidForm || form == objectForm || form == listForm)
}

// matchDescendants records the matches of patterns below e, which another pattern has matched as a whole.
func (p *pruner) matchDescendants(e model.Element, f form) {
	err := p.err
	if f == objectForm {
		p.object(e.Children, false)
	} else if len(p.value.items) > 0 {
		p.list(&e)
	}
	p.err = err
}

// list leaves every item in its place, as a void if it goes, and reports whether any stays.
func (p *pruner) list(e *model.Element) (stays bool) {
	if e.Type == model.TypePodMultiDim {
		e.Children = append(p.buffer(len(e.Children)), e.Children...)
		e = e.Child("array")
	}
	e.Children = append(p.buffer(len(e.Children)), e.Children...)
	for i := range e.Children {
		item := &e.Children[i]
		if p.keeps(item) {
			stays = true
		} else if form := p.value.of(item); p.drops || form != objectForm && form != listForm {
			*item = model.Void(item.Name)
		}
	}
	return stays
}

// buffer returns an empty slice for so many elements.
func (p *pruner) buffer(n int) []model.Element {
	if cap(p.elements)-len(p.elements) < n {
		p.elements = make([]model.Element, 0, 2*cap(p.elements)+n)
	}
	start := len(p.elements)
	p.elements = p.elements[:start+n]
	return p.elements[start : start : start+n]
}
