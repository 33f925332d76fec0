package framing

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

// toy is a format in which a frame is "<<", two digits that count the bytes after them, and text.
// A "!" before any "<<" in the text does not decode, and a "+" there is over a limit.
type toy struct{}

func (toy) FrameSize(data []byte, _ bool) (int64, error) {
	size := int64(0)
	for i, b := range data[:min(len(data), 4)] {
		if i < 2 && b != '<' || i >= 2 && (b < '0' || b > '9') {
			return 0, errors.New("no header")
		} else if i >= 2 {
			size = 10*size + int64(b-'0')
		}
	}
	if len(data) < 4 {
		return 0, nil
	}
	return 4 + size, nil
}

func (toy) Decode(frame []byte, m *model.Message) error {
	own, _, _ := bytes.Cut(frame[4:], []byte("<<"))
	if at := bytes.IndexByte(own, '!'); at >= 0 {
		return &model.DecodeError{Offset: int64(4 + at), Err: errors.New("bad text")}
	}
	if bytes.Contains(own, []byte("+")) {
		return &model.LimitError{Limit: model.LimitDepth}
	}
	*m = model.Message{SenderName: string(frame[4:])}
	return nil
}

// scanCase returns what a Scanner makes of a log, in which "_" represents a zero.
func scanCase(log string, stateless, recovering bool) string {
	var events []string
	run := func(d *format.DamageError) {
		events = append(events, fmt.Sprintf("(%s %d+%d%s)", d.Kind, d.Offset, d.Length, strings.Repeat("?", min(int(d.Suspect), 1))))
	}
	o := Options{Limits: model.Limits{MaxMessageSize: 60}}
	if recovering {
		o.Recover = func(d *format.DamageError, _ bool) { run(d) }
	}
	f := Format{Stateless: stateless, Magic: "<<", NewDecoder: func(model.Limits) format.Decoder { return toy{} }}
	s := NewScanner(window.New(strings.NewReader(strings.ReplaceAll(log, "_", "\x00")), 0), f, toy{}, o)
	for {
		var m model.Message
		err := s.Next(&m)
		if d, ok := errors.AsType[*format.DamageError](err); ok {
			run(d)
		} else if err != nil && !errors.Is(err, io.EOF) {
			events = append(events, err.Error())
		}
		if err != nil {
			return strings.Join(events, " ")
		}
		events = append(events, strings.ReplaceAll(m.SenderName, "\x00", "_"))
	}
}

func TestScannerStateTransitions(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("x", 65)
	for _, c := range []struct{ name, log, strict, recovered string }{
		{"sound", "<<01a<<01b", "a b", ""},
		{"cut in a header", "<<01a<<0", "a (cut 5+3)", ""},
		{"cut in a frame", "<<01a<<09bc", "a (cut 5+6)", ""},
		{"zeros between frames", "<<01a____", "a (zeros 5+4)", ""},
		{"zeros from inside a frame", "<<03a______", "a__ (zeros 7+4?)", ""},
		{"zeros, and then more", "<<01a___<<01b", "a (corrupt 5+0?)", "a (corrupt 5+3?) b"},
		{"garbage", "<<01a.<.<<01b", "a (corrupt 5+0?)", "a (corrupt 5+3?) b"},
		{"bad frames in a row", "<<01!<<01!<<01b", "(corrupt 0+0)", "(corrupt 0+10) b"},
		{"garbage, and then a cut", "<<01a..<<05b", "a (corrupt 5+0?)", "a (corrupt 5+7?)"},
		{"overrun by the next", "<<06a<<04bcde<<01f", "(corrupt 0+0)", "(corrupt 0+5) bcde f"},
		{"holds a log", "<<10<<01i<<01j<<01b", "<<01i<<01j b", ""},
		{"holds a log, and zeros follow", "<<10<<01i<<01j___", "<<01i<<01j (zeros 14+3)", ""},
		{"holds a log, and garbage follows", "<<06<<01i...<<01b", "<<01i. (corrupt 10+0?)", "<<01i. (corrupt 10+2?) b"},
		{"bad, and holds a log", "<<07!<<01i.<<01b", "(corrupt 0+0)", "(corrupt 0+11) b"},
		{"bad, and its size hides others", "<<06!<<01a<<01b", "(corrupt 0+0)", "(corrupt 0+5) a b"},
		{"over a limit, and holds a log", "<<06+<<01i<<01b", "(corrupt 0+0)", "(corrupt 0+10) b"},
		{"too large, and holds a log", "<<70" + long + "<<01i<<01b", "(corrupt 0+0)", "(corrupt 0+74) b"},
		{"falsely too large", "<<99a<<01b", "(corrupt 0+0)", "(corrupt 0+5) b"},
		{"cut inside a log that it holds", "<<40a<<01i<<0", "(corrupt 0+0)", "(corrupt 0+5) i (cut 10+3)"},
		{"cut after a log that it holds", "<<40a<<01i.........", "(cut 0+19)", ""},
	} {
		if c.recovered == "" {
			c.recovered = c.strict
		}
		if got := scanCase(c.log, true, false); got != c.strict {
			t.Errorf("%s: got %q, want %q", c.name, got, c.strict)
		}
		if got := scanCase(c.log, true, true); got != c.recovered {
			t.Errorf("%s, recovering: got %q, want %q", c.name, got, c.recovered)
		}
	}
}

func TestStatefulFormatRequiresFrameRun(t *testing.T) {
	t.Parallel()
	for log, expected := range map[string]string{
		"..<<01a.<<04bcde": "(corrupt 0+8) bcde",
		"..<<01a<<01b":     "(corrupt 0+2) a b",
		"..<<02__":         "(corrupt 0+8)",
		"..<<04abcd_____":  "(corrupt 0+2) abcd (zeros 10+5)",
	} {
		if got := scanCase(log, false, true); got != expected {
			t.Errorf("%s: got %q, want %q", log, got, expected)
		}
	}
}
