package native

import (
	"bytes"
	"encoding/binary"
	"errors"
	"testing"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

func frame(code byte, payload string) []byte {
	return append(binary.BigEndian.AppendUint32([]byte{code}, uint32(len(payload))), payload...)
}

func newReader() *Reader {
	limits := model.Limits{}.WithDefaults()
	return NewReader(limits, limits, nil)
}

func TestEveryCodeRoundTripsWithAndWithoutHead(t *testing.T) {
	t.Parallel()
	for code, l := range layouts {
		for _, payload := range []string{"", "\x02\x05\x21m\x01", "\x04\x00\x05\x21m", "\x21m\x80"} {
			data := frame(byte(code), payload)
			if _, err := CheckedFrameSize(data); (err == nil) != (l != nil) {
				t.Fatalf("code %#x: got %v", code, err)
			}
			if l == nil {
				continue
			}
			var m model.Message
			_, errRead := newReader().Read(data, &m)
			if got, err := NewWriter().Append(nil, &m); errRead != nil || err != nil || !bytes.Equal(got, data) {
				t.Errorf("%s %q: got %q, %v and %v", l.name, payload, got, errRead, err)
			}
		}
	}
}

func TestOnlyAFrameThatIsReadDefinesAStruct(t *testing.T) {
	t.Parallel()
	const definition = "\xe3\x21S\x02\x05\x40\x40"
	r, m := newReader(), new(model.Message)
	for _, c := range []struct{ payload, typeName string }{
		{definition + "\xc0", ""}, {"\xa0\x02\x05", "tangence.Undefined5"}, {definition + "\xa0\x02\x05", "S"}, {"\xa0\x02\x05", "S"},
	} {
		_, err := r.Read(frame(codeResult, c.payload), m)
		if (err != nil) != (c.typeName == "") || err == nil && (m.Find("value").TypeName != c.typeName || !r.HasUsedTables()) {
			t.Errorf("%q: got %v and %v", c.payload, m, err)
		}
	}
}

func TestWriterRejectsLossyMessages(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		message   *model.Message
		isForeign bool
	}{
		{&model.Message{}, true},
		{model.NewMessage(model.EventReq, "robot", "moved"), true},
		{model.NewMessage(model.EventReq, "object+1", "moved"), true},
		{model.NewMessage(model.EventReq, "object01", "moved"), false},
		{model.NewMessage(model.EventReq, "object1", "moved", model.Void("misnamed")), false},
		{model.NewMessage(model.EventReq, "object1", "moved", model.Numbers("arg0", 1i)), false},
	} {
		if got, err := NewWriter().Append([]byte("."), c.message); err == nil || errors.Is(err, ErrNotNative) != c.isForeign || string(got) != "." {
			t.Errorf("%v: got %q and %v", c.message, got, err)
		}
	}
}

func TestOnlyFirstCarrierEventHasHandshake(t *testing.T) {
	t.Parallel()
	event := carry.Event{Path: "robot", Member: "state", Time: []byte("1.5"), Fields: []model.Element{model.Numbers("q", 1.0, 2.0)}}
	w, r := NewWriter(), newReader()
	for _, wantOpening := range []bool{true, false} {
		data, err := w.AppendEvent(nil, event, nil)
		if err != nil {
			t.Fatal(err)
		}
		var m model.Message
		var carries, hasOpening bool
		for err = model.ErrNoMessage; errors.Is(err, model.ErrNoMessage); {
			size, _ := CheckedFrameSize(data)
			carries, err = r.Read(data[:size], &m)
			data, hasOpening = data[size:], hasOpening || err != nil
		}
		if err != nil || !carries || len(data) > 0 || hasOpening != wantOpening {
			t.Fatalf("got %v, with an opening: %v, and %d bytes left", err, hasOpening, len(data))
		}
		if got := r.Event(&m); got.Path != "robot" || got.Member != "state" || string(got.Time) != "1.5" || !got.Fields[0].Equal(&event.Fields[0]) {
			t.Errorf("got %+v", got)
		}
	}
}

func TestOnlyNumbersOfOneSubtypeAreJoined(t *testing.T) {
	t.Parallel()
	one, wide := model.Numbers("", int8(1)), model.Numbers("", int16(1))
	for _, c := range [][2]model.Element{
		{model.List("v", one, one), model.Numbers[int8]("v", 1, 1)},
		{model.List("v", one), model.Array("v", []int8{1})},
		{model.List("v", one, wide), model.List("v", one, wide)},
		{model.List("v"), model.List("v")},
	} {
		JoinNumbers(&c[0], new(codec.Arena))
		if !c[0].Equal(&c[1]) {
			t.Errorf("got %+v, want %+v", c[0], c[1])
		}
	}
}

func TestPlausibleFrameMatchesItsCode(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		frame []byte
		want  bool
	}{
		{frame(0x80, ""), true}, {frame(0x80, "\x01"), false},
		{frame(codeResult, "\x22ab"), true}, {frame(codeResult, "\x22abc"), false}, {frame(codeResult, "\x43\x01"), false},
		{frame(codeEvent, "\x02\x05\x21m"), true}, {frame(codeEvent, "\x02\x05\x21m")[:6], true},
		{frame(codeEvent, "\x02\x05\x02\x06"), false}, {frame(codeEvent, "\x01\x21m"), false}, {frame(codeEvent, ""), false},
	} {
		if IsPlausible(c.frame) != c.want {
			t.Errorf("%q: want %v", c.frame, c.want)
		}
	}
}
