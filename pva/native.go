package pva

import (
	"bytes"
	"errors"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// encodeNative writes m as the pvAccess message that its envelope names. It reports whether the result decodes to m,
// ignoring the changed bits. If not, the caller rolls back.
func (enc *Encoder) encodeNative(m *model.Message) bool {
	e, entry := &enc.envelope, &m.Entries[0]
	if !e.parseLine(entry.Metadata) || !bytes.Equal(enc.envelopeLine(), entry.Metadata) {
		return false
	}
	enc.out.Types.Start(enc.reader.cache(e.Header), e.uses)
	if e.form == formData {
		return enc.encodeNativeData(m)
	}
	if e.Server {
		enc.handshake.prepare(&enc.out.WireWriter, e.Header, false)
	}
	if e.form == formPayload && e.Server && hasSub(e.Header) && enc.decoderMayHaveType(e.ioid) {
		return false
	}
	start := enc.out.Begin(e.Header)
	enc.writeFields(entry.Elements)
	if enc.endFrame(start) != nil {
		return false
	}
	if e.form == formPayload && enc.reader.envelope.wasStoredRaw() {
		// The later messages were stored by a reader that did not know the types that this one defines.
		enc.reader.cache(e.Header).Rollback()
		return enc.isPayloadOf(m, enc.out.Data[start:])
	}
	return enc.readBack.Equal(m)
}

// isPayloadOf reports whether m equals frame decoded as a raw payload.
func (enc *Encoder) isPayloadOf(m *model.Message, frame []byte) bool {
	enc.reader.envelope.trailing, enc.reader.envelope.uses = nil, nil
	return enc.reader.readRawPayload(frame, &enc.readBack) == nil && enc.readBack.Equal(m)
}

// decoderMayHaveType reports whether a Decoder may have a type for a request, where enc.reader has none.
func (enc *Encoder) decoderMayHaveType(ioid uint32) bool {
	r := enc.reader.request(ioid)
	return r == nil && enc.reader.requests.hasEvicted || r != nil && r.synthetic
}

// isNamed reports whether m has the name of a pvAccess message, and starts its envelope from that.
func (enc *Encoder) isNamed(m *model.Message) bool {
	if len(m.Entries) != 1 || m.Entries[0].Type != model.EventReq || !enc.envelope.parseName(&m.Entries[0]) {
		return false
	}
	enc.line = enc.envelope.appendMember(enc.line[:0])
	_, hasSchema := metaline.Value(m.Entries[0].Metadata, metaline.Schema) // A ROS topic may have any name.
	return string(enc.line) == m.Entries[0].Member && !hasSchema
}

func (enc *Encoder) envelopeLine() []byte {
	enc.line = enc.envelope.appendLine(enc.line[:0])
	return enc.line
}

var errTypeMismatch = errors.New("the elements do not match their pvAccess type")

// endFrame finishes the frame that begins at start, and reads it back.
func (enc *Encoder) endFrame(start int) error {
	w := &enc.out
	// Undo the cache ids that writing has defined, so that reading defines them.
	enc.reader.clientCache.Rollback()
	enc.reader.serverCache.Rollback()
	if !w.Check(len(w.Data)-start-pvdata.HeaderSize <= pvdata.MaxPayload) {
		return errTypeMismatch
	}
	w.End(start)
	size, err := pvdata.FrameSize(w.Data[start:])
	if err != nil || size != int64(len(w.Data)-start) {
		return errTypeMismatch
	}
	return enc.reader.read(w.Data[start:], &enc.readBack)
}

func (enc *Encoder) encodeNativeData(m *model.Message) bool {
	e, w, elements := &enc.envelope, &enc.out, m.Entries[0].Elements
	var t *pvdata.Type
	if !e.bare {
		t = pvdata.StructOf(w, e.id, elements)
	} else if w.Check(len(elements) == 1 && !e.isPartial()) {
		t = w.TypeOf(&elements[0])
	}
	if !w.Check(e.mayHaveData()) || e.Server && !enc.prepareRequest(t) {
		return false
	}
	start := len(w.Data)
	if !enc.writeData(t, elements) {
		return false
	}
	if enc.readBack.Equal(m) || !e.isPartial() {
		return enc.readBack.Equal(m)
	}
	// The reader's value is not m's: a field was edited, or an earlier update was dropped.
	e.changed = pvdata.JoinChanged(e.changed, t, enc.readBack.Entries[0].Elements, elements)
	w.Data = w.Data[:start]
	entry := [1]model.Entry{m.Entries[0]}
	entry[0].Metadata = enc.envelopeLine()
	want := *m
	want.Entries = entry[:]
	return enc.writeData(t, elements) && enc.readBack.Equal(&want)
}

// prepareRequest adds an init, unless the reader knows the request by this type already.
func (enc *Encoder) prepareRequest(t *pvdata.Type) bool {
	e, w := &enc.envelope, &enc.out
	r := enc.reader.request(e.ioid)
	addsInit := e.Command != cmdRPC && needsInit(r, e, t)
	enc.handshake.prepare(&w.WireWriter, e.Header, addsInit)
	if !addsInit {
		return true
	}
	if t == nil || !t.HasLegalNames() {
		return false
	}
	types := []*pvdata.Type{t}
	if e.Command == cmdPutGet {
		types = append(types, t)
		other := 1 - e.valueIndex()
		if r != nil && r.command == cmdPutGet {
			types[other] = r.values[other].Type
		}
	}
	start := beginInit(&w.WireWriter, e.Header, e.ioid)
	for _, t := range types {
		w.Types.Write(&w.WireWriter, t)
	}
	return errors.Is(enc.endFrame(start), model.ErrNoMessage)
}

// writeData writes a message with data, and reports whether it reads back as one with one entry.
func (enc *Encoder) writeData(t *pvdata.Type, elements []model.Element) bool {
	e, w := &enc.envelope, &enc.out
	start := w.Begin(e.Header)
	if hasSID(e.Header) {
		w.Uint32(e.sid)
	}
	w.Uint32(e.ioid)
	w.Byte(e.sub)
	if e.hasStatus() {
		e.status.write(&w.WireWriter)
	}
	if e.Command == cmdRPC {
		w.Types.Write(&w.WireWriter, t)
	} else if e.isPartial() {
		w.BitSet(e.changed)
	}
	if e.bare {
		w.Element(&elements[0], t)
	} else {
		w.Fields(t, elements, e.changed)
	}
	if e.Command == cmdMonitor {
		w.BitSet(e.overrun)
	}
	w.Bytes(e.trailing)
	return enc.endFrame(start) == nil && len(enc.readBack.Entries) == 1
}
