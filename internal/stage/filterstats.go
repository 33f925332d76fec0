package stage

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
)

// maxSuggestionLength bounds what is kept of a name to make suggestions from.
const maxSuggestionLength = 200

type counts struct {
	read, kept, untimed, highest int64
	// nodeless counts the messages that are left out only because they have no sender, and no receiver.
	nodeless [2]int64
}

// FilterStats is what one [format.Filter] has met, in any number of logs. The zero value is ready, and may be
// used by several goroutines.
type FilterStats struct {
	mu sync.Mutex
	counts
	inUse     bool
	unmatched [kindCount][]string
	names     [kindCount]map[string]bool // true for a topic of data
	ranges    []MessageRange

	hadEmptyRange bool
	lastPart      *format.LogState
}

func (t *FilterStats) begin(f *Filter) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.inUse {
		return
	}
	t.inUse, t.ranges = true, f.ranges
	for k, values := range f.values {
		t.unmatched[k], t.names[k] = slices.Compact(slices.Clone(values)), map[string]bool{}
	}
}

// Join makes a log the next part of those before it: it gets the first one's start, and knows the nodes that they named.
func (t *FilterStats) Join(log *format.LogState) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if before := t.lastPart; before != nil {
		log.Start, log.Started = before.Start, before.Started
		maps.Copy(log.Names, before.Names)
		maps.Copy(log.Nodes, before.Nodes)
	}
	t.lastPart = log
}

// NoteEmptyRange has Notices say that a range of time ended before it started.
func (t *FilterStats) NoteEmptyRange() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.hadEmptyRange = true
}

// NoteKept records that a later stage has brought back a message.
func (t *FilterStats) NoteKept() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.kept++
}

// MayHaveMisspelling reports whether no message has been kept, and some name that selects has matched nothing.
func (t *FilterStats) MayHaveMisspelling() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	for k := range kindCount {
		if k != excludedKind && len(t.unmatched[k]) > 0 && t.kept == 0 {
			return true
		}
	}
	return false
}

// add empties a worker.
func (t *FilterStats) add(s *filterWorker) {
	t.mu.Lock()
	defer t.mu.Unlock()
	nodeless := [2]int64{t.nodeless[0] + s.nodeless[0], t.nodeless[1] + s.nodeless[1]}
	t.counts, s.counts = counts{t.read + s.read, t.kept + s.kept, t.untimed + s.untimed, max(t.highest, s.highest), nodeless}, counts{}
	for k := range kindCount {
		v := &s.matchers[k]
		for _, n := range v.fresh {
			t.unmatched[k] = slices.DeleteFunc(t.unmatched[k], func(value string) bool { return k.matches(value, n) })
			if len(t.unmatched[k]) == 0 || len(t.names[k]) >= maxCachedNames {
				continue
			}
			t.names[k][strings.Clone(humanize.Truncate(n.text, maxSuggestionLength))] = n.isData
			if n.id != uuid.Nil {
				t.names[k][n.id.String()] = false
			}
		}
		v.fresh = v.fresh[:0]
	}
}

// Notices says what has been dropped, or not found, that may not have been meant. The text of one
// that is [notice.Unmatched] starts with the name of its condition.
func (t *FilterStats) Notices() (notices []notice.Notice) {
	t.mu.Lock()
	defer t.mu.Unlock()
	add := func(kind notice.Kind, format string, args ...any) {
		notices = append(notices, notice.Notice{Kind: kind, Text: fmt.Sprintf(format, args...)})
	}
	for k := range kindCount {
		for _, value := range t.unmatched[k] {
			add(notice.Unmatched, "%v %s matches nothing%s", k, humanize.Quote(value), t.suggest(k, value))
			if (k == memberKind || k == pathKind) && strings.Contains(value, "/") {
				add(notice.IsTopic, "%s looks like a topic, which is a path and a member", humanize.Quote(value))
			}
		}
	}
	for _, r := range t.ranges {
		if r.First > t.highest {
			add(notice.Unmatched, "message %v matches nothing: the last one read is %d", r, t.highest)
		}
	}
	for side, k := range []nameKind{senderKind, receiverKind} {
		if count := t.nodeless[side]; count > 0 {
			add(notice.MixedNodes, "the filter by %v left out %s for which the log records no %v", k, humanize.Count(count, "message"), k)
		}
	}
	if t.untimed > 0 {
		add(notice.Untimed, "the range of time left out %s without a time", humanize.Count(t.untimed, "message"))
	}
	if t.hadEmptyRange {
		add(notice.EmptyRange, "%v", ErrEmptyRange)
	}
	if t.inUse && t.kept == 0 {
		add(notice.NothingKept, "the filters match nothing in %s", humanize.Count(t.read, "message"))
	}
	return notices
}

// suggest returns the end of a message that proposes a name for an unmatched value, or "".
func (t *FilterStats) suggest(k nameKind, value string) string {
	names := slices.Sorted(maps.Keys(t.names[k]))
	// The path of a topic, such as a pvAccess channel, is no misspelling of another.
	below := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.HasPrefix(name, strings.Trim(value, "/")+"/") })
	near := nearestName(value, names)
	if len(below) > 0 {
		near = below[max(slices.IndexFunc(below, func(name string) bool { return t.names[k][name] }), 0)]
	}
	if near == "" {
		return ""
	}
	return ": did you mean " + humanize.Quote(near) + "?"
}

// nearestName returns the name that a value is a slip for, or else the shortest that it is part of, or "".
func nearestName(value string, names []string) (found string) {
	value = humanize.Truncate(strings.Trim(value, "*"), maxSuggestionLength)
	if near, ok := humanize.ClosestMatch(value, names); ok {
		return near
	}
	value = strings.ToLower(value)
	for _, candidate := range names {
		_, startsAlike := humanize.ClosestMatch(value, []string{humanize.Truncate(candidate, len(value))})
		if (startsAlike || strings.Contains(strings.ToLower(candidate), value)) && (found == "" || len(candidate) < len(found)) {
			found = candidate
		}
	}
	return found
}
