package fields

import (
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/robdef"
)

// mark readies n and all below it for their columns, and notes what type names say of them. enum is n's own, if any.
func (b *binder) mark(n *node, enum robdef.Enum) {
	n.binding = new(binding)
	if b.options.Scalars && n.isAlwaysOnePod() {
		n.children, n.byName, n.lacks, n.isItsItem = n.items.children, n.items.byName, n.items.lacks, true
		n.items, n.lists, n.itemCount = nil, Extent{}, 0
	}
	n.enum, n.isQuaternion = enum, len(n.typeNames) > 0 && !slices.ContainsFunc(n.typeNames, isNoQuaternion)
	for _, child := range n.children {
		if n.isMap {
			b.mark(child, enum)
		} else {
			b.mark(child, b.catalog.FieldEnum(n.typeNames, child.name))
		}
	}
	if n.items != nil {
		if n.podArrays > 0 {
			n.items.typeNames = n.typeNames // a pod's type is its array's
		}
		b.mark(n.items, nil)
	}
}

func (n *node) isAlwaysOnePod() bool {
	return n.items != nil && n.podArrays == n.present && n.lists.MinLen == 1 && n.lists.MaxLen == 1 &&
		len(n.leaves) == 0 && len(n.items.children) > 0 && n.items.lists.Count+int64(len(n.items.leaves)) == 0
}

func isNoQuaternion(typeName string) bool {
	if strings.HasPrefix(typeName, "rrconv.") { // as the export to MCAP numbers its types
		return !strings.HasSuffix(strings.TrimRight(typeName, "0123456789"), ".Quaternion")
	}
	return typeName != "geometry_msgs/Quaternion" && typeName != "geometry_msgs/msg/Quaternion" && typeName != "foxglove.Quaternion"
}

// column returns the one column of a child, or nil.
func (n *node) column(child string) *Column {
	if at, known := n.byName[child]; known && len(n.children[at].own) == 1 {
		return n.children[at].own[0]
	}
	return nil
}

// linkEnum gives the columns of an enum what they need for labels, once n and its children have them.
func (n *node) linkEnum() {
	for _, c := range n.own {
		if c.SampleKind.IsInteger() && len(c.Sample) > 0 {
			c.SampleLabel = c.nameIn(c.SampleKind, c.Sample[:c.SampleKind.Size()])
		}
	}
	index, choices := n.column("index"), n.column("choices")
	if slices.Contains(n.typeNames, epicsEnum) && index != nil && choices != nil &&
		!index.IsList && choices.IsList && choices.Kind == numeric.String {
		index.choices, index.SampleLabel = choices, n.label
	}
}

// linkQuaternions marks each quaternion of t at or below n. If isAligned is set, all four of its columns get cells even if
// they are not selected, since interpolating one part needs the others.
func (n *node) linkQuaternions(t *Topic, isAligned bool) {
	if n.isQuaternion {
		q := &Quaternion{n.column("w"), n.column("x"), n.column("y"), n.column("z")}
		fits := !slices.ContainsFunc(q[:], func(c *Column) bool { return c == nil || c.position == 0 && !isAligned || !c.Kind.IsFloat() })
		for i := 0; fits && i < len(q); i++ {
			if q[i].Quaternion = q; q[i].position == 0 {
				t.fill(q[i])
				t.Hidden = append(t.Hidden, q[i])
			}
		}
	}
	for _, child := range n.children {
		child.linkQuaternions(t, isAligned)
	}
	if n.items != nil {
		n.items.linkQuaternions(t, isAligned)
	}
}
