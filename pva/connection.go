package pva

import (
	"bytes"
	"encoding/binary"
	"strconv"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

type connector = codec.DuplexHook[*Decoder]

// newConnection implements the connector of d. Its Decoders name each entry by its channel and operation, and decode
// the data that a client puts. They share the memory of d, so a message is valid only until any of them decodes the
// next.
func (d *Decoder) newConnection() (newDirection func() *Decoder) {
	t := newTables(d.tables.requests.maxCost)
	t.channels = &channels{byCID: map[uint32]string{}, bySID: map[uint32]*channel{}, byIOID: map[uint32]*operation{}}
	return func() *Decoder { return &Decoder{session: d.session, tables: t, limits: d.limits} }
}

// maxEndedRequests is the number of ended requests that are kept, for replies that are still in flight.
const maxEndedRequests = 256

// channels maps each kind of id to a channel name.
type channels struct {
	byCID  map[uint32]string // until the server has answered
	bySID  map[uint32]*channel
	byIOID map[uint32]*operation
	ended  []*operation
}

type channel struct {
	name string
	open map[*operation]struct{}
}

// operation is one request, from the client's init on. Its channel is nil if that is not known.
type operation struct {
	ioid    uint32
	channel *channel
	ended   bool
}

// isPut reports whether a client's message has data whose type came from the server.
func (e *envelope) isPut() bool { return !e.Server && hasSub(e.Header) && e.layout() == nil }

func (s *session) readPut(m *model.Message) error {
	e, in, r := &s.envelope, &s.in, s.request(s.envelope.ioid)
	if r == nil || r.command != e.Command || r.values[0].Type == nil || e.isPartial() && r.values[0].Type.Kind != pvdata.Struct {
		return errNoInit
	}
	value := &r.values[0]
	s.used = r
	if e.Command == cmdArray {
		s.addUint32(sidField.name, e.sid)
		s.addUint32("offset", uint32(in.Size()))
		s.addUint32("stride", uint32(in.Size()))
		in.Element(s.add(valueName, model.TypeVoid, nil), valueName, value.Type)
		return s.finish(m, s.copyFields())
	}
	if e.Command == cmdPut { // the put value is separate from the value that is read back
		value = &r.values[1]
		value.Type = r.values[0].Type
	}
	e.form, e.changed = formData, in.BitSet(e.changed)
	elements := in.Merge(value, e.changed)
	s.setID(value.Type)
	return s.finish(m, elements)
}

// nameChannel sets the path of entry to its channel name, if that is known, and then removes the ioid from the member
// in s.scratch.
func (s *session) nameChannel(entry *model.Entry) {
	e, name := &s.envelope, ""
	if hasIOID(e.Header) {
		name = s.trackRequest()
	} else if !e.Control && e.form == formFields {
		name = s.trackChannel(entry)
	}
	if name == "" {
		return
	}
	entry.Path = name
	if hasIOID(e.Header) {
		var digits [len("_4294967295")]byte
		before, after, _ := bytes.Cut(s.scratch, strconv.AppendUint(append(digits[:0], '_'), uint64(e.ioid), 10))
		s.scratch = append(before, after...) //nolint:gocritic // before starts s.scratch
	}
}

func (s *session) trackRequest() (name string) {
	e, c := &s.envelope, s.channels
	op := c.byIOID[e.ioid]
	starts := !e.Server && (e.Command == cmdGetField || hasSub(e.Header) && e.sub&subInit != 0)
	if starts {
		s.requests.close(e.ioid) // if the reply is lost, the type of an earlier request must not be used
	}
	if op == nil || starts {
		if op != nil && op.channel != nil {
			delete(op.channel.open, op)
		}
		op = &operation{ioid: e.ioid}
		c.byIOID[e.ioid] = op
	}
	if op.channel == nil && hasSID(e.Header) {
		if op.channel = c.bySID[e.sid]; op.channel != nil && !op.ended {
			op.channel.open[op] = struct{}{}
		}
	}
	if e.Command == cmdDestroyRequest || e.Server && (e.Command == cmdGetField || e.sub&subDestroy != 0) {
		s.endOperation(op)
	}
	if op.channel == nil {
		return ""
	}
	return op.channel.name
}

func (s *session) endOperation(op *operation) {
	c := s.channels
	if op.ended {
		return
	}
	op.ended, c.ended = true, append(c.ended, op)
	if op.channel != nil {
		delete(op.channel.open, op)
	}
	oldest := c.ended[0]
	if len(c.ended) > maxEndedRequests {
		c.ended = c.ended[1:]
		if c.byIOID[oldest.ioid] == oldest && oldest.ioid != s.envelope.ioid {
			delete(c.byIOID, oldest.ioid)
			s.requests.close(oldest.ioid)
		}
	}
}

func (s *session) trackChannel(entry *model.Entry) (name string) {
	e, c := &s.envelope, s.channels
	id := func(field *model.Element) uint32 { return binary.LittleEndian.Uint32(field.Data) }
	switch {
	case e.Command == cmdCreateChannel && !e.Server:
		requested := entry.Elements[0].Children
		for i := range requested {
			name = string(requested[i].Child(nameField.name).Data)
			c.byCID[id(requested[i].Child(cidField.name))] = name
		}
		if len(requested) > 1 {
			return ""
		}
	case e.Command == cmdCreateChannel:
		cid, status := id(entry.Find(cidField.name)), status{}
		name = c.byCID[cid]
		delete(c.byCID, cid)
		if status.setName(entry.Find(statusField.name).Data) && status.succeeded() {
			c.bySID[id(entry.Find(sidField.name))] = &channel{name, map[*operation]struct{}{}}
		}
	case e.Command == cmdDestroyChannel:
		sid := id(entry.Find(sidField.name))
		if ch := c.bySID[sid]; ch != nil {
			name = ch.name
			if e.Server {
				delete(c.bySID, sid)
				for op := range ch.open {
					s.endOperation(op)
				}
			}
		}
	}
	return name
}
