package fields

import (
	"strings"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// partOffsets are the numbers of a named array's item that a path leads to, by one definition.
type partOffsets struct {
	robdef.Layout
	offsets []int
}

func (f *Finder) inNamed(v *Value, e *model.Element, path string) bool {
	own := &f.value
	v.Kind, v.IsList = own.kind, true
	if path == "" {
		v.Element = e
		v.takeFrom(own, own.perCell*own.kind.Size())
		v.Shape = v.Shape[:0]
		return true
	}
	for _, p := range f.partsOf(own.typeName, path) {
		if numeric.Kind(p.Type) == own.kind && own.count()%p.Width == 0 && len(p.offsets) > 0 {
			v.takeFrom(own, own.perCell*own.kind.Size())
			v.gather(own.kind, p.Width, p.offsets)
			if len(p.offsets) > 1 {
				v.Shape = append(v.Shape[:0], v.Len/len(p.offsets), len(p.offsets))
			}
			return true
		}
	}
	return false
}

func (f *Finder) partsOf(typeName, path string) []partOffsets {
	catalog, key := f.currentCatalog(), [2]string{typeName, path}
	found, known := f.parts[key]
	if known {
		return found
	}
	layouts := catalog.Layouts(typeName)
	if len(layouts) == 0 && f.seekDefinitions() {
		return f.partsOf(typeName, path)
	}
	for _, l := range layouts {
		p := partOffsets{Layout: l}
		for _, part := range l.Parts {
			if name := strings.Join(part.Path, "."); name == path || strings.HasPrefix(name, path+".") {
				p.offsets = append(p.offsets, part.Offsets...)
			}
		}
		found = append(found, p)
	}
	if len(f.parts) < maxCachedNames {
		f.parts[key] = found
	}
	return found
}

func (f *Finder) enumOf(owner, field string) robdef.Enum {
	catalog, key := f.currentCatalog(), [3]string{owner, f.key.Member, field}
	enum, known := f.enums[key]
	if known {
		return enum
	}
	enum = catalog.FieldEnum([]string{owner}, field)
	if owner == "" {
		enum = catalog.MemberEnum(f.key.Member, field)
	}
	if enum == nil && f.seekDefinitions() {
		return f.enumOf(owner, field)
	}
	if len(f.enums) < maxCachedNames {
		f.enums[key] = enum
	}
	return enum
}

func (f *Finder) currentCatalog() *robdef.Catalog {
	if definitions := f.record.Log.Definitions; f.catalog == nil || len(definitions) != f.definitions {
		f.catalog, f.definitions = robdef.NewCatalog(definitions), len(definitions)
		f.parts, f.enums = map[[2]string][]partOffsets{}, map[[3]string]robdef.Enum{}
	}
	return f.catalog
}

// seekDefinitions looks further into the log, where a client may fetch one after the data, and reports whether it has.
func (f *Finder) seekDefinitions() bool {
	switch log := f.record.Log; {
	case log.Seek == nil:
	case f.record.IsSpeculative:
		f.err = codec.ErrRequiresSequential
	default:
		log.Seek(nil)
		return true
	}
	return false
}
