package template

import (
	"bytes"
	"testing"
	"unicode/utf8"

	"github.com/rrconv/rrconv/model"
)

// The toy format is a name, "=", a text that must be UTF-8 to be repeated, and a unit that is never reported.
func toyEntry(name, text, unit string) *model.Entry {
	return &model.Entry{Elements: []model.Element{model.String(name, text), model.String("unit", unit)}}
}

func toyEncode(enc *Encoder[int], e *model.Entry) (frame string, repeated bool) {
	out, annotation := enc.Append([]byte("kept"), nil, e)
	if annotation == nil {
		text := e.Elements[0].Data
		out = append(out, e.Elements[0].Name+"="...)
		enc.Require(text, utf8.Valid)
		enc.Locate(text, len(out), len(text), nil)
		out = append(append(out, text...), e.Elements[1].Data...)
		enc.Store(out[len("kept"):], len("kept"), nil, e, 0)
	}
	return string(out), annotation != nil
}

func TestOnlyReportedValuesMayDiffer(t *testing.T) {
	t.Parallel()
	var enc Encoder[int]
	for i, c := range []struct {
		name, text, unit string
		repeated         bool
	}{
		{"a", "11", "m", false}, {"a", "12", "m", false}, {"a", "13", "m", true}, {"a", "1\xff", "m", false}, {"a", "14", "s", false},
		{"b", "15", "m", false}, {"a", "160", "m", false}, {"a", "17", "m", true}, {"a", "18", "s", true},
	} {
		frame, repeated := toyEncode(&enc, toyEntry(c.name, c.text, c.unit))
		if frame != "kept"+c.name+"="+c.text+c.unit || repeated != c.repeated {
			t.Errorf("message %d: got %q, by a template: %v", i, frame, repeated)
		}
	}
}

func TestDecodingFollowsDerivedValues(t *testing.T) {
	t.Parallel()
	var d Decoder[int]
	upper := func(dst, src []byte) bool { return copy(dst, bytes.ToUpper(src)) == len(src) }
	for range 2 {
		frame := []byte("a=xy;")
		d.Match(frame)
		d.Record(frame)
		e := model.String("a", "XY")
		d.Locate(frame[2:4], 2, 2, Checked(utf8.Valid))
		d.Derive(e.Data, frame[2:4], upper)
		d.Store(frame, nil, []model.Element{e}, 7)
	}
	if got := d.Match([]byte("a=pq;")); got == nil || string(got.Elements[0].Data) != "PQ" || got.Annotation != 7 {
		t.Errorf("got %v", got)
	}
	for _, frame := range []string{"b=pq;", "a=pq,", "a=p\xff;", "a=pqr;"} {
		if d.Match([]byte(frame)) != nil {
			t.Errorf("%q matches", frame)
		}
	}
}

func TestALogThatNeverRepeatsIsSeldomRecorded(t *testing.T) {
	t.Parallel()
	var enc Encoder[int]
	const messages = 10 * recordingCost
	recorded := 0
	for i := range messages {
		e := toyEntry(string(rune('a'+i)), "1", "m")
		enc.Append(nil, nil, e)
		if enc.On() {
			recorded++
		}
		enc.Store([]byte("frame"), 0, nil, e, 0)
	}
	if recorded < 10 || recorded > 16 || len(enc.items) > 2 {
		t.Errorf("%d of %d were recorded, and %d templates are kept", recorded, messages, len(enc.items))
	}
}

func TestMemoryIsBounded(t *testing.T) {
	t.Parallel()
	var c cache[int]
	for key := range 10 {
		c.add(new(int), key, maxMemory/3)
	}
	if len(c.items) != 3 || c.items[0].key != 9 {
		t.Errorf("kept %v", c.items)
	}
}
