package stage_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

var start = time.Date(2020, 3, 9, 14, 0, 0, 0, time.UTC)

func node(name string) uuid.UUID { return uuid.NewSHA1(uuid.Nil, []byte(name)) }

// event has the value v, and no time if that is below 0.
func event(member string, millisecond, v int, more ...model.Element) *model.Message {
	m := model.NewMessage(model.EventReq, "rig", member, append(more, model.Numbers("v", int32(v)))...)
	m.Sender = node("rig")
	if millisecond >= 0 {
		m.SetTime(start.Add(time.Duration(millisecond) * time.Millisecond))
	}
	return m
}

// story spells each message as its member and its value.
func story(messages []*model.Message) string {
	var words []string
	for _, m := range messages {
		v, _ := model.Value[int32](m.Find("v"))
		words = append(words, fmt.Sprint(m.Entries[0].Member, v))
	}
	return strings.Join(words, " ")
}

// converted returns what a conversion keeps, which is the same from a Reader.
func converted(t *testing.T, log []byte, isPiped bool, read func() rrconv.ReadOptions) string {
	t.Helper()
	open := func() io.Reader {
		if isPiped {
			return io.MultiReader(bytes.NewReader(log))
		}
		return bytes.NewReader(log)
	}
	o := rrconv.ConvertOptions{Read: read(), Write: rrconv.WriteOptions{Format: "v4", TempDir: t.TempDir(), OmitDefinitions: true}, Workers: 4}
	var out bytes.Buffer
	if _, err := rrconv.Convert(t.Context(), &out, open(), o); err != nil {
		t.Fatal(err)
	}
	r, err := rrconv.NewReader(open(), read())
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	var pulled []*model.Message
	for m, err := range r.All() {
		if err != nil {
			t.Fatal(err)
		}
		pulled = append(pulled, m)
	}
	written := testutil.Decode(t, "v4", out.Bytes())
	for _, m := range written { // a Reader does not store new times
		if original, found := m.Metadata.Get(metaline.OriginalTime); found {
			m.Metadata = m.Metadata.Without(metaline.OriginalTime).With(metaline.Timestamp, original)
		}
	}
	testutil.SameMessages(t, pulled, written)
	return story(pulled)
}

func check(t *testing.T, messages []*model.Message, read func() rrconv.ReadOptions, want string) {
	t.Helper()
	for _, isPiped := range []bool{false, true} {
		if got := converted(t, testutil.Encode(t, "v4", messages...), isPiped, read); got != want {
			t.Errorf("piped %v: got %s, want %s", isPiped, got, want)
		}
	}
}

// convertLog returns the messages that a conversion to v4 writes.
func convertLog(t *testing.T, log io.Reader, o rrconv.ConvertOptions) []*model.Message {
	t.Helper()
	var out bytes.Buffer
	o.Write.Format, o.Write.TempDir = "v4", t.TempDir()
	if _, err := rrconv.Convert(t.Context(), &out, log, o); err != nil {
		t.Fatal(err)
	}
	return testutil.Decode(t, "v4", out.Bytes())
}

func openLog(t *testing.T, messages []*model.Message, isPiped bool) io.Reader {
	if log := testutil.Encode(t, "v4", messages...); isPiped {
		return bytes.NewBuffer(log)
	}
	return bytes.NewReader(testutil.Encode(t, "v4", messages...))
}

func getMillisecond(m *model.Message) int {
	at, _ := m.Time()
	return int(at.Sub(start) / ms)
}
