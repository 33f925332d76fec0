package rrconv_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// countingSink is a schema sink that writes how many messages it will get, and then the sum of their numbers.
type countingSink struct {
	dst            io.Writer
	counted, sum   int64
	last, batches  int64
	writing, fails bool
}

func (s *countingSink) InferSchema(*format.Record) error { s.counted++; return nil }
func (s *countingSink) NeedsSecondPass() bool            { return true }
func (s *countingSink) Includes(*format.Record) bool     { return true }
func (s *countingSink) Process(r *format.Record) error   { return s.Write(r.Message, r.Origin()) }

func (s *countingSink) EndSchemaPass([]string) error {
	s.writing = true
	if s.fails {
		return errors.New("no good")
	}
	_, err := fmt.Fprint(s.dst, s.counted, " messages")
	return err
}

func (s *countingSink) Write(_ *model.Message, at rrconv.Origin) error {
	if at.Message <= s.last {
		return errors.New("out of order")
	}
	s.last, s.sum = at.Message, s.sum+at.Message
	return nil
}

func (s *countingSink) Close() (err error) {
	if s.writing && !s.fails {
		_, err = fmt.Fprint(s.dst, ", sum ", s.sum)
	}
	return err
}

func (s *countingSink) NewWorker() format.Worker { return &countingWorker{countingSink: s} }

type countingWorker struct {
	*countingSink
	held []format.Record
}

func (b *countingWorker) Process(r *format.Record) error {
	b.held = append(b.held, *r)
	return nil
}

func (b *countingWorker) Commit() (err error) {
	process := b.InferSchema
	if b.writing {
		process = b.countingSink.Process
	}
	for i := range b.held {
		err = errors.Join(err, process(&b.held[i]))
	}
	b.held, b.batches = b.held[:0], b.batches+1
	return err
}

func newCountingOptions(t *testing.T, sink *countingSink) rrconv.ConvertOptions {
	f := rrconv.Format{Name: "tally", NewSink: func(dst io.Writer, _ rrconv.WriteOptions) (rrconv.Sink, error) {
		sink.dst = dst
		return sink, nil
	}}
	return rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "tally", Formats: rrconv.Table{f}, TempDir: t.TempDir()}, Workers: 2}
}

func TestSchemaSinkSeesTheSameMessagesTwice(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v2", frames(1001, 1000)...)
	cut := log[:len(log)-1]
	for name, c := range map[string]struct {
		src  io.Reader
		odd  bool
		want string
	}{
		"a file":   {bytes.NewReader(cut), false, "1000 messages, sum 500500"},
		"a pipe":   {bytes.NewBuffer(cut), false, "1000 messages, sum 500500"},
		"an edit":  {bytes.NewReader(cut), true, "500 messages, sum 250000"},
		"zstd too": {bytes.NewReader(pack(t, ".zst", cut)), false, "1000 messages, sum 500500"},
	} {
		var out strings.Builder
		var sink countingSink
		o, edits := newCountingOptions(t, &sink), 0
		if c.odd {
			o.Edit = func(*model.Message) (bool, error) { edits++; return edits%2 == 1, nil }
		}
		s, err := rrconv.Convert(t.Context(), &out, c.src, o)
		left, _ := os.ReadDir(o.Write.TempDir)
		if !errors.Is(err, io.ErrUnexpectedEOF) || out.String() != c.want || s.MessagesWritten != sink.counted || sink.batches == 0 || len(left) > 0 {
			t.Errorf("%s: got %q, %+v, %v, in %d batches, leaving %v", name, &out, s, err, sink.batches, left)
		}
	}
}

func TestTheReplayFileOfAFailedSinkHoldsTheInput(t *testing.T) {
	t.Parallel()
	messages, kept := frames(3, 10), ""
	o := newCountingOptions(t, &countingSink{fails: true})
	o.Write.KeepSpool = func(path string) { kept = path }
	if _, err := rrconv.Convert(t.Context(), io.Discard, bytes.NewBuffer(testutil.Encode(t, "v2", messages...)), o); fmt.Sprint(err) != "no good" {
		t.Fatal(err)
	}
	testutil.SameMessages(t, testutil.Decode(t, "v4", testutil.ReadFile(t, kept)), messages)
}

func TestSinkCannotEscapeDirectory(t *testing.T) {
	t.Parallel()
	f := rrconv.Format{Name: "stray", Folder: true, NewSink: func(_ io.Writer, o rrconv.WriteOptions) (rrconv.Sink, error) {
		_, err := o.Create("../x")
		return nil, err
	}}
	create := func(string) (io.WriteCloser, error) { return nil, errors.New("it was created") }
	if _, err := rrconv.NewWriter(nil, rrconv.WriteOptions{Format: "stray", Formats: rrconv.Table{f}, Create: create}); !strings.Contains(fmt.Sprint(err), "out of the folder") {
		t.Errorf("got %v", err)
	}
}

// words is a Source with a message for each word, but for those that name a kind of damage.
type words struct{ *bufio.Scanner }

func (w words) Next(m *model.Message) (rrconv.Origin, error) {
	if !w.Scan() {
		return rrconv.Origin{}, io.EOF
	}
	if len(w.Text()) > 1 {
		return rrconv.Origin{}, &rrconv.DamageError{Kind: rrconv.DamageKind(w.Text()), Err: &model.DecodeError{Err: errors.New("oh")}}
	}
	*m = model.Message{SenderName: w.Text()}
	return rrconv.Origin{}, nil
}

func TestReadingGoesOnAfterWhatASourceIsMissing(t *testing.T) {
	t.Parallel()
	f := rrconv.Format{Name: "words", NewSource: func(src io.Reader, _ rrconv.ReadOptions) (rrconv.Source, error) {
		scanner := bufio.NewScanner(src)
		scanner.Split(bufio.ScanWords)
		return words{scanner}, nil
	}}
	for _, c := range []struct {
		log        string
		recovering bool
		want       string
	}{
		{"a missing b", false, "2 messages, then missing 0+0 (message 2, byte 0: oh)"},
		{"a corrupt b", false, "1 messages, then corrupt 0+0 (message 2, byte 0: oh)"},
		{"a corrupt b", true, "2 messages, skipped corrupt 0+0 (message 2, byte 0: oh), then <nil>"},
	} {
		if got := readFrom(strings.NewReader(c.log), rrconv.ReadOptions{Format: "words", Formats: rrconv.Table{f}}, c.recovering); got.String() != c.want {
			t.Errorf("%s: got %s", c.log, got)
		}
	}
}

func TestSettingsReachTheirFormatAndAreChecked(t *testing.T) {
	t.Parallel()
	bare, err := testutil.Write(rrconv.WriteOptions{Format: "flex", Settings: rrconv.Settings{"bare": {"true"}}}, frames(1, 1)...)
	if err != nil || !bytes.HasPrefix(bare, []byte("RFLX")) {
		t.Errorf("got %.8q, %v", bare, err)
	}
	for _, settings := range []rrconv.Settings{{"bear": {"true"}}, {"tensor-order": {"sideways"}}} {
		if _, err := testutil.Write(rrconv.WriteOptions{Format: "flex", Settings: settings}); err == nil {
			t.Errorf("%v is accepted", settings)
		}
	}
}
