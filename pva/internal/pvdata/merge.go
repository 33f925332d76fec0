package pvdata

import (
	"math"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

// The memory in a leaf and in a variant, on a 64-bit machine.
const leafCost, variantCost = 64, 24

// Value is the current value of a request: for each field, the bytes in which it was last sent.
type Value struct {
	// Type is a structure.
	Type      *Type
	leaves    []leaf // by bit number
	leafBytes int64
}

type leaf struct {
	data      []byte
	variants  []variant
	sent, big bool
	cost      int64
}

// variant is a description within a leaf's bytes. The cache ids in it may mean other types by now.
type variant struct {
	pos, end int
	t        *Type
}

// merge is the state of reading one update. It changes the Value only on Commit.
type merge struct {
	value    *Value
	changed  BitSet
	payload  WireReader
	updates  []update
	variants []variant // those in the payload
	stored   []variant // those still to come in the stored leaf that is being read again
}

// update is a leaf in the payload.
type update struct{ bit, pos, end, variantsEnd int }

func (m *merge) reset() {
	clear(m.variants)
	*m = merge{updates: m.updates[:0], variants: m.variants[:0]}
}

// Cost is roughly the memory that v keeps alive.
func (v *Value) Cost() int64 { return v.Type.Cost() + leafCost*int64(len(v.leaves)) + v.leafBytes }

// Merge reads the fields that changed selects, and returns the complete value: v with those fields applied.
func (r *ValueReader) Merge(v *Value, changed BitSet) []model.Element {
	r.merge.value, r.merge.changed, r.merge.payload = v, changed, r.WireReader
	return r.mergeFields(v.Type, 0, false, true, 1)
}

func (r *ValueReader) mergeFields(t *Type, bit int, selected, hinted bool, depth int) []model.Element {
	m := &r.merge
	selected = selected || m.changed.Has(bit)
	elements := r.Elements(len(t.Fields), depth)
	bit++
	for i := range elements {
		e, f := &elements[i], &t.Fields[i]
		pos := r.Pos
		switch {
		case f.Type.Kind == Struct:
			inferable := r.openStruct(e, f, hinted)
			e.Children = r.mergeFields(f.Type, bit, selected, inferable, depth+1)
		case selected || m.changed.Has(bit):
			r.readElement(e, f.Name, f.Type, hinted, depth)
			m.updates = append(m.updates, update{bit, pos, r.Pos, len(m.variants)})
		default:
			r.readUnchanged(e, f, bit, hinted, depth)
		}
		if r.Err != nil {
			r.Err = codec.InElement(r.Err, f.Name)
			return nil
		}
		bit += f.Type.Bits
	}
	return elements
}

// openStruct sets all of e but its children, and reports whether those are hinted.
func (r *ValueReader) openStruct(e *model.Element, f *Field, hinted bool) bool {
	*e = model.Element{Name: f.Name}
	r.setContainerType(e, f.Type)
	r.ChargeBytes(len(e.Name) + len(e.TypeName))
	if isInferable(f.Type) {
		return hinted
	}
	r.hint = r.hint[:0]
	r.addHint(f.Type, hinted)
	if len(r.hint) > 0 {
		r.setHint(e)
	}
	return false
}

// readUnchanged reads a leaf from a copy of its stored bytes, so that a caller who edits the element in
// place does not edit later messages too.
func (r *ValueReader) readUnchanged(e *model.Element, f *Field, bit int, hinted bool, depth int) {
	payload, leaves := r.WireReader, r.merge.value.leaves
	if bit < len(leaves) && leaves[bit].sent {
		r.WireReader = WireReader{Data: r.Arena.Copy(leaves[bit].data), BigEndian: leaves[bit].big}
		r.merge.stored = leaves[bit].variants
	} else {
		zero := r.zeroBytes(f.Type)
		if r.Err != nil {
			return
		}
		r.WireReader = WireReader{Data: zero}
	}
	r.readElement(e, f.Name, f.Type, hinted, depth)
	err := r.Err
	r.WireReader, r.merge.stored = payload, nil
	if err != nil {
		// Bytes that were decoded before can fail only by exceeding a limit.
		located := err.(*model.DecodeError) //nolint:errorlint // a WireReader's errors are never wrapped
		located.Offset = int64(r.Pos)
		r.Fail(located)
	}
}

// zeroBytes returns the bytes of a leaf that was never sent: 0, false, "", no items or no selection.
func (r *ValueReader) zeroBytes(t *Type) []byte {
	size := int64(1)
	if t.Kind == Number {
		size = int64(t.Model.Size())
	} else if t.IsFixed() {
		size = int64(t.Bound) * int64(t.Model.Size())
	}
	if size > int64(r.bytesLeft) {
		r.ChargeBytes(math.MaxInt)
		return nil
	}
	data := r.Arena.Bytes(int(size))
	clear(data)
	if t.Kind == Union || t.Kind == Any {
		data[0] = CodeNull
	}
	return data
}

// readVariantType reads the type of what a variant holds.
func (r *ValueReader) readVariantType() (t *Type) {
	m, pos := &r.merge, r.Pos
	if len(m.stored) > 0 && m.stored[0].pos == pos {
		t, r.Pos, m.stored = m.stored[0].t, m.stored[0].end, m.stored[1:]
	} else {
		t = r.Types.Read(&r.WireReader)
		if m.value != nil && r.Pos > pos+1 {
			m.variants = append(m.variants, variant{pos, r.Pos, t})
		}
	}
	// A cached type is written out in full when it is encoded again.
	if t == nil || !r.ChargeBytes(t.Bytes) {
		return nil
	}
	return t
}

// Discard drops the fields that Merge read.
func (r *ValueReader) Discard() { r.merge.reset() }

// Commit stores the fields that Merge read, if it was called, while their payload is still there.
func (r *ValueReader) Commit() {
	m, v := &r.merge, r.merge.value
	if len(m.updates) > 0 && v.leaves == nil {
		v.leaves = make([]leaf, v.Type.Bits)
	}
	variantsStart := 0
	for _, u := range m.updates {
		l := &v.leaves[u.bit]
		v.leafBytes -= l.cost
		l.store(&m.payload, u, m.variants[variantsStart:u.variantsEnd])
		v.leafBytes += l.cost
		variantsStart = u.variantsEnd
	}
	m.reset()
}

func (l *leaf) store(payload *WireReader, u update, variants []variant) {
	l.data, l.sent, l.big = Refill(l.data, payload.Data[u.pos:u.end]), true, payload.BigEndian
	l.cost = int64(len(l.data))
	if len(variants)+len(l.variants) == 0 {
		return
	}
	clear(l.variants)
	l.variants = Refill(l.variants, variants)
	for i := range l.variants {
		v := &l.variants[i]
		v.pos, v.end = v.pos-u.pos, v.end-u.pos
		l.cost += variantCost
		if i == 0 || v.t != l.variants[i-1].t {
			l.cost += v.t.Cost()
		}
	}
}

// Refill copies items reusing the memory of old, unless its capacity is much larger than needed.
func Refill[T any](old, items []T) []T {
	const slack = 64
	if cap(old) > 2*len(items)+slack {
		old = nil
	}
	return append(old[:0], items...)
}

// JoinChanged adds to changed each leaf of the structure t in which want differs from got.
func JoinChanged(changed BitSet, t *Type, got, want []model.Element) BitSet {
	return joinChanged(changed, t, 0, got, want)
}

func joinChanged(changed BitSet, t *Type, bit int, got, want []model.Element) BitSet {
	if changed.Has(bit) || len(got) != len(t.Fields) || len(want) != len(t.Fields) {
		return changed
	}
	bit++
	for i, f := range t.Fields {
		if f.Type.Kind == Struct {
			changed = joinChanged(changed, f.Type, bit, got[i].Children, want[i].Children)
		} else if !got[i].Equal(&want[i]) {
			changed = changed.With(bit)
		}
		bit += f.Type.Bits
	}
	return changed
}
