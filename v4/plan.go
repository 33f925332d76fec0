package v4

import (
	"cmp"
	"slices"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// plan caches the encoded names of one message structure. Choosing string codes needs hashing and sorting, so a plan is
// built once and later messages are only compared with it. It depends only on the message, so the output does not
// depend on earlier messages.
type plan struct {
	steps         []step // one for each entry and element, in the order written
	encodedFields []byte // the steps' encoded fields, back to back
	table         []byte // the local table, with its count, or nothing
}

// step is the part of an entry or element that depends only on its type and its two names.
type step struct {
	name, secondName string // an element's name and type name, or an entry's path and member
	kind             uint32 // its type, with entryKind set for an entry
	children         int
	// encodedFields[from:to] is the flags and the fields up to the second name.
	from, to int
	// size is the encoded size in the current message, and count is an element's length.
	size, count int
	// content, if not 0, is the size of the data or children for which size and count are valid, in an element without
	// optional fields.
	content int
	// prefix[:prefixSize] then holds the bytes that precede the content, if they fit. A fixed-size copy is fastest.
	prefix     [maxPrefixSize]byte
	prefixSize int
}

const maxPrefixSize = 32

const entryKind = 1 << 16

// maxTableSize limits the total size of the rows: the specification requires fewer than 1,024 bytes.
const maxTableSize = 1023

// planner makes plans, reusing its memory.
type planner struct {
	useDefault, useLocal bool

	index   map[string]int // where each string is in strings
	strings []usedString   // in order of first use
	ranked  []*usedString
}

type usedString struct {
	text   string
	uses   int
	code   uint32 // 0 to write the text
	saving int    // from a one-byte local code
}

func (pl *planner) buildPlan(p *plan, m *model.Message) {
	p.steps, p.encodedFields, p.table = p.steps[:0], p.encodedFields[:0], p.table[:0]
	const maxReusedSize = 1024
	if pl.index == nil || len(pl.index) > maxReusedSize {
		pl.index = map[string]int{}
	}
	clear(pl.index)
	pl.strings = pl.strings[:0]
	if pl.useDefault || pl.useLocal {
		for i := range m.Entries {
			pl.countString(m.Entries[i].Path)
			pl.countString(m.Entries[i].Member)
			pl.countElements(m.Entries[i].Elements, model.TypeVoid)
		}
	}
	if pl.useLocal {
		p.table = pl.chooseLocal(p.table)
	}
	for i := range m.Entries {
		p.steps = slices.Grow(p.steps, 1+countAll(m.Entries[i].Elements))
		pl.planEntry(p, &m.Entries[i])
	}
}

func countAll(elements []model.Element) int {
	count := len(elements)
	for i := range elements {
		count += countAll(elements[i].Children)
	}
	return count
}

// asNumber returns the number to write instead of name. The reference implementation looks up fields and string keys by
// text, so only the children of these three containers may be numbered.
func asNumber(name string, parent model.Type) (int32, bool) {
	if parent != model.TypeList && parent != model.TypeInt32Map && parent != model.TypePodArray {
		return 0, false
	}
	return numeric.ParseName(name)
}

func (pl *planner) countElements(elements []model.Element, parent model.Type) {
	for i := range elements {
		e := &elements[i]
		if _, numbered := asNumber(e.Name, parent); !numbered {
			pl.countString(e.Name)
		}
		pl.countString(e.TypeName)
		pl.countElements(e.Children, e.Type)
	}
}

func (pl *planner) countString(text string) {
	if text == "" {
		return
	}
	i, seen := pl.index[text]
	if !seen {
		i = len(pl.strings)
		pl.index[text] = i
		pl.strings = append(pl.strings, usedString{text: text})
		if pl.useDefault {
			pl.strings[i].code = defaultCodes()[text]
		}
	}
	pl.strings[i].uses++
}

// savingWith returns the bytes saved by giving s a row with this local code.
func (s *usedString) savingWith(code uint32) int {
	sizePerUse := textSize(len(s.text))
	if s.code != 0 {
		sizePerUse = uintSize(int(s.code))
	}
	return s.uses*(sizePerUse-uintSize(int(code))) - s.rowSize(code)
}

func (s *usedString) rowSize(code uint32) int { return uintSize(int(code)) + textSize(len(s.text)) }

// chooseLocal assigns local codes to the strings that save the most bytes per byte of table, and appends the table.
func (pl *planner) chooseLocal(table []byte) []byte {
	pl.ranked = pl.ranked[:0]
	for i := range pl.strings {
		s := &pl.strings[i]
		if s.saving = s.savingWith(1); s.saving > 0 {
			pl.ranked = append(pl.ranked, s)
		}
	}
	slices.SortStableFunc(pl.ranked, func(a, b *usedString) int {
		return cmp.Compare(b.saving*a.rowSize(1), a.saving*b.rowSize(1))
	})
	// Bit 0 marks a local code and bit 1 is reserved, which leaves 1, 5, 9 and so on.
	chosen, capacity := pl.ranked[:0], maxTableSize
	for _, s := range pl.ranked {
		if code := uint32(4*len(chosen) + 1); s.savingWith(code) > 0 && s.rowSize(code) <= capacity {
			capacity -= s.rowSize(code)
			s.code = code
			chosen = append(chosen, s)
		}
	}
	if len(chosen) == 0 {
		return table
	}
	table = appendUint(table, uint32(len(chosen)))
	for _, s := range chosen {
		table = appendText(appendUint(table, s.code), s.text)
	}
	return table
}

func (pl *planner) planEntry(p *plan, e *model.Entry) {
	from := len(p.encodedFields)
	p.encodedFields = le.AppendUint16(append(p.encodedFields, 0), uint16(e.Type))
	flags := pl.planName(p, e.Path, hasPathText, hasPathCode)
	flags |= pl.planName(p, e.Member, hasMemberText, hasMemberCode)
	p.encodedFields[from] = flags
	p.steps = append(p.steps, step{name: e.Path, secondName: e.Member, kind: entryKind | uint32(e.Type),
		children: len(e.Elements), from: from, to: len(p.encodedFields)})
	pl.planElements(p, e.Elements, model.TypeVoid)
}

func (pl *planner) planElements(p *plan, elements []model.Element, parent model.Type) {
	for i := range elements {
		e := &elements[i]
		from, flags := len(p.encodedFields), byte(hasNumber)
		p.encodedFields = append(p.encodedFields, 0)
		if n, numbered := asNumber(e.Name, parent); numbered {
			p.encodedFields = appendInt(p.encodedFields, n)
		} else if flags = pl.planName(p, e.Name, hasNameText, hasNameCode); flags == 0 {
			// The reference implementation treats an absent name as a missing key, not as an empty one.
			p.encodedFields, flags = appendText(p.encodedFields, ""), hasNameText
		}
		p.encodedFields = le.AppendUint16(p.encodedFields, uint16(e.Type))
		flags |= pl.planName(p, e.TypeName, hasTypeNameText, hasTypeNameCode)
		p.encodedFields[from] = flags
		p.steps = append(p.steps, step{name: e.Name, secondName: e.TypeName, kind: uint32(e.Type),
			children: len(e.Children), from: from, to: len(p.encodedFields)})
		pl.planElements(p, e.Children, e.Type)
	}
}

// planName appends a string in its shortest form, and returns the flag for that form.
func (pl *planner) planName(p *plan, text string, asText, asCode byte) byte {
	if text == "" {
		return 0
	}
	if i, counted := pl.index[text]; counted && pl.strings[i].code != 0 {
		p.encodedFields = appendUint(p.encodedFields, pl.strings[i].code)
		return asCode
	}
	p.encodedFields = appendText(p.encodedFields, text)
	return asText
}
