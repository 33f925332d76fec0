package pvdata

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func describer() Describer {
	limits := model.Limits{MaxMessageSize: 1000, MaxDepth: 4, MaxElements: 10}
	return Describer{Builder: Builder{Limits: limits, TypeLimits: limits}}
}

func typeOf(text string) *Type {
	d := describer()
	return d.Parse(&Scanner{Text: []byte(text)})
}

// readerOf reads big-endian data.
func readerOf(data string) *ValueReader {
	r := &ValueReader{Types: describer()}
	r.Start(WireReader{Data: []byte(data), BigEndian: true}, new(Cache))
	return r
}

func newWriter() *ValueWriter {
	return &ValueWriter{WireWriter: WireWriter{BigEndian: true}, Types: describer()}
}

func hinted(e model.Element, hint string) model.Element {
	e.Metadata = model.Metadata(LineStart + " " + hint + "\n")
	return e
}

func same(a, b []model.Element) bool {
	return slices.EqualFunc(a, b, func(a, b model.Element) bool { return a.Equal(&b) })
}

func TestElementDeterminesTypeAndBytes(t *testing.T) {
	t.Parallel()
	const union, duplicates = "union {n: byte, s: string}", "union {n: byte, n: short}"
	for _, c := range []struct {
		typ, data string
		want      model.Element
	}{
		{"short", "\x01\x02", model.Numbers("v", int16(0x102))},
		{"short[]", "\x01\x01\x02", model.Array("v", []int16{0x102})},
		{"ubyte[2]", "\x05\x06", hinted(model.Numbers[uint8]("v", 5, 6), "ubyte[2]")},
		{"string[]", "\x02\x01a\x00", model.List("v", model.String("", "a"), model.String("", ""))},
		{"struct {b: boolean}", "\x01", model.Struct("v", "structure", model.Numbers("b", true))},
		{`struct "structure" {}`, "", hinted(model.Struct("v", "structure"), `struct "structure" {}`)},
		{union, "\xff", hinted(model.Void("v"), union)},
		{union, "\x01\x01a", hinted(model.Struct("v", "union", model.String("s", "a")), union)},
		{duplicates, "\x01\x00\x07", hinted(model.Struct("v", "union", model.Numbers("n", int16(7))), duplicates+" member=1")},
		{"any", "\x20\x07", hinted(model.Numbers("v", int8(7)), "any")},
		{"any", "\x83\x04\x01a", hinted(model.String("v", "a"), "any string(4)")},
		{"any[]", "\x02\x00\x01\xff", hinted(model.List("v", model.Void(""), hinted(model.Void(""), "present")), "any[]")},
	} {
		var got model.Element
		r, w := readerOf(c.data), newWriter()
		r.Element(&got, "v", typeOf(c.typ))
		if r.Err != nil || r.Remaining() > 0 || !got.Equal(&c.want) {
			t.Errorf("%s: got %+v and %v, want %+v", c.typ, got, r.Err, c.want)
		}
		typ := w.TypeOf(&c.want)
		w.Element(&c.want, typ)
		if w.Failed || !Equal(typ, typeOf(c.typ)) || string(w.Data) != c.data {
			t.Errorf("%s: wrote %q as %s", c.typ, w.Data, AppendText(nil, typ))
		}
	}
}

func TestOddValuesAreRead(t *testing.T) {
	t.Parallel()
	var got model.Element
	r := readerOf("\x02\x00\x07")
	r.Element(&got, "v", typeOf("boolean[<=1]"))
	if r.Err != nil || string(got.Data) != "\x00\x01" || !r.ExceedsBound || r.Data[2] != 7 {
		t.Errorf("got %q and %v, from %q", got.Data, r.Err, r.Data)
	}
}

