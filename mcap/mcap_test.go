package mcap_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/mcap"
	"github.com/rrconv/rrconv/model"
)

func TestEveryLayoutMatchesFoxglove(t *testing.T) {
	t.Parallel()
	sent := decodeLines[row](t, testutil.ReadFile(t, "testdata/sent.jsonl"))
	for _, layout := range layouts {
		data := sample(t, layout)
		sameRows(t, rowsOf(t, data), sent)
		dripped := readWith(iotest.OneByteReader(bytes.NewReader(data)), rrconv.ReadOptions{}, false)
		testutil.SameMessages(t, dripped.messages, mustRead(t, data))
		if dripped.err != nil || len(dripped.notices) != 1 || !strings.Contains(dripped.notices[0], "left out 1 attachment and 1 metadata record") {
			t.Errorf("%s: %v, %q", layout, dripped.err, dripped.notices)
		}
	}
}

func TestMessageTypesAndHeader(t *testing.T) {
	t.Parallel()
	messages := mustRead(t, sample(t, "plain"))
	var got []string
	for _, m := range messages[4:8] {
		for _, e := range m.Entries[0].Elements {
			got = append(got, fmt.Sprint(e.Type, e.TypeName))
		}
	}
	const expected = "structstd_msgs/Header bool uint8 uint8 double string int16 double uint8 uint64 list list structlab/Nothing single " +
		"structstd_msgs/Header int8 uint8 structduration single list list " +
		"int32 int64 uint32 int32 string uint8 single int32 list structlab.Reading.Tip bool " +
		"string int64 list double structobject"
	if strings.Join(got, " ") != expected {
		t.Errorf("got %s", got)
	}
	if e := messages[2].Entries[0]; e.Type != model.EventReq || e.Path != "a/b" || e.Member != "reading" || messages[0].Find("few").IsScalar() {
		t.Errorf("got %+v", e)
	}
	second := bytes.Split(convert(t, sample(t, "plain"), to("jsonl")), []byte("\n"))[1]
	if !bytes.Contains(second, []byte(`"publish_time":"2023-11-14T22:13:20.249999001Z","sequence":1,"schema":"lab/Old"`)) {
		t.Errorf("got %s", second)
	}
}

func TestEveryExactFormatKeepsEveryMessage(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, data []byte) {
		v4 := convert(t, data, to("v4"))
		for _, format := range []string{"v4", "v2", "flex", "yaml", "pva", "tangence"} {
			testutil.SameMessages(t, testutil.Decode(t, format, convert(t, v4, to(format))), mustRead(t, data))
		}
	}
	check(t, sample(t, "zstd"))
	testutil.EachFile(t, "", "ros2/*.mcap", func(t *testing.T, path string) { check(t, testutil.ReadFile(t, path)) })
}

func TestExportedFileRoundTrip(t *testing.T) {
	t.Parallel()
	log := testutil.Corpus(t, "rr/state.rr2")
	sent, got := testutil.Decode(t, "v2", log), mustRead(t, convert(t, log, to("mcap")))
	got = slices.DeleteFunc(got, func(m *model.Message) bool { return m.Entries[0].Member != sent[0].Entries[0].Member })
	compared := 0
	for i, m := range sent {
		when, _ := m.Time()
		if again, _ := got[i].Time(); !again.Equal(when) {
			t.Fatalf("message %d is at %v, not %v", i, again, when)
		}
		for path, e := range m.Walk() {
			// The others are spread over columns of other names.
			if again := got[i].Find(path); again != nil && e.Type.IsNumeric() {
				expected, _ := model.Values[float64](e)
				if values, err := model.Values[float64](again); err != nil || !slices.Equal(values, expected) {
					t.Fatalf("%s is %v, not %v: %v", path, values, expected, err)
				}
				compared++
			}
		}
	}
	if compared < 8*len(sent) {
		t.Errorf("only %d values were found again", compared)
	}
}

func TestUnknownRecordsAndFieldsAreSkipped(t *testing.T) {
	t.Parallel()
	private, future := record(0x80, []byte("anything")), record(0x42)
	longer := record(4, uint16(1), uint16(0), "/t", "json", "", []byte{1, 0xff, 0xff})
	data := file(private, future, longer, message(1, 1, []byte("1")), future, chunk(private, message(1, 2, []byte("2")), future), private)
	if out := read(data); len(out.messages) != 2 || out.err != nil || out.notices != nil {
		t.Errorf("got %+v", out)
	}
}

func TestReadConcatenatedFiles(t *testing.T) {
	t.Parallel()
	first, second := sample(t, "zstd"), file(channel(1, "/other", "json", "", ""), message(1, 1, []byte("1")))
	testutil.SameMessages(t, mustRead(t, slices.Concat(first, second, first)), slices.Concat(mustRead(t, first), mustRead(t, second), mustRead(t, first)))
}

func TestUndecodablePayloadIsKeptAsBytes(t *testing.T) {
	t.Parallel()
	one := pack(uint32(0x100), int32(5))
	out := read(file(
		channel(1, "/idl", "cdr", "ros2idl", "module m {};"), channel(2, "/loop", "cdr", "ros2msg", "T[] more"),
		channel(3, "/n\x1b", "cdr", "ros2msg", "int32 n"), channel(4, "/flat", "flatbuffer", "flatbuffer", ""),
		message(1, 0, one), message(1, 0, one), message(2, 0, one), message(3, 0, one[:6]), message(3, 0, one[:7]), message(4, 0, one), message(3, 0, one)))
	for i, expected := range []string{`"ros2idl"`, "refers to itself", `topic /n\x1b does not fit its schema: at n, it ends too soon`, `"flatbuffer"`} {
		if len(out.notices) != 4 || !strings.Contains(out.notices[i], expected) {
			t.Fatalf("no %s in %q", expected, out.notices)
		}
	}
	if out.err != nil || !bytes.Equal(out.messages[3].Find("undecoded_payload").Data, one[:6]) || out.messages[6].Find("n").Data[0] != 5 {
		t.Errorf("got %+v", out)
	}
}

