package stage

import (
	"errors"
	"slices"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// Clock returns the stage that gives each record the time in the first of some fields that it has.
func Clock(clocks []ClockField, notify func(notice.Notice)) pipeline.Stage {
	if len(clocks) == 0 {
		return nil
	}
	var names []fields.Name
	for _, c := range clocks {
		names = append(names, c.Name)
	}
	shared := &clockState{clocks: clocks, names: newLookup(names), notify: notify}
	return func(next pipeline.Worker) pipeline.Worker {
		return &clockWorker{shared: shared, finders: shared.names.newFinders(), next: next}
	}
}

// CountUnclocked returns the number of rows in r if no clock field is set in it, and otherwise 0.
func CountUnclocked(r *format.Record) (count int64) {
	for index := 0; r.LacksClock && index < len(r.Message.Entries); index++ {
		count += int64(fields.RowsIn(&r.Message.Entries[index]))
	}
	return count
}

type clockState struct {
	clocks []ClockField
	names  *lookup
	notify func(notice.Notice)
}

type clockWorker struct {
	shared  *clockState
	finders *finders
	next    pipeline.Worker
}

func (s *clockWorker) Process(r *format.Record) error {
	r.LacksClock = true
	for i := range s.shared.clocks {
		// A later clock is looked up until it is found once, to tell a fallback from a typing error.
		if !r.LacksClock && s.finders.found[i] {
			continue
		}
		t, found, err := s.readClock(i, r)
		if err != nil && (r.LacksClock || errors.Is(err, codec.ErrRequiresSequential)) {
			return err
		}
		if found && r.LacksClock {
			r.SetTime(t, true)
			r.LacksClock = false
		}
	}
	return s.next.Process(r)
}

func (s *clockWorker) readClock(i int, r *format.Record) (t time.Time, found bool, err error) {
	clock := &s.shared.clocks[i]
	if t, found = clock.InMetadata(r.Message); found {
		s.finders.found[i] = true
		return t, true, nil
	}
	for j := range r.Message.Entries {
		e := &r.Message.Entries[j]
		for row := range fields.RowsIn(e) {
			v, err := s.finders.find(i, r, e, row)
			if v != nil && err == nil {
				t, found, err = clock.Read(v)
			}
			if found || err != nil {
				return t, found, err
			}
		}
	}
	return t, false, nil
}

func (s *clockWorker) Commit() error {
	s.finders.commit()
	return nil
}

func (s *clockWorker) End() error {
	c := s.shared
	switch {
	case c.names.log == nil: // no row has lacked a clock
		return nil
	case !slices.Contains(c.names.found, true):
		return c.names.unknown(0)
	}
	for i, found := range c.names.found {
		if !found {
			c.notify(notice.Notice{Kind: notice.Unmatched, Text: "clock matches nothing: " + c.names.unknown(i).Error()})
		}
	}
	return nil
}
