package rrconv_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

func TestWorkersDoNotChangeWhatAFilterDoes(t *testing.T) {
	t.Parallel()
	messages := testutil.Messages(testutil.State, 1600) // 4 ms apart
	for i, m := range messages {
		if i%4 == 3 {
			m.SenderName, m.Entries[0].Member = "spare", "other"
		}
	}
	messages[1400].Entries[0].Member = "rare"
	data := testutil.Encode(t, "v2", messages...)
	for _, c := range []struct {
		filter        func() *rrconv.Filter
		first         int64
		read, written int
		warning       string
	}{
		{func() *rrconv.Filter { return &rrconv.Filter{Members: []string{"other", "rare"}} }, 0, 1600, 401, ""},
		{func() *rrconv.Filter { return &rrconv.Filter{Members: []string{"other", "rare"}} }, 300, 1200, 300, `"rare" matches nothing`},
		{func() *rrconv.Filter { return &rrconv.Filter{Senders: []string{"spare", "Spare"}} }, 0, 1600, 400, `did you mean "spare"?`},
		{func() *rrconv.Filter { return &rrconv.Filter{Since: "1s", Until: "6s"} }, 0, 1600, 1250, ""},
		{func() *rrconv.Filter { return &rrconv.Filter{Messages: []string{"900-1299", "7"}} }, 0, 1299, 401, ""},
	} {
		var want []string
		for _, workers := range []int{1, 3} {
			f := c.filter()
			o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: f}, Write: rrconv.WriteOptions{Format: "v4"}, First: c.first, Workers: workers}
			got := transcript(t, bytes.NewReader(data), o, false)
			for _, n := range f.Notices() {
				got = append(got, n.Text)
			}
			if text := strings.Join(got, "\n"); !strings.Contains(text, fmt.Sprintf("%d read, %d written", c.read, c.written)) ||
				!strings.Contains(text, c.warning) || c.warning == "" && len(f.Notices()) > 0 {
				t.Errorf("%+v gives\n%s", f, text)
			}
			if diff := cmp.Diff(want, got); want != nil && diff != "" {
				t.Errorf("%+v on 1 and %d workers:\n%s", f, workers, diff)
			}
			want = got
		}
	}
}

func TestAReaderSkipsWhatItsFilterDropsAndStillCountsIt(t *testing.T) {
	t.Parallel()
	log := bytes.NewReader(testutil.Corpus(t, "rr/state.rr2"))
	r, err := rrconv.NewReader(log, rrconv.ReadOptions{Filter: &rrconv.Filter{Messages: []string{"41", "3-4"}}})
	if err != nil {
		t.Fatal(err)
	}
	var numbers []int64
	for _, err := range r.All() {
		numbers = append(numbers, r.Position().Message)
		if err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(numbers, []int64{3, 4, 41}) {
		t.Errorf("messages %v were read", numbers)
	}
	if _, err := rrconv.NewReader(log, rrconv.ReadOptions{Filter: &rrconv.Filter{Since: "soon"}}); err == nil {
		t.Error("a time that is none is accepted")
	}
}
