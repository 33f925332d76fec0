package robdef

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Enum maps each value to its name. If a value has several names, it has the first.
type Enum map[int32]string

// enums is a definition's enums, and the declarations that may use them.
type enums struct {
	values map[string]Enum
	types  map[declarationKey][]string

	block, name string // of the enum, structure, pod or object that is being read
	next        int32
}

// declarationKey identifies a field of a structure or pod, or an element of a member's messages.
type declarationKey struct{ owner, member, element string }

// readEnums parses one line, and ignores unknown syntax.
func (e *enums) readEnums(line string) {
	words := strings.Fields(line)
	switch {
	case len(words) == 0:
	case words[0] == "end" && !strings.ContainsAny(line, "=,"):
		e.block = ""
	case e.block == "enum":
		e.readValues(line)
	case len(words) < 2:
	case e.block == "" && slices.Contains([]string{"enum", "struct", "pod", "object"}, words[0]):
		e.block, e.name, e.next = words[0], words[1], 0
	case e.block == "object":
		e.readMember(words[0], strings.TrimPrefix(line, words[0]))
	case e.block != "" && words[0] == "field":
		typeName, name := parseDeclaration(words[1:])
		e.declare(declarationKey{owner: e.name, element: name}, typeName)
	}
}

func (e *enums) readValues(line string) {
	if e.values == nil {
		e.values = map[string]Enum{}
	}
	if e.values[e.name] == nil {
		e.values[e.name] = Enum{}
	}
	for item := range strings.SplitSeq(line, ",") {
		name, number, numbered := strings.Cut(strings.Join(strings.Fields(item), ""), "=")
		if numbered {
			n, err := strconv.ParseInt(number, 10, 64)
			if err != nil {
				n, err = strconv.ParseInt(number, 0, 64)
			}
			if err != nil {
				continue
			}
			e.next = int32(n)
		}
		if name == "" {
			continue
		}
		if _, named := e.values[e.name][e.next]; !named {
			e.values[e.name][e.next] = name
		}
		e.next++
	}
}

// valueElements name the elements in which each kind of member sends its own type.
var valueElements = map[string][]string{
	"property": {"value"}, "wire": {"packet", "value"}, "pipe": {"packet"}, "function": {"return"}, "callback": {"return"},
}

func (e *enums) readMember(kind, rest string) {
	head, parameters, _ := strings.Cut(rest, "(")
	parameters, _, _ = strings.Cut(parameters, ")")
	words := strings.Fields(head)
	if kind == "event" {
		words = slices.Insert(words, 0, "void")
	}
	typeName, member := parseDeclaration(words)
	for _, element := range valueElements[kind] {
		e.declare(declarationKey{member: member, element: element}, typeName)
	}
	for parameter := range strings.SplitSeq(parameters, ",") {
		typeName, name := parseDeclaration(strings.Fields(parameter))
		e.declare(declarationKey{member: member, element: name}, typeName)
	}
}

// parseDeclaration reads "TYPE NAME", without the type's container and the name's modifiers.
func parseDeclaration(words []string) (typeName, name string) {
	if len(words) >= 2 {
		typeName, _, _ = strings.Cut(words[0], "{")
		name, _, _ = strings.Cut(words[1], "[")
	}
	return typeName, name
}

func (e *enums) declare(p declarationKey, typeName string) {
	if e.types == nil {
		e.types = map[declarationKey][]string{}
	}
	e.types[p] = append(e.types[p], typeName)
}

// FieldEnum returns the enum of a field, or nil unless it is the same in all these structures or pods.
func (c *Catalog) FieldEnum(typeNames []string, field string) Enum {
	var found []Enum
	for _, typeName := range typeNames {
		serviceName, short := splitName(typeName)
		found = append(found, commonEnum(c.enumsAt(c.service(serviceName), declarationKey{owner: short, element: field})))
	}
	return commonEnum(found)
}

// MemberEnum returns the enum of an element of a member's messages. A message does not include its object's type, so
// the result is nil unless all objects with such a member have the same enum.
func (c *Catalog) MemberEnum(member, element string) Enum {
	var found []Enum
	for _, s := range c.services {
		if p := (declarationKey{member: member, element: element}); s.types[p] != nil && s == c.service(s.name) {
			found = append(found, c.enumsAt(s, p)...)
		}
	}
	return commonEnum(found)
}

// service returns the first definition with this name, or an empty one.
func (c *Catalog) service(name string) *service {
	if i := slices.IndexFunc(c.services, func(s *service) bool { return s.name == name }); i >= 0 {
		return c.services[i]
	}
	return new(service)
}

func (c *Catalog) enumsAt(s *service, p declarationKey) (found []Enum) {
	for _, typeName := range s.types[p] {
		serviceName, short := splitName(s.fullName(typeName))
		found = append(found, c.service(serviceName).values[short])
	}
	return found
}

func commonEnum(all []Enum) Enum {
	if len(all) == 0 || slices.ContainsFunc(all, func(e Enum) bool { return !maps.Equal(e, all[0]) }) {
		return nil
	}
	return all[0]
}
