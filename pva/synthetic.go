package pva

import (
	"bytes"

	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// An Encoder adds the messages that a reader needs, and marks each in a field that a real peer ignores.
const (
	syntheticMarker = "rrconv1"
	// syntheticOrder is the value of a "set byte order".
	syntheticOrder = "rrc1"
	// syntheticStatus is OK, with the mark as its message and no call tree.
	syntheticStatus = "\x00\x07" + syntheticMarker + "\x00"
	// syntheticMethods are those that a validation offers, after the sizes of the buffer and the cache.
	syntheticMethods = "\x02\x09anonymous\x07" + syntheticMarker
	methodsOffset    = 6

	bufferSize, cacheSize = 0x4400, 0x7FFF
)

// isSynthetic reports whether an Encoder generated the message. rest is its payload after any ioid and subcommand.
func isSynthetic(e *envelope, rest []byte) bool {
	switch {
	case !e.Server:
		return false
	case e.Control:
		return e.Command == controlByteOrder && string(rest) == syntheticOrder
	case e.Command == cmdValidation:
		return len(rest) > methodsOffset && string(rest[methodsOffset:]) == syntheticMethods
	case e.Command == cmdValidated:
		return string(rest) == syntheticStatus
	}
	return e.sub == subInit && bytes.HasPrefix(rest, []byte(syntheticStatus))
}

// handshake is the connection state that a reader has from the server's messages so far.
type handshake struct {
	started, announced bool
	big                bool
}

// prepare writes the messages that a reader needs before a server message with header h. A recording that starts in the
// middle of a connection gets no handshake, unless the Encoder is about to add an init.
func (o *handshake) prepare(w *pvdata.WireWriter, h pvdata.Header, addsInit bool) {
	isOrder := h.Control && h.Command == controlByteOrder
	if !isOrder && (addsInit && !o.announced || o.started && o.big != h.BigEndian) {
		h.Control, h.Command, isOrder = true, controlByteOrder, true
		addMessage(w, h, syntheticOrder)
		h.Control = false
		if !o.started {
			addValidation(w, h)
		}
	}
	o.started, o.announced, o.big = true, o.announced || isOrder, h.BigEndian
}

func addValidation(w *pvdata.WireWriter, h pvdata.Header) {
	h.Command = cmdValidation
	start := w.Begin(h)
	w.Uint32(bufferSize)
	w.Uint16(cacheSize)
	w.Data = append(w.Data, syntheticMethods...)
	w.End(start)
	h.Command = cmdValidated
	addMessage(w, h, syntheticStatus)
}

func addMessage(w *pvdata.WireWriter, h pvdata.Header, payload string) {
	start := w.Begin(h)
	w.Data = append(w.Data, payload...)
	w.End(start)
}

// beginInit starts a synthetic reply to an init, and returns where. Its types come next.
func beginInit(w *pvdata.WireWriter, h pvdata.Header, ioid uint32) (start int) {
	start = w.Begin(h)
	w.Uint32(ioid)
	w.Byte(subInit)
	w.Data = append(w.Data, syntheticStatus...)
	return start
}

// needsInit reports whether a reader whose request is r, which may be nil, needs an init to read the data of e as type t.
func needsInit(r *request, e *envelope, t *pvdata.Type) bool {
	return r == nil || r.synthetic || r.command != e.Command || !pvdata.Equal(r.values[e.valueIndex()].Type, t)
}
