package mcap

import (
	"slices"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
)

// Every row starts with these fields.
const messageField, senderField = 1, 2

// maxDepth keeps messages well inside the nesting that protobuf's parsers allow.
const maxDepth = 30

// group is a protobuf message: a topic's row, or a structure in it.
type group struct {
	members []*member
	byName  map[string]*group
	last    protowire.Number
}

// member is one field of a group. It has a column or is a group.
type member struct {
	name   string
	number protowire.Number
	column *fields.Column
	// isPresence is true if the field tells which values of the list before it are not null.
	isPresence bool
	isDouble   bool // one, and not a list
	group      *group
}

// layoutOf nests a topic's columns by their paths, so that a viewer's path to a value is its column's name.
func layoutOf(t *fields.Topic) *group {
	columns := slices.DeleteFunc(slices.Clone(t.Columns), func(c *fields.Column) bool { return c.Kind == numeric.Void })
	isColumn := map[string]bool{}
	for _, c := range columns {
		isColumn[strings.Join(c.Path, "\x00")] = true
	}
	root := &group{last: senderField}
	for _, c := range columns {
		g, name := root, c.Path[0]
		for i := 1; i < len(c.Path); i++ {
			// A field cannot be a value and have parts, so such parts stand beside it.
			if i > maxDepth || isColumn[strings.Join(c.Path[:i], "\x00")] {
				name += "_" + c.Path[i]
			} else {
				g, name = g.inner(name), c.Path[i]
			}
		}
		g.add(&member{name: name, column: c, isDouble: c.Kind == numeric.Double && !c.IsList})
		if c.IsSparse {
			g.add(&member{column: c, isPresence: true})
		}
	}
	root.makeNamesLegal("time", "message", "sender")
	return root
}

func (g *group) add(m *member) {
	g.last++
	if g.last == protowire.FirstReservedNumber {
		g.last = protowire.LastReservedNumber + 1
	}
	m.number, g.members = g.last, append(g.members, m)
}

func (g *group) inner(name string) *group {
	if g.byName == nil {
		g.byName = map[string]*group{}
	}
	if g.byName[name] == nil {
		g.byName[name] = new(group)
		g.add(&member{name: name, group: g.byName[name]})
	}
	return g.byName[name]
}

// makeNamesLegal lets each name that is legal already keep itself.
func (g *group) makeNamesLegal(taken ...string) {
	namer := fields.Namer{Separator: "_"}
	// In JavaScript, which Foxglove is written in, every object has these.
	namer.ReserveAll(append(taken, "constructor", "hasOwnProperty", "toString", "toJSON", "valueOf"))
	var legal, mapped []*member
	for _, m := range g.members {
		if m.isPresence {
			continue
		}
		if name := identifier(m.name); name == m.name {
			legal = append(legal, m)
		} else {
			m.name, mapped = name, append(mapped, m)
		}
		if m.group != nil {
			m.group.makeNamesLegal()
		}
	}
	members := slices.Concat(legal, mapped)
	var names []string
	for _, m := range members {
		names = append(names, m.name)
	}
	for i, name := range namer.ReserveAll(names) {
		members[i].name = name
	}
	for i, m := range g.members {
		if m.isPresence {
			m.name = namer.Reserve(g.members[i-1].name + "_present")
		}
	}
}

// identifier returns a name that protobuf allows.
func identifier(name string) string {
	const maxLength = 200
	name = strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, name)
	if name == "" || name[0] <= '9' {
		name = "_" + name
	}
	if strings.HasPrefix(name, "__") && strings.HasSuffix(name, "__") {
		name += "0" // as in __proto__
	}
	return name[:min(len(name), maxLength)]
}
