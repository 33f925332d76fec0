package pva

import (
	"encoding/binary"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// The elements that follow a status unless it is the one byte for OK.
const messageName, callTreeName = "message", "callTree"

// readFields reads a message without data into s.fields, and opens the request that it sets up.
func (s *session) readFields() error {
	e := &s.envelope
	fields := e.layout()
	switch {
	case fields == nil && hasSub(e.Header):
		return errOtherDirection
	case fields == nil:
		return errUnknownLayout
	case hasSID(e.Header):
		s.addUint32(sidField.name, e.sid)
	}
	var types [2]*pvdata.Type
	count := 0
	for _, f := range fields {
		if f.coding == asType {
			types[count] = s.readType(f.name)
			count++
		} else if !s.readField(f) {
			break
		}
	}
	if count > 0 && hasSub(e.Header) {
		s.open(types)
	}
	return s.in.Err
}

// open records a new request. Even if its init is invalid, it ends the previous request with that ioid.
func (s *session) open(types [2]*pvdata.Type) {
	r := &request{ioid: s.envelope.ioid, command: s.envelope.Command}
	s.opened = r
	if s.in.Err == nil {
		r.values[0].Type, r.values[1].Type = types[0], types[1]
		r.mayCarry = r.command == cmdMonitor && hasCarrier(types[0])
	}
}

// readField reads a field that is not a type, and reports whether more fields follow.
func (s *session) readField(f field) bool {
	in := &s.in
	switch f.coding {
	case asValue:
		in.Element(s.add(f.name, model.TypeVoid, nil), f.name, f.t)
	case asSize:
		s.addUint32(f.name, uint32(in.Size()))
	case asStatus:
		status := readStatus(&in.WireReader)
		s.add(f.name, model.TypeString, s.copyText(statusNames[status.code]))
		if status.long {
			s.add(messageName, model.TypeString, status.message)
			s.add(callTreeName, model.TypeString, status.callTree)
		}
		return status.succeeded()
	case asFull, asOptionalFull:
		if f.coding == asFull || in.Remaining() > 0 {
			in.Element(s.add(f.name, model.TypeVoid, nil), f.name, in.Types.Read(&in.WireReader))
		}
	case asChannels:
		s.readChannels(s.add(f.name, model.TypeList, nil))
	default:
		if rest := s.add(f.name, model.TypeUint8, in.Bytes(in.Remaining())); len(rest.Data) == 1 {
			in.Arena.MarkArray(rest)
		}
	}
	return true
}

func (s *session) readType(name string) *pvdata.Type {
	if s.in.Err != nil {
		return nil
	}
	t := s.in.Types.Read(&s.in.WireReader)
	if s.scratch = pvdata.AppendText(s.scratch[:0], t); s.in.ChargeBytes(len(s.scratch)) {
		s.add(name, model.TypeString, s.in.Arena.Copy(s.scratch))
	} else {
		s.in.Err = codec.InElement(s.in.Err, name)
	}
	return t
}

func (s *session) readChannels(list *model.Element) {
	const minChannelSize = 5
	in := &s.in
	if count := int(in.Uint16()); in.Has(count, minChannelSize) {
		list.Children = in.Elements(count, 2)
	}
	for i := range list.Children {
		item, parts := &list.Children[i], in.Elements(2, 3)
		if parts == nil {
			return
		}
		*item = model.Element{Type: model.TypeStruct, TypeName: "channel", Children: parts}
		in.Arena.SetIndexName(&item.Name, i)
		in.Element(&parts[0], cidField.name, cidField.t)
		in.Element(&parts[1], nameField.name, nameField.t)
	}
}

// add appends a field and returns it. The pointer is valid until the next call.
func (s *session) add(name string, t model.Type, data []byte) *model.Element {
	s.fields = append(s.fields, model.Element{Name: name, Type: t, Data: data})
	return &s.fields[len(s.fields)-1]
}

func (s *session) addUint32(name string, v uint32) {
	s.add(name, model.TypeUint32, binary.LittleEndian.AppendUint32(s.in.Arena.Bytes(4)[:0], v))
}

// copyFields returns the fields that were added, once they are counted against the limits.
func (s *session) copyFields() []model.Element {
	elements := s.in.Elements(len(s.fields), 1)
	copy(elements, s.fields)
	return elements
}
