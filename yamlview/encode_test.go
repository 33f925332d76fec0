package yamlview_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview"
)

func everyKey() *model.Message {
	odd := model.List("odd", model.Void(""), model.Void(""))
	odd.Children[1].Name, odd.Metadata, odd.Extended = "", model.Metadata("a"), []byte{3}
	return &model.Message{
		Sender: uuid.UUID{0: 0xab, 15: 1}, SenderName: "arm", SenderEndpoint: 1,
		Receiver: uuid.UUID{15: 2}, ReceiverName: "\xff", ReceiverEndpoint: 2,
		ID: 3, ResID: 4, Priority: 5, Unreliable: true, Metadata: model.Metadata("a: b\n"), Extended: []byte{1},
		Entries: []model.Entry{{Type: 40000, Error: 999}, {
			Type: model.FunctionCallRes, Path: "a.b", Member: "on", Request: 6, Error: 18,
			Metadata: model.Metadata("c\n"), Extended: []byte{2},
			Elements: []model.Element{
				model.Struct("s", "x.S", model.Numbers("d", 1, 1e-7, math.Copysign(0, -1), math.Inf(1), math.NaN())),
				model.Array("one", []uint64{math.MaxUint64}), model.Numbers("c", complex64(1-2i)), odd, model.StringMap("none"),
			},
		}},
	}
}

func TestTheStoredForm(t *testing.T) {
	t.Parallel()
	const text = `---
rrconv: 1  # ends at ...
sender: "ab000000-0000-0000-0000-000000000001"
sender_name: arm
sender_endpoint: 1
receiver: "00000000-0000-0000-0000-000000000002"
receiver_name: {base64: "/w=="}
receiver_endpoint: 2
id: 3
res_id: 4
priority: 5
unreliable: true
metadata: "a: b\n"
extended: {base64: "AQ=="}
entries:
- type: 40000
  error: 999
- type: FunctionCallRes
  path: a.b
  member: "on"
  request: 6
  error: InvalidArgument
  metadata: "c\n"
  extended: {base64: "Ag=="}
  elements:
  - name: s
    type_name: x.S
    struct:
    - {name: d, double: [1.0, 1.0e-07, "-0.0", "Infinity", "NaN(0x7ff8000000000001)"]}
  - {name: one, metadata: "rrconv1.array\n", uint64: "18446744073709551615"}
  - {name: c, csingle: [[1.0, -2.0]]}
  - name: odd
    metadata: a
    extended: {base64: "Aw=="}
    list:
    - {void: null}
    - {name: "", void: null}
  - {name: none, stringmap: []}
...
`
	testutil.SameBytes(t, testutil.Encode(t, "yaml", everyKey()), []byte(text))
	testutil.SameMessages(t, testutil.Decode(t, "", []byte(text)), []*model.Message{everyKey()})
}

func TestStateFitsInFiftyLines(t *testing.T) {
	t.Parallel()
	m := testutil.Decode(t, "", testutil.Corpus(t, "rr/state.rr2"))[0]
	if lines := bytes.Count(testutil.Encode(t, "yaml", m), []byte("\n")); lines > 50 {
		t.Errorf("it takes %d lines", lines)
	}
}

func TestWhichArraysAreBase64(t *testing.T) {
	t.Parallel()
	maxLength := model.Numbers("a", make([]int16, 65536)...)
	for name, c := range map[string]struct {
		elements []model.Element
		want     int
	}{
		"256 bytes":     {[]model.Element{model.Numbers("a", make([]uint8, 256)...)}, 0},
		"257 bytes":     {[]model.Element{model.Numbers("a", make([]uint8, 257)...)}, 1},
		"65,536 values": {[]model.Element{maxLength}, 0},
		"65,537 values": {[]model.Element{model.Numbers("a", make([]int16, 65537)...)}, 1},
		"many arrays":   {append(slices.Repeat([]model.Element{maxLength}, 18), model.Numbers("short", 1.0, 2.0)), 2},
	} {
		m := model.NewMessage(model.EventReq, "", "", c.elements...)
		if got := bytes.Count(testutil.Encode(t, "yaml", m, m), []byte("base64")); got != 2*c.want {
			t.Errorf("%s: %d arrays of two messages are base64, want %d", name, got, 2*c.want)
		}
	}
}

func TestPlainDropsCarriedLines(t *testing.T) {
	t.Parallel()
	var warnings []string
	enc := yamlview.NewEncoder(yamlview.Options{Plain: true, Warn: func(s string) { warnings = append(warnings, s) }})
	out, err := enc.Append(nil, model.NewMessage(model.EventReq, "", "", model.Array("a", []int8{1})))
	if err != nil || !bytes.Contains(out, []byte("- {name: a, int8: 1}\n")) {
		t.Errorf("got %s, %v", out, err)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "dropped the carried metadata lines") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestMalformedElementIsRefused(t *testing.T) {
	t.Parallel()
	bad := model.Struct("s", "x.S", model.Element{Name: "half", Type: model.TypeInt16, Data: []byte{1}})
	out, err := yamlview.NewEncoder(yamlview.Options{}).Append([]byte("kept"), model.NewMessage(0, "", "", bad))
	if located, ok := errors.AsType[*model.EncodeError](err); !ok || located.Path != "entries[0]/s/half" || string(out) != "kept" {
		t.Errorf("got %q, %v", out, err)
	}
}

func BenchmarkEncode(b *testing.B) {
	for _, kind := range testutil.Kinds {
		b.Run(string(kind), func(b *testing.B) {
			messages, enc, buf := testutil.Messages(kind, 16), yamlview.NewEncoder(yamlview.Options{}), []byte(nil)
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				buf, _ = enc.Append(buf[:0], messages[i%len(messages)])
			}
			b.SetBytes(int64(len(buf)))
		})
	}
}

func BenchmarkDecode(b *testing.B) {
	for _, kind := range testutil.Kinds {
		b.Run(string(kind), func(b *testing.B) {
			text, dec := testutil.Encode(b, "yaml", testutil.Messages(kind, 1)...), yamlview.NewDecoder(yamlview.Options{})
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for m := new(model.Message); b.Loop(); {
				if err := dec.Decode(text, m); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
