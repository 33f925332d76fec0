package flex_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/flex"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// google runs a job of the script that wraps Google's own reader and writer.
func google(t *testing.T, job string, input []byte) []byte {
	t.Helper()
	return testutil.Run(t, input, testutil.Python(t, "flatbuffers.flexbuffers"), "testdata/outside.py", job)
}

func wantLines(t *testing.T, dump []byte, lines ...string) {
	t.Helper()
	for _, line := range lines {
		if !bytes.Contains(dump, []byte(line+"\n")) {
			t.Errorf("Google's reader does not find %s", line)
		}
	}
}

func TestGoogleFindsOrdinaryValuesInState(t *testing.T) {
	t.Parallel()
	log := testutil.Corpus(t, "rr/state.rr2")
	second := testutil.Decode(t, "v2", log)[1]
	wantLines(t, google(t, "dump", testutil.Through(t, log, "v2", "flex")),
		"1/packet/joint_position MAP 3",
		fmt.Sprintf("1/packet/joint_position/data BLOB %x", second.Find("packet/joint_position").Data),
		"1/packet/joint_position/dtype INT 11",
		"1/packet/joint_position/shape VECTOR_UINT 1",
		"1/packet/joint_position/shape/0 UINT 7",
		"1/packet/seqno UINT 1",
		fmt.Sprintf("1/_meta/0 FLOAT %x", math.Float64bits(1583762400.004)),
		"1/_meta/1 UINT 1",
		fmt.Sprintf("1/_meta/3 STRING %x%048d", "lab_node", 0),
		fmt.Sprintf("1/_meta/5 STRING %x", "robot_state"))
}

func TestGoogleFindsAMatrixByRows(t *testing.T) {
	t.Parallel()
	rows, _ := binary.Append(nil, binary.LittleEndian, []float64{11, 12, 13, 21, 22, 23})
	wantLines(t, google(t, "dump", testutil.Through(t, testutil.Corpus(t, "rr/types.rr2"), "v2", "flex")),
		fmt.Sprintf("/m2x3/data BLOB %x", rows), "/m2x3/shape/0 UINT 2", "/m2x3/shape/1 UINT 3")
}

func TestGoogleReadsAllThatWeWrite(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, messages []*model.Message) {
		dump := google(t, "dump", testutil.Encode(t, "flex", messages...))
		if roots := regexp.MustCompile(`(?m)^\d+ MAP`).FindAll(dump, -1); len(roots) != len(messages) {
			t.Errorf("it read %d of %d messages", len(roots), len(messages))
		}
	}
	testutil.EachFile(t, "rr/*.rr2", "rr/server.rr2", func(t *testing.T, path string) {
		check(t, testutil.Decode(t, "", testutil.ReadFile(t, path)))
	})
	var random []*model.Message
	for seed := range 400 {
		random = append(random, testutil.Message().Example(seed))
	}
	check(t, random)
}

func TestGoogleReadsSameValuesAfterV2RoundTrip(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, log []byte) {
		testutil.SameBytes(t, google(t, "dump", testutil.Through(t, log, "flex", "v2", "flex")), google(t, "dump", log))
	}
	testutil.EachFile(t, "roboflex/*.rflx", "", func(t *testing.T, path string) { check(t, testutil.ReadFile(t, path)) })
	check(t, google(t, "random", nil))
}

var plainName = regexp.MustCompile(`^\w+$`)

// leaves lists the numbers, texts and nulls in e as the script does, without their types.
func leaves(path string, e *model.Element) (lines []string) {
	for i := range e.Children {
		name := e.Children[i].Name
		if !plainName.MatchString(name) {
			name = fmt.Sprintf("0x%x", name)
		}
		lines = append(lines, leaves(path+"/"+name, &e.Children[i])...)
	}
	switch {
	case e.Type == model.TypeVoid:
		return []string{path + " 0"}
	case e.Type == model.TypeString || e.Type == model.TypeUint8:
		return []string{fmt.Sprintf("%s %x", path, e.Data)}
	case e.Type.IsContainer():
		return lines
	}
	for value := range slices.Chunk(e.Data, e.Type.Size()) {
		bits, pos := binary.LittleEndian.Uint64(append(bytes.Clone(value), 0, 0, 0, 0, 0, 0, 0)), path
		if !e.IsScalar() {
			pos += fmt.Sprint("/", len(lines))
		}
		switch e.Type {
		case model.TypeDouble:
			lines = append(lines, fmt.Sprintf("%s %016x", pos, bits))
		case model.TypeInt64:
			lines = append(lines, fmt.Sprint(pos, " ", int64(bits)))
		default:
			lines = append(lines, fmt.Sprint(pos, " ", bits))
		}
	}
	return lines
}

