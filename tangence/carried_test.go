package tangence_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence"
)

// opening is a stored format: a reader drops just these bytes.
var opening = slices.Concat(
	frame(0xff, "050000 0600000004"),
	result("e2 'rrconv1.Log 0672720000 a4 0201 60 61 'message a1 0203 44 'str 'str 'str 'dict(any) 60 40 40"+
		" e1 0672720000 0672720000 40 84 72720000"),
	frame(0x81, "3e 7272636f6e76313a2061206c6f6720686173206e6f207265676973747279"))

func event(arguments string) []byte { return frame(0x04, "0672720000 'message "+arguments) }

func checkRoundTrip(t testutil.T, messages ...*model.Message) []byte {
	t.Helper()
	data := testutil.Encode(t, format, messages...)
	got, notices := read(t, data)
	testutil.SameMessages(t, got, messages)
	for notice := range strings.Lines(notices) {
		if !strings.Contains(notice, `"timestamp" line`) { // some random messages have a bad one
			t.Fatalf("reading says %s", notice)
		}
	}
	return data
}

func TestAMessageThatNeedsNothingCarried(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "arm", "moved",
		model.Numbers[int16]("by", 1, -1), model.StringMap("who", model.String("name", "Ines")), model.Void("why"))
	m.SetTime(time.Date(2020, 3, 9, 14, 0, 0, 0, time.UTC))
	want := event("'arm 'moved '2020-03-09T14:00:00 63 'by 42 050001 05ffff 'who 61 'name 'Ines 'why 80")
	testutil.SameBytes(t, checkRoundTrip(t, m, m), slices.Concat(opening, want, want))
}

func TestV2RoundTripsExactly(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "rr/*.rr2", "rr/*.rr2", func(t *testing.T, path string) {
		data := testutil.ReadFile(t, path)
		if !strings.HasSuffix(path, "legacy107.rr2") {
			testutil.SameBytes(t, testutil.Through(t, data, "v2", format, "v2"), data)
		}
	})
}

func TestRandomTrees(t *testing.T) {
	t.Parallel()
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: format})
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: format, Arrays: true})
}

func TestPerlReadsCarriedMessages(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for seed := range 200 {
		messages = append(messages, testutil.Message().Example(seed))
	}
	messages = append(messages, testutil.Decode(t, "v2", testutil.Corpus(t, "rr/types.rr2"))...)
	if got := strings.Count(perlReads(t, checkRoundTrip(t, messages...)), `"name":"MSG_EVENT"`); got != len(messages) {
		t.Errorf("Perl finds %d events in %d messages", got, len(messages))
	}
}

func TestARealClientReceivesState(t *testing.T) {
	t.Parallel()
	messages := testutil.Decode(t, "v2", testutil.Corpus(t, "rr/state.rr2"))
	data := checkRoundTrip(t, messages...)
	for _, printed := range []string{perlReads(t, data), perl(t, "testdata/client.pl", data)} {
		for _, part := range []string{`"joint_position":[`, `"robot","robot_state","2020-03-09T14:00:0`} {
			if got := strings.Count(printed, part); got != len(messages) {
				t.Errorf("%s is in %d of %d messages:\n%.1000s", part, got, len(messages), printed)
			}
		}
	}
}

func TestCarriedMessagesAmongNativeOnes(t *testing.T) {
	t.Parallel()
	carries := testutil.Messages(testutil.State, 1)[0]
	for _, name := range []string{"objects.server", "objects.client", "minor3.server"} {
		messages := stream(t, name)
		for _, at := range []int{0, 2, len(messages)} {
			printed := perlReads(t, checkRoundTrip(t, slices.Insert(slices.Clone(messages), at, carries, carries)...))
			if got := strings.Count(printed, `"joint_position":[`); got != 2 {
				t.Errorf("%s, at %d: Perl finds %d of 2 events", name, at, got)
			}
		}
	}
}

