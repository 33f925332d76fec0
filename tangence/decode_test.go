package tangence_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence"
)

const float16 = "rrconv1.tangence: float16\n"

func TestValues(t *testing.T) {
	t.Parallel()
	const v = "value"
	for words, want := range map[string]model.Element{
		"00":                       model.Numbers(v, false),
		"01":                       model.Numbers(v, true),
		"02 fe":                    model.Numbers[uint8](v, 254),
		"03 fe":                    model.Numbers[int8](v, -2),
		"04 0102":                  model.Numbers[uint16](v, 0x102),
		"05 fffe":                  model.Numbers[int16](v, -2),
		"06 01020304":              model.Numbers[uint32](v, 0x1020304),
		"07 fffffffe":              model.Numbers[int32](v, -2),
		"08 ffffffffffffffff":      model.Numbers[uint64](v, math.MaxUint64),
		"09 8000000000000000":      model.Numbers[int64](v, math.MinInt64),
		"10 3e00":                  marked(model.Numbers[float32](v, 1.5), float16),
		"10 0001":                  marked(model.Numbers[float32](v, 0x1p-24), float16),
		"10 7c01":                  marked(model.Numbers(v, math.Float32frombits(0x7f802000)), float16),
		"11 3fc00000":              model.Numbers[float32](v, 1.5),
		"12 7ff0000000000001":      model.Numbers(v, math.Float64frombits(0x7ff0000000000001)),
		"22 fffe":                  model.String(v, "\xff\xfe"),
		"80":                       model.Void(v),
		"84 00000000":              object(v, 0),
		"40":                       model.List(v),
		"41 0207":                  model.Array(v, []uint8{7}),
		"43 01 00 01":              model.Numbers(v, true, false, true),
		"42 050001 05ffff":         model.Numbers[int16](v, 1, -1),
		"41 103e00":                marked(model.Numbers[float32](v, 1.5), float16+"rrconv1.array\n"),
		"42 0201 0301":             model.List(v, model.Numbers[uint8]("", 1), model.Numbers[int8]("", 1)),
		"42 103e00 113fc00000":     model.List(v, marked(model.Numbers[float32]("", 1.5), float16), model.Numbers[float32]("", 1.5)),
		"42 41 0201 41 0202":       model.List(v, model.Array("", []uint8{1}), model.Array("", []uint8{2})),
		"63 'b 80 'a 01 'b 'c":     model.StringMap(v, model.Void("b"), model.Numbers("a", true), model.String("b", "c")),
		"a1 0209 01":               model.Struct(v, "tangence.Undefined9", model.Numbers("0", true)),
		"a1 0203 01":               model.Struct(v, "tangence.Undefined3", model.Numbers("0", true)),
		"a1 0203 40":               model.Struct(v, "Tangence.Event", model.List("arguments")),
		"61 '_rr 'AAAA":            model.StringMap(v, model.String("_rr", "AAAA")),
		"42 1100000000 1180000000": model.Numbers(v, 0, math.Float32frombits(1<<31)),
	} {
		t.Run(words, func(t *testing.T) {
			got := testutil.Decode(t, format, result(words))
			testutil.SameMessages(t, got, []*model.Message{resultOf(want)})
			testutil.SameBytes(t, writeNative(t, got...), result(words))
		})
	}
}

func TestOverlongLeadersMeanTheSame(t *testing.T) {
	t.Parallel()
	for long, short := range map[string]string{
		"1f02 05": "02 05", "1f01": "01", "1f80000000": "00", "3f80000001 61": "'a", "5f02 1f0205 0206": "42 0205 0206",
		"41 1f10 3e00": "41 103e00", "9f00": "80", "9f04 00000001": "84 00000001", "a0 0600000009": "a0 0209",
	} {
		testutil.SameBytes(t, writeNative(t, testutil.Decode(t, format, result(long))...), result(short))
	}
}

