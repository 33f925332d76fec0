package pva

import (
	"encoding/binary"

	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// fieldWriter writes elements in turn as the fields of a layout.
type fieldWriter struct {
	*pvdata.ValueWriter
	rest []model.Element
}

// missingElement is the read-only placeholder for an absent element.
var missingElement model.Element

// writeFields writes the payload of a message without data.
func (enc *Encoder) writeFields(elements []model.Element) {
	e, w := &enc.envelope, fieldWriter{&enc.out, elements}
	if e.form == formPayload {
		w.writeField(payloadField)
		return
	}
	if hasSID(e.Header) {
		w.writeField(sidField)
	}
	if hasIOID(e.Header) {
		w.Uint32(e.ioid)
	}
	if hasSub(e.Header) {
		w.Byte(e.sub)
	}
	for _, f := range e.layout() {
		if !w.writeField(f) {
			break
		}
	}
	w.Bytes(e.trailing)
}

func (w *fieldWriter) next() *model.Element {
	if !w.Check(len(w.rest) > 0) {
		return &missingElement
	}
	e := &w.rest[0]
	w.rest = w.rest[1:]
	return e
}

// writeField writes one field, and reports whether more fields follow.
func (w *fieldWriter) writeField(f field) bool {
	if f.coding == asOptionalFull && len(w.rest) == 0 {
		return false
	}
	e := w.next()
	switch f.coding {
	case asValue:
		w.Element(e, f.t)
	case asSize:
		if w.Check(len(e.Data) == 4) {
			w.Size(int(binary.LittleEndian.Uint32(e.Data)))
		}
	case asStatus:
		return w.writeStatus(e)
	case asType:
		text := pvdata.Scanner{Text: e.Data}
		w.Types.Write(&w.WireWriter, w.Types.Parse(&text))
	case asFull, asOptionalFull:
		t := w.TypeOf(e)
		w.Types.Write(&w.WireWriter, t)
		w.Element(e, t)
	case asChannels:
		w.writeChannels(e.Children)
	default:
		w.Bytes(e.Data)
	}
	return true
}

func (w *fieldWriter) writeStatus(name *model.Element) bool {
	var s status
	w.Check(s.setName(name.Data))
	if s.long = len(w.rest) > 0 && w.rest[0].Name == messageName; s.long {
		s.message, s.callTree = w.next().Data, w.next().Data
	}
	s.write(&w.WireWriter)
	return s.succeeded()
}

func (w *fieldWriter) writeChannels(items []model.Element) {
	w.Uint16(uint16(len(items)))
	for i := range items {
		if parts := items[i].Children; w.Check(len(parts) == 2) {
			w.Element(&parts[0], cidField.t)
			w.Element(&parts[1], nameField.t)
		}
	}
}
