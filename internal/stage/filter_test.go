package stage

import (
	"testing"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

func TestParseBound(t *testing.T) {
	t.Parallel()
	start := time.Date(2020, 3, 9, 14, 0, 0, 0, time.UTC)
	log := &format.LogState{Start: start, End: start.Add(time.Hour)}
	for text, want := range map[string]time.Duration{
		"2020-03-09T14:00:00Z": 0, "2020-03-09t14:00:00.000000001z": 1, "2020-03-09 14:01": time.Minute,
		"2020-03-09": -14 * time.Hour, "2020-03-09 15:00:00 +0100": 0, "2020-03-09T09:00-05:00": 0,
		"2020-03-09 14:00:00 UTC": 0, "1583762400.000000001": 1, "1583762401": time.Second,
		"1m30s": 90 * time.Second, "+5s": 5 * time.Second, "0": 0, "1min": time.Minute, "1 h 20 min": 80 * time.Minute, "1 d 2 h": 26 * time.Hour,
		"-5s": time.Hour - 5*time.Second, "-0s": time.Hour,
	} {
		if b, err := ParseBound(text); err != nil || b.resolve(log).Sub(start) != want {
			t.Errorf("ParseBound(%q) = %v, %v, want %v after the start", text, b.resolve(log), err, want)
		}
	}
	// A small number is far more likely to lack its unit than to mean 1970.
	for _, text := range []string{"", "now", "--5s", "14:00", "2020-13-01", "1583762400.2.3", "1583762400000000", "10", "2.5", "20200309"} {
		if _, err := ParseBound(text); err == nil {
			t.Errorf("ParseBound(%q) gives no error", text)
		}
	}
}

func TestFilterUsesMessageTime(t *testing.T) {
	t.Parallel()
	stamp := model.Struct("packettime", "", model.Numbers[int64]("seconds", 1e9), model.Numbers[int32]("nanoseconds", 0))
	m := model.NewMessage(model.WirePacket, "robot", "state", stamp)
	m.Entries = append(m.Entries, model.Entry{Member: "other"})
	period, _ := ParsePeriod("1000000000", "", 0)
	f, _ := NewFilter(&format.Filter{Members: []string{"other"}}, period, nil)
	r := &format.Record{Message: m, Log: new(format.LogState)}
	if err := f.Stage(new(FilterStats))(pipeline.Discard).Process(r); err != nil || r.FilterResult != format.Selected || len(m.Entries) != 1 || m.Entries[0].Member != "other" {
		t.Errorf("the entries are %+v", m.Entries)
	}
}
