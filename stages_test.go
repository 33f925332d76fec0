package rrconv

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/internal/source"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// pairs is a format whose messages are two characters: the member, and a digit that is both the time and the field n.
type pairs struct{}

func (pairs) FrameSize([]byte, bool) (int64, error) { return 2, nil }

func (pairs) Decode(frame []byte, m *model.Message) error {
	*m = *model.NewMessage(model.EventReq, "lab", string(frame[:1]), model.Numbers("n", frame[1]-'0'))
	m.Metadata = []byte("timestamp: " + string(frame[1:]) + "\n")
	return nil
}

func (pairs) Append(dst []byte, m *model.Message) ([]byte, error) {
	return append(dst, m.Entries[0].Member[0], '0'+m.Find("n").Data[0]), nil
}

var pairFormats = Table{{
	Name: "pairs", Stateless: true,
	NewDecoder: func(ReadOptions) Decoder { return pairs{} }, NewEncoder: func(WriteOptions) Encoder { return pairs{} },
}}

func convertPairs(t *testing.T, o ConvertOptions, logs ...io.Reader) (string, Summary, error) {
	var files []*source.Input
	for _, log := range logs {
		files = append(files, source.NewInput("", log))
	}
	o.Read.Format, o.Read.Formats, o.Write = "pairs", pairFormats, WriteOptions{Format: "pairs", Formats: pairFormats, TempDir: t.TempDir()}
	var out bytes.Buffer
	summary, err := convert(t.Context(), &out, files, len(files) > 1, o)
	return out.String(), summary, err
}

func TestTheStagesComeInTheirOrder(t *testing.T) {
	t.Parallel()
	onlyA := []string{"a"}
	doubleAsB := []Stage{{Take: func(m *model.Message, _ Origin, pass func(*model.Message) error) error {
		renamed := m.Clone()
		renamed.Entries[0].Member = "b"
		return errors.Join(pass(m), pass(renamed))
	}}}
	for name, c := range map[string]struct {
		read       ReadOptions
		options    ConvertOptions
		logs, want string
	}{
		"none":                   {ReadOptions{}, ConvertOptions{}, "a3b1a2", "a3b1a2"},
		"sort before first":      {ReadOptions{Sort: true}, ConvertOptions{First: 2}, "a3b1a2", "b1a2"},
		"select before first":    {ReadOptions{Filter: &Filter{Members: onlyA}}, ConvertOptions{First: 1}, "b1a2a3", "a2"},
		"where and select":       {ReadOptions{Filter: &Filter{Members: onlyA, Where: "n > 1"}}, ConvertOptions{}, "a1b2a3", "a3"},
		"select before a stage":  {ReadOptions{Filter: &Filter{Members: onlyA}}, ConvertOptions{Stages: doubleAsB}, "b1a2", "a2b2"},
		"merge before select":    {ReadOptions{Filter: &Filter{Since: "2s"}}, ConvertOptions{}, "a1a4 b2b3", "b3a4"},
		"latch before the start": {ReadOptions{Filter: &Filter{Since: "3s", Latch: true}}, ConvertOptions{}, "b1b2a5", "b2a5"},
	} {
		for _, isLive := range []bool{false, true} {
			var logs []io.Reader
			for log := range strings.FieldsSeq(c.logs) {
				logs = append(logs, map[bool]io.Reader{false: strings.NewReader(log), true: bytes.NewBufferString(log)}[isLive])
			}
			c.options.Read = c.read
			if got, _, err := convertPairs(t, c.options, logs...); err != nil || got != c.want {
				t.Errorf("%s, live: %v; got %q and %v, want %q", name, isLive, got, err, c.want)
			}
		}
	}
}

func TestTruncationErrorFollowsCompleteMessages(t *testing.T) {
	t.Parallel()
	const repeats = 20_000
	want := Summary{From: "pairs", To: "pairs", MessagesRead: 2 * repeats, MessagesWritten: repeats, BytesWritten: 2 * repeats}
	for _, workers := range []int{1, 4} {
		o := ConvertOptions{Read: ReadOptions{Filter: &Filter{Where: "n == 2"}}, Workers: workers}
		got, summary, err := convertPairs(t, o, strings.NewReader(strings.Repeat("a1a2", repeats)+"a"))
		summary.BytesRead = 0
		if !errors.Is(err, io.ErrUnexpectedEOF) || got != strings.Repeat("a2", repeats) || summary != want {
			t.Errorf("%d workers: got %+v and %v", workers, summary, err)
		}
	}
}

func TestScanGoesOnWhereNextStopped(t *testing.T) {
	t.Parallel()
	r, err := NewReader(strings.NewReader("a1b2c3d4"), ReadOptions{Format: "pairs", Formats: pairFormats, Filter: &Filter{Where: "n > 1"}})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	_, err = r.Next()
	if at := r.Origin(); err != nil || at.Message != 2 {
		t.Fatalf("got %+v and %v", at, err)
	}
	var got string
	err = r.Scan(t.Context(), pipeline.Func(func(r *format.Record) error {
		got += r.Message.Entries[0].Member
		return nil
	}))
	if _, end := r.Next(); err != nil || got != "cd" || !errors.Is(end, io.EOF) {
		t.Errorf("got %q and %v, and then %v", got, err, end)
	}
}

func TestWhatLiveInputHasGivenOutlastsItsContext(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	files := []*source.Input{source.NewInput("", strings.NewReader("")), source.NewInput("", new(bytes.Buffer))}
	if getOutputContext(ctx, files[:1]).Err() == nil || getOutputContext(ctx, files).Err() != nil {
		t.Error("the context must end for files alone, and not with a pipe")
	}
}

func TestNeedsAllRecordsDisablesIndexSkipping(t *testing.T) {
	t.Parallel()
	const messageCount = 200
	var log bytes.Buffer
	w, err := NewWriter(&log, WriteOptions{FileName: "log.rr4.zst"})
	for i := 0; i < messageCount && err == nil; i++ {
		m := model.NewMessage(model.EventReq, "lab", "a", model.Array("data", make([]uint8, 64<<10)))
		m.SetTime(time.Unix(int64(1_700_000_000+i), 0))
		err = w.Write(m)
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	for _, needsAll := range []bool{false, true} {
		file := source.NewInput("", bytes.NewReader(log.Bytes()))
		in, err := newInput([]*source.Input{file}, false, ReadOptions{Filter: &Filter{Since: "199s"}}, sink.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var plan pipeline.Plan
		var count stage.Count
		plan.Add(true, requirements{NeedsAllRecords: needsAll}, func() pipeline.Stage { return count.Stage })
		plan.Append(in.planSelection(in.main))
		src, err := file.Open(in.planSource(plan.Requirements, in.main.stats))
		if err == nil {
			stages := append(in.buildPrefix(in.main, plan.Requirements), plan.Build()...)
			err = pipeline.NewRunner(stages, pipeline.Discard).Run(t.Context(), src, 1)
		}
		if err != nil || (count.Total == messageCount) != needsAll {
			t.Errorf("NeedsAllRecords is %v: the stage saw %d of %d records, error %v", needsAll, count.Total, messageCount, err)
		}
	}
}
