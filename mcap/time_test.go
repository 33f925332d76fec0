package mcap_test

import (
	"bytes"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/mcapfile"
)

// writeIndexed returns an indexed file with one chunk for each list of times in seconds. A message's field v is its time.
func writeIndexed(t *testing.T, chunks ...[]int) []byte {
	t.Helper()
	var out bytes.Buffer
	w := mcapfile.NewWriter(&out, "", "test", 1)
	id := w.Channel(0, "/data", "json")
	for _, times := range chunks {
		for i, seconds := range times {
			payload := []byte(`{"v":` + string(rune('0'+seconds)) + "}")
			if i == len(times)-1 {
				payload = append(payload, bytes.Repeat([]byte(" "), 1<<20)...) // fills the chunk
			}
			if err := w.Message(mcapfile.MessageHeader{Channel: id, LogTime: uint64(seconds+1000) * 1e9}, payload, nil); err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func parseValues(t *testing.T, jsonLines []byte) (values []int) {
	t.Helper()
	for _, line := range decodeLines[struct{ Values struct{ V int } }](t, jsonLines) {
		values = append(values, line.Values.V)
	}
	return values
}

func TestRelativeTimesCountFromEarliestMessage(t *testing.T) {
	t.Parallel()
	indexed := writeIndexed(t, []int{5, 6}, []int{7, 8}, []int{3, 1, 2})
	unindexed := slices.Concat(indexed[:offsetsOf(indexed, 15)[0][1]], record(2, make([]byte, 20)), []byte(magic))
	concatenated := slices.Concat(writeIndexed(t, []int{5, 6}), writeIndexed(t, []int{7}, []int{3, 1, 2}))
	for name, data := range map[string][]byte{"indexed": indexed, "unindexed": unindexed, "concatenated": concatenated} {
		for _, variant := range []string{"file", "pipe", "shift", "merge", "merge of pipe"} {
			var src io.Reader = bytes.NewReader(data)
			var out bytes.Buffer
			var err error
			o, expected := to("jsonl"), []int{5, 3, 2}
			o.Read.Formats, o.Read.Filter = all.Formats(), &rrconv.Filter{Since: "1s", For: 4 * time.Second}
			switch variant {
			case "pipe", "merge of pipe":
				src = io.MultiReader(src)
			case "shift":
				o.Read.FileName, o.Read.Shifts = "a", map[string]time.Duration{"a": time.Hour}
			}
			if variant == "merge" || variant == "merge of pipe" {
				other := convert(t, writeIndexed(t, []int{4, 9}), to("v4"))
				_, err = rrconv.Merge(t.Context(), &out, []rrconv.Input{{Name: "a", Log: src}, {Name: "b", Log: bytes.NewReader(other)}}, o)
				expected = []int{4, 5, 3, 2}
			} else {
				_, err = rrconv.Convert(t.Context(), &out, src, o)
			}
			if actual := parseValues(t, out.Bytes()); err != nil || !slices.Equal(actual, expected) {
				t.Errorf("%s, %s: got %v and error %v, expected %v", name, variant, actual, err, expected)
			}
		}
	}
}

func TestEarliestMessageOfAPipeMayFollowTheSelectedOnes(t *testing.T) {
	t.Parallel()
	o := rrconv.ReadOptions{Filter: &rrconv.Filter{Since: "2s", Messages: []string{"1-2"}}}
	if out := readWith(io.MultiReader(bytes.NewReader(writeIndexed(t, []int{5, 6, 1}))), o, false); len(out.messages) != 2 {
		t.Errorf("got %d messages and error %v, expected 2", len(out.messages), out.err)
	}
}

func TestPlotAxisStartsAtEarliestMessage(t *testing.T) {
	t.Parallel()
	for _, filter := range []*rrconv.Filter{nil, {Messages: []string{"1-2"}, Since: "0s"}, {Since: "1970-01-01T00:16:44Z"}} {
		o := to("svg")
		o.Read.Filter = filter
		if plot := convert(t, writeIndexed(t, []int{5, 6}, []int{3, 1}), o); !bytes.Contains(plot, []byte("from 1970-01-01T00:16:41Z")) {
			t.Errorf("filter %+v: the time axis does not start at 1001 s", filter)
		}
	}
}
