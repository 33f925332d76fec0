package stage_test

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestClockIsReadFromAListOfStructures(t *testing.T) {
	t.Parallel()
	makeTransforms := func(seconds ...int32) io.Reader {
		var items []model.Element
		for _, second := range seconds {
			items = append(items, model.Struct("", "Transform", model.Struct("stamp", "Time", model.Numbers("sec", second), model.Numbers[uint32]("nanosec", 0))))
		}
		return openLog(t, []*model.Message{event("tf", 0, 0, model.List("transforms", items...))}, false)
	}
	for clock, log := range map[string]io.Reader{"transforms.stamp": makeTransforms(100), "transforms.stamp[1]": makeTransforms(7, 100)} {
		if got, _ := convertLog(t, log, rrconv.ConvertOptions{Read: rrconv.ReadOptions{Clocks: []string{clock}}})[0].Time(); got.Unix() != 100 {
			t.Errorf("%s: got %v, expected 100 s after the epoch", clock, got)
		}
	}
	o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Clocks: []string{"transforms.stamp"}}, Write: rrconv.WriteOptions{Format: "v4"}}
	if _, err := rrconv.Convert(t.Context(), io.Discard, makeTransforms(7, 100), o); err == nil || !strings.Contains(err.Error(), "transforms.stamp[0]") {
		t.Errorf("two stamps without an index: got %v", err)
	}
}

func TestShiftedTimeIsStoredInEveryExactFormat(t *testing.T) {
	t.Parallel()
	wire := model.NewMessage(model.WirePacket, "rig", "w", model.Struct("packettime", "", model.Numbers("seconds", start.Unix()), model.Numbers[int32]("nanoseconds", 0)))
	for _, f := range rrconv.Formats() {
		log, format := testutil.Encode(t, "v4", event("a", 0, 1), wire), "v4"
		for step := 0; step < 2 && f.CanRead(); step++ {
			var out bytes.Buffer
			read := rrconv.ReadOptions{Format: format, Shifts: map[string]time.Duration{"": 35 * ms}}
			if _, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(log), rrconv.ConvertOptions{Read: read, Write: rrconv.WriteOptions{Format: f.Name}}); err != nil {
				t.Fatal(f.Name, err)
			}
			log, format = out.Bytes(), f.Name
		}
		for _, m := range testutil.Decode(t, format, log) {
			if original, _ := m.Metadata.Get(metaline.OriginalTime); f.CanRead() && (getMillisecond(m) != 70 || original != "2020-03-09T14:00:00") {
				t.Errorf("%s: the metadata is %q, expected 70 ms and the first time", f.Name, m.Metadata)
			}
		}
	}
}