func TestEditsThatLoseTheNativeForm(t *testing.T) {
	t.Parallel()
	for reason, edit := range map[string]func(m *model.Message){
		"metadata":           func(m *model.Message) { m.SetTime(time.Unix(1, 0)) },
		"read back changed":  func(m *model.Message) { m.Find("value").Name = "other" },
		"fields of struct":   func(m *model.Message) { m.Find("value/number").Name = "other" },
		"has no counterpart": func(m *model.Message) { *m.Find("value/number") = model.Numbers("number", 1i) },
		"value/number": func(m *model.Message) {
			*m.Find("value/number") = marked(model.Numbers[float32]("number", 0.1), float16)
		},
		"not a class, a struct":     func(m *model.Message) { m.Entries[0].Elements[0].Name = "definitions" },
		"a message that rrconv add": func(m *model.Message) { *m = *lookAlikeOpening() },
	} {
		messages := stream(t, "objects.server")
		edit(messages[15])
		_, notices := write(t, rrconv.WriteOptions{}, messages...)
		contains(t, notices, "written as an event", reason)
		if got := strings.Count(perlReads(t, checkRoundTrip(t, messages...)), `"args":[1920073728,"message"`); got != 1 {
			t.Errorf("%s: %d events", reason, got)
		}
	}
}

func TestOtherSmashKeysLoseTheNativeForm(t *testing.T) {
	t.Parallel()
	messages := stream(t, "objects.server")
	messages[13].Find("definitions/0/smashed/length").Name = "width"
	_, notices := write(t, rrconv.WriteOptions{}, messages...)
	contains(t, notices, "smash keys of class")
	contains(t, perlReads(t, checkRoundTrip(t, messages...)), `"width":6`)
}

func lookAlikeOpening() *model.Message {
	const streamOpRet = 2
	return model.NewMessage(streamOpRet, "", "MSG_INITED", model.Numbers[int16]("major", 0), model.Numbers[uint32]("minor", 4))
}

func TestEventResemblingCarrierRoundTrips(t *testing.T) {
	t.Parallel()
	checkRoundTrip(t, model.NewMessage(model.EventReq, "object1920073728", "message",
		model.String("arg0", "a"), model.String("arg1", "b"), model.String("arg2", ""), model.StringMap("arg3")))
}

func elementsIn(elements []model.Element) (all []*model.Element) {
	for i := range elements {
		all = append(append(all, &elements[i]), elementsIn(elements[i].Children)...)
	}
	return all
}

func TestRandomEditsOfRealStreamsRoundTrip(t *testing.T) {
	t.Parallel()
	streams := [][]*model.Message{stream(t, "objects.server"), stream(t, "objects.client"), stream(t, "idclash.server")}
	testutil.Check(t, func(t *rapid.T) {
		var messages []*model.Message
		var all []*model.Element
		for _, m := range rapid.SliceOfN(rapid.SampledFrom(slices.Concat(streams...)), 1, 30).Draw(t, "messages") {
			messages = append(messages, m.Clone())
			all = append(all, elementsIn(messages[len(messages)-1].Entries[0].Elements)...)
		}
		for range min(len(all), 4) {
			e, other := rapid.SampledFrom(all).Draw(t, "edited"), rapid.SampledFrom(all).Draw(t, "other").Clone()
			switch rapid.IntRange(0, 3).Draw(t, "edit") {
			case 0:
				other.Name = e.Name
				*e = other
			case 1:
				e.TypeName = other.TypeName
			case 2:
				e.Children = e.Children[:len(e.Children)/2]
			default:
				e.Metadata = model.Metadata(rapid.SampledFrom([]string{float16, "rrconv1.tangence: record\n", "rrconv1.array\n"}).Draw(t, "line"))
			}
		}
		testutil.SameMessages(t, testutil.Decode(t, format, testutil.Encode(t, format, messages...)), messages)
	})
}

func TestEditedPayloadOverridesSkeleton(t *testing.T) {
	t.Parallel()
	build := func(path, when string, speed model.Element) *model.Message {
		m := model.NewMessage(model.WirePacket, path, "state", model.Struct("packet", "x.State", speed))
		m.Metadata = model.Metadata("timestamp: " + when + "\nunreliable\n")
		return m
	}
	data := checkRoundTrip(t, build("left", "2020-03-09T14:00:00", model.Numbers[uint8]("speed", 77)))
	data = []byte(strings.NewReplacer("\x24left", "\x24west", "2020", "2021", "speed\x02\x4d", "speed\x03\x05").Replace(string(data)))
	want := build("west", "2021-03-09T14:00:00", model.Numbers[uint8]("speed", 5))
	testutil.SameMessages(t, testutil.Decode(t, format, data), []*model.Message{want})

	got, notices := read(t, bytes.Replace(data, []byte("speed\x03\x05"), []byte("speed\x21x"), 1))
	testutil.SameMessages(t, got, []*model.Message{build("west", "2021-03-09T14:00:00", model.String("speed", "x"))})
	contains(t, notices, "packet/speed")
}

