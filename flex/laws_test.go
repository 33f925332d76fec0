package flex_test

import (
	"bytes"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

func TestRandomTreesRoundTrip(t *testing.T) {
	t.Parallel()
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: "flex"})
	testutil.CheckRandomTrees(t, rrconv.WriteOptions{Format: "flex", Arrays: true, Settings: rrconv.Settings{"bare": {"true"}, "column-major": {"true"}}})
}

func TestRecordingsRoundTripWithoutCarriedData(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "roboflex/*.rflx", "", func(t *testing.T, path string) {
		log := testutil.ReadFile(t, path)
		want := testutil.Decode(t, "", log)
		for _, m := range want {
			if problems := m.Validate(); problems != nil {
				t.Errorf("the message is not valid: %v", problems)
			}
		}
		for _, f := range rrconv.Formats() {
			if f.NewDecoder == nil {
				continue
			}
			back := testutil.Through(t, log, "flex", f.Name, "flex")
			if bytes.Contains(back, []byte("_rr\x00")) {
				t.Errorf("by way of %s, it has carried data", f.Name)
			}
			testutil.SameMessages(t, testutil.Decode(t, "", back), want)
		}
	})
}
