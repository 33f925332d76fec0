package yamlview_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestLogsRoundTrip(t *testing.T) {
	t.Parallel()
	trip := func(t *testing.T, path string) {
		data := testutil.ReadFile(t, path)
		want := testutil.Decode(t, "", data)
		got := testutil.Decode(t, "", testutil.Encode(t, "yaml", want...))
		testutil.SameMessages(t, got, want)
		if filepath.Ext(path) == ".rr2" && filepath.Base(path) != "legacy107.rr2" {
			testutil.SameBytes(t, testutil.Encode(t, "v2", got...), data)
		}
	}
	testutil.EachFile(t, "rr/*.rr[24]", "rr/*.rr2", trip)
	testutil.EachFile(t, "", "rr/*.robtap", trip)
}

func TestRoboflexRoundTrip(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "roboflex/*.rflx", "", func(t *testing.T, path string) {
		data := testutil.ReadFile(t, path)
		testutil.SameBytes(t, testutil.Through(t, data, "flex", "yaml", "flex"), testutil.Through(t, data, "flex", "flex"))
	})
}

func TestRandomTrees(t *testing.T) {
	t.Parallel()
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: "yaml"})
}

// awkward holds the text and the numbers that YAML programs are known to change.
func awkward() *model.Message {
	var elements []model.Element
	for _, s := range []string{
		"yes", "No", "y", "ON", "~", "null", "1:30", "010", "0o7", "1e3", "1_0", ".inf", "NaN", "<<", "=", "2020-03-09",
		"\t\n", "\nx", "  a\nb\n", "a ", "a #b", "a, b", "[a]", "*a", "&a", "!a", "%a", "? a", "---", "...", "\n...\n",
		"\x00", "\x1b[2J", "\x7f", "\u0085", "\u009b", "\u00a0", "a\u2028b", "\u202e", "\u2066", "\ufeff", "\uffff",
		"\ufffd", "\U000e0001", "\xff", "\xed\xa0\x80", `\`, "é", strings.Repeat("long words ", 30),
	} {
		elements = append(elements, model.String(s, s))
	}
	random, bits := rand.NewChaCha8([32]byte{}), make([]byte, 800)
	_, _ = random.Read(bits)
	return model.NewMessage(0, "on", "off", append(elements,
		model.Numbers("double", math.Copysign(0, -1), 5e-324, 1e-4, 1e-5, 1e15, 1e22, -1e100, 1<<53+2, math.Inf(-1), math.NaN()),
		model.Numbers[float32]("single", 7.038531e-26, 1e-45, 16777216, 1e15, math.MaxFloat32),
		model.Numbers[int64]("int64", 1<<53, 1<<53+1, -1<<53-1, math.MinInt64),
		model.Numbers[uint64]("uint64", 1<<53, 1<<53+1, math.MaxUint64),
		model.Element{Name: "any double", Type: model.TypeDouble, Data: bits},
		model.Element{Name: "any single", Type: model.TypeCSingle, Data: bits},
		model.Element{Name: "bytes", Type: model.TypeUint8, Data: bits},
		model.Element{Name: "bools", Type: model.TypeBool, Data: []byte{0, 1, 2, 255}},
		model.Void("void"), model.Numbers[int8]("void"), model.List("void"))...)
}

func TestSavedAgainByPyYAML(t *testing.T) {
	t.Parallel()
	python := testutil.Python(t, "yaml")
	want := testutil.Decode(t, "", testutil.Corpus(t, "rr/state.rr2"))
	want = append(want[:3], awkward())
	want = append(want, testutil.Decode(t, "", testutil.Corpus(t, "rr/types.rr2"))...)
	want = append(want, testutil.Decode(t, "", testutil.Corpus(t, "rr/v4only.rr4"))...)
	out := testutil.Run(t, testutil.Encode(t, "yaml", want...), python, "testdata/resave.py")
	styles := bytes.Split(bytes.TrimSuffix(out, []byte{0}), []byte{0})
	if len(styles) != 7 {
		t.Fatalf("got %d styles, want 7", len(styles))
	}
	for i, saved := range styles {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			got, warnings, err := read(string(saved), model.Limits{})
			if err != nil || len(warnings) > 0 {
				t.Fatalf("error %v, warnings %q", err, warnings)
			}
			testutil.SameMessages(t, got, want)
			testutil.SameMessages(t, testutil.Decode(t, "", saved), want)
		})
	}
}

func TestPyYAMLFindsOrdinaryValues(t *testing.T) {
	t.Parallel()
	m := model.NewMessage(model.EventReq, "no", "1:30", model.Numbers("a", 1e22, 3, 1e-7), model.Numbers("b", true),
		model.Numbers[int16]("010", -7), model.Void("~"))
	out := testutil.Run(t, testutil.Encode(t, "yaml", m), testutil.Python(t, "yaml"),
		"-c", "import sys, yaml; print(yaml.safe_load(sys.stdin), end='')")
	testutil.SameBytes(t, out, []byte(`{'rrconv': 1, 'entries': [{'type': 'EventReq', 'path': 'no', 'member': '1:30', `+
		`'elements': [{'name': 'a', 'double': [1e+22, 3.0, 1e-07]}, {'name': 'b', 'bool': True}, `+
		`{'name': '010', 'int16': -7}, {'name': '~', 'void': None}]}]}`))
}

func TestOutputIsPrintable(t *testing.T) {
	t.Parallel()
	for _, r := range string(testutil.Encode(t, "yaml", awkward())) {
		if r != '\n' && !strconv.IsPrint(r) {
			t.Errorf("%U is in the output", r)
		}
	}
}

func TestEveryHalfFloatRoundTrips(t *testing.T) {
	t.Parallel()
	e := model.Element{Name: "all", Type: model.TypeSingle}
	for bits := range 1 << 16 {
		e.Data = numeric.AppendUint(e.Data, uint64(numeric.WidenHalf(uint16(bits))), 4)
	}
	want := []*model.Message{model.NewMessage(model.EventReq, "", "", e)}
	testutil.SameMessages(t, testutil.Decode(t, "yaml", testutil.Encode(t, "yaml", want...)), want)
}

func TestRenamingChangesJustThat(t *testing.T) {
	t.Parallel()
	data := testutil.Corpus(t, "rr/state.rr2")
	edited := bytes.Replace(testutil.Through(t, data, "v2", "yaml"), []byte("name: seqno"), []byte("name: count"), 1)
	testutil.SameBytes(t, testutil.Through(t, edited, "yaml", "v2"), bytes.Replace(data, []byte("seqno"), []byte("count"), 1))
}

func FuzzDecode(f *testing.F) {
	f.Add(testutil.Encode(f, "yaml", everyKey()))
	f.Add(testutil.Encode(f, "yaml", testutil.Decode(f, "", testutil.Corpus(f, "rr/state.rr2"))[0]))
	for _, text := range syntaxVariants() {
		f.Add([]byte(text))
	}
	for _, c := range refusals {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		testutil.CheckFirstLaw(t, "yaml", data)
		checkSameByteByByte(t, string(data))
	})
}
