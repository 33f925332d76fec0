package sink

import (
	"slices"
	"testing"
	"time"
)

func TestNamesSortInOrder(t *testing.T) {
	t.Parallel()
	names := NamesFor("logs/run.1.rr4.zst", nil, false)
	var all []string
	for _, part := range []int{1, 10, 9999, 10_000, 99_999, 100_000} {
		all = append(all, names.Of(part))
		if !names.Has(names.Of(part)) {
			t.Errorf("%s is taken for no part", names.Of(part))
		}
	}
	if all[0] != "run.1.part0001.rr4.zst" || !slices.IsSorted(all) || names.Has("run.1.partial.rr4.zst") {
		t.Errorf("the names are %q", all)
	}
}

func TestParseLimit(t *testing.T) {
	t.Parallel()
	for text, want := range map[string][2]int64{
		"500MB": {500e6, 0}, "1.5 GiB": {3 << 29, 0}, "100B": {100, 0}, "2G": {2 << 30, 0},
		"10min": {0, 600e9}, "1h30m": {0, 5400e9}, "1h30min": {0, 5400e9}, "40ms": {0, 40e6},
		"10m": {}, "10M": {}, "1.5 m": {}, "600": {}, "0s": {}, "-1h": {}, "0MB": {}, "": {},
	} {
		if size, every, err := ParseLimit(text); [2]int64{size, int64(every)} != want || (err != nil) != (want == [2]int64{}) {
			t.Errorf("ParseLimit(%q) = %d, %v, %v", text, size, every, err)
		}
	}
}

func TestStretchesKeepToTheirGrid(t *testing.T) {
	t.Parallel()
	c := Clock{Every: 10 * time.Second}
	var starts []int64
	for _, second := range []int64{3, 12, 13, 5, 22, 57, 62, 63} {
		if c.Starts(time.Unix(second, 0)) {
			starts = append(starts, second)
		}
	}
	if !slices.Equal(starts, []int64{13, 57, 63}) {
		t.Errorf("parts start at %v", starts)
	}
}
