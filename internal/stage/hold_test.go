package stage_test

import (
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

func TestAroundOnAPipeEqualsAroundOnAFile(t *testing.T) {
	t.Parallel()
	padding := model.Numbers("padding", make([]byte, 100_000)...)
	for name, offset := range map[string]int{"seconds": 5000, "days": 200_000_000} {
		var log []*model.Message
		for index := range 300 { // 20 MB are inside the window, which is more than stays in the queue
			if index%10 == 5 {
				log = append(log, event("other", offset+10*index, 0))
			}
			log = append(log, event("camera", 10*index, index, padding))
		}
		makeOptions := func() rrconv.ConvertOptions {
			return rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: &rrconv.Filter{Where: "v == 299", Around: 2 * time.Second}}}
		}
		got, expected := story(convertLog(t, openLog(t, log, true), makeOptions())), story(convertLog(t, openLog(t, log, false), makeOptions()))
		if got != expected || !strings.HasPrefix(got, "camera99 ") {
			t.Errorf("a clock offset of %s: got %s, expected %s", name, got, expected)
		}
	}
}

// The test changes a global variable, and so is not parallel.
func TestLateMatchOnAPipeIsCompleteOrReported(t *testing.T) {
	var log []*model.Message
	for index := range 100 { // each match releases the records before it
		log = append(log, event("camera", 10_000*index, index), event("force", 10_000*index+5000, 1))
	}
	log = append(log, event("force", 10_001, 1))
	makeOptions := func() rrconv.ConvertOptions {
		filter := &rrconv.Filter{Where: "rig/force:v == 1", Around: 10 * ms, Topics: []string{"rig/camera"}}
		return rrconv.ConvertOptions{Read: rrconv.ReadOptions{Filter: filter}, Write: rrconv.WriteOptions{Format: "v4", TempDir: t.TempDir()}}
	}
	if got := story(convertLog(t, openLog(t, log, true), makeOptions())); got != "camera1" {
		t.Errorf("got %q, expected camera1", got)
	}
	limits := stage.BacklogLimits
	t.Cleanup(func() { stage.BacklogLimits = limits })
	stage.BacklogLimits.SegmentRecords, stage.BacklogLimits.SegmentCount = 4, 2
	_, err := rrconv.Convert(t.Context(), io.Discard, openLog(t, log, true), makeOptions())
	if d, isDamage := errors.AsType[*rrconv.DamageError](err); !isDamage || d.Kind != rrconv.DamageMissing || d.Err.Message != 201 {
		t.Errorf("beyond the limits: got %v, expected that message 201 lacks its window", err)
	}
}

func TestWindowsEqualAPlainModel(t *testing.T) {
	t.Parallel()
	random, windows := rand.New(rand.NewPCG(1, 3)), stage.Windows{Around: 2}
	isCovered := make([]bool, 3000)
	for range 300 {
		center := 2 + random.IntN(len(isCovered)-4)
		windows.Add(time.Unix(0, int64(center)))
		copy(isCovered[center-2:], []bool{true, true, true, true, true})
		for at, expected := range isCovered {
			if windows.Has(time.Unix(0, int64(at))) != expected {
				t.Fatalf("Has(%d) is %v", at, !expected)
			}
		}
	}
}
