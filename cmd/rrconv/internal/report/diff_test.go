package report

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv/model"
)

// event is a message's text, and its time unless that is 0.
type event struct {
	text   string
	second int64
}

// source reuses one message, as a Reader may.
type source struct {
	events  []event
	end     error
	message model.Message
}

func (s *source) Next() (*model.Message, error) {
	if len(s.events) == 0 {
		return nil, s.end
	}
	s.message = *model.NewMessage(model.EventReq, "p", "m", model.String("x", s.events[0].text))
	if second := s.events[0].second; second != 0 {
		s.message.SetTime(time.Unix(second, 0))
	}
	s.events = s.events[1:]
	return &s.message, nil
}

func letters(text string) (events []event) {
	for _, letter := range text {
		events = append(events, event{text: string(letter)})
	}
	return events
}

func seconds(text string, from, to int64) (events []event) {
	for ; from <= to; from++ {
		events = append(events, event{text, from})
	}
	return events
}

// compare spells a pair as "1~2", and a run as "A3+2".
func compare(a, b []event, endOfB error) (string, DiffTotals, error) {
	var changes []string
	totals, err := Compare(&source{events: a, end: io.EOF}, &source{events: b, end: endOfB}, func(c Change) error {
		switch {
		case c.B == 0:
			changes = append(changes, fmt.Sprintf("A%d+%d", c.A, c.Length))
		case c.A == 0:
			changes = append(changes, fmt.Sprintf("B%d+%d", c.B, c.Length))
		default:
			changes = append(changes, fmt.Sprintf("%d~%d", c.A, c.B))
		}
		return nil
	})
	return strings.Join(changes, " "), totals, err
}

func TestAlignment(t *testing.T) {
	for _, c := range []struct {
		name     string
		a, b     []event
		expected string
	}{
		{"empty", nil, nil, ""},
		{"equal", letters("abc"), letters("abc"), ""},
		{"changed", letters("abc"), letters("aXc"), "2~2"},
		{"last changed", letters("abc"), letters("abX"), "3~3"},
		{"first missing", letters("abc"), letters("bc"), "A1+1"},
		{"run added", letters("ab"), letters("aXYZb"), "B2+3"},
		{"tail missing", letters("abcd"), letters("a"), "A2+3"},
		{"missing, then changed", letters("abcde"), letters("acXe"), "A2+1 4~3"},
		{"changed among repeats", letters("hhhh"), letters("hXhh"), "2~2"},
		{"added among repeats", letters("hhh"), letters("hXhh"), "B2+1"},
		{"all changed and one missing", seconds("a", 1, 4), slices.Concat(seconds("b", 1, 1), seconds("b", 3, 4)), "1~1 A2+1 3~2 4~3"},
		{"long stretch missing", seconds("a", 1, 1000), slices.Concat(seconds("a", 1, 5), seconds("a", 901, 1000)), "A6+895"},
		{"one time changed", seconds("a", 1, 200), slices.Concat(seconds("a", 999, 999), seconds("a", 2, 200)), "1~1"},
	} {
		if got, _, err := compare(c.a, c.b, io.EOF); got != c.expected || err != nil {
			t.Errorf("%s: %q, %v, want %q", c.name, got, err, c.expected)
		}
	}
}

// Whatever the alignment, every message is counted once, and only equal logs give no change.
func TestEveryPairOfShortLogs(t *testing.T) {
	logs := []string{""}
	for i := 0; len(logs[i]) < 4; i++ {
		logs = append(logs, logs[i]+"a", logs[i]+"b", logs[i]+"c")
	}
	for _, a := range logs {
		for _, b := range logs {
			changes, n, _ := compare(letters(a), letters(b), io.EOF)
			paired := int(n.Equal + n.Changed)
			if paired+int(n.OnlyA) != len(a) || paired+int(n.OnlyB) != len(b) || n.Differ() != (a != b) || (changes != "") != (a != b) {
				t.Fatalf("%q and %q give %q, %+v", a, b, changes, n)
			}
		}
	}
}

func TestChangesPrecedeError(t *testing.T) {
	damage := errors.New("damage")
	if got, _, err := compare(letters("abcdef"), letters("aXc"), damage); got != "2~2" || !errors.Is(err, damage) {
		t.Errorf("%q, %v", got, err)
	}
}

func TestLookaheadIsBounded(t *testing.T) {
	for size, maxRead := range map[int]int{1: maxAhead, maxAheadBytes: 2} {
		q := lookahead{source: &source{events: seconds(strings.Repeat("x", size), 1, 100), end: io.EOF}}
		if q.at(99) != nil || len(q.items) != maxRead {
			t.Errorf("it holds %d messages of %d bytes, want %d", len(q.items), size, maxRead)
		}
	}
}

func TestLogsThatDifferInTimeArePaired(t *testing.T) {
	// makeEvents returns the events from start up to end, one second apart, with distinct texts unless isConstant.
	makeEvents := func(start, end, offset int64, isConstant bool) []event {
		events := seconds("constant", 10_000+start+offset, 10_000+end-1+offset)
		for i := 0; i < len(events) && !isConstant; i++ {
			events[i].text = fmt.Sprint(start + int64(i))
		}
		return events
	}
	for _, offset := range []int64{5, -3, 3600, -3600} {
		original := makeEvents(0, 500, 0, false)
		shifted := func(start, end int64) []event { return makeEvents(start, end, offset, false) }
		evenlySpaced := slices.Concat(shifted(0, 20), shifted(21, 23), shifted(24, 500))
		for i := range evenlySpaced {
			evenlySpaced[i].second = original[i].second + offset
		}
		for name, c := range map[string]struct {
			b        []event
			expected DiffTotals
		}{
			"complete":      {shifted(0, 500), DiffTotals{Changed: 500}},
			"some missing":  {slices.Concat(shifted(2, 5), shifted(6, 90), shifted(100, 499)), DiffTotals{Changed: 486, OnlyA: 14}},
			"some added":    {slices.Concat(shifted(0, 3), letters("xy"), shifted(3, 500)), DiffTotals{Changed: 500, OnlyB: 2}},
			"evenly spaced": {evenlySpaced, DiffTotals{Changed: 498, OnlyA: 2}},
			"long gap":      {slices.Concat(shifted(0, 10), shifted(400, 500)), DiffTotals{Changed: 110, OnlyA: 390}},
			"later shifted": {slices.Concat(original[:200], shifted(200, 500)), DiffTotals{Equal: 200, Changed: 300}},
		} {
			if _, actual, err := compare(original, c.b, io.EOF); actual != c.expected || err != nil {
				t.Errorf("%s, offset %d s: got %+v (%v), expected %+v", name, offset, actual, err, c.expected)
			}
		}
	}
	constant := slices.Concat(makeEvents(0, 2, 3600, true), makeEvents(3, 100, 3600, true))
	if changes, _, _ := compare(makeEvents(0, 100, 0, true), constant, io.EOF); !strings.HasPrefix(changes, "1~1 2~2 A3+1 4~3 5~4") {
		t.Errorf("constant content: got %s, expected only message 3 to be missing", changes)
	}
}
