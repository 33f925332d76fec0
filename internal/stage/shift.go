package stage

import (
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// Shift returns the stage that adds to the times of the inputs and the senders with some names, and by "" to all.
func Shift(shifts map[string]time.Duration, inputs []string, notify func(notice.Notice)) pipeline.Stage {
	if len(shifts) == 0 {
		return nil
	}
	shared := &shifting{bySender: maps.Clone(shifts), notify: notify, used: map[string]bool{}}
	delete(shared.bySender, "")
	for _, name := range inputs {
		own := time.Duration(0)
		if name != "" {
			own = shifts[name]
		}
		shared.byInput = append(shared.byInput, shifts[""]+own)
		delete(shared.bySender, name)
	}
	return func(next pipeline.Worker) pipeline.Worker { return &shiftWorker{shifting: shared, next: next} }
}

type shifting struct {
	byInput  []time.Duration
	bySender map[string]time.Duration
	notify   func(notice.Notice)
	used     map[string]bool
}

type shiftWorker struct {
	*shifting
	next pipeline.Worker
	met  []string
}

func (s *shiftWorker) Process(r *format.Record) error {
	shift := s.byInput[r.Input]
	if len(s.bySender) > 0 {
		name, err := r.NameOf(r.Sender(), r.Message.SenderName)
		if err != nil {
			return err
		}
		for key, more := range s.bySender {
			if key != name && !isUUIDOf(key, r.Sender()) {
				continue
			}
			shift += more
			if !slices.Contains(s.met, key) {
				s.met = append(s.met, key)
			}
		}
	}
	if t, timed := r.Time(); timed && shift != 0 {
		r.SetTime(t.Add(shift), true)
	}
	return s.next.Process(r)
}

func isUUIDOf(text string, node uuid.UUID) bool {
	const shortest = 32
	if len(text) < shortest {
		return false
	}
	id, err := uuid.Parse(text)
	return err == nil && id == node
}

func (s *shiftWorker) Commit() error {
	for _, key := range s.met {
		s.used[key] = true
	}
	return nil
}

func (s *shiftWorker) End() error {
	for _, key := range slices.Sorted(maps.Keys(s.bySender)) {
		if !s.used[key] {
			s.notify(notice.Notice{Kind: notice.Unmatched, Text: "shift " + humanize.Quote(key) + " matches nothing: it is no input, and no sender"})
		}
	}
	return nil
}
