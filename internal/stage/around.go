package stage

import (
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// Around keeps what is near in time to a row for which a condition is true. Its stage Find sees the whole log.
// Where that has been a pass of its own, Keep follows in the next. Input that comes only once has Find and Hold in one line.
type Around struct {
	windows Windows
	untimed map[int64]bool // the numbers of the matches without a time
	// hasNewMatch is true if the last record is a match, and has a time.
	hasNewMatch bool
}

// NewAround returns an Around that has found nothing.
func NewAround(around time.Duration) *Around {
	return &Around{windows: Windows{Around: around}, untimed: map[int64]bool{}}
}

// Find returns the stage that notes the matches, and passes on every record.
func (a *Around) Find(c *Condition) pipeline.Stage {
	return func(next pipeline.Worker) pipeline.Worker {
		f := &matchFinder{around: a}
		f.tester = c.newTester(f.note, next)
		return f
	}
}

type matchFinder struct {
	*tester
	around  *Around
	times   []time.Time
	untimed []int64
}

func (f *matchFinder) note(t *tester, r *format.Record) {
	if !t.matches(r) {
		return
	}
	if at, timed := r.Time(); timed {
		f.times = append(f.times, at)
	} else {
		f.untimed = append(f.untimed, r.At.Message)
	}
	if !r.IsSpeculative {
		f.publish() // for Hold
	}
}

func (f *matchFinder) publish() {
	for _, at := range f.times {
		f.around.windows.Add(at)
		f.around.hasNewMatch = true
	}
	for _, number := range f.untimed {
		f.around.untimed[number] = true
	}
	f.times, f.untimed = f.times[:0], f.untimed[:0]
}

func (f *matchFinder) Commit() error {
	f.publish()
	return f.tester.Commit()
}

func (a *Around) has(r *format.Record) bool {
	if t, timed := r.Time(); timed {
		return a.windows.Has(t)
	}
	return a.untimed[r.At.Message]
}

// Keep returns the stage that cuts what is in no window.
func (a *Around) Keep(notify func(notice.Notice)) pipeline.Stage {
	var untimed int64
	return func(next pipeline.Worker) pipeline.Worker {
		return &windowFilter{around: a, next: next, notify: notify, shared: &untimed}
	}
}

type windowFilter struct {
	around  *Around
	next    pipeline.Worker
	notify  func(notice.Notice)
	untimed int64
	shared  *int64
}

func (k *windowFilter) Process(r *format.Record) error {
	if r.FilterResult == format.Selected && !k.around.has(r) {
		r.FilterResult = format.OutOfRange
		if _, timed := r.Time(); !timed {
			k.untimed++
		}
	}
	return k.next.Process(r)
}

func (k *windowFilter) Commit() error {
	*k.shared, k.untimed = *k.shared+k.untimed, 0
	return nil
}

func (k *windowFilter) End() error {
	if count := *k.shared + k.untimed; count > 0 {
		k.notify(notice.Notice{Kind: notice.Untimed, Text: "left out " + humanize.Count(count, "message") + " without a time, which cannot be near a match"})
	}
	return nil
}
