package pva_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva"
)

// expected is a line that EPICS's Java decoder gave.
type expected struct {
	Index   int
	Command string
	IOID    uint32
	Value   any
	Changed []int
}

func parseJSON(t *testing.T, text []byte, into any) {
	t.Helper()
	d := json.NewDecoder(bytes.NewReader(text))
	d.UseNumber()
	if err := d.Decode(into); err != nil {
		t.Fatal(err)
	}
}

// sameNumber compares integers exactly, and other numbers as doubles.
func sameNumber(a, b json.Number) bool {
	x, isInteger := new(big.Int).SetString(a.String(), 10)
	if y, ok := new(big.Int).SetString(b.String(), 10); ok && isInteger {
		return x.Cmp(y) == 0
	}
	f, errF := a.Float64()
	g, errG := b.Float64()
	return errF == nil && errG == nil && f == g
}

// withSinglesWidened returns messages with their floats as the expected files give them.
func withSinglesWidened(messages []*model.Message) (out []*model.Message) {
	for _, m := range messages {
		m = m.Clone()
		for _, e := range everyElement(m.Entries[0].Elements) {
			if e.Type == model.TypeSingle {
				values, _ := model.Values[float64](e)
				e.Type, e.Data = model.TypeDouble, model.Numbers("", values...).Data
			}
		}
		out = append(out, m)
	}
	return out
}

func changedBits(m *model.Message) []int {
	_, text, found := strings.Cut(lineOf(m), "changed=")
	if !found {
		return []int{0}
	}
	text, _, _ = strings.Cut(text, " ")
	var bits []int
	for run := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
		ends := strings.Split(run, "-")
		from, _ := strconv.Atoi(ends[0])
		to, _ := strconv.Atoi(ends[len(ends)-1])
		for ; from <= to; from++ {
			bits = append(bits, from)
		}
	}
	return bits
}

func checkExpected(t *testing.T, path string, messages []*model.Message) {
	t.Helper()
	values, data := valuesOf(t, withSinglesWidened(messages)...), 0
	for line := range bytes.Lines(testutil.ReadFile(t, strings.TrimSuffix(path, ".pva")+".expected.jsonl")) {
		var want expected
		parseJSON(t, line, &want)
		m, member := messages[want.Index], fmt.Sprintf("%s_%d", strings.ToLower(want.Command), want.IOID)
		if m.Entries[0].Path == "client" && want.Command == "PUT" {
			same(t, "member", m.Entries[0].Member, member+"_payload")
			continue
		}
		data++
		same(t, "member", m.Entries[0].Member, member)
		same(t, "request", m.Entries[0].Request, want.IOID)
		var got any
		parseJSON(t, []byte(values[want.Index]), &got)
		if diff := cmp.Diff(want.Value, got, cmp.Comparer(sameNumber)); diff != "" {
			t.Fatalf("message %d (-want +got):\n%s", want.Index+1, diff)
		}
		if want.Changed != nil && !slices.Equal(changedBits(m), want.Changed) {
			t.Errorf("message %d has the changed bits %v, want %v", want.Index+1, changedBits(m), want.Changed)
		}
	}
	same(t, "messages with data", len(slices.DeleteFunc(slices.Clone(messages), hasNoData)), data)
}

func hasNoData(m *model.Message) bool {
	name, _ := strings.CutSuffix(m.Entries[0].Member, fmt.Sprint("_", m.Entries[0].Request))
	return !slices.Contains([]string{"get", "put", "monitor", "rpc"}, name)
}

func TestStreamsHoldTheExpectedValues(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "pva/*.pva", "pva/*.pva", func(t *testing.T, path string) {
		data := testutil.ReadFile(t, path)
		same(t, "detected", pva.Detect(data), true)
		messages := testutil.Decode(t, "", data)
		checkExpected(t, path, messages)
		for i, m := range messages {
			if problems := m.Validate(); problems != nil {
				t.Errorf("message %d: %v", i+1, problems)
			}
		}
	})
}

func TestStreamsRoundTrip(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "pva/*.pva", "pva/*.pva", func(t *testing.T, path string) {
		data := testutil.ReadFile(t, path)
		away := testutil.Through(t, data, "pva", "v4", "flex", "yaml", "v2")
		back := writeNative(t, testutil.Decode(t, "v2", away)...)
		messages := decode(t, back)
		testutil.SameMessages(t, messages, decode(t, data))
		checkExpected(t, path, messages)
		same(t, "frames", len(framesOf(back)), len(messages))
		// Only cache ids and segments may differ, and these streams lose neither.
		name := filepath.Base(path)
		if strings.Contains(name, ".client.") || strings.HasPrefix(name, "nocache") || strings.HasPrefix(name, "pvxs") {
			testutil.SameBytes(t, back, data)
		}
	})
}

func TestUpdatesRoundTripExactly(t *testing.T) {
	t.Parallel()
	updates := func(data []byte) []byte {
		return stream(slices.DeleteFunc(framesOf(data), func(f []byte) bool { return f[3] != monitor || f[12] != 0 })...)
	}
	for _, name := range []string{"alltypes", "bounded", "ntscalar", "table", "wide"} {
		for _, order := range []string{"-le", "-be"} {
			data := testutil.Corpus(t, "pva/"+name+order+".server.pva")
			testutil.SameBytes(t, updates(writeNative(t, decode(t, data)...)), updates(data))
		}
	}
}

func TestTimeStampGivesTheTime(t *testing.T) {
	t.Parallel()
	when, ok := decode(t, testutil.Corpus(t, "pva/nocache-be.server.pva"))[5].Time()
	same(t, "has a time", ok, true)
	same(t, "nanoseconds", when.UnixNano(), 1700000001_542004441)
}

func TestRobotRaconteurLogsRoundTrip(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "rr/*.rr2", "rr/*.rr2", func(t *testing.T, path string) {
		data := testutil.ReadFile(t, path)
		if filepath.Base(path) != "legacy107.rr2" {
			testutil.SameBytes(t, testutil.Through(t, data, "v2", "pva", "v2"), data)
		}
	})
}

func TestRoboflexLogsRoundTrip(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "roboflex/*.rflx", "", func(t *testing.T, path string) {
		messages := testutil.Decode(t, "flex", testutil.ReadFile(t, path))
		testutil.SameMessages(t, decode(t, testutil.Encode(t, "pva", messages...)), messages)
	})
}
