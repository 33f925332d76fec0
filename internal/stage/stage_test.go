package stage_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

const ms = time.Millisecond

func filtered(build func() *rrconv.Filter) func() rrconv.ReadOptions {
	return func() rrconv.ReadOptions { return rrconv.ReadOptions{Filter: build()} }
}

func TestAroundEqualsAPlainModel(t *testing.T) {
	t.Parallel()
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 1))
		jitter, around, isLong := int(seed%3)*15, 1+random.IntN(30), seed%8 == 0
		type sent struct {
			*model.Message
			at      int
			isMatch bool
		}
		var log []sent
		var messages, want []*model.Message
		for now := 100; len(log) < 150 || isLong && len(log) < 1500; now += []int{0, 1, 3, 3, 60}[random.IntN(5)] {
			member, at, v := []string{"force", "state", "camera"}[random.IntN(3)], now-random.IntN(jitter+1), random.IntN(100)
			m := event(member, at, v, model.Numbers("padding", make([]byte, 700)...))
			log, messages = append(log, sent{m, at, member == "force" && v > 85}), append(messages, m)
		}
		for _, m := range log {
			if m.Entries[0].Member != "force" && slices.ContainsFunc(log, func(o sent) bool { return o.isMatch && max(o.at-m.at, m.at-o.at) <= around }) {
				want = append(want, m.Message)
			}
		}
		read := filtered(func() *rrconv.Filter {
			return &rrconv.Filter{Where: "rig/force:v > 85", Around: time.Duration(around) * ms, Exclude: []string{"rig/force"}}
		})
		for _, isPiped := range []bool{false, true} {
			// On a pipe, a match that is later than any record before it selects messages out of order.
			got := converted(t, testutil.Encode(t, "v4", messages...), isPiped, read)
			if got != story(want) && (!isPiped || jitter == 0 || !slices.Equal(sortWords(got), sortWords(story(want)))) {
				t.Errorf("seed %d, piped %v:\ngot  %s\nwant %s", seed, isPiped, got, story(want))
			}
		}
	}
}

func sortWords(text string) []string { return slices.Sorted(strings.FieldsSeq(text)) }

func TestAMatchOnAPipeIsWrittenWhileThatIsQuiet(t *testing.T) {
	t.Parallel()
	src, recorder := io.Pipe()
	watcher, dst := io.Pipe()
	go func() {
		o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "v4"}}
		o.Read.Filter = &rrconv.Filter{Where: "v == 9", Around: 15 * ms}
		_, err := rrconv.Convert(t.Context(), dst, src, o)
		dst.CloseWithError(err)
	}()
	defer recorder.Close()
	log := []*model.Message{event("a", 0, 1), event("a", 10, 2), event("a", 20, 3), event("a", 30, 9)}
	if _, err := recorder.Write(testutil.Encode(t, "v4", log...)); err != nil {
		t.Fatal(err)
	}
	want := testutil.Encode(t, "v4", log[2:]...)
	got := make([]byte, len(want))
	if _, err := io.ReadFull(watcher, got); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWhereKeepsOnlyTheMatchingPacketsOfAPipe(t *testing.T) {
	t.Parallel()
	packet := func(index string, v int32) model.Element { return model.StringMap(index, model.Numbers("v", v)) }
	log := testutil.Encode(t, "v4", model.NewMessage(model.PipePacket, "rig", "p", packet("1", 1), packet("2", 9), packet("3", 8)))
	got, err := testutil.Read(log, rrconv.ReadOptions{Filter: &rrconv.Filter{Where: "v > 5 && index < 3"}})
	if err != nil {
		t.Fatal(err)
	}
	testutil.SameMessages(t, got, []*model.Message{model.NewMessage(model.PipePacket, "rig", "p", packet("2", 9))})
}

func definition(millisecond int) *model.Message {
	const getServiceDescRet = 102
	m := event("def", millisecond, 0, model.String("servicedef", "service s\nnamedarray P\nfield double x\nfield double y\nend\n"))
	m.Entries[0].Type = getServiceDescRet
	return m
}

func TestADefinitionCountsEvenIfItComesAfterTheData(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v4", event("a", 0, 1, model.NamedArray("p", "s.P", 1.0, 9.0)), event("a", 1, 2, model.NamedArray("p", "s.P", 9.0, 1.0)), definition(2))
	if got := converted(t, log, false, filtered(func() *rrconv.Filter { return &rrconv.Filter{Where: "p.y > 5"} })); got != "a1" {
		t.Errorf("got %s", got)
	}
}

