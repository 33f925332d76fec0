package tangence

import (
	"strings"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence/internal/native"
)

var dialect = carry.Dialect{Key: legalText, Separator: "~", Text: true}

func legalText(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return strings.ToValidUTF8(text, string(utf8.RuneError))
}

// appendCarried appends the event that carries m.
func (e *Encoder) appendCarried(dst []byte, m *model.Message) ([]byte, error) {
	var event carry.Event
	if len(m.Entries) > 0 {
		event.Path, event.Member = legalText(m.Entries[0].Path), legalText(m.Entries[0].Member)
	}
	timestamp, _ := metaline.Value(m.Metadata, metaline.Timestamp)
	if _, _, ok := metaline.ParseTimestamp(timestamp); ok {
		event.Time = timestamp
	}
	if out, _, ok := e.packer.AppendEventFromTemplate(dst, m, &event); ok {
		return out, nil
	}
	e.arena.Reset()
	if err := e.packer.PackEvent(m, &event); err != nil {
		return dst, err
	}
	out, err := e.writer.AppendEvent(dst, event, e.packer.Recorder())
	if err == nil {
		e.packer.StoreTemplate(out[len(dst):], len(dst), m, nil)
	}
	return out, err
}

// adapt gives an element of a view the form in which it will be read.
func (e *Encoder) adapt(view, _ *model.Element) {
	switch {
	case len(view.Data) == 0 && view.Type.IsNumeric():
		view.Type = model.TypeList
	case view.Type == model.TypeList:
		native.JoinNumbers(view, &e.arena)
	}
}
