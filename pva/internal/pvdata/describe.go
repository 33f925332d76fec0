package pvdata

import (
	"errors"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const (
	codeTagged  = 0xFC
	codeDefine  = 0xFD
	codeOnlyID  = 0xFE
	stringWidth = 0x07 // bits that mean nothing in a string's code, and that most readers ignore
)

// ErrUnknownID means that a description references a cache id whose definition was not read.
var ErrUnknownID = errors.New("the type's cache id is not defined")

// Describer reads or writes the descriptions in one message after another.
type Describer struct {
	Builder
	// MaxCacheCost limits the cost of a cache.
	MaxCacheCost int64
	// Uses are the cache ids that reading has met, or those that writing has yet to use.
	Uses []CacheUse
	// MaxDepth is the maximum depth of the types written since Start.
	MaxDepth int

	cache     *Cache
	typeIndex int
}

// Start begins a message in the direction that has this cache.
func (d *Describer) Start(cache *Cache, uses []CacheUse) {
	d.reset()
	d.cache, d.Uses, d.typeIndex, d.MaxDepth = cache, uses, 0, 0
}

// Read reads a type description. It returns nil for the null type, and after an error.
func (d *Describer) Read(r *WireReader) *Type { return d.read(r, 0) }

func (d *Describer) read(r *WireReader, depth int) *Type {
	index := d.typeIndex
	d.typeIndex++
	switch code := r.Byte(); code {
	case CodeNull:
		return nil
	case codeOnlyID:
		id := r.Uint16()
		t := d.cache.types[id]
		if t == nil || r.Err != nil {
			r.Failf("%w", ErrUnknownID)
			return nil
		}
		d.Uses, d.typeIndex = append(d.Uses, CacheUse{Index: index, ID: id}), index+t.Nodes
		return t
	case codeDefine, codeTagged:
		id := r.Uint16()
		if code == codeTagged {
			r.Uint32()
		}
		return d.readDefinition(r, CacheUse{Index: index, ID: id}, depth)
	default:
		return d.readBare(r, code, depth)
	}
}

func (d *Describer) readDefinition(r *WireReader, use CacheUse, depth int) *Type {
	d.Uses = append(d.Uses, use)
	count := len(d.Uses)
	t := d.readBare(r, r.Byte(), depth)
	d.Uses[count-1].Redefined = len(d.Uses) == count && Equal(t, d.cache.types[use.ID])
	// If t is invalid, the id must at least lose its previous definition.
	d.cache.define(use.ID, t)
	if d.cache.cost > d.MaxCacheCost {
		r.Failf("the type cache is %w", &model.LimitError{Limit: model.LimitMessageSize, Max: int(d.MaxCacheCost)})
		return nil
	}
	return t
}

func (d *Describer) readBare(r *WireReader, code byte, depth int) *Type {
	if code&^(arrayFlags|stringWidth) == CodeString {
		code &^= stringWidth
	}
	var open partialType
	switch {
	case r.Err != nil:
		return nil
	case byCode[code] != nil:
		return byCode[code]
	case !d.checkDepth(depth):
		return d.failLimit(r)
	case code == CodeStruct || code == CodeUnion:
		open = beginType(&d.Builder, code, 0, r.Text())
		d.readFields(r, depth+1)
	case code == CodeStruct|Variable || code == CodeUnion|Variable:
		open = beginType(&d.Builder, code, 0, "")
		if item := d.read(r, depth+1); item != nil && item.Code == code&^Variable {
			addPart(&d.Builder, "", item)
		} else {
			r.Failf("the items of an array with type code %#02x have another type", code)
		}
	case code == CodeBoundedString || code < CodeStruct && byCode[code&^arrayFlags] != nil:
		open = beginType(&d.Builder, code, r.Size(), "")
	default:
		r.Failf("unknown type code %#02x", code)
	}
	if r.Err != nil {
		return nil
	}
	if t := d.End(open); t != nil {
		return t
	}
	return d.failLimit(r)
}

func (d *Describer) readFields(r *WireReader, depth int) {
	count := r.Size()
	if r.Has(count, 2) && len(d.parts)+count > d.maxNodes() {
		r.Fail(codec.LimitErrorAt(r.Pos, model.LimitElements, d.Limits.MaxElements))
	}
	for ; count > 0 && r.Err == nil; count-- {
		name := r.Text()
		if t := d.read(r, depth); t != nil {
			addPart(&d.Builder, name, t)
		} else {
			r.Failf("a field has the null type")
			r.Err = codec.InElement(r.Err, string(name))
		}
	}
}

func (d *Describer) failLimit(r *WireReader) *Type {
	r.Fail(codec.LimitErrorAt(r.Pos, d.LimitErr.Limit, d.LimitErr.Max))
	return nil
}

// Write appends the description of t, which may be nil. Only a type that is in Uses gets a cache id.
func (d *Describer) Write(w *WireWriter, t *Type) {
	index := d.typeIndex
	d.typeIndex++
	switch {
	case t == nil:
		w.Byte(CodeNull)
		return
	case len(d.Uses) == 0 || d.Uses[0].Index != index:
		d.writeBare(w, t)
		return
	}
	use := d.Uses[0]
	d.Uses = d.Uses[1:]
	hasInner := len(d.Uses) > 0 && d.Uses[0].Index < index+t.Nodes
	if !use.Redefined && !hasInner && Equal(t, d.cache.types[use.ID]) {
		w.Byte(codeOnlyID)
		w.Uint16(use.ID)
		d.typeIndex = index + t.Nodes
		return
	}
	w.Byte(codeDefine)
	w.Uint16(use.ID)
	d.writeBare(w, t)
	d.cache.define(use.ID, t)
}

func (d *Describer) writeBare(w *WireWriter, t *Type) {
	w.Byte(t.Code)
	d.MaxDepth = max(d.MaxDepth, t.Depth)
	switch {
	case t.hasBound():
		w.Size(t.Bound)
	case t.Kind == Struct || t.Kind == Union:
		w.String(t.ID)
		w.Size(len(t.Fields))
		for _, f := range t.Fields {
			w.String(f.Name)
			d.Write(w, f.Type)
		}
	case byCode[t.Code] == nil:
		d.Write(w, t.Item)
	}
}
