package native

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rrconv/rrconv/internal/template"
	"github.com/rrconv/rrconv/model"
)

// maxObjects limits the set of constructed objects. Beyond it, every object is assumed to be constructed.
const maxObjects = 1 << 20

// ErrNotNative means that a message is not named like a Tangence message.
var ErrNotNative = errors.New("not a Tangence message")

// Writer writes the frames of one stream, in order.
type Writer struct {
	// verifier decodes every native message again. The Writer shares its tables.
	verifier Reader
	readBack model.Message
	objects  undoMap[uint64, bool]
	overflow bool // some constructed objects are not in objects
	started  bool
	hasLog   bool // the object that sends carrier events is constructed
	server   bool // MSG_INITED was written, so a peer knows no objects but those constructed
	pending  pending
	levels   int
	recorder *template.Recorder // set while a carrier event is written
	destroys []byte             // frames that must precede the one being written
}

// NewWriter returns a Writer.
func NewWriter() *Writer {
	widest := model.Limits{MaxMessageSize: math.MaxInt, MaxDepth: math.MaxInt, MaxElements: math.MaxInt}.WithDefaults()
	return &Writer{verifier: Reader{limits: widest, eventLimits: widest}}
}

// Append appends m as the Tangence message that it came from, if that decodes to exactly m. Otherwise it changes
// nothing and returns the reason.
func (w *Writer) Append(dst []byte, m *model.Message) ([]byte, error) {
	if len(m.Entries) != 1 {
		return dst, ErrNotNative
	}
	code, object, ok := codeOf(&m.Entries[0])
	if !ok {
		return dst, ErrNotNative
	}
	// Real peers send each item just before the first value that needs it. If the items had another order, writing them
	// all first preserves it.
	out, err := w.tryAppend(dst, m, code, object, false)
	if err != nil && len(w.pending.items) > 0 {
		out, err = w.tryAppend(dst, m, code, object, true)
	}
	w.pending = pending{}
	if err != nil {
		return dst, err
	}
	w.started, w.server = true, w.server || code == codeInited
	return slices.Insert(out, len(dst), w.destroys...), nil
}

func (w *Writer) tryAppend(dst []byte, m *model.Message, code byte, object uint64, itemsFirst bool) ([]byte, error) {
	w.levels, w.destroys = 0, w.destroys[:0]
	out, err := w.appendMessage(dst, &m.Entries[0], code, object, itemsFirst)
	w.verifier.tables.endTransaction(false)
	if err == nil {
		err = w.verifyFrame(out[len(dst):], m)
	}
	w.verifier.tables.endTransaction(err == nil)
	w.objects.endTransaction(err == nil)
	return out, err
}

func (w *Writer) verifyFrame(frame []byte, m *model.Message) error {
	if err := endFrame(frame); err != nil {
		return err
	}
	carries, err := w.verifier.read(frame, &w.readBack)
	switch {
	case carries || errors.Is(err, model.ErrNoMessage):
		return errors.New("it looks like a message that rrconv adds")
	case err != nil:
		return fmt.Errorf("it would not be read back: %w", err)
	case !m.Equal(&w.readBack):
		return fmt.Errorf("it would be read back changed: %v", model.Diff(m, &w.readBack)[0])
	}
	return nil
}

func (w *Writer) appendMessage(dst []byte, e *model.Entry, code byte, object uint64, itemsFirst bool) (_ []byte, err error) {
	values, items := e.Elements, []model.Element(nil)
	if last := len(values) - 1; last >= 0 && values[last].Name == definitions {
		values, items = values[:last], values[last].Children
	}
	if err := w.pending.reset(items); err != nil {
		return nil, err
	}
	dst = startFrame(dst, code)
	for i := 0; itemsFirst && i < len(items); i++ {
		if dst, err = w.appendItem(dst, i); err != nil {
			return nil, err
		}
	}
	if e.Path != "" {
		dst = appendIntAs(dst, idSubtype(e.Metadata, object), object)
		if layouts[code].head == memberHead {
			dst = appendString(dst, e.Member)
		}
	}
	if dst, err = w.appendValues(dst, values); err == nil && code == codeDestroy && e.Path != "" {
		w.objects.set(object, false)
	}
	return dst, err
}

func idSubtype(metadata []byte, id uint64) numberSubtype {
	if name, found := bytes.CutPrefix(metadata, []byte(idLineStart)); found {
		t, _ := model.ParseType(string(bytes.TrimSpace(name)))
		if s, ok := subtypeForType(t); ok {
			return s
		}
	}
	return narrowestSubtype(id)
}
