package pva

import (
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// valueName names the one element of data that is not a structure.
const valueName = "value"

// readData reads what follows the status of a message with data.
func (s *session) readData(m *model.Message, mayCarry bool) error {
	e, in := &s.envelope, &s.in
	e.form = formData
	if e.Command == cmdRPC {
		return s.finish(m, s.readFullValue(in.Types.Read(&in.WireReader)))
	}
	r := s.request(e.ioid)
	switch {
	case r == nil && s.requests.hasEvicted:
		return errEvicted
	case r == nil || r.command != e.Command:
		return errNoInit
	}
	value := &r.values[e.valueIndex()]
	if value.Type == nil || e.isPartial() && value.Type.Kind != pvdata.Struct {
		return errNoInit
	}
	s.used = r
	if !e.isPartial() {
		return s.finish(m, s.readFullValue(value.Type))
	}
	if mayCarry = mayCarry && r.mayCarry; mayCarry {
		in.AsView()
	}
	e.changed = in.BitSet(e.changed)
	elements := in.Merge(value, e.changed)
	if e.Command == cmdMonitor {
		e.overrun = in.BitSet(e.overrun)
	}
	if mayCarry && in.Err == nil && in.Remaining() == 0 {
		return s.restore(m, value.Type.ID, elements)
	} else if mayCarry && in.Err == nil {
		return errNotCarried
	}
	s.setID(value.Type)
	return s.finish(m, elements)
}

// readFullValue reads a value that has no BitSet. Its type may be nil.
func (s *session) readFullValue(t *pvdata.Type) []model.Element {
	if t != nil && t.Kind == pvdata.Struct {
		s.setID(t)
		return s.in.Fields(t)
	}
	s.envelope.bare = true
	elements := s.in.Elements(1, 1)
	if elements != nil {
		s.in.Element(&elements[0], valueName, t)
	}
	return elements
}

func (s *session) setID(t *pvdata.Type) { s.envelope.id = s.copyText(t.ID) }

func (s *session) copyText(text string) []byte {
	return append(s.in.Arena.Bytes(len(text))[:0], text...)
}
