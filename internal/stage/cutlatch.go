package stage

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// noStart is the result of [cutLatch.findNextStart] if no range of the cut is known to start later.
const noStart = math.MaxInt64

// Cut describes the ranges of a log that are kept.
type Cut struct {
	Period Period
	// Around is nil unless the ranges are the windows around matches.
	Around *Around
	// IsGrowing is true if Around finds further matches during the pass.
	IsGrowing bool
	// ByNumber is true if ranges of message numbers are kept, which can start at any time.
	ByNumber bool
}

// Latch returns the stage that starts each range of a cut with the row of each series that is in effect at its start.
// Where the start times are known, that holds for any order of the log: a row that comes late is passed on late.
func Latch(cut Cut, stats *FilterStats) pipeline.Stage {
	return pipeline.InOrder(func(next pipeline.Worker) pipeline.Worker {
		return &cutLatch{
			latchMemory: latchMemory{rows: map[series]latchedRows{}}, cut: cut, stats: stats, next: next,
			repeated: map[series]int64{}, latest: math.MinInt64,
		}
	})
}

type cutLatch struct {
	latchMemory
	cut   Cut
	stats *FilterStats
	next  pipeline.Worker
	log   *format.LogState

	repeated map[series]int64 // the time of the last row that was repeated
	latest   int64            // the latest time of a kept record
	// hasGap is true if a record has been cut since the last one that was kept.
	hasKept, hasGap bool
}

// findNextStart returns the time at which the next range starts, for a time t that is in none.
func (l *cutLatch) findNextStart(t int64) int64 {
	since, until := l.cut.Period.Clip(time.Unix(0, t), time.Unix(0, noStart), l.log)
	start := nanoseconds(since)
	if l.cut.Around != nil {
		start = l.cut.Around.windows.findFirstFrom(start)
	}
	if l.cut.ByNumber || start == t || start >= nanoseconds(until) {
		return noStart
	}
	return start
}

// prune keeps the last row before each start.
func (l *cutLatch) prune(rows latchedRows, index int) latchedRows {
	start := l.findNextStart(rows[index].time)
	switch {
	case start == noStart:
		return rows.trim(sort.Search(index, func(i int) bool { return l.findNextStart(rows[i].time) == noStart }))
	case index+1 < len(rows) && rows[index+1].time < start:
		return slices.Delete(rows, index, index+1)
	case index > 0 && l.findNextStart(rows[index-1].time) == start:
		return slices.Delete(rows, index-1, index)
	}
	return rows
}

func (l *cutLatch) Process(r *format.Record) error {
	l.log = r.Log
	recordTime, hasTime := r.Time()
	t := nanoseconds(recordTime)
	if r.FilterResult == format.OutOfRange {
		// A row that is cut only for lack of a time starts no new range.
		isUseful := l.cut.ByNumber || l.cut.IsGrowing || l.findNextStart(t) != noStart
		if !hasTime && !l.cut.ByNumber {
			isUseful = l.latest == math.MinInt64
		}
		if l.hasGap = true; isUseful {
			l.add(r, l.prune)
		}
	}
	if r.FilterResult != format.Selected {
		return nil
	}
	var due []latchedEntry
	if l.hasGap && (!hasTime || l.cut.ByNumber || !l.hasKept) || l.startsRange(t) {
		for key := range l.rows {
			due = l.appendDue(due, key, t, !hasTime || l.cut.ByNumber)
		}
	}
	// A series that lags has sent its last row before the range once it sends one inside.
	for index := 0; len(l.rows) > 0 && index < len(r.Message.Entries); index++ {
		due = l.appendDue(due, seriesOf(r, &r.Message.Entries[index]), t, false)
	}
	l.latest, l.hasKept, l.hasGap = max(l.latest, t), true, false
	if err := repeatEntries(due, l.next); err != nil {
		return err
	}
	return l.next.Process(r)
}

// startsRange reports whether t is in a later window than all records that were kept so far.
func (l *cutLatch) startsRange(t int64) bool {
	return l.cut.Around != nil && t > l.latest && !l.cut.Around.windows.covers(l.latest, t)
}

// appendDue moves to due the rows of a series that are in effect at a start up to time t, and discards those that they
// supersede. If includesLatest is set, it also moves the latest row.
func (l *cutLatch) appendDue(due []latchedEntry, key series, t int64, includesLatest bool) []latchedEntry {
	rows := l.rows[key]
	count := rows.countUntil(t)
	for index, row := range rows[:count] {
		start := l.findNextStart(row.time)
		isSuperseded := index+1 < count && rows[index+1].time < start
		if repeated, found := l.repeated[key]; found && start != noStart && row.time < repeated && repeated < start {
			isSuperseded = true
		}
		if !isSuperseded && (start != noStart || l.cut.ByNumber || includesLatest) {
			due, l.repeated[key] = append(due, row), row.time
		}
	}
	if includesLatest && count < len(rows) {
		due, count = append(due, rows[len(rows)-1]), len(rows)
	}
	if l.rows[key] = rows[count:]; count == len(rows) {
		delete(l.rows, key)
	}
	return due
}

// End passes on the rows that came after their range, and those of ranges in which nothing was kept.
func (l *cutLatch) End() error {
	if l.cut.ByNumber {
		return nil
	}
	var due []latchedEntry
	for key := range l.rows {
		due = l.appendDue(due, key, noStart, false)
	}
	if len(due) > 0 {
		l.stats.NoteKept()
	}
	return repeatEntries(due, l.next)
}
