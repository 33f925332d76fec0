package robdef

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// A definition is untrusted input, and a few lines can describe a tree of any size.
const maxDepth, maxParts, maxValues = 32, 4096, 1 << 20

// Layout is how one item of a named array divides into parts.
type Layout struct {
	Type model.Type
	// Width is the numbers in an item.
	Width int
	Parts []Part
}

// ListParts returns the dotted path of each number in an item.
func (l Layout) ListParts() []string {
	paths := make([]string, l.Width)
	for _, part := range l.Parts {
		path := strings.Join(part.Path, ".")
		for _, offset := range part.Offsets {
			paths[offset] = path
		}
	}
	return paths
}

// Part is a numeric field of a named array, at any depth.
type Part struct {
	Path []string
	// Shape has the length of each fixed array on the path.
	Shape []int
	// Offsets are the indexes of its numbers within an item, in row-major order.
	Offsets []int
	// InQuaternion is set if it is w, x, y or z of one of the standard quaternions.
	InQuaternion bool
}

// Catalog finds layouts in some definitions, and then among the standard types.
type Catalog struct{ services []*service }

// NewCatalog returns a Catalog of texts, ignoring those that are not service definitions. Earlier texts take precedence.
func NewCatalog(texts []string) *Catalog {
	c := new(Catalog)
	for _, text := range texts {
		if s, err := parse(text); err == nil {
			c.services = append(c.services, s)
		}
	}
	c.services = append(c.services, standardServices()...)
	return c
}

// Layouts returns each layout that is known for a full type name.
func (c *Catalog) Layouts(typeName string) (layouts []Layout) {
	serviceName, short := splitName(typeName)
	for _, s := range c.services {
		if s.name == serviceName {
			if layout, ok := c.computeLayout(s, short, 0, new(int)); ok {
				layouts = append(layouts, layout)
			}
		}
	}
	return layouts
}

func splitName(full string) (serviceName, short string) {
	dot := strings.LastIndexByte(full, '.')
	return full[:max(dot, 0)], full[dot+1:]
}

// computeLayout returns the layout of the named array in s. It counts the visited fields in *steps.
func (c *Catalog) computeLayout(s *service, array string, depth int, steps *int) (l Layout, ok bool) {
	const geometry = numeric.StandardPrefix + "geometry"
	isQuaternion := array == "Quaternion" && (s.name == geometry || s.name == geometry+"f")
	for _, f := range s.arrays[array] {
		*steps++
		if *steps > maxParts || depth > maxDepth {
			return l, false
		}
		inner, ok := c.layoutOf(s, f.TypeName, depth, steps)
		count := max(f.Length, 1)
		if !ok || l.Width > 0 && inner.Type != l.Type || count > (maxValues-l.Width)/inner.Width {
			return l, false
		}
		for _, p := range inner.Parts {
			part := Part{Path: slices.Concat([]string{f.Name}, p.Path), Shape: p.Shape, InQuaternion: p.InQuaternion || isQuaternion}
			if f.Length > 0 {
				part.Shape = slices.Concat([]int{f.Length}, p.Shape)
			}
			for i := range count {
				for _, offset := range p.Offsets {
					part.Offsets = append(part.Offsets, l.Width+i*inner.Width+offset)
				}
			}
			l.Parts = append(l.Parts, part)
		}
		l.Type, l.Width = inner.Type, l.Width+count*inner.Width
	}
	return l, l.Width > 0
}

// layoutOf returns the layout of a type that s names.
func (c *Catalog) layoutOf(s *service, typeName string, depth int, steps *int) (Layout, bool) {
	if t, err := model.ParseType(typeName); err == nil && t.IsNumeric() && t.String() == typeName {
		return Layout{Type: t, Width: 1, Parts: []Part{{Offsets: []int{0}}}}, true
	}
	serviceName, short := splitName(s.fullName(typeName))
	for _, other := range slices.Concat([]*service{s}, c.services) {
		if _, ok := other.arrays[short]; ok && other.name == serviceName {
			return c.computeLayout(other, short, depth+1, steps)
		}
	}
	return Layout{}, false
}

// ExtractDefinitions returns the service definitions that m delivers to a client.
func ExtractDefinitions(m *model.Message) (texts []string) {
	for i := range m.Entries {
		texts = append(texts, ExtractEntryDefinitions(&m.Entries[i])...)
	}
	return texts
}

// ExtractEntryDefinitions is ExtractDefinitions for one entry.
func ExtractEntryDefinitions(e *model.Entry) (texts []string) {
	const getServiceDescRet, connectClientCombinedRet = 102, 122
	if e.Type != getServiceDescRet && e.Type != connectClientCombinedRet {
		return nil
	}
	if text, err := e.Find("servicedef").Text(); err == nil {
		texts = append(texts, text)
	}
	if list := e.Find("servicedefs"); list != nil {
		for j := range list.Children {
			if text, err := list.Children[j].Text(); err == nil {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

var standardServices = sync.OnceValue(func() []*service {
	services := map[string]*service{}
	for qualifiedName, fields := range numeric.GetStandardTypes() {
		serviceName, short := splitName(qualifiedName)
		if services[serviceName] == nil {
			services[serviceName] = &service{name: serviceName, arrays: map[string][]numeric.NamedArrayField{}}
		}
		services[serviceName].arrays[short] = fields
	}
	return slices.Collect(maps.Values(services))
})
