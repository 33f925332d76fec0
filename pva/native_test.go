package pva_test

import (
	"bytes"
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
)

const nested = "80 00 03 'a' 24 's' 80 00 02 'b' 24 'c' 24 'v' 82"

var (
	threeUpdates = stream(initReply(nested), update("0101 01 02 03 ff"), update("0102 04"), update("0108 05"))
	clientStream = stream(
		frame(client, get, sidAndIOID+"08 fd0100 80 00 01 'field' fd0200 800000"),
		frame(client, put, sidAndIOID+"08 fe0100"),
		frame(client, put, sidAndIOID+"00 0102 fe0200"),
		frame(client, rpc, sidAndIOID+"00 fd0300 80 00 02 'a' fe0100 'b' 82 fe0200"),
		frame(client, get, sidAndIOID+"08 fd0200 800000"))
)

func TestEditedFieldJoinsTheChangedBits(t *testing.T) {
	t.Parallel()
	messages := decode(t, threeUpdates)
	messages[2].Find("s/c").Data[0] = 9
	*messages[3].Find("v") = model.Element{Name: "v", Type: model.TypeString, Data: []byte("x"), Metadata: messages[3].Find("v").Metadata}
	testutil.SameBytes(t, writeNative(t, messages...),
		stream(initReply(nested), update("0101 01 02 03 ff"), update("0112 04 09"), update("0138 05 03 60 'x'")))
}

func TestDroppedUpdateIsCompensated(t *testing.T) {
	t.Parallel()
	testutil.SameBytes(t, writeNative(t, slices.Delete(decode(t, threeUpdates), 2, 3)...),
		stream(initReply(nested), update("0101 01 02 03 ff"), update("010a 04 05")))
}

func TestDroppedInitIsSynthesized(t *testing.T) {
	t.Parallel()
	testutil.SameBytes(t, writeNative(t, decode(t, threeUpdates)[3]),
		stream(syntheticOpening, frame(server, monitor, "01000000 08 00 'rrconv1' 00"+nested), update("011a 04 05 03")))
}

func TestChangedTypeGetsAnInit(t *testing.T) {
	t.Parallel()
	messages := decode(t, threeUpdates)
	*messages[2].Find("a") = model.String("a", "text")
	got := decode(t, writeNative(t, messages...))
	same(t, "values", strings.Join(valuesOf(t, got[1:]...), " "),
		`{"a":1,"s":{"b":2,"c":3},"v":null} {"a":"text","s":{"b":2,"c":3},"v":null} {"a":4,"s":{"b":5,"c":3},"v":null}`)
}

func TestEditDoesNotAffectLaterMessages(t *testing.T) {
	t.Parallel()
	var out bytes.Buffer
	_, err := rrconv.Convert(context.Background(), &out, bytes.NewReader(threeUpdates), rrconv.ConvertOptions{
		Write: rrconv.WriteOptions{Format: "pva"},
		Edit: func(m *model.Message) (bool, error) {
			if c := m.Find("s/c"); c != nil {
				c.Data[0] *= 2
			}
			return true, nil
		},
	})
	same(t, "error", err, nil)
	testutil.SameBytes(t, out.Bytes(), stream(initReply(nested), update("0101 01 02 06 ff"), update("0102 04"), update("0108 05")))
}

func TestClientKeepsItsCacheIDs(t *testing.T) {
	t.Parallel()
	messages := decode(t, clientStream)
	for i, want := range []string{"cache=0:1,1:2", "cache=0:1", "", "sid=9 cache=0:3,1:1,4:2", "cache=0:2!"} {
		same(t, "line", lineOf(messages[i]), want)
	}
	testutil.SameBytes(t, writeNative(t, messages...), clientStream)
	// With its definition dropped, an id is defined where it is next used.
	testutil.SameBytes(t, writeNative(t, messages[1]), frame(client, put, sidAndIOID+"08 fd0100 80 00 01 'field' 800000"))
}

func TestMismatchedMessageIsCarried(t *testing.T) {
	t.Parallel()
	const bounded = "80 00 02 'tag' 83 02 'u' 81 00 01 'n' 24"
	for name, edit := range map[string]func(*model.Message){
		"sender":         func(m *model.Message) { m.SenderName = "me" },
		"request":        func(m *model.Message) { m.Entries[0].Error = 5 },
		"entry's line":   func(m *model.Message) { m.Entries[0].Metadata = model.Metadata("rrconv1.pva: changed=0\n") },
		"element's line": func(m *model.Message) { m.Find("tag").Metadata = model.Metadata("rrconv1.pva: string(2) x\n") },
		"past the bound": func(m *model.Message) { m.Find("tag").Data = []byte("long") },
		"unknown member": func(m *model.Message) { m.Find("u/n").Name = "m" },
		"illegal name":   func(m *model.Message) { m.Find("tag").Name = "a tag" },
		"unknown type":   func(m *model.Message) { *m.Find("tag") = model.Numbers("tag", 1i) },
	} {
		messages := decode(t, initReply(bounded), update("0101 'a' 00 05"), update("0102 'b'"), update("0104 00 06"))
		edit(messages[2])
		var notices []string
		data, err := testutil.Write(rrconv.WriteOptions{Format: "pva", Notify: notice.ToText(func(s string) { notices = append(notices, s) })}, messages...)
		same(t, name+": error", err, nil)
		same(t, name+": notices", len(notices), 1)
		same(t, name+": carried", bytes.Count(data, []byte("\x03_rr")), 1)
		testutil.SameMessages(t, withoutChangedBits(decode(t, data)), withoutChangedBits(messages))
	}
}

