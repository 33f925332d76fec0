package flex_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"pgregory.net/rapid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/flex"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func recorded(t *testing.T, file, member string, o rrconv.ReadOptions) *model.Message {
	t.Helper()
	messages, err := testutil.Read(testutil.Corpus(t, "roboflex/"+file), o)
	pos := slices.IndexFunc(messages, func(m *model.Message) bool { return m.Entries[0].Member == member })
	if err != nil || pos < 0 {
		t.Fatalf("no message %s: %v", member, err)
	}
	return messages[pos]
}

// seen returns what a program that ignores the carried data finds in m.
func seen(t *testing.T, m *model.Message, o flex.Options) *model.Message {
	t.Helper()
	o.Plain = true
	data, err := flex.NewEncoder(o).Append(nil, m)
	if err != nil {
		t.Fatal(err)
	}
	return testutil.Decode(t, "flex", data)[0]
}

func event(elements ...model.Element) *model.Message {
	return model.NewMessage(model.EventReq, "lab", "test", elements...)
}

func TestACubeKeepsItsIndexes(t *testing.T) {
	t.Parallel()
	cube := recorded(t, "cpp.rflx", "cube", rrconv.ReadOptions{}).Find("t")
	for n := range 24 {
		i, j, k := n/12, n/4%3, n%4
		if got, err := model.At[int16](cube, i, j, k); err != nil || int(got) != 100*i+10*j+k || cube.Type != model.TypeMultiDim {
			t.Errorf("(%d, %d, %d) of a %v is %d: %v", i, j, k, cube.Type, got, err)
		}
	}
}

func TestEigenTensorsNeedColumnMajor(t *testing.T) {
	t.Parallel()
	got := recorded(t, "cpp.rflx", "eigen_column_major", rrconv.ReadOptions{Settings: rrconv.Settings{"column-major": {"true"}}}).Find("t")
	if want := model.Matrix("t", []float64{11, 12, 13}, []float64{21, 22, 23}); !got.Equal(&want) {
		t.Errorf("got %v", got)
	}
}

func TestMetaBecomesTheHeader(t *testing.T) {
	t.Parallel()
	want := model.NewMessage(model.EventReq, "core", "tick")
	want.Sender, want.SenderName = uuid.MustParse("01234567-89ab-4cde-8f00-112233445566"), "bench_rig"
	want.Metadata = model.Metadata("timestamp: 2023-11-14T22:13:20.1234567\nrrconv1.counter: 0\n")
	unsent := recorded(t, "python.rflx", "values", rrconv.ReadOptions{})
	testutil.SameMessages(t, []*model.Message{recorded(t, "cpp.rflx", "tick", rrconv.ReadOptions{})}, []*model.Message{want})
	if counter, _ := unsent.Metadata.Get("rrconv1.counter"); counter != "-1" || unsent.SenderName != "" {
		t.Errorf("an unsent message from Python has the counter %s and the sender %q", counter, unsent.SenderName)
	}
}

func TestHalvesWidenToSingles(t *testing.T) {
	t.Parallel()
	got, err := model.Values[float32](recorded(t, "python.rflx", "dtypes", rrconv.ReadOptions{}).Find("f16_edges"))
	if want := []float32{0x1p-24, 65504, 0, float32(math.Inf(1))}; err != nil || !slices.Equal(got[:4], want) || got[4] == got[4] {
		t.Errorf("got %v: %v", got, err)
	}
}

func TestCounterGapIsPreserved(t *testing.T) {
	t.Parallel()
	messages := testutil.Decode(t, "v2", testutil.Through(t, testutil.Corpus(t, "roboflex/cpp.rflx"), "flex", "v2"))
	back := testutil.Decode(t, "flex", testutil.Encode(t, "flex", messages[4:]...))
	if counter, _ := back[0].Metadata.Get("rrconv1.counter"); counter != "4" {
		t.Errorf("the counter is %s", counter)
	}
}

// metaAt returns the offset of the time in the one message in data, given that time.
func metaAt(t *testing.T, data []byte, seconds float64) int {
	t.Helper()
	pos := bytes.Index(data, binary.LittleEndian.AppendUint64([]byte{6, 0, 0, 0, 0, 0, 0, 0}, math.Float64bits(seconds)))
	if pos < 0 {
		t.Fatalf("no vector of six 8-byte slots starts with %v", seconds)
	}
	return pos + 8
}