func TestDecodeErrors(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ typ, data, want string }{
		{"struct {a: int[]}", "\x02\x00\x00\x00\x00", "v/a"},
		{"union {n: byte}", "\x01\x00", "no member 1"},
		{"string[]", "\x0b" + strings.Repeat("\x00", 11), string(model.LimitElements)},
		{"any", strings.Repeat("\x8a\x01\x01", 5) + "\xff", string(model.LimitDepth)},
		{"ubyte[1000]", strings.Repeat("\x00", 1000), string(model.LimitMessageSize)},
	} {
		r := readerOf(c.data)
		r.Element(new(model.Element), "v", typeOf(c.typ))
		if !strings.Contains(fmt.Sprint(r.Err), c.want) {
			t.Errorf("%s: got %v, want %q", c.typ, r.Err, c.want)
		}
	}
}

func TestElementTypeMismatchFails(t *testing.T) {
	t.Parallel()
	for typ, e := range map[string]model.Element{
		"int": model.Numbers("", int64(1)), "byte": model.Numbers[int8]("", 1, 2), "byte[3]": model.Numbers[int8]("", 1, 2),
		"struct {a: int}": model.Struct("", "t"), "union {a: string}": model.Struct("", "t", model.String("b", "")), "any": model.Numbers("", 1i),
	} {
		w := newWriter()
		w.Element(&e, typeOf(typ))
		if !w.Failed {
			t.Errorf("%+v passes for %s", e, typ)
		}
	}
}

func TestUpdatesApplyOnlyOnCommit(t *testing.T) {
	t.Parallel()
	value := &Value{Type: typeOf("struct {a: byte, in: struct {b: short, s: string}}")}
	complete := func(a int8, b int16, s string) []model.Element {
		return []model.Element{model.Numbers("a", a), model.Struct("in", "structure", model.Numbers("b", b), model.String("s", s))}
	}
	for _, c := range []struct {
		bit       int
		data      string
		want      []model.Element
		isDropped bool
	}{
		{1, "\x05", complete(5, 0, ""), false},
		{2, "\x00\x06\x01x", complete(5, 6, "x"), false},
		{0, "\x09\x00\x09\x00", complete(9, 9, ""), true},
		{3, "\x00\x07", complete(5, 7, "x"), false},
	} {
		r, w, changed := readerOf(c.data), newWriter(), BitSet(nil).With(c.bit)
		got := r.Merge(value, changed)
		w.Fields(value.Type, c.want, changed)
		if r.Err != nil || !same(got, c.want) || string(w.Data) != c.data {
			t.Fatalf("bit %d: read %+v and %v, and wrote %q", c.bit, got, r.Err, w.Data)
		}
		if c.isDropped {
			r.Discard()
		}
		r.Commit()
		clear(r.Data)
		clear(got[0].Data)
	}
	if got := JoinChanged(nil, value.Type, complete(1, 2, "x"), complete(0, 2, "y")).AppendTo(nil); string(got) != "1,4" {
		t.Errorf("the bits that differ are %s", got)
	}
}

func TestAListInAViewHasTheNarrowestType(t *testing.T) {
	t.Parallel()
	number, null := model.Numbers("n", int8(7)), model.Void("")
	row := model.StringMap("", number)
	for _, c := range []struct {
		items     []model.Element
		typ, data string
	}{
		{[]model.Element{model.String("", "a")}, "\x68", "\x01\x01a"},
		{[]model.Element{row, null, row}, "\x88\x80\x00\x01\x01n\x20", "\x03\x01\x07\x00\x01\x07"},
		{[]model.Element{number, null, row}, "\x8a", "\x03\x01\x20\x07\x00\x01\x80\x00\x01\x01n\x20\x07"},
	} {
		var v ViewWriter
		var w WireWriter
		v.Write(&w, []byte("t"), []model.Element{model.List("v", c.items...)})
		if string(v.Type.Data) != "\x80\x01t\x01\x01v"+c.typ || string(w.Data) != c.data {
			t.Errorf("got %q of type %q, want %q", w.Data, v.Type.Data, c.data)
		}
	}
}
