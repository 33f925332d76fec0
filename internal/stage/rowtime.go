package stage

import (
	"cmp"
	"slices"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// SplitByRowTime returns the stage that gives each row of a message its own time: that of a clock field in the row, else
// that of its entry, else the message's. A record whose rows differ in time is replaced by one record for each. If
// splitsPackets is false, an entry is never divided, and has the time of its first row.
func SplitByRowTime(clocks []ClockField, splitsPackets bool) pipeline.Stage {
	return func(next pipeline.Worker) pipeline.Worker {
		s := &rowSplitter{clocks: clocks, splitsPackets: splitsPackets && len(clocks) > 0, next: next}
		for _, clock := range clocks {
			s.finders = append(s.finders, fields.NewFinder(clock.Name))
		}
		return s
	}
}

type rowSplitter struct {
	clocks        []ClockField
	finders       []*fields.Finder
	splitsPackets bool
	next          pipeline.Worker

	rows    []timedRow
	record  format.Record
	message model.Message
}

// timedRow is an entry, or one packet of it, with its time before any shift.
type timedRow struct {
	entry [1]model.Entry
	time  time.Time
	// clockIndex is the index of the clock that gave the time, or len(clocks) if none is set.
	clockIndex int
}

func (s *rowSplitter) Process(r *format.Record) error {
	m := r.Message
	if len(m.Entries) == 0 || len(m.Entries) == 1 && s.countRows(&m.Entries[0]) == 1 {
		return s.next.Process(r)
	}
	recordTime, hasTime := r.Time()
	if !hasTime {
		return s.next.Process(r)
	}
	if err := s.collectRows(r); err != nil {
		return err
	}
	// The record has the time of the first row with the preferred clock, plus any shift.
	base := slices.MinFunc(s.rows, func(a, b timedRow) int { return a.clockIndex - b.clockIndex })
	if base.clockIndex == len(s.clocks) {
		base.time, _ = m.Time()
	}
	for i := range s.rows {
		s.rows[i].time = cmp.Or(s.rows[i].time, base.time)
	}
	if !slices.ContainsFunc(s.rows, func(row timedRow) bool { return !row.time.Equal(base.time) }) {
		return s.next.Process(r)
	}
	for i := range s.rows {
		row := &s.rows[i]
		s.record, s.message = *r, *m
		s.message.Entries = row.entry[:]
		s.record.Message, s.record.ValidUntilCommit, s.record.IsSplit = &s.message, false, true
		s.record.LacksClock = len(s.clocks) > 0 && row.clockIndex == len(s.clocks)
		s.record.SetTime(row.time.Add(recordTime.Sub(base.time)), true)
		if err := s.next.Process(&s.record); err != nil {
			return err
		}
	}
	return nil
}

func (s *rowSplitter) countRows(e *model.Entry) int {
	if s.splitsPackets {
		return fields.RowsIn(e)
	}
	return 1
}

// collectRows sets s.rows. A row without any time gets the zero time.
func (s *rowSplitter) collectRows(r *format.Record) (err error) {
	m := r.Message
	s.rows = s.rows[:0]
	for i := range m.Entries {
		e := &m.Entries[i]
		for index := range s.countRows(e) {
			row := timedRow{entry: [1]model.Entry{*e}}
			if s.countRows(e) > 1 {
				row.entry[0].Elements = e.Elements[index : index+1 : index+1]
			}
			if row.time, row.clockIndex, err = s.readClocks(r, e, index); err != nil {
				return err
			}
			if row.clockIndex == len(s.clocks) {
				row.time = getEntryTime(r, i)
			}
			s.rows = append(s.rows, row)
		}
	}
	return nil
}

// getEntryTime returns the time that the message would have with only the entry at index, else the message's, else zero.
func getEntryTime(r *format.Record, index int) time.Time {
	single := model.Message{Metadata: r.Message.Metadata, Entries: r.Message.Entries[index : index+1]}
	t, hasTime := single.Time()
	if !hasTime {
		t, _ = r.Message.Time()
	}
	return t
}

// readClocks returns the time in the first clock that is set in a row, and that clock's index or len(s.clocks).
func (s *rowSplitter) readClocks(r *format.Record, e *model.Entry, row int) (time.Time, int, error) {
	for i, clock := range s.clocks {
		if t, isSet := clock.InMetadata(r.Message); isSet {
			return t, i, nil
		}
		value, err := s.finders[i].Find(r, e, row)
		if err != nil {
			return time.Time{}, i, err
		}
		if value == nil {
			continue
		}
		if t, isSet, err := clock.Read(value); isSet || err != nil {
			return t, i, err
		}
	}
	return time.Time{}, len(s.clocks), nil
}