func TestMetaItemsHaveOverwritableWidth(t *testing.T) {
	t.Parallel()
	m := event(model.String("same", strings.Repeat("\x00", 32)))
	m.SenderName = "a name that is far longer than the 32 bytes"
	m.Metadata = model.Metadata("first\ntimestamp: 2020-03-09T14:00:00.123456789\nlast\n")
	data := testutil.Encode(t, "flex", m)
	pos := metaAt(t, data, 1583762400.123456789)
	binary.LittleEndian.PutUint64(data[pos:], math.Float64bits(1700000000.25))
	binary.LittleEndian.PutUint64(data[pos+8:], math.MaxUint64-1)
	target := func(slot int) []byte { return data[pos+8*slot-int(binary.LittleEndian.Uint64(data[pos+8*slot:])):] }
	copy(target(2), "\xde\x4c\xab\x89\x67\x45\x23\x01\x66\x55\x44\x33\x22\x11\x00\x8f")
	copy(target(3), "relay"+strings.Repeat("\x00", 27))

	m.Sender, m.SenderName = uuid.MustParse("01234567-89ab-4cde-8f00-112233445566"), "relay"
	m.Metadata = model.Metadata("first\ntimestamp: 2023-11-14T22:13:20.250000\nlast\n")
	testutil.SameMessages(t, testutil.Decode(t, "flex", data), []*model.Message{m})
}

func TestATimeFromThePayloadIsOnlyDerived(t *testing.T) {
	t.Parallel()
	m := event(model.Struct("packettime", "RobotRaconteur.TimeSpec", model.Numbers[int64]("seconds", 1500), model.Numbers[int32]("nanoseconds", 5e8)))
	data := testutil.Encode(t, "flex", m)
	pos := metaAt(t, data, 1500.5)
	for seconds, want := range map[float64]int{1500.5: 0, 99: 1} {
		binary.LittleEndian.PutUint64(data[pos:], math.Float64bits(seconds))
		warnings := 0
		got, err := testutil.Read(data, rrconv.ReadOptions{Notify: notice.ToText(func(string) { warnings++ })})
		testutil.SameMessages(t, got, []*model.Message{m})
		if err != nil || warnings != want {
			t.Errorf("a time of %v gave %d warnings and the error %v", seconds, warnings, err)
		}
	}
}

func TestTimeRoundTrip(t *testing.T) {
	t.Parallel()
	blank, err := flex.NewEncoder(flex.Options{Plain: true}).Append(nil, event())
	if err != nil {
		t.Fatal(err)
	}
	pos := metaAt(t, blank, 0)
	testutil.Check(t, func(t *rapid.T) {
		seconds := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-7e10, 3e11), rapid.Just(math.NaN())).Draw(t, "seconds")
		data := bytes.Clone(blank)
		binary.LittleEndian.PutUint64(data[pos:], math.Float64bits(seconds))
		testutil.SameBytes(t, testutil.Through(t, data, "flex", "v2", "flex"), data)
		if got, ok := testutil.Decode(t, "flex", data)[0].Time(); ok && math.Abs(float64(got.UnixMilli())-1e3*seconds) > 2 {
			t.Fatalf("%v reads as %v", seconds, got.Format(time.RFC3339Nano))
		}
	})
}

func TestEveryTypeHasNativeRepresentation(t *testing.T) {
	t.Parallel()
	pod := func(n int16) model.Element { return model.Pod(model.Numbers("n", n)) }
	item := func(n int64) model.Element { return model.StringMap("", model.Numbers("n", n)) }
	for _, c := range []struct{ from, want model.Element }{
		{model.Numbers[int8]("v", -3), model.Numbers[int64]("v", -3)},
		{model.Numbers[float32]("v", 0.5), model.Numbers("v", 0.5)},
		{model.Numbers[complex64]("v", 1i), model.Array("v", []complex64{1i})},
		{model.Array("v", []int8{4}), model.Array("v", []int8{4})},
		{model.Numbers("v", true, false), model.Numbers("v", true, false)},
		{model.NamedArray[int16]("v", "x.Vec", 1), model.Array("v", []int16{1})},
		{model.MultiDim("v", []uint32{2}, []int8{1, 2}), model.Numbers[int8]("v", 1, 2)},
		{model.Matrix("v", []bool{true}, []bool{false}), model.Matrix("v", []uint8{1}, []uint8{0})},
		{model.NamedMultiDim("v", "x.Vec", []uint32{2}, []int8{1, 2, 3, 4, 5, 6}), model.Matrix("v", []int8{1, 2, 3}, []int8{4, 5, 6})},
		{model.PodArray("v", "x.Pod", pod(1)), model.List("v", item(1))},
		{
			model.PodMultiDim("v", "x.Pod", []uint32{2, 2}, pod(11), pod(21), pod(12), pod(22)),
			model.List("v", model.List("", item(11), item(12)), model.List("", item(21), item(22))),
		},
		{model.Int32Map("v", model.Void("5"), model.Void("-1")), model.StringMap("v", model.Void("-1"), model.Void("5"))},
		{
			model.Struct("v", "x.S", model.Void("a"), model.Void("a"), model.Void("a~2"), model.Void("b\x00")),
			model.StringMap("v", model.Void("a"), model.Void("a~2"), model.Void("a~3"), model.Void("b%00")),
		},
	} {
		if got := seen(t, event(c.from), flex.Options{}).Find("v"); !got.Equal(&c.want) {
			t.Errorf("a %v is seen as\n%v, want\n%v", c.from.Type, *got, c.want)
		}
	}
}