func TestLayouts(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		code        byte
		words, want string
	}{
		{0x01, "0201 'go 80 80", "FunctionCallReq object1 go [arg0 arg1]"},
		{0x02, "0201 'e", "PipeConnectReq object1 e []"},
		{0x03, "0201 'e", "PipeDisconnectReq object1 e []"},
		{0x04, "040100 'e 80", "EventReq object256 e [arg0]"},
		{0x05, "0200 'p", "PropertyGetReq object0 p []"},
		{0x06, "0201 'p 80 80", "PropertySetReq object1 p [value arg0]"},
		{0x07, "0201 'p 01", "WireConnectReq object1 p [initial]"},
		{0x08, "0201 'p", "WireDisconnectReq object1 p []"},
		{0x09, "0201 'p 0201 80", "WirePacket object1 p [change value]"},
		{0x09, "0201 'p 0202 'k 80", "WirePacket object1 p [change key value]"},
		{0x09, "0201 'p 0202 80", "WirePacket object1 p [change value]"},
		{0x09, "0201 'p 0203 'k", "WirePacket object1 p [change key]"},
		{0x09, "0201 'p 0204 80 80", "WirePacket object1 p [change item0 item1]"},
		{0x09, "0201 'p 0205 0201", "WirePacket object1 p [change count]"},
		{0x09, "0201 'p 0206 0201 0201 80", "WirePacket object1 p [change start count item0]"},
		{0x09, "0201 'p 0207 0201 03ff", "WirePacket object1 p [change index delta]"},
		{0x09, "0201 'p 0208 80", "WirePacket object1 p [change arg0]"},
		{0x0a, "0204", "ServicePathReleasedReq object4 MSG_DESTROY []"},
		{0x0b, "0201 'p 03ff", "MemoryRead object1 p [key]"},
		{0x0c, "0201 'p 0201", "MemoryGetParam object1 p [from]"},
		{0x0d, "0201 0201 0202", "GeneratorNextReq  MSG_CUSR_NEXT [cursor direction count]"},
		{0x0e, "0201", "GeneratorNextReq  MSG_CUSR_DESTROY [cursor]"},
		{0x40, "'me", "ConnectClient  MSG_GETROOT [identity]"},
		{0x41, "", "GetServiceDesc  MSG_GETREGISTRY []"},
		{0x7f, "0200 0204 0203", "StreamOp  MSG_INIT [major max_minor min_minor]"},
		{0x80, "", "FunctionCallRes  MSG_OK []"},
		{0x81, "'no", "FunctionCallRes  MSG_ERROR [message] RemoteError"},
		{0x82, "80 80", "FunctionCallRes  MSG_RESULT [value arg0]"},
		{0x83, "", "PipeConnectRet  MSG_SUBSCRIBED []"},
		{0x84, "", "WireConnectRet  MSG_WATCHING []"},
		{0x85, "0201 0200 03ff", "MemoryGetParamRet  MSG_WATCHING_CUSR [cursor first last]"},
		{0x86, "0200 80", "GeneratorNextRes  MSG_CUSR_RESULT [index item0]"},
		{0xff, "0200 0204", "StreamOpRet  MSG_INITED [major minor]"},
		{0x01, "0700000001 'go", "FunctionCallReq object1 go [] rrconv1.tangence: id=int32"},
		{0x01, "0201 'MSG_CALL", "FunctionCallReq object1 MSG_CALL []"},
		{0x01, "", "FunctionCallReq  MSG_CALL []"},
		{0x09, "0201 0201", "WirePacket  MSG_UPDATE [arg0 arg1]"},
		{0x0a, "03ff", "ServicePathReleasedReq  MSG_DESTROY [arg0]"},
		{0x04, "0672720000 'message 103e00", "EventReq object1920073728 message [arg0]"},
	} {
		data := frame(c.code, c.words)
		m := testutil.Decode(t, format, data)[0]
		e, names := m.Entries[0], []string{}
		for _, element := range e.Elements {
			names = append(names, element.Name)
		}
		got := fmt.Sprintf("%v %s %s %v %s%s", e.Type, e.Path, e.Member, names, strings.TrimPrefix(e.Error.String(), "None"), e.Metadata)
		if strings.TrimSpace(got) != c.want {
			t.Errorf("%x gives %s, want %s", data, got, c.want)
		}
		testutil.SameBytes(t, writeNative(t, m), data)
	}
}

func TestItemsAreListedAfterTheArguments(t *testing.T) {
	t.Parallel()
	texts := func(name, text string) model.Element { return model.List(name, model.String("", text)) }
	data := result("e3 'S 0205 41 'ship 41 'obj  a1 0205" +
		" e2 'Tug 0201 a4 0201 60 60 61 'n a3 0204 0201 'u8 01 40 41 'n  e1 0202 0201 41 0209  84 00000002")
	property := model.Struct("n", "Tangence.Property",
		model.Numbers[uint8]("dimension", 1), model.String("type", "u8"), model.Numbers("smashed", true))
	want := resultOf(model.Struct("value", "S", object("ship", 2)), model.List("definitions",
		model.Struct("", "tangence.Struct", model.String("struct", "S"), model.Numbers[uint8]("id", 5),
			texts("fields", "ship"), texts("types", "obj")),
		model.Struct("", "tangence.Class", model.String("class", "Tug"), model.Numbers[uint8]("id", 1),
			model.Struct("members", "Tangence.Class", model.StringMap("methods"), model.StringMap("events"),
				model.StringMap("properties", property), model.List("superclasses")), texts("smash_keys", "n")),
		model.Struct("", "tangence.Construct", model.Numbers[uint8]("object", 2), model.String("class", "Tug"),
			model.StringMap("smashed", model.Numbers[uint8]("n", 9)))))
	testutil.SameMessages(t, testutil.Decode(t, format, data), []*model.Message{want})
	testutil.SameBytes(t, writeNative(t, want), data)
}

