package source

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// timedLog has a message for each second, where 0 is no time. It gets heavier as it goes.
type timedLog struct {
	seconds  []int
	position origin
}

type origin struct{ input, message int }

func (l *timedLog) Next() (*format.Record, error) {
	if l.position.message == len(l.seconds) {
		return nil, io.EOF
	}
	m := &model.Message{SenderEndpoint: uint32(l.position.input), ID: uint16(l.position.message + 1)}
	if second := l.seconds[l.position.message]; second > 0 {
		m.SetTime(time.Unix(int64(second), 0))
	}
	l.position.message++
	return &format.Record{Message: m, Input: l.position.input, SourceMessageNumber: int64(l.position.message)}, nil
}

func (l *timedLog) weight() int { return l.position.message }

func TestAnyBudgetGivesTheOrderOfAStableSort(t *testing.T) {
	t.Parallel()
	dir, files := t.TempDir(), 0
	logs := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 6), 0, 6), 0, 20)
	for seed := range 100 {
		m := &interleaver{ctx: t.Context(), budget: []int{1, 8, 20, math.MaxInt}[seed%4], tempDir: dir}
		var want []origin
		latest := map[origin]int{} // the latest time in a log, up to each message
		for i, seconds := range logs.Example(seed) {
			m.unread = append(m.unread, &head{log: &timedLog{seconds, origin{input: i}}})
			for n := range seconds {
				at := origin{i, n + 1}
				want, latest[at] = append(want, at), slices.Max(seconds[:n+1])
			}
		}
		slices.SortStableFunc(want, func(a, b origin) int { return latest[a] - latest[b] })
		for _, next := range want {
			r, err := m.next()
			if err != nil || (origin{r.Input, int(r.SourceMessageNumber)}) != next || (origin{int(r.Message.SenderEndpoint), int(r.Message.ID)}) != next {
				t.Fatalf("seed %d: got %+v, %v, want %+v", seed, r, err, next)
			}
		}
		if _, err := m.next(); !errors.Is(err, io.EOF) {
			t.Fatalf("seed %d: the end is %v", seed, err)
		}
		files += len(m.files)
		m.Close()
	}
	if files == 0 {
		t.Error("no replay file was made")
	}
}

func TestAPipeIsReadAheadOfItsReader(t *testing.T) {
	t.Parallel()
	pipe, writer := io.Pipe()
	ahead, err := ReadAhead(pipe, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer ahead.Close()
	for _, text := range []string{"nobody ", "reads ", "yet"} {
		_, _ = io.WriteString(writer, text) // this returns only once it is read
	}
	writer.CloseWithError(io.ErrClosedPipe)
	if got, err := io.ReadAll(ahead); string(got) != "nobody reads yet" || !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %q, %v", got, err)
	}
}
