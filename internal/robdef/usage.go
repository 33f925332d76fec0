package robdef

import (
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// maxUsedNames bounds each set of a Usage.
const maxUsedNames = 10_000

// Usage is the type names and members of some messages, from which the definitions that they need follow. The zero value is empty.
type Usage struct {
	types   map[string]bool // true for a named array
	members map[string]bool
}

// Covers reports whether Add would leave u unchanged. It may be called from several goroutines.
func (u *Usage) Covers(m *model.Message) bool { return u.visit(m, false) }

// Add adds the type names and members of m.
func (u *Usage) Add(m *model.Message) {
	if u.types == nil {
		u.types, u.members = map[string]bool{}, map[string]bool{}
	}
	u.visit(m, true)
}

// visit reports whether u covered m, and extends u if isAdding is set.
func (u *Usage) visit(m *model.Message, isAdding bool) bool {
	isCovered := true
	for index := range m.Entries {
		e := &m.Entries[index]
		isCovered = visitName(u.members, e.Member, true, isAdding) && isCovered
		isCovered = u.visitElements(e.Elements, false, isAdding) && isCovered
	}
	return isCovered
}

func visitName(set map[string]bool, name string, value, isAdding bool) (isCovered bool) {
	if _, isKnown := set[name]; isKnown || len(set) >= maxUsedNames {
		return true
	}
	if isAdding {
		set[strings.Clone(name)] = value
	}
	return false
}

// visitElements skips the standard types inside another type, whose definition imports them. That saves most of the lookups.
func (u *Usage) visitElements(elements []model.Element, isNested, isAdding bool) bool {
	isCovered := true
	for index := range elements {
		e := &elements[index]
		if e.TypeName != "" && (!isNested || !strings.HasPrefix(e.TypeName, numeric.StandardPrefix)) {
			isCovered = visitName(u.types, e.TypeName, e.Type == model.TypeNamedArray, isAdding) && isCovered
		}
		if len(e.Children) > 0 {
			isCovered = u.visitElements(e.Children, isNested || e.TypeName != "", isAdding) && isCovered
		}
	}
	return isCovered
}

// FindUndefined returns the sorted names of the named arrays in u for which c has no layout.
func (u *Usage) FindUndefined(c *Catalog) (names []string) {
	for name, isNamedArray := range u.types {
		if isNamedArray && len(c.Layouts(name)) == 0 {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// FindRequired returns the names of the services that define a type in u or an enum of one of its members, and of all that those import.
func (c *Catalog) FindRequired(u *Usage) map[string]bool {
	required := map[string]bool{}
	var require func(name string)
	require = func(name string) {
		if !required[name] {
			required[name] = true
			for _, imported := range c.service(name).imports {
				require(imported)
			}
		}
	}
	for typeName := range u.types {
		name, _ := splitName(typeName)
		require(name)
	}
	for _, s := range c.services {
		for p := range s.types {
			if p.member != "" && u.members[p.member] && slices.ContainsFunc(c.enumsAt(s, p), func(e Enum) bool { return e != nil }) {
				require(s.name)
			}
		}
	}
	return required
}
