package stage_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestLatchFindsTheValueInEffectInAnyOrder(t *testing.T) {
	t.Parallel()
	const around = 2
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 2))
		var log []*model.Message
		for index, millisecond := range random.Perm(400)[:60] {
			log = append(log, event([]string{"force", "mode", "mode", "tool"}[random.IntN(4)], millisecond, index))
		}
		if seed%2 == 0 {
			slices.SortFunc(log, func(a, b *model.Message) int { return getMillisecond(a) - getMillisecond(b) })
		}
		isSelected := func(millisecond int) bool {
			return slices.ContainsFunc(log, func(m *model.Message) bool {
				return m.Entries[0].Member == "force" && max(getMillisecond(m)-millisecond, millisecond-getMillisecond(m)) <= around
			})
		}
		// A row is expected if it is the latest of its topic at some selected time.
		expected := slices.DeleteFunc(slices.Clone(log), func(m *model.Message) bool {
			for millisecond := getMillisecond(m); millisecond < 400+around; millisecond++ {
				isSuperseded := slices.ContainsFunc(log, func(other *model.Message) bool {
					return other != m && other.Entries[0].Member == m.Entries[0].Member && getMillisecond(other) == millisecond
				})
				if isSuperseded || isSelected(millisecond) {
					return isSuperseded && (!isSelected(millisecond) || isSelected(millisecond-1))
				}
			}
			return true
		})
		filter := &rrconv.Filter{Where: "rig/force:v >= 0", Around: around * ms, Latch: true}
		got := sortWords(story(convertLog(t, openLog(t, log, false), rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: filter}})))
		for _, word := range sortWords(story(expected)) {
			if !slices.Contains(got, word) {
				t.Errorf("seed %d: %s is missing from %v", seed, word, got)
			}
		}
		if seed%2 == 0 && len(got) != len(expected) {
			t.Errorf("seed %d: got %v, expected %s", seed, got, story(expected))
		}
	}
	log := []*model.Message{event("mode", 0, 1), event("mode", 20_000, 2), event("force", 10_000, 99)}
	check(t, log, filtered(func() *rrconv.Filter {
		return &rrconv.Filter{Where: "rig/force:v > 50", Around: time.Second, Latch: true}
	}), "mode1 force99")
	log = []*model.Message{event("force", 0, 0), event("force", 10, 1), event("mode", 5, 1), event("mode", 6, 2)}
	check(t, log, filtered(func() *rrconv.Filter { return &rrconv.Filter{Since: "8ms", Latch: true} }), "force0 force1 mode2")
}

func splitLog(t *testing.T, log []*model.Message, filter *rrconv.Filter, o rrconv.WriteOptions) (parts []string, byteCount int) {
	t.Helper()
	export := testutil.Watch(&o)
	o.FileName, o.Create = "run.rr4", export.Create
	if _, err := rrconv.Convert(t.Context(), nil, openLog(t, log, false), rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: filter}, Write: o}); err != nil {
		t.Fatal(err)
	}
	for _, name := range export.Names() {
		parts, byteCount = append(parts, story(testutil.Decode(t, "v4", export.Files[name].Bytes()))), byteCount+export.Files[name].Len()
	}
	return parts, byteCount
}

func TestLatchedRowsNeitherMakeNorFillAPart(t *testing.T) {
	t.Parallel()
	log := []*model.Message{event("mode", 0, 1), event("force", 100, 1), event("mode", 130, 2), event("force", 105, 2), event("force", 115, 3)}
	parts, _ := splitLog(t, []*model.Message{log[0], log[1], log[3], log[4]}, &rrconv.Filter{Since: "50ms", Latch: true}, rrconv.WriteOptions{SplitEvery: 10 * ms})
	if expected := []string{"mode1 force1 force2", "mode1 force2 force3"}; !slices.Equal(parts, expected) {
		t.Errorf("by time: got %q, expected %q", parts, expected)
	}
	size := int64(len(testutil.Encode(t, "v4", log[:4]...)))
	parts, _ = splitLog(t, log, &rrconv.Filter{Latch: true}, rrconv.WriteOptions{SplitSize: size})
	if expected := []string{"mode1 force1 mode2 force2", "mode1 mode2 force2 force3"}; !slices.Equal(parts, expected) {
		t.Errorf("with a row that is not in effect yet: got %q, expected %q", parts, expected)
	}
	log = []*model.Message{event("map", 0, 0, model.Numbers("cells", make([]byte, 11_000)...))}
	for index := range 300 {
		log = append(log, event("force", index, index))
	}
	if parts, byteCount := splitLog(t, log, &rrconv.Filter{Latch: true}, rrconv.WriteOptions{SplitSize: 10_000}); byteCount > 4*len(testutil.Encode(t, "v4", log...)) {
		t.Errorf("with a row over the limit: %d parts have %d bytes", len(parts), byteCount)
	}
}