func sameAsGoogle(t *testing.T, log []byte) {
	t.Helper()
	var got, want []string
	for i, m := range testutil.Decode(t, "flex", log) {
		got = append(got, leaves(fmt.Sprint(i), &model.Element{Type: model.TypeStringMap, Children: m.Entries[0].Elements})...)
	}
	for line := range strings.Lines(string(google(t, "dump", log))) {
		if words := strings.Split(strings.TrimSuffix(line, "\n"), " "); words[1] != "MAP" && !strings.HasPrefix(words[1], "VECTOR") {
			want = append(want, words[0]+" "+words[2])
		}
	}
	if len(want) < 10 {
		t.Fatalf("Google's reader found only %q", want)
	}
	testutil.SameBytes(t, []byte(strings.Join(got, "\n")), []byte(strings.Join(want, "\n")))
}

func TestWeReadWhatGoogleWrites(t *testing.T) {
	t.Parallel()
	sameAsGoogle(t, google(t, "random", nil))
}

func TestWeReadGooglesCrossLanguageBuffer(t *testing.T) {
	t.Parallel()
	sameAsGoogle(t, bare(testutil.ReadFile(t, testutil.OutsidePath(t, "flexbuffers/gold_flexbuffer_example.bin"))))
}

func TestExternalEditsArePreserved(t *testing.T) {
	t.Parallel()
	log := testutil.Corpus(t, "rr/camera.rr2")
	converted := testutil.Through(t, log, "v2", "flex")
	var warnings []string
	got, err := testutil.Read(google(t, "edit", converted), rrconv.ReadOptions{Notify: notice.ToText(func(s string) { warnings = append(warnings, s) })})
	if err != nil {
		t.Fatal(err)
	}
	want := testutil.Decode(t, "v2", log)
	for _, m := range want {
		packet := m.Entries[0].Elements[0].Child("packet")
		pixels := packet.Child("data").Data
		if n := bytes.Count(converted, pixels); n != 1 {
			t.Errorf("the pixels are stored %d times", n)
		}
		for i := range pixels {
			pixels[i] = 255 - pixels[i]
		}
		info := packet.Child("image_info")
		info.Children = slices.DeleteFunc(info.Children, func(e model.Element) bool { return e.Name == "step" })
		packet.Children = append(packet.Children, model.String("note", "inverted"))
	}
	testutil.SameMessages(t, got, want)
	if all := strings.Join(warnings, "\n"); !strings.Contains(all, "packet/note was added") || !strings.Contains(all, "image_info/step was removed") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestDetect(t *testing.T) {
	t.Parallel()
	for data, want := range map[string]bool{"RFLX": true, "\x98\x00\x00\x00RFLX": true, "RFL": false, "RRAC\x00\x00\x00\x00": false, "": false} {
		if flex.Detect([]byte(data)) != want {
			t.Errorf("Detect(%q) is %v", data, !want)
		}
	}
}

func TestBoolsRewrittenAsIntsAreRestored(t *testing.T) {
	t.Parallel()
	m := event(model.Numbers("yes", true), model.Numbers("no", false), model.Numbers("both", true, false))
	got, err := testutil.Read(google(t, "relay", testutil.Encode(t, "flex", m)), rrconv.ReadOptions{Notify: notice.ToText(func(s string) { t.Error(s) })})
	if err != nil {
		t.Fatal(err)
	}
	testutil.SameMessages(t, got, []*model.Message{m})
}

func TestDuplicateKeysRoundTrip(t *testing.T) {
	t.Parallel()
	log := google(t, "repeat", nil)
	back := testutil.Through(t, log, "flex", "v2", "flex")
	if bytes.Contains(back, []byte("_rr")) || bytes.Contains(back, []byte("~2")) {
		t.Errorf("got %q", back)
	}
	edited := testutil.Decode(t, "flex", log)
	testutil.SameMessages(t, testutil.Decode(t, "flex", back), edited)
	edited[0].ID = 1
	testutil.SameMessages(t, testutil.Decode(t, "flex", testutil.Encode(t, "flex", edited...)), edited)
}

// The verifier of Google's C++ library counts each map that shares its keys as a level of nesting.
func TestNoMapsShareAVectorOfKeys(t *testing.T) {
	t.Parallel()
	pods := slices.Repeat([]model.Element{model.Pod(model.Numbers("x", 1.5))}, 70)
	got := google(t, "shared", testutil.Encode(t, "flex", event(model.PodArray("pods", "lab.P", pods...))))
	testutil.SameBytes(t, bytes.TrimSpace(got), []byte("0 of 71"))
}