func TestWarningsAreReportedOnceForSelectedTopics(t *testing.T) {
	t.Parallel()
	part := func(payload []byte) []byte {
		return file(channel(1, "/a", "json", "", ""), channel(2, "/b", "other", "", ""), message(1, 0, payload), message(2, 0, nil))
	}
	o := rrconv.ReadOptions{Filter: &rrconv.Filter{Topics: []string{"a"}}}
	out := readWith(bytes.NewReader(slices.Concat(part([]byte("x")), part([]byte("[x")))), o, false)
	if len(out.notices) != 1 || !strings.Contains(out.notices[0], "topic /a") {
		t.Errorf("got %q, expected one warning about /a", out.notices)
	}
}

func TestIncompleteSchemaUsesTypesOfOtherSchemas(t *testing.T) {
	t.Parallel()
	define := func(id uint16, field string) []byte {
		return channel(id, "/native", "ros1", "ros1msg", "Point p\n===\nMSG: lab/Point\n"+field)
	}
	bridged, value := channel(1, "/bridged", "ros1", "ros1msg", "Point p"), message(1, 0, []byte{7})
	for name, c := range map[string]struct {
		records   [][]byte
		isDecoded bool
	}{
		"earlier":     {[][]byte{define(2, "int8 x"), define(3, "int8  x # comment"), bridged, value}, true},
		"later":       {[][]byte{bridged, value, define(2, "int8 x"), value}, true},
		"conflicting": {[][]byte{define(2, "int8 x"), define(3, "uint8 y"), bridged, value}, false},
	} {
		messages := mustRead(t, file(c.records...))
		if last := messages[len(messages)-1]; (last.Find("p.x") != nil) != c.isDecoded {
			t.Errorf("%s: got %v", name, last)
		}
	}
}

func TestDDSRecorderFileIsDecoded(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "", "bags/dds-ros2-talker.mcap", func(t *testing.T, path string) {
		if out := read(testutil.ReadFile(t, path)); out.err != nil || len(out.messages) != 35 || len(out.notices) != 1 {
			t.Errorf("got %d messages, notices %q and error %v", len(out.messages), out.notices, out.err)
		}
	})
}

func TestPerMessageCompression(t *testing.T) {
	t.Parallel()
	const rawZstd = "\x28\xb5\x2f\xfd\x20\x08\x41\x00\x00"
	got := mustRead(t, file(channel(1, "/n", "cdr", "ros2msg", "int32 n"), message(1, 0, pack([]byte(rawZstd), uint32(0x100), int32(5)))))
	if n, err := model.Value[int32](got[0].Find("n")); n != 5 {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestDecodingAllocatesNothing(t *testing.T) {
	data := sample(t, "unchunked")
	offsets := offsetsOf(data, 5)
	again := data[offsets[12][0]:offsets[31][1]]
	src := io.MultiReader(bytes.NewReader(data[:offsets[31][1]]), bytes.NewReader(bytes.Repeat(again, 200)))
	source, err := mcap.Format().NewSource(src, rrconv.ReadOptions{})
	m := new(model.Message)
	allocations := testing.AllocsPerRun(2, func() {
		for i := 0; i < 1000 && err == nil; i++ {
			_, err = source.Next(m)
		}
	})
	if err != nil || allocations > 5 {
		t.Errorf("a thousand messages take %v allocations: %v", allocations, err)
	}
}

func TestRosbagsWritesEveryType(t *testing.T) {
	t.Parallel()
	for _, encoding := range []string{"cdr", "cdr-big", "ros1"} {
		directory := filepath.Join(t.TempDir(), "bag")
		sent := testutil.Run(t, nil, testutil.Python(t, "rosbags"), "testdata/ros.py", "write", encoding, directory)
		sameRows(t, rowsOf(t, testutil.ReadFile(t, filepath.Join(directory, "bag.mcap"))), decodeLines[row](t, sent))
	}
}

func TestRecordingsMatchRosbags(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "", "ros2/*.mcap", func(t *testing.T, path string) {
		got := rowsOf(t, testutil.ReadFile(t, path))
		if filepath.Base(path) == "only_services.mcap" { // which rosbags cannot open
			if text := fmt.Sprint(got[0].Values, got[1].Values); !strings.Contains(text, "request:[map[a:1 b:3]]") || !strings.Contains(text, "response:[map[sum:4]]") {
				t.Errorf("got %s", text)
			}
			return
		}
		expected := decodeLines[row](t, testutil.Run(t, nil, testutil.Python(t, "rosbags"), "testdata/ros.py", "read", path))
		for _, rows := range [][]row{got, expected} {
			slices.SortStableFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Topic, b.Topic)) })
		}
		sameRows(t, got, expected)
	})
}

func TestFoxgloveStillWritesTheStoredFiles(t *testing.T) {
	t.Parallel()
	directory := t.TempDir()
	testutil.Run(t, nil, "node", testutil.NodeScript(t, "write-mcap.js"), directory, "plain")
	sameRows(t, rowsOf(t, testutil.ReadFile(t, filepath.Join(directory, "plain.mcap"))), decodeLines[row](t, testutil.ReadFile(t, "testdata/sent.jsonl")))
}
