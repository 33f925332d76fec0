package stage

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/model"
)

func TestEveryKindOfStamp(t *testing.T) {
	t.Parallel()
	const seconds, nanos, none, refused = 1583762400, 100_000_000, "none", "refused"
	parts := func(seconds, fraction string, s, n int64) []model.Element {
		return []model.Element{model.Numbers(seconds, s), model.Numbers(fraction, int32(n))}
	}
	tenth := time.Unix(seconds, nanos).UTC().String()
	for i, c := range []struct {
		clock string
		field model.Element
		want  string
	}{
		{"t", model.Struct("t", "RobotRaconteur.TimeSpec", parts("seconds", "nanoseconds", seconds, nanos)...), tenth},
		{"t", model.PodArray("t", "com.robotraconteur.datetime.TimeSpec2", model.Pod(parts("seconds", "nanoseconds", seconds, nanos)...)), tenth},
		{"t", model.NamedArray[int64]("t", "com.robotraconteur.datetime.TimeSpec3", seconds*1e6+nanos/1e3), tenth},
		{"t", model.NamedArray[int64]("t", "com.robotraconteur.datetime.TimeSpec3", 5), time.Unix(0, 5000).UTC().String()},
		{"t", model.Struct("t", "time_t", parts("secondsPastEpoch", "nanoseconds", seconds, nanos)...), tenth},
		{"t", model.Struct("t", "time_t", parts("secondsPastEpoch", "nanoseconds", 631152000, 0)...), none},
		{"t", model.Struct("t", "", parts("sec", "nanosec", seconds, nanos)...), tenth},
		{"t", model.Struct("t", "", parts("secs", "nsecs", seconds, nanos)...), tenth},
		{"t", model.Struct("t", "", parts("seconds", "nanos", 0, 0)...), none},
		{"t", model.Numbers("t", seconds+0.1), tenth},
		{"t", model.Numbers("t", math.NaN()), none},
		{"t", model.Numbers("t", 0.0), none},
		{"t", model.Numbers[uint32]("t", seconds), time.Unix(seconds, 0).UTC().String()},
		{"t", model.Numbers[int64]("t", seconds*1e3+nanos/1e6), tenth},
		{"t", model.Numbers[uint64]("t", seconds*1e9+nanos), tenth},
		{"t[1]", model.Numbers[int64]("t", 1, seconds*1e6+nanos/1e3), tenth},
		{"t", model.Numbers[int32]("t", 0), none},
		{"t", model.Numbers[int32]("t", 1500), refused},
		{"t@ms", model.Numbers[int32]("t", 1500), time.Unix(1, 5e8).UTC().String()},
		{"t", model.Numbers("t", 1.0, 2.0), refused},
		{"t", model.String("t", "soon"), refused},
		{"t", model.Struct("t", "", model.Numbers("x", 1.0)), refused},
		{"t", model.Void("t"), none},
	} {
		m, clock := model.NewMessage(model.EventReq, "a", "b", c.field), ParseClock(c.clock)
		v, _ := fields.NewFinder(clock.Name).Find(&format.Record{Message: m, Log: new(format.LogState)}, &m.Entries[0], 0)
		at, isSet, err := clock.Read(v)
		got := at.String()
		if errors.Is(err, fields.ErrNoSuchName) {
			got = refused
		} else if !isSet {
			got = none
		}
		if got != c.want {
			t.Errorf("case %d is %s, not %s", i, got, c.want)
		}
	}
}
