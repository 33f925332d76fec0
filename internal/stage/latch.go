package stage

import (
	"slices"
	"sort"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// Where it is not known yet at which time a cut or a part starts, a series keeps this much of its latest rows.
const maxLatchedRows, maxLatchedBytes = 8, 1 << 20

// series is the rows of one topic from one sender.
type series struct {
	fields.Key
	sender uuid.UUID
	input  int
}

func seriesOf(r *format.Record, e *model.Entry) series {
	return series{fields.KeyOf(e), r.Sender(), r.Input}
}

// latchedEntry is an entry of a record that a latch has copied.
type latchedEntry struct {
	record       *format.Record
	entry, order int
	time         int64 // in nanoseconds, and math.MinInt64 for a record without a time
}

// latchedRows are rows of one series, sorted by time.
type latchedRows []latchedEntry

// countUntil returns the number of rows at or before time t.
func (rows latchedRows) countUntil(t int64) int {
	return sort.Search(len(rows), func(index int) bool { return rows[index].time > t })
}

// trim removes the oldest of the rows from index first on, beyond the limits. It keeps the last two.
func (rows latchedRows) trim(first int) latchedRows {
	end, size := len(rows), int64(0)
	for ; end > first && (len(rows)-end < 2 || len(rows)-end < maxLatchedRows && size < maxLatchedBytes); end-- {
		size += rows[end-1].record.At.Size
	}
	return slices.Delete(rows, first, end)
}

// latchMemory is the rows of data that a latch can repeat.
type latchMemory struct {
	rows       map[series]latchedRows
	entryCount int
}

// add stores the data entries of r. prune returns the rows of a series that remain after the one at index was inserted.
func (l *latchMemory) add(r *format.Record, prune func(rows latchedRows, index int) latchedRows) {
	var copied *format.Record
	for index := range r.Message.Entries {
		e := &r.Message.Entries[index]
		if !fields.IsData(e) {
			continue
		}
		if copied == nil {
			copied = r.Clone()
		}
		key, row := seriesOf(r, e), l.newEntry(copied, index)
		position := l.rows[key].countUntil(row.time)
		l.rows[key] = prune(slices.Insert(l.rows[key], position, row), position)
	}
}

func (l *latchMemory) newEntry(r *format.Record, index int) latchedEntry {
	l.entryCount++
	t, _ := r.Time()
	return latchedEntry{r, index, l.entryCount, nanoseconds(t)}
}

// repeatEntries passes on copies of some entries in the order of the log, with those of one message together.
func repeatEntries(latched []latchedEntry, next pipeline.Worker) error {
	slices.SortFunc(latched, func(a, b latchedEntry) int { return a.order - b.order })
	for len(latched) > 0 {
		var entries []model.Entry
		from := latched[0].record
		for ; len(latched) > 0 && latched[0].record == from; latched = latched[1:] {
			e := from.Message.Entries[latched[0].entry]
			if e.Type == model.PipePacket && len(e.Elements) > 1 {
				e.Elements = e.Elements[len(e.Elements)-1:]
			}
			entries = append(entries, e)
		}
		if err := next.Process(cloneEntries(from, entries...)); err != nil {
			return err
		}
	}
	return nil
}

// PartLatch remembers what each part of a split starts with: the service definitions, and the last row of each series.
type PartLatch struct {
	latchMemory
	definitions []latchedEntry
	texts       map[string]bool // nil if definitions are not repeated
}

// NewPartLatch returns an empty PartLatch. An export knows the definitions without their messages, and so does not repeat them.
func NewPartLatch(repeatsDefinitions bool) *PartLatch {
	l := &PartLatch{latchMemory: latchMemory{rows: map[series]latchedRows{}}}
	if repeatsDefinitions {
		l.texts = map[string]bool{}
	}
	return l
}

// Note adds a record that has been written.
func (l *PartLatch) Note(r *format.Record) {
	for index := 0; l.texts != nil && index < len(r.Message.Entries); index++ {
		knownCount := len(l.texts)
		for _, text := range robdef.ExtractEntryDefinitions(&r.Message.Entries[index]) {
			if len(l.texts) < maxDefinitions {
				l.texts[text] = true
			}
		}
		if len(l.texts) > knownCount {
			l.definitions = append(l.definitions, l.newEntry(r.Clone(), index))
		}
	}
	l.add(r, func(rows latchedRows, _ int) latchedRows { return rows.trim(0) })
}

// Repeat passes on the start of a part whose first record is first. Of each series that is the row in effect at the time
// of first, and the latest row if its clock is ahead.
func (l *PartLatch) Repeat(first *format.Record, next pipeline.Worker) error {
	latched := slices.Clone(l.definitions)
	t, hasTime := first.Time()
	for _, rows := range l.rows {
		if count := rows.countUntil(nanoseconds(t)); hasTime && count > 0 && count < len(rows) {
			latched = append(latched, rows[count-1])
		}
		latched = append(latched, rows[len(rows)-1])
	}
	return repeatEntries(latched, next)
}
