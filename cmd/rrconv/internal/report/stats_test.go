package report

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/terminal"
	"github.com/rrconv/rrconv/model"
)

func add(c *Collector, path, member string, at time.Time) {
	m := model.NewMessage(model.EventReq, path, member)
	m.SenderName = member
	m.SetTime(at)
	feed(c, m)
}

func feed(c *Collector, messages ...*model.Message) {
	b := c.NewWorker()
	for i, m := range messages {
		at := rrconv.Position{Message: c.report.Messages + int64(i) + 1, Offset: c.end + 100*int64(i), Size: 100}
		_ = b.Process(format.NewRecord(m, rrconv.Origin{Position: at, Format: "v2"}))
	}
	_ = b.Commit()
}

func TestTimelineShowsAGapAtAnyScaleAndInAnyOrder(t *testing.T) {
	const perCell = 100
	for _, step := range []time.Duration{time.Microsecond, time.Second, 5 * 365 * 24 * time.Hour} {
		var times []time.Time
		for i, at := 0, time.Date(1000, 1, 1, 0, 0, 0, 0, time.UTC); i < timelineCells*perCell; i, at = i+1, at.Add(step) {
			if i < 390 || i > 770 {
				times = append(times, at)
			}
		}
		for range 2 {
			var c Collector
			for _, at := range times {
				add(&c, "p", "m", at)
			}
			cells, sum := c.Report().Members[0].Timeline, int64(0)
			for _, n := range cells {
				sum += n
			}
			if got := formatTimeline(cells); got != "####...:########" || sum != int64(len(times)) {
				t.Errorf("with steps of %v the timeline is %s, and holds %d of %d times", step, got, sum, len(times))
			}
			rand.New(rand.NewPCG(1, 2)).Shuffle(len(times), func(i, j int) { times[i], times[j] = times[j], times[i] })
		}
	}
}

func TestRateAndGap(t *testing.T) {
	var c Collector
	for _, second := range []int64{0, 1, 2, 7, 8} {
		add(&c, "p", "m", time.Unix(second, 0))
	}
	if m := c.Report().Members[0]; *m.Rate != 0.5 || *m.MaxGap != 5 || *m.Duration != 8 || m.Bytes != 500 {
		t.Errorf("%v Hz, a gap of %v s in %v s, %d bytes", *m.Rate, *m.MaxGap, *m.Duration, m.Bytes)
	}
}

func TestListsAreBoundedAndStillCountAll(t *testing.T) {
	const count = maxMembers + 50
	var c Collector
	for i := range count {
		add(&c, "p", strings.Repeat("m", 1000)+strconv.Itoa(i), time.Unix(int64(i), 0))
		c.AddDamage(&rrconv.DamageError{Offset: c.end, Length: 1, Err: &model.DecodeError{Err: strconv.ErrSyntax}})
	}
	r := c.Report()
	got := []int64{
		int64(len(r.Members)), r.OtherMembers.Count, int64(len(r.Senders)), r.OtherSenders, int64(len(r.Damage)), r.DamagedBytes,
	}
	if expected := []int64{maxMembers, 50, maxSenders, count - maxSenders, maxDamage, count}; !slices.Equal(got, expected) {
		t.Errorf("got %v, want %v", got, expected)
	}
	if n := len(r.Members[0].Member); n > maxNameLength+len("...00000000") {
		t.Errorf("a name has %d bytes", n)
	}
}

func TestLongPathsBecomeHeadings(t *testing.T) {
	var c Collector
	add(&c, "a_service.with.a_long_path.to_an_object", "state", time.Unix(0, 0))
	add(&c, "a_service.with.a_long_path.to_an_object", "状態", time.Unix(1, 0))
	expected := []string{
		"PATH, MEMBER                       COUNT  RATE  BYTES  MAX GAP  TIMELINE",
		"a_service.with.a_long_path.to_an_object",
		"  state                                1     -  100 B        -  #...............",
		"  状態                                 1     -  100 B        -  ...............#",
	}
	if got := c.Report().Table(terminal.Screen{})[1:]; !slices.Equal(got, expected) {
		t.Errorf("the table is\n%s", strings.Join(got, "\n"))
	}
}

func TestSenderStatsAreBoundedAndSumToTotal(t *testing.T) {
	var c Collector
	for i := range maxSenders + 5 {
		m := model.NewMessage(model.EventReq, "p", "m")
		m.SenderName = strconv.Itoa(i)
		feed(&c, m, m)
	}
	m := c.Report().Members[0]
	if m.Count != 2*maxSenders+10 || len(m.Senders) != maxSenders || m.Senders[0].Count != 2 || m.OtherSenders.Count != 10 {
		t.Errorf("%d entries, %d senders, the first with %d, and %d of others", m.Count, len(m.Senders), m.Senders[0].Count, m.OtherSenders.Count)
	}
}

func TestGaps(t *testing.T) {
	for _, test := range []struct {
		name, sender string
		numbers      []uint32
		expected     [3]int // places, missing, and the message after the first
	}{
		{"a late start", "a", []uint32{7, 8, 9}, [3]int{}},
		{"two gaps", "a", []uint32{1, 2, 5, 6, 8}, [3]int{2, 3, 3}},
		{"overtaken", "a", []uint32{1, 4, 2, 3, 5}, [3]int{}},
		{"overtaken at the start", "a", []uint32{3, 1, 2, 4}, [3]int{}},
		{"a gap that a late one splits", "a", []uint32{1, 7, 4}, [3]int{2, 4, 2}},
		{"repeated", "a", []uint32{1, 1, 3, 3, 2, 4}, [3]int{}},
		{"recorded at both ends", "a", []uint32{1, 2, 3, 1, 4, 2, 5, 3, 6, 4, 5, 6}, [3]int{}},
		{"a restart", "a", []uint32{1, 2, 3, 4, 1, 2, 5}, [3]int{1, 2, 7}},
		{"a gap before a restart", "a", []uint32{1, 3, 4, 1, 2, 3}, [3]int{1, 1, 2}},
		{"a wrap", "a", []uint32{1<<32 - 2, 1<<32 - 1, 0, 1}, [3]int{}},
		{"two clients that a tap does not name", "", []uint32{100, 1, 101, 2, 102, 4, 103}, [3]int{1, 1, 6}},
	} {
		var hasCounter, piped Collector
		for _, n := range test.numbers {
			event := model.NewMessage(model.EventReq, "p", strconv.Itoa(int(n%2)))
			event.Metadata = event.Metadata.With("rrconv1.counter", strconv.FormatUint(uint64(n), 10))
			packet := model.NewMessage(model.PipePacket, "p", "m",
				model.StringMap("1", model.Numbers("packetnumber", n)), model.StringMap("2", model.Numbers[uint32]("packetnumber", 50)))
			event.SenderName, packet.SenderName = test.sender, test.sender
			feed(&hasCounter, event)
			feed(&piped, packet)
		}
		for _, g := range []Gaps{hasCounter.Report().Senders[0].Gaps, piped.Report().Members[0].Gaps} {
			if got := [3]int{int(*g.GapCount), int(*g.Missing), int(*cmp.Or(g.FirstGap, new(int64)))}; got != test.expected {
				t.Errorf("%s: got %v, want %v", test.name, got, test.expected)
			}
		}
	}
}
