package carry

import (
	"bytes"
	"strings"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// Event is the part of a message that a format without a header represents natively. Empty fields are carried in the skeleton.
type Event struct {
	Path, Member string
	// Time is the value of the metadata line "timestamp".
	Time []byte
	// Fields are those of the view.
	Fields []model.Element
}

// eventMessage backs the message that represents an Event before carried data is restored.
type eventMessage struct {
	entry       [1]model.Entry
	time, lines []byte
}

func (em *eventMessage) fill(m *model.Message, e *Event) {
	em.entry[0] = model.Entry{Type: model.EventReq, Path: e.Path, Member: e.Member, Elements: e.Fields}
	em.time, em.lines = e.Time, em.lines[:0]
	if len(e.Time) > 0 {
		em.lines = append(append(append(em.lines, metaline.Timestamp+": "...), e.Time...), '\n')
	}
	*m = model.Message{Metadata: em.lines, Entries: em.entry[:]}
}

// PackEvent calls Pack and stores the result in e.Fields. The other fields of e are the natively represented header of m.
func (p *Packer) PackEvent(m *model.Message, e *Event) (err error) {
	p.event.fill(&p.eventHeader, e)
	e.Fields, err = p.Pack(m, Envelope{Header: &p.eventHeader})
	return err
}

// RestoreEvent sets m to the message that e carries, like Restore. Without a valid skeleton, m is only the event and
// carried is false.
func (r *Restorer) RestoreEvent(m *model.Message, e Event) (carried bool, err error) {
	r.event.fill(m, &e)
	err = r.Restore(m)
	return len(m.Entries) != 1 || &m.Entries[0] != &r.event.entry[0], err
}

// AppendEventFromTemplate is AppendFromTemplate for a message that would be packed as e.
func (p *Packer) AppendEventFromTemplate(dst []byte, m *model.Message, e *Event) (out []byte, annotation any, ok bool) {
	p.event.fill(&p.eventHeader, e)
	return p.AppendFromTemplate(dst, m, Envelope{Header: &p.eventHeader}, e.Time)
}

// eventAnnotation is the annotation of an event's template.
type eventAnnotation struct {
	path, member string
	owner        any
}

// StoreEventTemplate is StoreTemplate for the event from which RestoreEvent has just restored m. owner identifies the stream
// state for which the template is valid.
func (r *Restorer) StoreEventTemplate(frame []byte, m *model.Message, owner any) {
	if r.templates.On() {
		r.StoreTemplate(frame, m, &eventAnnotation{r.event.entry[0].Path, r.event.entry[0].Member, owner}, r.event.time)
	}
}

// RestoreEventFromTemplate decodes the frame of an event with a template, and reports whether one matched.
func (r *Restorer) RestoreEventFromTemplate(frame []byte, m *model.Message, owner any) bool {
	match := r.Match(frame)
	if match == nil {
		return false
	}
	annotation, time := match.Annotation.(*eventAnnotation), match.Head[0]
	if annotation.owner != owner {
		r.templates.Clear()
		return false
	}
	r.event.fill(m, &Event{Path: annotation.path, Member: annotation.member, Time: time})
	return bytes.IndexByte(time, '\n') < 0 && r.RestoreMatch(m, match)
}

// IsCarrierName reports whether a field with this name may hold a skeleton.
func IsCarrierName(name string) bool {
	rest, ok := strings.CutPrefix(name, carrierKey)
	return ok && strings.Trim(rest, "_") == ""
}
