package stage

import (
	"sync"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// End finds the latest time in a log. The zero value is ready.
type End struct {
	mu     sync.Mutex
	latest time.Time
}

// Note takes a time into account.
func (e *End) Note(t time.Time) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if t.After(e.latest) {
		e.latest = t
	}
}

// Time returns the latest so far.
func (e *End) Time() time.Time { return e.latest }

// Stage implements pipeline.Stage.
func (e *End) Stage(next pipeline.Worker) pipeline.Worker { return &endWorker{shared: e, next: next} }

type endWorker struct {
	shared *End
	next   pipeline.Worker
	latest time.Time
}

func (s *endWorker) Process(r *format.Record) error {
	if t, timed := r.Time(); timed && t.After(s.latest) {
		s.latest = t
	}
	return s.next.Process(r)
}

func (s *endWorker) Commit() error {
	s.shared.Note(s.latest)
	return nil
}