func TestPlainAndArrays(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.WirePacket, "p", "m", model.Struct("s", "x.S", model.Numbers[uint8]("n", 7)))
	data, notices := write(t, rrconv.WriteOptions{Plain: true}, m)
	testutil.SameBytes(t, data, slices.Concat(opening, event("'p 'm ' 61 's 61 'n 0207")))
	contains(t, notices, "type names", "entry types")

	data, _ = write(t, rrconv.WriteOptions{Plain: true, Arrays: true}, m)
	testutil.SameBytes(t, data, slices.Concat(opening, event("'p 'm ' 61 's 61 'n 41 0207")))

	data, notices = write(t, rrconv.WriteOptions{Plain: true, Arrays: true}, stream(t, "numbers.server")...)
	testutil.SameBytes(t, data, testutil.Corpus(t, "tangence/numbers.server.tng"))
	if notices != "" {
		t.Errorf("writing it back says %s", notices)
	}
}

func TestMessagesAtLimitsRoundTrip(t *testing.T) {
	t.Parallel()
	deep := model.Numbers("leaf", 1.5, 2.5)
	for range model.DefaultMaxDepth - 1 {
		deep = model.Struct("s", "x.S", deep)
	}
	twice := model.NewMessage(model.WirePacket, "p", "m", deep)
	twice.Entries = append(twice.Entries, twice.Entries[0])
	for _, c := range []struct {
		m        *model.Message
		elements int
	}{{twice, 400}, {testutil.Messages(testutil.Camera, 1)[0], 11}} {
		data := checkRoundTrip(t, c.m)
		if _, err := testutil.Read(data, rrconv.ReadOptions{Format: format, Limits: model.Limits{MaxElements: c.elements}}); err != nil {
			t.Error(err)
		}
		_, err := testutil.Read(data, rrconv.ReadOptions{Format: format, Limits: model.Limits{MaxElements: c.elements - 1}})
		if _, ok := errors.AsType[*model.LimitError](err); !ok {
			t.Errorf("one element too many gives %v", err)
		}
	}
}

func TestAFailedAppendChangesNothing(t *testing.T) {
	t.Parallel()
	for _, messages := range [][]*model.Message{stream(t, "objects.server"), testutil.Messages(testutil.State, 2)} {
		e := tangence.NewEncoder(tangence.Options{})
		var data []byte
		for _, m := range messages {
			bad := m.Clone()
			bad.Entries[0].Elements = slices.Insert(bad.Entries[0].Elements, min(1, len(bad.Entries[0].Elements)),
				model.Element{Name: "bad", Type: model.TypeDouble, Data: []byte{1}})
			same, err := e.Append(data, bad)
			if located, ok := errors.AsType[*model.EncodeError](err); !ok || located.Path != "entries[0]/bad" || len(same) != len(data) {
				t.Fatalf("got %d more bytes and %v", len(same)-len(data), err)
			}
			if data, err = e.Append(data, m); err != nil {
				t.Fatal(err)
			}
		}
		testutil.SameBytes(t, data, testutil.Encode(t, format, messages...))
	}
}

func TestMarshal(t *testing.T) {
	t.Parallel()
	for _, m := range []*model.Message{{}, testutil.Messages(testutil.Pods, 1)[0], stream(t, "objects.server")[15]} {
		data, err := tangence.Marshal(m)
		if err != nil {
			t.Fatal(err)
		}
		got, err := tangence.Unmarshal(data)
		if err != nil {
			t.Fatal(err)
		}
		clear(data)
		testutil.SameMessages(t, []*model.Message{got}, []*model.Message{m})
	}
}