func TestArraysMakesOneNumberATensor(t *testing.T) {
	t.Parallel()
	got := seen(t, event(model.Numbers[int16]("v", 7)), flex.Options{Arrays: true}).Find("v")
	if got.Type != model.TypeInt16 || got.IsScalar() {
		t.Errorf("got %v", got)
	}
}

func TestSeveralEntriesAreAVector(t *testing.T) {
	t.Parallel()
	m := event(model.String("a", "x"))
	m.Entries = append(m.Entries, model.Entry{})
	want := model.List("entries", model.StringMap("", model.String("a", "x")), model.Void(""))
	if got := seen(t, m, flex.Options{}).Find("entries"); !got.Equal(&want) {
		t.Errorf("got %v", got)
	}
}

func TestAmbiguousValuesRoundTrip(t *testing.T) {
	t.Parallel()
	hinted := func(e model.Element, words string) model.Element {
		e.Metadata = e.Metadata.With("rrconv1.flex", words)
		return e
	}
	meta := model.List("_meta", model.Numbers("", 1.5), model.Numbers[uint64]("", 1), hinted(model.Numbers("", make([]byte, 16)...), "blob"),
		model.String("", "node"), model.String("", "module"), model.String("", "name"))
	carried := testutil.Encode(t, "flex", event())
	before, _, _ := bytes.Cut(carried, []byte("rrc\x01"))
	skeleton := carried[len(before):][:before[len(before)-1]]
	for _, header := range []string{"", "rrconv1.counter: 0\n", "rrconv1.flex: no-meta\n"} {
		for _, e := range []model.Element{
			meta,
			hinted(model.Numbers("_rr", skeleton...), "blob"),
			model.List("entries", model.StringMap("", model.Void("a")), model.Void("")),
			model.StringMap("t", hinted(model.Numbers[uint8]("data", 1, 2), "blob"), model.Numbers[int64]("dtype", 4),
				hinted(model.Array("shape", []uint64{2}), "vector")),
		} {
			m := model.NewMessage(model.EventReq, "", "", e)
			m.Metadata = model.Metadata(header)
			testutil.SameMessages(t, testutil.Decode(t, "flex", testutil.Encode(t, "flex", m)), []*model.Message{m})
		}
	}
}

func TestTensorDataIsAligned(t *testing.T) {
	t.Parallel()
	values := model.Numbers("v", 1.25+2.5i, 3)
	for pad := range 16 {
		data := testutil.Encode(t, "flex", event(model.String("a", strings.Repeat("x", pad)), values))
		if pos := bytes.Index(data, values.Data) - bytes.Index(data, []byte("RFLX")); pos%16 != 0 {
			t.Errorf("the data starts at byte %d", pos)
		}
	}
}

func TestPlainReportsDroppedData(t *testing.T) {
	t.Parallel()
	for file, want := range map[string][]string{
		"rr/state.rr2":      {"receivers", "metadata", "entry types", "order", "exact element types", "type names"},
		"roboflex/cpp.rflx": nil,
	} {
		var notices []string
		o := rrconv.WriteOptions{Format: "flex", Plain: true, Notify: notice.ToText(func(s string) { notices = append(notices, s) })}
		data, err := testutil.Write(o, testutil.Decode(t, "", testutil.Corpus(t, file))...)
		if err != nil || bytes.Contains(data, []byte("_rr\x00")) || len(notices) != len(want) {
			t.Fatalf("%s: error %v, notices %q", file, err, notices)
		}
		for _, word := range want {
			if !strings.Contains(strings.Join(notices, "\n"), word) {
				t.Errorf("%q is not in %q", word, notices)
			}
		}
	}
}
