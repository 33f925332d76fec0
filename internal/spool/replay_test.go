package spool

import (
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

func numbered(n int64) *format.Record {
	m := model.NewMessage(model.EventReq, "lab", "state", model.Numbers("n", n), model.Array("bulk", make([]byte, 500)))
	return &format.Record{Message: m, At: format.Position{Message: n, Offset: 10 * n, Size: 10}, SourceMessageNumber: -n, Format: "v2", Label: "ab"[n%2:], Input: int(n % 3)}
}

func filled(t *testing.T, o ReplayOptions, records ...*format.Record) *Replay {
	t.Helper()
	f := NewReplay(o)
	for _, r := range records {
		if err := f.Process(r); err != nil {
			t.Fatal(err)
		}
	}
	if err := f.Finish(); err != nil {
		t.Fatal(err)
	}
	return f
}

// inOrder is a sink whose workers give up at every thousandth record, so that chunks are rolled back.
type inOrder struct {
	all     *[]*format.Record
	pending []*format.Record
}

func (s *inOrder) NewWorker() pipeline.Worker { return &inOrder{all: s.all} }

func (s *inOrder) Process(r *format.Record) error {
	if r.IsSpeculative && r.At.Message%1000 == 999 {
		return errors.New("not on a worker")
	}
	s.pending = append(s.pending, r.Clone())
	if r.IsSpeculative {
		return nil
	}
	return s.Commit()
}

func (s *inOrder) Commit() error {
	*s.all, s.pending = append(*s.all, s.pending...), nil
	return nil
}

func readBack(t *testing.T, f *Replay, cores int) (all []*format.Record) {
	t.Helper()
	if err := pipeline.NewRunner(nil, &inOrder{all: &all}).Run(t.Context(), f.Reader(), cores); err != nil {
		t.Fatal(err)
	}
	return all
}

func TestReplayRoundTripOnAnyWorkerCount(t *testing.T) {
	t.Parallel()
	var records []*format.Record
	for n := range int64(5000) {
		records = append(records, numbered(n))
		if n%5 < 2 {
			records[n].SetTime(time.Unix(-n, n), n%5 == 0)
		}
	}
	f := filled(t, ReplayOptions{Dir: t.TempDir()}, records...)
	defer f.Discard()
	for _, cores := range []int{1, 4} {
		if !slices.EqualFunc(readBack(t, f, cores), records, func(a, b *format.Record) bool {
			aTime, aTimed := a.Time()
			bTime, bTimed := b.Time()
			return a.Message.Equal(b.Message) && a.At == b.At && a.SourceMessageNumber == b.SourceMessageNumber && a.Format == b.Format && a.Label == b.Label &&
				a.Input == b.Input && a.IsTimeOverridden() == b.IsTimeOverridden() && aTimed == bTimed && (!aTimed || aTime.Equal(bTime))
		}) {
			t.Errorf("other records on %d cores", cores)
		}
	}
}

func TestSortByTimeIsStable(t *testing.T) {
	t.Parallel()
	const untimed = 0
	var records []*format.Record
	for n, seconds := range []int64{untimed, 5, untimed, -3, 5, 1} {
		records = append(records, numbered(int64(n)))
		records[n].SetTime(time.Unix(seconds, 0), seconds != untimed)
	}
	f := filled(t, ReplayOptions{Dir: t.TempDir(), ByTime: true}, records...)
	defer f.Discard()
	var got []int64
	for _, r := range readBack(t, f, 1) {
		got = append(got, r.At.Message)
	}
	if !slices.Equal(got, []int64{0, 3, 5, 1, 2, 4}) {
		t.Errorf("got %v", got)
	}
}

func TestOnlyAKeptLogOutlastsItsFile(t *testing.T) {
	t.Parallel()
	dir, kept := t.TempDir(), ""
	keep := ReplayOptions{Dir: dir, Keep: func(path string) { kept = path }}
	filled(t, keep, numbered(1)).Discard()
	err := errors.Join(filled(t, ReplayOptions{Dir: dir}, numbered(2)).Close(), filled(t, keep).Close(), filled(t, keep, numbered(3)).Close())
	if left, _ := os.ReadDir(dir); err != nil || len(left) != 1 {
		t.Fatalf("got %v, with %v left", err, left)
	}
	data, errRead := os.ReadFile(kept)
	if got, err := v4.Unmarshal(data); err != nil || !got.Equal(numbered(3).Message) {
		t.Errorf("got %v, %v and %v", got, errRead, err)
	}
}
