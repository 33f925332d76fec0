package v4

import (
	"errors"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

// Encoder encodes messages one after another. Equal messages give equal bytes.
type Encoder struct {
	zeroCopy
	plain    bool
	stripper carry.Stripper
	planner  planner
	// plans is indexed by a hash of the member, since logs interleave their members.
	plans   [32]plan
	plan    *plan
	next    int    // index in plan of the step for the next entry or element
	end     int    // end offset of the message being written; dst is not modified beyond it
	scratch []byte // the fields of a header or an entry, whose size precedes them
}

// errPlanMismatch means that the plan was made for a message with other names or types.
var errPlanMismatch = errors.New("the message does not match its plan")

type zeroCopy = codec.BorrowHook

// NewEncoder returns an Encoder.
func NewEncoder(o Options) *Encoder {
	e := &Encoder{plain: o.Plain}
	e.zeroCopy, e.stripper.Warn = codec.NewBorrowHook(e), o.Warn
	e.planner.useDefault = o.StringTable != TableLocal && o.StringTable != TableNone
	e.planner.useLocal = o.StringTable != TableDefault && o.StringTable != TableNone
	return e
}

// Append appends the encoding of m to dst. On an error it returns dst unchanged. It retains neither argument.
func (enc *Encoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	if enc.plain {
		m = enc.stripper.Strip(m)
	}
	if len(m.Entries) > maxEntries {
		return dst, codec.EncodeErrorf("v4 holds at most %d entries, and this has %d", maxEntries, len(m.Entries))
	}
	enc.plan = &enc.plans[memberHash(m)%len(enc.plans)]
	size, err := enc.measure(m)
	if err != nil && errors.Is(err, errPlanMismatch) {
		enc.replan(m)
		size, err = enc.measure(m)
	}
	if err != nil {
		return dst, err
	}
	out := codec.Grow(enc.appendHeader(dst, m), size)
	enc.next, enc.end = 0, len(out)+size
	for i := range m.Entries {
		e, s := &m.Entries[i], &enc.plan.steps[enc.next]
		enc.next++
		out = enc.appendEntryFields(appendUint(out, uint32(s.size)), e, s)
		out = enc.appendElements(out, e.Elements)
	}
	if err := codec.SetRRSize(out[len(dst):]); err != nil {
		return dst, err
	}
	return out, nil
}

func memberHash(m *model.Message) int {
	if len(m.Entries) == 0 {
		return 0
	}
	e := &m.Entries[0]
	hash := int(e.Type) + 3*len(e.Path) + 5*len(e.Member)
	if e.Member != "" {
		hash += int(e.Member[0]) + 7*int(e.Member[len(e.Member)-1])
	}
	return hash
}

func (enc *Encoder) replan(m *model.Message) {
	enc.planner.buildPlan(enc.plan, m)
	// Keep only one large plan, since 32 of them would use far more memory than one message.
	const largePlan = 1 << 19
	footprint := func(p *plan) int { return 128*cap(p.steps) + cap(p.encodedFields) }
	for i := 0; footprint(enc.plan) > largePlan && i < len(enc.plans); i++ {
		if other := &enc.plans[i]; other != enc.plan && footprint(other) > largePlan {
			*other = plan{}
		}
	}
}

// measure checks m against the plan, stores the size of each entry and element in it, and returns the total size of the entries.
func (enc *Encoder) measure(m *model.Message) (total int, err error) {
	enc.next = 0
	for i := range m.Entries {
		e := &m.Entries[i]
		s := enc.matchStep(entryKind|uint32(e.Type), e.Path, e.Member, len(e.Elements))
		if s == nil {
			return 0, errPlanMismatch
		}
		content, err := enc.measureElements(e.Elements)
		if err != nil {
			return 0, codec.InEntry(err, i)
		}
		enc.scratch = enc.appendEntryFields(enc.scratch[:0], e, s)
		s.size = inclusiveSize(len(enc.scratch) + content)
		total += s.size
	}
	if enc.next != len(enc.plan.steps) {
		return 0, errPlanMismatch
	}
	return total, nil
}

func (enc *Encoder) matchStep(kind uint32, name, secondName string, children int) *step {
	if enc.next >= len(enc.plan.steps) {
		return nil
	}
	s := &enc.plan.steps[enc.next]
	enc.next++
	if s.kind != kind || s.children != children || s.name != name {
		return nil
	}
	// Most second names are empty, and comparing even empty strings costs a call.
	if len(s.secondName)|len(secondName) != 0 && s.secondName != secondName {
		return nil
	}
	return s
}

func (enc *Encoder) measureElements(elements []model.Element) (total int, err error) {
	for i := range elements {
		e := &elements[i]
		s := enc.matchStep(uint32(e.Type), e.Name, e.TypeName, len(e.Children))
		if s == nil {
			return 0, errPlanMismatch
		}
		content := len(e.Data)
		if len(e.Children) > 0 {
			if !e.WellFormed() {
				return 0, codec.InElement(codec.Malformed(e), e.Name)
			}
			if content, err = enc.measureElements(e.Children); err != nil {
				return 0, inElement(err, e)
			}
		}
		if content == 0 || content != s.content || len(e.Metadata)|len(e.Extended) != 0 {
			if !e.WellFormed() {
				return 0, codec.InElement(codec.Malformed(e), e.Name)
			}
			enc.resize(s, e, content)
		}
		total += s.size
	}
	return total, nil
}

func (enc *Encoder) resize(s *step, e *model.Element, content int) {
	optional := optionalSize(e.Metadata) + optionalSize(e.Extended)
	s.count, s.content, s.prefixSize = e.Len(), 0, 0
	s.size = inclusiveSize(content + s.to - s.from + optional + uintSize(s.count))
	if optional == 0 {
		s.content = content
		if s.size-content <= maxPrefixSize {
			s.prefixSize = len(enc.appendPrefix(s.prefix[:0], e, s))
		}
	}
}

// inElement adds the name of e to the path of err, unless err is the internal errPlanMismatch.
func inElement(err error, e *model.Element) error {
	if errors.Is(err, errPlanMismatch) {
		return err
	}
	return codec.InElement(err, e.Name)
}

func (enc *Encoder) appendHeader(dst []byte, m *model.Message) []byte {
	fields, flags := enc.scratch[:0], byte(0)
	fields = append(fields, 0) // the flags, once they are known
	if m.Sender != uuid.Nil || m.Receiver != uuid.Nil || m.SenderName != "" || m.ReceiverName != "" {
		flags |= hasRouting
		fields = append(append(fields, m.Sender[:]...), m.Receiver[:]...)
		fields = appendText(appendText(fields, m.SenderName), m.ReceiverName)
	}
	if m.SenderEndpoint != 0 || m.ReceiverEndpoint != 0 {
		flags |= hasEndpoints
		fields = appendUint(appendUint(fields, m.SenderEndpoint), m.ReceiverEndpoint)
	}
	if m.Priority != 0 {
		flags |= hasPriority
		fields = le.AppendUint16(fields, m.Priority)
	}
	if m.Unreliable {
		flags |= isUnreliable
	}
	if len(m.Metadata) > 0 || m.ID != 0 || m.ResID != 0 {
		flags |= hasHeaderMetadata
		fields = le.AppendUint16(le.AppendUint16(appendText(fields, m.Metadata), m.ID), m.ResID)
	}
	if len(enc.plan.table) > 0 {
		flags |= hasTable
		fields = append(fields, enc.plan.table...)
	}
	if len(m.Entries) != 1 {
		flags |= hasEntryCount
		fields = appendUint(fields, uint32(len(m.Entries)))
	}
	fields[0] = flags
	enc.scratch = appendOptional(fields, 0, hasExtended, m.Extended)
	size := inclusiveSize(codec.RRHeaderSize + len(enc.scratch))
	return append(appendUint(codec.AppendRRHeader(dst, version), uint32(size)), enc.scratch...)
}

// appendEntryFields appends the fields of an entry between its size and its elements.
func (enc *Encoder) appendEntryFields(dst []byte, e *model.Entry, s *step) []byte {
	flagsOffset := len(dst)
	dst = append(dst, enc.plan.encodedFields[s.from:s.to]...)
	if e.Request != 0 {
		dst[flagsOffset] |= hasRequest
		dst = appendUint(dst, e.Request)
	}
	if e.Error != 0 {
		dst[flagsOffset] |= hasError
		dst = le.AppendUint16(dst, uint16(e.Error))
	}
	dst = appendOptional(dst, flagsOffset, hasEntryMetadata, e.Metadata)
	dst = appendOptional(dst, flagsOffset, hasExtended, e.Extended)
	return appendUint(dst, uint32(len(e.Elements)))
}

// appendPrefix appends the fields of an element that precede its data or children.
func (enc *Encoder) appendPrefix(dst []byte, e *model.Element, s *step) []byte {
	dst = appendUint(dst, uint32(s.size))
	flagsOffset := len(dst)
	dst = append(dst, enc.plan.encodedFields[s.from:s.to]...)
	dst = appendOptional(dst, flagsOffset, hasElementMetadata, e.Metadata)
	dst = appendOptional(dst, flagsOffset, hasExtended, e.Extended)
	return appendUint(dst, uint32(s.count))
}

func (enc *Encoder) appendElements(dst []byte, elements []model.Element) []byte {
	steps := enc.plan.steps
	for i := range elements {
		e, s := &elements[i], &steps[enc.next]
		enc.next++
		if s.prefixSize > 0 && len(dst)+maxPrefixSize <= enc.end {
			*(*[maxPrefixSize]byte)(dst[len(dst) : len(dst)+maxPrefixSize]) = s.prefix
			dst = dst[:len(dst)+s.prefixSize]
		} else {
			dst = enc.appendPrefix(dst, e, s)
		}
		if len(e.Children) > 0 {
			dst = enc.appendElements(dst, e.Children)
		} else {
			dst = codec.AppendBorrowed(&enc.zeroCopy, dst, e.Data)
		}
	}
	return dst
}

// appendOptional appends a field that is left out when empty, and sets its flag.
func appendOptional(dst []byte, flagsOffset int, flag byte, field []byte) []byte {
	if len(field) == 0 {
		return dst
	}
	dst[flagsOffset] |= flag
	return appendText(dst, field)
}

func optionalSize(field []byte) int {
	if len(field) == 0 {
		return 0
	}
	return textSize(len(field))
}
