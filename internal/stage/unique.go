package stage

import (
	"encoding/binary"
	"hash/maphash"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// Unique keeps one copy of each row that a node broadcast to several receivers. It serves one pass.
type Unique struct {
	// HasCopies says whether any has come. If none has, a later pass needs no Unique.
	HasCopies bool
	// Copies counts the rows that are left out.
	Copies TopicCounter

	seed   maphash.Seed
	series map[series]*broadcasts
}

// NewUnique returns a Unique that has seen no record.
func NewUnique() *Unique { return &Unique{seed: maphash.MakeSeed(), series: map[series]*broadcasts{}} }

// Stage is an [pipeline.Stage].
func (u *Unique) Stage(next pipeline.Worker) pipeline.Worker {
	return &uniqueWorker{Unique: u, next: next}
}

// uniqueWorker, on a worker, takes only rows to the one receiver that their series has had. Those are no copies.
type uniqueWorker struct {
	*Unique
	next    pipeline.Worker
	sole    []route // the latest routes of that kind
	ahead   []delivery
	scratch []byte
}

type route struct {
	series series
	to     receiver
	of     *broadcasts
}

type delivery struct {
	of *broadcasts
	broadcast
}

// soleRoute returns the broadcasts of a series that has had this receiver and no other, or nil.
func (s *uniqueWorker) soleRoute(key series, to receiver) *broadcasts {
	const maxCached = 8
	for i := range s.sole {
		if r := &s.sole[i]; r.series == key && r.to == to {
			return r.of
		}
	}
	b := s.series[key]
	if b == nil || len(b.receivers) > 1 || b.receivers[to] == nil {
		return nil
	}
	if len(s.sole) < maxCached {
		s.sole = append(s.sole, route{key, to, b})
	}
	return b
}

func (s *uniqueWorker) Process(r *format.Record) error {
	m := r.Message
	to := receiver{node: r.Receiver(), endpoint: m.ReceiverEndpoint}
	if connection := r.Connection(); connection != nil {
		to.connection = maphash.Bytes(s.seed, connection)
	}
	if r.FilterResult == format.Rejected || to == (receiver{}) {
		return s.next.Process(r)
	}
	t, _ := r.Time() // rows without one are all within a second
	mayBeCopy, copyCount := false, int64(0)
	isLeft := fields.KeepRows(m, func(e *model.Entry, row int) bool {
		if !fields.IsData(e) {
			return true
		}
		elements, _ := fields.RowOf(e, row)
		key, sent := seriesOf(r, e), broadcast{s.sumOf(elements), nanoseconds(t)}
		if to.connection != 0 {
			to.request = e.Request
		}
		if r.IsSpeculative {
			b := s.soleRoute(key, to)
			s.ahead, mayBeCopy = append(s.ahead, delivery{b, sent}), mayBeCopy || b == nil
			return true
		}
		if s.series[key] == nil {
			s.series[key] = &broadcasts{receivers: map[receiver]*subscription{}}
		}
		isCopy := s.series[key].add(sent, to, to.connection != 0 && startsWithCurrentValue(e))
		if isCopy {
			copyCount++
		}
		return !isCopy
	})
	if mayBeCopy {
		return codec.ErrRequiresSequential
	}
	if copyCount > 0 {
		s.HasCopies = true
		if r.FilterResult == format.Selected {
			s.Copies.Add(r, copyCount)
		}
	}
	if !isLeft && len(m.Entries) > 0 {
		r.FilterResult = format.Rejected
	}
	return s.next.Process(r)
}

// startsWithCurrentValue reports whether a new subscriber is first sent the current value, however old that is.
// That holds for a pvAccess monitor, and for a Tangence property, which unlike a wire has no packettime.
func startsWithCurrentValue(e *model.Entry) bool {
	return fields.IsPVAccess(e) || e.Type == model.WirePacket && e.Find("packettime") == nil
}

// sumOf leaves out what each copy has of its own.
func (s *uniqueWorker) sumOf(row []model.Element) uint64 {
	s.scratch = s.scratch[:0]
	for i := range row {
		if name := row[i].Name; name != "packettime" && name != "packetnumber" && name != "requestack" {
			s.describe(&row[i])
		}
	}
	return maphash.Bytes(s.seed, s.scratch)
}

func (s *uniqueWorker) describe(e *model.Element) {
	const maxCopiedSize = 256
	le := binary.LittleEndian
	s.scratch = le.AppendUint64(append(append(s.scratch, e.Name...), 0, byte(e.Type)), uint64(len(e.Data)+len(e.Children)))
	if len(e.Data) > maxCopiedSize {
		s.scratch = le.AppendUint64(s.scratch, maphash.Bytes(s.seed, e.Data))
	} else {
		s.scratch = append(s.scratch, e.Data...)
	}
	for i := range e.Children {
		s.describe(&e.Children[i])
	}
}

func (s *uniqueWorker) Commit() error {
	for i := range s.ahead {
		s.ahead[i].of.append(s.ahead[i].broadcast)
	}
	s.ahead = s.ahead[:0]
	return nil
}
