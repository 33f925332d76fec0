package pva

import (
	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// An update that carries a message contains the complete value, so a template can encode or decode it. These functions
// update the stream state as the full path would.

// updateAnnotation is the annotation of an Encoder's template.
type updateAnnotation struct {
	monitor *request
	cost    int64
	big     bool
}

// encodeFromTemplate writes the update that carries m with a template, and reports whether one matched.
func (enc *Encoder) encodeFromTemplate(m *model.Message, event *carry.Event) bool {
	out, annotation, ok := enc.packer.AppendEventFromTemplate(enc.out.Data, m, event)
	if !ok {
		return false
	}
	update := annotation.(*updateAnnotation)
	if isClosed := !update.monitor.synthetic; isClosed || update.big != enc.handshake.big {
		enc.packer.ClearTemplates()
		return false
	}
	enc.out.Data = out
	enc.reader.requests.use(update.monitor, update.cost)
	return true
}

// decode reads and commits a frame that is a complete message.
func (s *session) decode(frame []byte, m *model.Message) error {
	r, sendsAll := s.mayBeCarrier(frame)
	if r != nil && sendsAll && s.restorer.RestoreEventFromTemplate(frame, m, r) {
		s.deferCarrier(r, frame)
		return nil
	}
	if r != nil && sendsAll {
		s.restorer.Record(frame)
	} else if r != nil && len(r.deferredUpdate) > 0 {
		// It was read once before, so it cannot fail.
		_ = s.read(r.deferredUpdate, m)
		s.commit()
		r.deferredUpdate = nil
	}
	s.carrier = nil
	err := s.read(frame, m)
	if s.carrier != nil {
		s.restorer.StoreEventTemplate(frame, m, s.carrier)
		s.rollback()
		s.deferCarrier(s.carrier, frame)
		return nil
	}
	s.in.Recorder.Abort()
	if err == nil && r != nil && s.envelope.form == formData {
		r.deferredUpdate = nil
	}
	s.commit()
	return err
}

// mayBeCarrier returns the request of a monitor message that may carry another message, and whether the frame starts
// like an update of all fields.
func (s *session) mayBeCarrier(frame []byte) (r *request, sendsAll bool) {
	h := pvdata.ParseHeader(frame)
	if h.Command != cmdMonitor || !h.Server || h.Control {
		return nil, false
	}
	payload := pvdata.Payload(frame, h)
	if r = s.request(payload.Uint32()); r == nil || !r.mayCarry {
		return nil, false
	}
	sub, changedSize, changed := payload.Byte(), payload.Byte(), payload.Byte()
	return r, sub == 0 && changedSize == 1 && changed == allFields[0]
}

func (s *session) deferCarrier(r *request, frame []byte) {
	s.carrier, r.values[0], r.deferredUpdate = r, pvdata.Value{Type: r.values[0].Type}, pvdata.Refill(r.deferredUpdate, frame)
	s.requests.use(r, r.values[0].Cost()+int64(len(frame)))
}