func TestUnusualItemsRoundTrip(t *testing.T) {
	t.Parallel()
	const s = " e3 'S 0205 41 'a 41 'any "
	for name, data := range map[string][]byte{
		"never used":              result(s + "80"),
		"before a key":            result("61" + s + "'k a1 0205 80"),
		"before the head":         frame(0x01, s+"0201 'go"),
		"in a missing head":       frame(0x01, s+"a1 0205 80"),
		"between like numbers":    result("42 0201" + s + "0202"),
		"before a record's id":    result("a1" + s + "0205 80"),
		"inside another":          result("e3 'T" + s + "0206 40 40 a0 0206"),
		"an id used again":        result(s + "a1 0205 80 e3 'T 0205 40 40 a0 0205"),
		"an unknown class":        result("e1 0201 0207 42 0201 0202 84 00000001"),
		"a struct named as ours":  result("e3 'tangence.Object 0205 41 'object 41 'u32 a1 0205 0600000001"),
		"a count that is not its": result(s + "a0 0205"),
	} {
		t.Run(name, func(t *testing.T) { writeNative(t, testutil.Decode(t, format, data)...) })
	}
}

func TestDecodeErrors(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		data       []byte
		offset     int64
		path, text string
	}{
		{frame(0x10, ""), 0, "", "not a Tangence message code"},
		{result("c0"), 5, "entries[0]/value", "not a known type"},
		{result("80 61 'k 0a"), 9, "entries[0]/arg0/k", "not a number subtype"},
		{result("1f20"), 5, "entries[0]/value", "not a number subtype"},
		{result("06 0000"), 6, "entries[0]/value", "only 2 left"},
		{result("3f ffffffff"), 10, "entries[0]/value", "only 0 left"},
		{result("3f 80"), 7, "entries[0]/value", "payload ends"},
		{result("5f ffffffff 80"), 10, "entries[0]/value", "cannot fit"},
		{result("61 0201 80"), 6, "entries[0]/value", "key is not a string"},
		{result("82 0001"), 6, "entries[0]/value", "4 bytes, not 2"},
		{result("a0 03ff"), 6, "entries[0]/value", "not a non-negative integer"},
		{result("e4 80"), 5, "entries[0]/value", "not a known item"},
		{result("e3 'S 0205 40 40"), 12, "entries[0]/value", "payload ends"},
		{result("e3 'S 0205 41 80 40 80"), 10, "entries[0]/value", "not a list of strings"},
		{result("e1 0201 0201 80 80"), 10, "entries[0]/value", "not a list"},
	} {
		_, err := tangence.Unmarshal(c.data)
		located, ok := errors.AsType[*model.DecodeError](err)
		if !ok || located.Offset != c.offset || located.Path != c.path || !strings.Contains(err.Error(), c.text) {
			t.Errorf("%x gives %v, want %q at byte %d of %s", c.data, err, c.text, c.offset, c.path)
		}
	}
}

func TestAFailedFrameDefinesNothing(t *testing.T) {
	t.Parallel()
	d, m := tangence.NewDecoder(tangence.Options{}), new(model.Message)
	if d.Decode(result("e3 'S 0205 40 40 c0"), m) == nil {
		t.Fatal("type 6 is accepted")
	}
	if err := d.Decode(result("a0 0205"), m); err != nil || m.Find("value").TypeName != "tangence.Undefined5" {
		t.Errorf("got %v, %v", m, err)
	}
}

func TestTruncatedStreams(t *testing.T) {
	t.Parallel()
	data := testutil.Corpus(t, "tangence/objects.server.tng")
	complete := testutil.Decode(t, format, data)
	count, next := 0, 0
	for cut := range data {
		got, err := testutil.Read(data[:cut], rrconv.ReadOptions{Format: format})
		if between := cut == next; between != (err == nil) || !between && !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Fatalf("cut at %d: %v", cut, err)
		}
		if cut == next {
			count, next = count+1, next+5+int(data[cut+3])<<8+int(data[cut+4])
		}
		testutil.SameMessages(t, got, complete[:count-1])
	}
	got, err := testutil.Read(slices.Concat(data, bytes.Repeat([]byte{0}, 100)), rrconv.ReadOptions{Format: format})
	if damage, ok := errors.AsType[*rrconv.DamageError](err); !ok || damage.Kind != rrconv.DamageZeros {
		t.Errorf("a zero tail gives %v", err)
	}
	testutil.SameMessages(t, got, complete)
}
