package rrconv_test

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// exportLines converts messages to a text format, and returns the lines and the summary.
func exportLines(t *testing.T, o rrconv.ConvertOptions, messages ...*model.Message) ([]string, rrconv.Summary) {
	t.Helper()
	var out strings.Builder
	o.Write.Formats, o.Write.Format = all.Formats(), cmp.Or(o.Write.Format, "csv")
	summary, err := rrconv.Convert(t.Context(), &out, bytes.NewReader(testutil.Encode(t, "v2", messages...)), o)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(out.String()), "\n"), summary
}

func TestEachPacketHasItsOwnClock(t *testing.T) {
	t.Parallel()
	newPacket := func(index string, stamp float64) model.Element {
		packet := model.Struct(index, "", model.Struct("packet", "", model.Numbers("stamp", stamp)))
		packet.Type = model.TypeStringMap
		return packet
	}
	m := model.NewMessage(model.PipePacket, "rig", "frames", newPacket("1", 1_700_000_002), newPacket("2", 1_700_000_001))
	for name, c := range map[string]struct {
		read            rrconv.ReadOptions
		expectedSeconds string
	}{
		"clock": {rrconv.ReadOptions{}, "22 21 "},
		"shift": {rrconv.ReadOptions{Shifts: map[string]time.Duration{"": 10 * time.Second}}, "32 31 "},
		"sort":  {rrconv.ReadOptions{Sort: true}, "21 22 "},
		"since": {rrconv.ReadOptions{Filter: &rrconv.Filter{Since: "1700000002"}}, "22 "},
		"until": {rrconv.ReadOptions{Filter: &rrconv.Filter{Until: "1700000002"}}, "21 "},
	} {
		c.read.Clocks = []string{"packet.stamp"}
		lines, summary := exportLines(t, rrconv.ConvertOptions{Read: c.read}, m)
		seconds := ""
		for _, line := range lines[1:] {
			seconds += line[17:19] + " "
		}
		if seconds != c.expectedSeconds || summary.MessagesWritten != 1 && !c.read.Sort {
			t.Errorf("%s: seconds %q in %d messages, expected %q in 1", name, seconds, summary.MessagesWritten, c.expectedSeconds)
		}
	}
}

func TestEachEntryHasItsOwnTime(t *testing.T) {
	t.Parallel()
	newWirePacket := func(member string, seconds int64) *model.Message {
		stamp := model.Struct("packettime", "", model.Numbers("seconds", seconds), model.Numbers[int32]("nanoseconds", 0))
		return model.NewMessage(model.WirePacket, "rig", member, stamp)
	}
	m := newWirePacket("a", 1_700_000_001)
	m.Entries = append(m.Entries, newWirePacket("b", 1_700_000_099).Entries...)
	o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "jsonl"}}
	unfiltered, _ := exportLines(t, o, m)
	o.Read.Filter = &rrconv.Filter{Since: "1700000050"}
	if filtered, _ := exportLines(t, o, m); len(unfiltered) != 2 || !slices.Equal(filtered, unfiltered[1:]) {
		t.Errorf("with Since: %q, without: %q", filtered, unfiltered)
	}
}
