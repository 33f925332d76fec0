package pvdata

import (
	"encoding/binary"
	"math"

	"github.com/rrconv/rrconv/model"
)

const (
	// maxMeasure is the value at which a type's measures saturate, so that adding two cannot overflow.
	maxMeasure = math.MaxInt32 / 2
	// maxInternedCost is the total cost of interned types at which a Builder clears its table.
	maxInternedCost = 16 << 20
	wideUnion       = 16
)

// Builder constructs and interns types, so a stream that repeats its type descriptions causes no allocation. Types
// under construction form a stack.
type Builder struct {
	// Limits are the user's limits, with defaults applied. Types are checked against TypeLimits, which is larger
	// because a type may describe a carried message. If one is exceeded, End fails and sets LimitErr.
	Limits, TypeLimits model.Limits
	LimitErr           model.LimitError

	interned map[string]*Type
	cost     int64
	serial   uint64
	key      []byte // of each open type: code, bound and id, then the name and serial of each part
	parts    []part
}

type part struct {
	nameStart, nameEnd int
	t                  *Type
}

// partialType is a type under construction.
type partialType struct{ keyStart, idStart, idEnd, partsStart, bound int }

// reset abandons the types under construction.
func (b *Builder) reset() { b.key, b.parts = b.key[:0], b.parts[:0] }

// beginType starts a type that one code does not describe.
func beginType[S string | []byte](b *Builder, code byte, bound int, id S) partialType {
	o := partialType{keyStart: len(b.key), partsStart: len(b.parts), bound: bound}
	b.key = binary.AppendUvarint(append(b.key, code), uint64(bound))
	o.idStart, o.idEnd = appendCounted(b, id)
	return o
}

// addPart gives the innermost open type a field or, if it is an array, the type of its items.
func addPart[S string | []byte](b *Builder, name S, t *Type) {
	pos, end := appendCounted(b, name)
	b.key = binary.AppendUvarint(b.key, t.serial)
	b.parts = append(b.parts, part{pos, end, t})
}

func appendCounted[S string | []byte](b *Builder, text S) (pos, end int) {
	b.key = append(binary.AppendUvarint(b.key, uint64(len(text))), text...)
	return len(b.key) - len(text), len(b.key)
}

// End finishes the innermost open type. It returns nil if that is beyond the limits.
func (b *Builder) End(o partialType) *Type {
	t := b.interned[string(b.key[o.keyStart:])]
	if t == nil {
		key := string(b.key[o.keyStart:])
		if t = b.build(o, key); b.checkLimits(t) {
			b.intern(key, t)
		} else {
			t = nil
		}
	}
	b.key, b.parts = b.key[:o.keyStart], b.parts[:o.partsStart]
	return t
}

func (b *Builder) build(o partialType, key string) *Type {
	b.serial++
	t := &Type{
		Code: key[0], Bound: o.bound, ID: key[o.idStart-o.keyStart : o.idEnd-o.keyStart],
		Bits: 1, Nodes: 1, serial: math.MaxUint8 + b.serial,
	}
	t.Bytes = min(len(t.ID)+3, maxMeasure)
	parts := b.parts[o.partsStart:]
	for _, p := range parts {
		t.Nodes, t.Depth = min(t.Nodes+p.t.Nodes, maxMeasure), max(t.Depth, p.t.Depth+1)
		t.Bytes = min(t.Bytes+min(p.t.Bytes+1+min(p.nameEnd-p.nameStart, maxMeasure), maxMeasure), maxMeasure)
	}
	switch t.Code {
	case CodeStruct, CodeUnion:
		t.Fields = make([]Field, len(parts))
		for i, p := range parts {
			t.Fields[i] = Field{key[p.nameStart-o.keyStart : p.nameEnd-o.keyStart], p.t}
		}
		t.indexFields()
	case CodeStruct | Variable, CodeUnion | Variable:
		t.Kind, t.Item = List, parts[0].t
	case CodeBoundedString:
		t.Kind = String
	default:
		array := byCode[t.Code&^arrayFlags|Variable]
		t.Kind, t.Model, t.Item = array.Kind, array.Model, array.Item
	}
	return t
}

func (t *Type) indexFields() {
	if t.Code == CodeStruct {
		t.Kind = Struct
		for _, f := range t.Fields {
			t.Bits = min(t.Bits+f.Type.Bits, maxMeasure)
		}
		return
	}
	t.Kind = Union
	if len(t.Fields) > wideUnion {
		t.members = make(map[string]int, len(t.Fields))
		for i := len(t.Fields); i > 0; i-- {
			t.members[t.Fields[i-1].Name] = i
		}
	}
}

func (b *Builder) checkLimits(t *Type) bool {
	switch {
	case t.Nodes > b.maxNodes():
		b.LimitErr = model.LimitError{Limit: model.LimitElements, Max: b.Limits.MaxElements}
	case t.Bytes > min(b.TypeLimits.MaxMessageSize, maxMeasure-1):
		b.LimitErr = model.LimitError{Limit: model.LimitMessageSize, Max: b.Limits.MaxMessageSize}
	default:
		return b.checkDepth(t.Depth)
	}
	return false
}

// maxNodes returns the maximum number of nodes in a type: the root, and one for each allowed element.
func (b *Builder) maxNodes() int { return min(b.TypeLimits.MaxElements, maxMeasure-2) + 1 }

// checkDepth reports whether a type may nest so deep.
func (b *Builder) checkDepth(depth int) bool {
	if depth > b.TypeLimits.MaxDepth {
		b.LimitErr = model.LimitError{Limit: model.LimitDepth, Max: b.Limits.MaxDepth}
		return false
	}
	return true
}

func (b *Builder) intern(key string, t *Type) {
	if b.cost += t.Cost(); b.interned == nil || b.cost > maxInternedCost {
		b.interned, b.cost = map[string]*Type{}, t.Cost()
	}
	b.interned[key] = t
}