func TestMessageResemblingSyntheticRoundTrips(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "server", "connection_validated",
		model.String("status", "OK"), model.String("message", "rrconv1"), model.String("callTree", ""))
	testutil.SameMessages(t, decode(t, testutil.Encode(t, "pva", m)), []*model.Message{m})
}

func TestFailedAppendLeavesTheEncoderUsable(t *testing.T) {
	t.Parallel()
	messages := decode(t, threeUpdates)
	broken := messages[2].Clone()
	broken.Entries[0].Elements = append(broken.Entries[0].Elements, model.Element{Name: "odd", Type: model.TypeInt32, Data: []byte{1}})
	var data []byte
	enc := pva.NewEncoder(pva.Options{})
	for _, m := range messages {
		out, err := enc.Append(data, broken)
		if err == nil || !strings.Contains(err.Error(), "entries[0]/odd") || len(out) != len(data) {
			t.Fatalf("got %d more bytes and %v", len(out)-len(data), err)
		}
		data, _ = enc.Append(data, m)
	}
	testutil.SameBytes(t, data, threeUpdates)
}

var changedWord = regexp.MustCompile(` changed=[-,0-9]*`)

func withoutChangedBits(messages []*model.Message) (out []*model.Message) {
	for _, m := range messages {
		if m = m.Clone(); len(m.Entries) == 1 {
			line := changedWord.ReplaceAll(m.Entries[0].Metadata, nil)
			m.Entries[0].Metadata = bytes.TrimPrefix(line, []byte("rrconv1.pva:\n"))
		}
		out = append(out, m)
	}
	return out
}

func TestFilteredStreamsRoundTrip(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "pva/*.pva", "pva/*.pva", func(t *testing.T, path string) {
		messages := decode(t, testutil.ReadFile(t, path))
		for step := 2; step <= 4; step++ {
			var kept []*model.Message
			for i := step - 1; i < len(messages); i += step {
				kept = append(kept, messages[i])
			}
			testutil.SameMessages(t, withoutChangedBits(decode(t, writeNative(t, kept...))), withoutChangedBits(kept))
		}
	})
}

func everyElement(elements []model.Element) (all []*model.Element) {
	for i := range elements {
		all = append(append(all, &elements[i]), everyElement(elements[i].Children)...)
	}
	return all
}

// TestMixedStreamsRoundTrip shuffles messages of many streams, swaps their parts and adds some of other formats.
func TestMixedStreamsRoundTrip(t *testing.T) {
	t.Parallel()
	pool := decode(t, clientStream)
	for _, name := range []string{"bounded-be", "nested-le", "ntscalar-be", "redefine-le", "unionarrays-le"} {
		pool = append(pool, decode(t, testutil.Corpus(t, "pva/"+name+".server.pva"))...)
	}
	for _, c := range layoutCases {
		pool = append(pool, decode(t, c.before, c.frame)...)
	}
	draw := rapid.Custom(func(t *rapid.T) *model.Message {
		m, other := rapid.SampledFrom(pool).Draw(t, "").Clone(), rapid.SampledFrom(pool).Draw(t, "").Clone()
		mine, theirs := everyElement(m.Entries[0].Elements), everyElement(other.Entries[0].Elements)
		e, from := rapid.SampledFrom(append(mine, &model.Element{})).Draw(t, ""), rapid.SampledFrom(append(theirs, &model.Element{})).Draw(t, "")
		switch rapid.IntRange(0, 7).Draw(t, "") {
		case 0:
			return testutil.Message().Draw(t, "")
		case 1:
			m.Entries[0].Metadata = other.Entries[0].Metadata
		case 2:
			m.Entries[0].Elements = other.Entries[0].Elements
		case 3:
			e.Metadata = from.Metadata
		case 4:
			from.Name = e.Name
			*e = *from
		}
		return m
	})
	testutil.Check(t, func(t *rapid.T) {
		messages := rapid.SliceOfN(draw, 4, 16).Draw(t, "messages")
		got := testutil.Decode(t, "pva", testutil.Encode(t, "pva", messages...))
		testutil.SameMessages(t, withoutChangedBits(got), withoutChangedBits(messages))
	})
}
