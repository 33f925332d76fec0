package pva_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
)

var syntheticOpening = stream(formatHex("ca02 4102 72726331"),
	frame(server, 1, "00440000 ff7f 02 'anonymous' 'rrconv1'"), frame(server, 9, "00 'rrconv1' 00"))

func smallCarriedMessage() *model.Message {
	return model.NewMessage(model.WirePacket, "arm", "state", model.Numbers[int16]("n", 0x1234),
		model.List("l", model.String("", "a"), model.Numbers[uint8]("", 5)))
}

func plain(t *testing.T, arrays bool, messages ...*model.Message) []byte {
	t.Helper()
	data, err := testutil.Write(rrconv.WriteOptions{Format: "pva", Plain: true, Arrays: arrays}, messages...)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestCarriedValuesAreOrdinaryData(t *testing.T) {
	t.Parallel()
	one, two := model.Numbers[uint8]("x", 1), model.Numbers[uint8]("x", 2)
	in := func(fields ...model.Element) model.Element { return model.Struct("e", "a.B", fields...) }
	for _, c := range []struct {
		e                  model.Element
		description, value string
	}{
		{model.Numbers[int16]("e", 1), "21", "0100"},
		{model.Array("e", []int16{1}), "29", "01 0100"},
		{model.Numbers[bool]("e"), "08", "00"},
		{model.Numbers("e", complex64(1+2i)), "4a", "02 0000803f 00000040"},
		{model.String("e", "é"), "60", "'é'"},
		{model.String("e", "\xff"), "2c", "01 ff"},
		{model.Void("e"), "82", "ff"},
		{model.NamedArray[uint8]("e", "a.V", 1, 2), "2c", "02 0102"},
		{model.Matrix("e", []uint8{1, 2}, []uint8{3, 4}), "80 00 02 'dims' 2e 'array' 2c", "02 02000000 02000000 04 01030204"},
		{model.List("e"), "68", "00"},
		{model.List("e", model.String("", "a")), "68", "01 'a'"},
		{model.List("e", model.Void(""), in(one), in(two)), "88" + structX, "03 00 0101 0102"},
		{model.List("e", in(one), model.Void(""), in(), in(two)), "8a", "04 01" + structX + "01 00 01 800000 01" + structX + "02"},
		{model.List("e", one, two), "8a", "02 012401 012402"},
		{model.List("e", model.Void("")), "8a", "01 00"},
		{model.List("e", model.List("", one), model.List("")), "8a", "02 01 8a 01 012401 01 68 00"},
		{in(one, two, model.Void("1"), model.Void("a é"), model.Void("")), "80 00 05 'x' 24 'x_2' 24 '_1' 82 'a__' 82 '_' 82", "0102 ffffff"},
	} {
		testutil.SameBytes(t, plain(t, false, model.NewMessage(model.EventReq, "p", "m", c.e)), stream(syntheticOpening,
			frame(server, monitor, "01000000 08 00 'rrconv1' 00 80 'p/m' 01 'e'"+c.description), update("0101"+c.value)))
	}
}

func TestArraysOption(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "p", "m", model.Numbers("n", 1.5))
	same(t, "values", valuesOf(t, decode(t, plain(t, true, m))...)[0], `{"n":[1.5]}`)
}

func TestOneMonitorForEachPathMemberAndShape(t *testing.T) {
	t.Parallel()
	event := func(path, member string, values ...float64) *model.Message {
		return model.NewMessage(model.EventReq, path, member, model.Numbers("n", values...))
	}
	data := plain(t, false, event("p", "a", 1), event("p", "b", 1), event("q", "a", 1), event("p", "a", 1, 2),
		event("p", "a", 2), event("p", "a", 1, 2, 3), event("p", "x/y", 1), event("q", "x/y", 1))
	var ioids []uint32
	for _, m := range decode(t, data) {
		ioids = append(ioids, m.Entries[0].Request)
	}
	if want := []uint32{1, 2, 3, 4, 1, 4, 5, 6}; !slices.Equal(ioids, want) {
		t.Errorf("got the ioids %v, want %v", ioids, want)
	}
}

func TestCarriedMessagesDoNotAffectRealMonitor(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for _, m := range decode(t, testutil.Corpus(t, "pva/ntscalar-be.server.pva")) {
		messages = append(messages, m, smallCarriedMessage())
	}
	data := writeNative(t, messages...)
	testutil.SameMessages(t, decode(t, data), messages)
	for _, f := range framesOf(data) {
		same(t, "the byte order's flag", f[2]&0x80, 0x80)
	}
}

func TestEditedPayloadOverridesSkeleton(t *testing.T) {
	t.Parallel()
	data := testutil.Encode(t, "pva", smallCarriedMessage())
	data = bytes.Replace(bytes.Replace(data, formatHex("3412"), formatHex("0700"), 1), []byte("arm/state"), []byte("leg/state"), 1)
	want := smallCarriedMessage()
	want.Entries[0].Path, want.Entries[0].Elements[0] = "leg", model.Numbers[int16]("n", 7)
	// Another program may also send only the field that it changes.
	later := want.Clone()
	later.Find("n").Data[0] = 8
	testutil.SameMessages(t, decode(t, data, update("0102 0800")), []*model.Message{want, later})
}

func TestCarriedMessageNeedsNoSyntheticInit(t *testing.T) {
	t.Parallel()
	frames := framesOf(testutil.Encode(t, "pva", smallCarriedMessage()))
	init := frameOf(server, monitor, bytes.Replace(frames[3][8:], formatHex("00 'rrconv1' 00"), formatHex("ff"), 1))
	testutil.SameMessages(t, decode(t, init, frames[4])[1:], []*model.Message{smallCarriedMessage()})
}

func TestPeersOwnCarrierFieldIsAValue(t *testing.T) {
	t.Parallel()
	data := stream(initReply("80 00 02 '_rr' 2c 'v' 82"), update("0101 02 0102 24 05"))
	messages := decode(t, data)
	same(t, "values", valuesOf(t, messages[1])[0], `{"_rr":[1,2],"v":5}`)
	testutil.SameBytes(t, writeNative(t, messages...), data)
}

func TestDamagedSkeletonKeepsValues(t *testing.T) {
	t.Parallel()
	data := testutil.Encode(t, "pva", smallCarriedMessage())
	data[len(data)-2]++
	messages, notices := decodeWithNotices(t, data, model.Limits{})
	same(t, "values", strings.HasPrefix(valuesOf(t, messages...)[0], `{"n":4660,"l":["a",5],"_rr":[`), true)
	same(t, "notices", len(notices), 1)
}

func TestMarshal(t *testing.T) {
	t.Parallel()
	for _, m := range []*model.Message{{}, smallCarriedMessage(), decode(t, threeUpdates)[1]} {
		data, err := pva.Marshal(m)
		same(t, "error", err, nil)
		got, err := pva.Unmarshal(data)
		same(t, "error", err, nil)
		clear(data)
		testutil.SameMessages(t, []*model.Message{got}, []*model.Message{m})
	}
}
