package native

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// EventArguments is the number of values in a carrier event, the event that holds a message from another format.
const EventArguments = 4

func isCarrierEvent(values []model.Element) bool {
	return len(values) == EventArguments && values[0].Type == model.TypeString && values[1].Type == model.TypeString &&
		values[2].Type == model.TypeString && bytes.IndexByte(values[2].Data, '\n') < 0 && values[3].Type == model.TypeStringMap
}

// Event returns the carrier event that [Reader.Read] has found. It points into m.
func (r *Reader) Event(m *model.Message) carry.Event {
	values := m.Entries[0].Elements
	r.arena.SetName(&r.eventPath, values[0].Data)
	r.arena.SetName(&r.eventMember, values[1].Data)
	return carry.Event{Path: r.eventPath, Member: r.eventMember, Time: values[2].Data, Fields: values[3].Children}
}

// SkipHandshake makes w continue a stream that already has a carrier event.
func (w *Writer) SkipHandshake() { w.started, w.hasLog = true, true }

// AppendEvent appends a carrier event, after whatever a real client needs first. Its fields hold only
// string maps, lists, void, strings and real numbers. On an error nothing changes.
func (w *Writer) AppendEvent(dst []byte, event carry.Event, recorder *template.Recorder) ([]byte, error) {
	if !w.hasLog {
		recorder.Abort() // the first event is preceded by other data
	}
	out := dst
	if !w.started {
		out = append(append(append(out, handshakeInited...), handshakeRoot()...), handshakeRegistry()...)
	}
	start := len(out)
	out = startFrame(out, codeEvent)
	if w.started && !w.hasLog {
		// No request is waiting for an answer, so the event itself constructs its object.
		out = w.appendLog(out)
	}
	out = appendString(appendInt(out, logObject), logEvent)
	out = appendString(appendString(appendString(out, event.Path), event.Member), event.Time)
	recorder.Locate(event.Time, len(out)-len(event.Time), len(event.Time), nil)
	w.levels, w.recorder = 0, recorder
	out, err := w.appendDict(out, event.Fields)
	w.recorder = nil
	if err != nil {
		return dst, &model.EncodeError{Err: err}
	}
	if err := endFrame(out[start:]); err != nil {
		return dst, err
	}
	if !w.hasLog {
		w.objects.put(logObject, true)
	}
	w.started, w.hasLog, w.server = true, true, w.server || !w.started
	return out, nil
}
