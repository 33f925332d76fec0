package rrconv_test

import (
	"bytes"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func scribble(elements []model.Element) {
	for i := range elements {
		e := &elements[i]
		scribble(e.Children)
		for at := range e.Data {
			e.Data[at] = 0xee
		}
		*e = model.Element{Name: "changed", Type: model.TypeInt8, TypeName: "x", Metadata: []byte("x"), Extended: []byte("x"), Children: make([]model.Element, 1)}
	}
}

// An Edit may change a message in place, so no decoder may count on what it has handed out.
func TestChangingAReusedMessageLeavesTheNextAlone(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, format string, log []byte) {
		want := testutil.Decode(t, format, log)
		r, err := rrconv.NewReader(bytes.NewReader(log), rrconv.ReadOptions{Format: format, Reuse: true})
		if err != nil {
			t.Fatal(err)
		}
		var got []*model.Message
		for m, err := range r.All() {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, m.Clone())
			for i := range m.Entries {
				scribble(m.Entries[i].Elements)
				m.Entries[i] = model.Entry{Path: "changed", Request: 1, Error: 1, Metadata: []byte("x"), Extended: []byte("x")}
			}
			*m = model.Message{SenderName: "changed", ReceiverName: "changed", ID: 1, Priority: 1, Extended: []byte("x")}
		}
		testutil.SameMessages(t, got, want)
	}
	for format, pattern := range map[string]string{"flex": "roboflex/*.rflx", "pva": "pva/*.pva", "tangence": "tangence/*.tng"} {
		testutil.EachFile(t, pattern, "", func(t *testing.T, path string) { check(t, format, testutil.ReadFile(t, path)) })
	}
	for _, f := range rrconv.Formats() {
		if f.NewDecoder != nil {
			t.Run(f.Name, func(t *testing.T) {
				check(t, f.Name, testutil.Through(t, bytes.Repeat(testutil.Corpus(t, "rr/types.rr2"), 2), "v2", f.Name))
			})
		}
	}
}