func TestANameCountsEvenIfItComesLast(t *testing.T) {
	t.Parallel()
	other, goodbye := event("b", 1, 2), event("c", 2, 3)
	other.Sender, goodbye.SenderName = node("other"), "rig"
	log := testutil.Encode(t, "v4", event("a", 0, 1), other, goodbye)
	if got := converted(t, log, false, filtered(func() *rrconv.Filter { return &rrconv.Filter{Senders: []string{"rig"}} })); got != "a1 c3" {
		t.Errorf("got %s", got)
	}
}

func TestLatchBringsWhatStillHolds(t *testing.T) {
	t.Parallel()
	log := []*model.Message{
		definition(0), event("connection_validation", 1, 0, model.String("credentials", "secret")), event("mode", 2, 1), event("mode", 3, 2),
		event("other", 4, 1), event("force", 10, 1), event("force", 20, 9), event("mode", 30, 3), event("force", 40, 2), event("force", 50, 9),
	}
	check(t, log, filtered(func() *rrconv.Filter {
		return &rrconv.Filter{Since: "15ms", Until: "35ms", Exclude: []string{"*/other"}, Latch: true}
	}),
		"def0 mode2 force1 force9 mode3")
	check(t, log, filtered(func() *rrconv.Filter { return &rrconv.Filter{Members: []string{"mode"}, Since: "15ms", Latch: true} }), "def0 mode2 mode3")
	check(t, log, filtered(func() *rrconv.Filter { return &rrconv.Filter{Where: "v == 9", Around: ms, Latch: true} }),
		"def0 mode2 other1 force1 force9 mode3 force2 force9")
}

func TestUniqueKeepsOneCopyOfEachBroadcast(t *testing.T) {
	t.Parallel()
	var log, want []*model.Message
	for i := range 900 {
		receivers := [][]string{{"alpha"}, {"alpha"}, {"alpha"}, {"alpha"}, {"alpha", "beta"}, {"beta", "alpha"}, {"beta"}, {"beta", "gamma"}, {"gamma"}}[i/100]
		for k, receiver := range receivers {
			// One value never changes, and is a new one each time all the same.
			for _, m := range []*model.Message{event("still", 4*i+k, 7), event("moving", 4*i+k, i)} {
				e := &m.Entries[0]
				e.Elements, m.Receiver = append(e.Elements, model.Numbers("packettime", int32(k)), model.Numbers("padding", make([]byte, 600)...)), node(receiver)
				log = append(log, m)
				if k == 0 {
					want = append(want, m)
				}
			}
		}
	}
	check(t, log, filtered(func() *rrconv.Filter { return &rrconv.Filter{Unique: true} }), story(want))
	late := event("still", 1001, 7)
	log[0].Entries[0].Elements, late.Receiver = late.Entries[0].Elements, node("beta")
	check(t, []*model.Message{log[0], late}, filtered(func() *rrconv.Filter { return &rrconv.Filter{Unique: true} }), "still7 still7")
}

func TestClocksShiftsAndSorting(t *testing.T) {
	t.Parallel()
	stamped := func(member string, millisecond, v, own int) *model.Message {
		return event(member, millisecond, v, model.Numbers("own", start.UnixMilli()+int64(own)))
	}
	log := []*model.Message{stamped("a", 0, 1, 30), event("b", 20, 2), event("c", -1, 3), stamped("a", 20, 4, 10), event("d", 5, 5)}
	log[4].Sender, log[4].SenderName = node("slow"), "slow"
	for want, o := range map[string]rrconv.ReadOptions{
		"a1 d5 b2 c3 a4": {Sort: true},
		"d5 a4 b2 c3 a1": {Sort: true, Clocks: []string{"absent", "own"}},
		"a1 b2 c3 a4 d5": {Sort: true, Shifts: map[string]time.Duration{"slow": 15 * ms, "": time.Hour}},
	} {
		check(t, log, func() rrconv.ReadOptions { return o }, want)
	}
	check(t, log, filtered(func() *rrconv.Filter { return &rrconv.Filter{Since: "-15ms", For: 15 * ms} }), "d5")
	check(t, log, func() rrconv.ReadOptions {
		return rrconv.ReadOptions{Clocks: []string{"own"}, Filter: &rrconv.Filter{Since: "-10ms"}}
	}, "a1 b2")
}

func TestSortingALongReversedLog(t *testing.T) {
	t.Parallel()
	var log []*model.Message
	for i := range 3000 {
		log = append(log, event("a", i, i, model.Numbers("padding", make([]byte, 300)...)))
	}
	want := story(log)
	slices.Reverse(log)
	check(t, log, func() rrconv.ReadOptions { return rrconv.ReadOptions{Sort: true} }, want)
}
