package pipeline

import (
	"context"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const messageSize = chunkSize / 8

// numbers is a source of so many empty messages.
type numbers struct {
	count, read, taken int64
	record             format.Record
}

func (s *numbers) Next() (*format.Record, error) {
	if s.read == s.count {
		return nil, io.EOF
	}
	s.read++
	s.record.Reset(new(model.Message), format.Position{Message: s.read, Size: messageSize})
	return &s.record, nil
}

func (s *numbers) NewChunk() format.Chunk {
	s.taken = s.read
	return &numbersChunk{source: s}
}

func (*numbers) Stop() error { return nil }

type numbersChunk struct {
	source       *numbers
	first, count int64
}

func (c *numbersChunk) Read(size int) int {
	s := c.source
	c.first, c.count = s.taken+1, min(int64(size/messageSize), s.count-s.taken)
	s.taken += c.count
	return int(c.count)
}

func (c *numbersChunk) Decode(i int, r *format.Record) error {
	r.At = format.Position{Message: c.first + int64(i), Size: messageSize}
	return nil
}

func (c *numbersChunk) Commit() { c.source.read += c.count }
func (*numbersChunk) Rollback() {}

// list is a sink of numbers.
type list struct {
	numbers []int64
	shared  *list
	ahead   int // how many came from workers
}

func (l *list) Process(r *format.Record) error {
	l.numbers = append(l.numbers, r.At.Message)
	return nil
}

func (l *list) NewWorker() Worker { return &list{shared: l} }

func (l *list) Commit() error {
	l.shared.numbers, l.shared.ahead, l.numbers = append(l.shared.numbers, l.numbers...), l.shared.ahead+len(l.numbers), nil
	return nil
}

// odd is a whole stage. It has no code for cores.
var odd = Each(func(r *format.Record, next Worker) error {
	if r.At.Message%2 == 0 {
		return nil
	}
	return next.Process(r)
})

// shy leaves some records to the main workers.
var shy = Each(func(r *format.Record, next Worker) error {
	if r.IsSpeculative && r.At.Message%301 == 0 {
		return codec.ErrRequiresSequential
	}
	return next.Process(r)
})

func TestAStageRunsOnAllCoresAndGivesWhatOneDoes(t *testing.T) {
	t.Parallel()
	var want []int64
	for n := int64(1); n <= 2000; n += 2 {
		want = append(want, n)
	}
	for name, c := range map[string]struct {
		stages     []Stage
		cores      int
		usesOthers bool
	}{
		"one core":        {[]Stage{odd}, 1, false},
		"two":             {[]Stage{odd, nil}, 2, true},
		"chunks put back": {[]Stage{shy, odd}, 8, true},
		"a stage alone":   {[]Stage{InOrder(odd)}, 8, false},
	} {
		got := new(list)
		err := NewRunner(c.stages, got).Run(t.Context(), &numbers{count: 2000}, c.cores)
		if err != nil || !slices.Equal(got.numbers, want) || got.ahead > len(want)/2 != c.usesOthers || got.ahead > 0 != c.usesOthers {
			t.Errorf("%s: %d numbers, %d of them from workers, and %v", name, len(got.numbers), got.ahead, err)
		}
	}
}

func TestAnErrorComesAfterAllThatIsBeforeIt(t *testing.T) {
	t.Parallel()
	failing := Each(func(r *format.Record, next Worker) error {
		if r.At.Message == 777 {
			return io.ErrShortWrite
		}
		return next.Process(r)
	})
	got := new(list)
	if err := NewRunner([]Stage{failing}, got).Run(t.Context(), &numbers{count: 2000}, 4); !errors.Is(err, io.ErrShortWrite) || len(got.numbers) != 776 {
		t.Errorf("%d numbers, and %v", len(got.numbers), err)
	}
}

func TestTheContextEndsARun(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancelling := Each(func(r *format.Record, next Worker) error {
		if r.At.Message == 100 {
			cancel()
		}
		return next.Process(r)
	})
	if err := NewRunner([]Stage{cancelling}, Discard).Run(ctx, &numbers{count: 1 << 50}, 4); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
