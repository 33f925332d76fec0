package carry

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/model"
)

const (
	// maxCachedLayouts is the number of maps per message whose keys are cached for the next message.
	maxCachedLayouts = 1 << 10
	// layoutLookback is the number of preceding maps searched for the same names, as in an earlier item of a list.
	layoutLookback = 8
)

// layout is the keys for one sequence of names.
type layout struct {
	reserved string
	fields   []field
	// mayRepeat and repeated are as in a Packer.
	mayRepeat, repeated bool
}

type field struct {
	name, key string
	index     int // position of the field in the view
}

// layoutFor returns the keys of the next map. They are usually those of the map at the same position in the previous message.
func (p *Packer) layoutFor(elements []model.Element, reserved string) *layout {
	slot := p.maps % maxCachedLayouts
	p.maps++
	if slot == len(p.layouts) {
		p.layouts = append(p.layouts, layout{})
	}
	cached := &p.layouts[slot]
	if cached.matches(elements, reserved, p.mayRepeat) {
		return cached
	}
	for back := 1; back <= min(slot, layoutLookback); back++ {
		if earlier := p.layouts[slot-back]; earlier.matches(elements, reserved, p.mayRepeat) {
			*cached = earlier
			return cached
		}
	}
	*cached = p.dialect.chooseKeys(elements, reserved, p.mayRepeat)
	return cached
}

func (l *layout) matches(elements []model.Element, reserved string, mayRepeat bool) bool {
	if len(l.fields) != len(elements) || l.reserved != reserved || l.mayRepeat != mayRepeat {
		return false
	}
	for i := range elements {
		if l.fields[i].name != elements[i].Name {
			return false
		}
	}
	return true
}

// chooseKeys first assigns each valid, unique name as its own key, and then generates unused keys for the others.
func (d *Dialect) chooseKeys(elements []model.Element, reserved string, mayRepeat bool) layout {
	fields, repeated := make([]field, len(elements)), false
	uses := make(map[string]int, len(elements))
	if reserved != "" {
		uses[reserved] = 1
	}
	var unassigned []*field
	for i := range elements {
		f := &fields[i]
		*f = field{name: elements[i].Name, key: elements[i].Name, index: i}
		if d.Key != nil {
			f.key = d.Key(f.name)
		}
		if f.key == f.name && (uses[f.key] == 0 || mayRepeat) {
			repeated = repeated || uses[f.key] > 0
			uses[f.key] = 1
		} else {
			unassigned = append(unassigned, f)
		}
	}
	for _, f := range unassigned {
		for base := f.key; uses[f.key] > 0; {
			uses[base]++
			f.key = base + d.Separator + strconv.Itoa(uses[base])
		}
		uses[f.key] = 1
	}
	if d.Sorted {
		sorted := slices.Clone(fields)
		slices.SortStableFunc(sorted, func(a, b field) int { return strings.Compare(a.key, b.key) })
		for index, f := range sorted {
			fields[f.index].index = index
		}
	}
	return layout{reserved, fields, mayRepeat, repeated}
}
