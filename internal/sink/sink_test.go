package sink

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// plain writes only a message's metadata.
type plain struct{}

func (plain) Append(dst []byte, m *model.Message) ([]byte, error) {
	return append(dst, m.Metadata...), nil
}

// twice writes each message's metadata in both passes.
type twice struct{ dst io.Writer }

func (e twice) writeText(text string) error                   { _, err := io.WriteString(e.dst, text); return err }
func (e twice) Write(m *model.Message, _ format.Origin) error { return e.writeText(string(m.Metadata)) }
func (e twice) Process(r *format.Record) error                { return e.Write(r.Message, r.Origin()) }
func (e twice) InferSchema(r *format.Record) error            { return e.Process(r) }
func (e twice) EndSchemaPass([]string) error                  { return e.writeText("|") }
func (twice) NeedsSecondPass() bool                           { return true }
func (twice) Includes(*format.Record) bool                    { return true }
func (twice) NewWorker() pipeline.Worker                      { return nil }
func (e twice) Close() error                                  { return e.writeText(".") }

var (
	encoded  = format.Format{Extensions: []string{".x"}, Stateless: true, NewEncoder: func(format.WriteOptions) format.Encoder { return plain{} }}
	exported = format.Format{
		Extensions: []string{".x"},
		NewSink:    func(dst io.Writer, _ format.WriteOptions) (format.Sink, error) { return twice{dst}, nil },
	}
)

// fakeDirectory spells its files one after another, as name(content).
type fakeDirectory struct{ bytes.Buffer }

func (f *fakeDirectory) create(name string) (io.WriteCloser, error) {
	f.WriteString(name + "(")
	return f, nil
}

func (f *fakeDirectory) Close() error { return f.WriteByte(')') }

func newOutput(t *testing.T, dst io.Writer, o Options) *Output {
	t.Helper()
	o.FileName, o.Log, o.Notices, o.Context, o.TempDir = "a.x", new(format.LogState), new(notice.Once), t.Context(), t.TempDir()
	out, err := New(dst, o)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// writeWords passes on a record for each word, one second after another.
func writeWords(t *testing.T, to pipeline.Worker, words string) {
	t.Helper()
	for i, word := range strings.Fields(words) {
		r := &format.Record{Message: &model.Message{Metadata: []byte(word)}, At: format.Position{Size: int64(len(word))}}
		r.SetTime(time.Unix(int64(i), 0), true)
		if err := to.Process(r); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAWorkersBytesWaitForItsCommit(t *testing.T) {
	t.Parallel()
	var got bytes.Buffer
	out := newOutput(t, &got, Options{OutputFormat: encoded})
	writeWords(t, out, "a")
	first, second, dropped := out.NewWorker(), out.NewWorker(), out.NewWorker()
	writeWords(t, dropped, "x")
	writeWords(t, second, "d")
	writeWords(t, first, "b c")
	err := errors.Join(first.(pipeline.Committer).Commit(), second.(pipeline.Committer).Commit(), out.Close(true))
	if err != nil || got.String() != "abcd" || out.Bytes() != 4 || out.Parts() != 0 {
		t.Errorf("got %q, counted as %d bytes, and %v", &got, out.Bytes(), err)
	}
}

func TestParts(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		options     Options
		words, want string
	}{
		{Options{OutputFormat: encoded, WriteOptions: format.WriteOptions{SplitSize: 3}}, "", "1.x()"},
		{Options{OutputFormat: encoded, WriteOptions: format.WriteOptions{SplitSize: 3}}, "a bc d large e", "1.x(abc)2.x(d)3.x(large)4.x(e)"},
		{Options{OutputFormat: encoded, WriteOptions: format.WriteOptions{SplitEvery: 2 * time.Second}}, "a b c d e", "1.x(ab)2.x(cd)3.x(e)"},
		{Options{OutputFormat: exported, WriteOptions: format.WriteOptions{SplitSize: 2}}, "a b c", "1.x(ab|ab.)2.x(c|c.)"},
	} {
		var got fakeDirectory
		c.options.Create = got.create
		out := newOutput(t, nil, c.options)
		writeWords(t, out, c.words)
		if err := out.Close(true); err != nil || strings.ReplaceAll(got.String(), "a.part000", "") != c.want || out.Parts() != strings.Count(c.want, "(") {
			t.Errorf("got %q in %d parts and %v, want %q", &got, out.Parts(), err, c.want)
		}
	}
}

func TestAnExportGetsTwoPassesHoweverTheRecordsCome(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		passes     Passes
		isComplete bool
		want       string
	}{{Twice, true, "ab|ab."}, {Once, true, "ab|ab."}, {Live, true, "ab|ab."}, {Once, false, "ab."}} {
		var got bytes.Buffer
		var err error
		out := newOutput(t, &got, Options{OutputFormat: exported, Passes: c.passes})
		first := out.SchemaPass()
		if first != nil {
			writeWords(t, first, "a b")
			err = out.EndSchemaPass()
		}
		writeWords(t, out, "a b")
		if err = errors.Join(err, out.Close(c.isComplete)); err != nil || got.String() != c.want || (first != nil) != (c.passes == Twice) {
			t.Errorf("%+v: got %q and %v", c, &got, err)
		}
	}
}

func TestOptionsThatDoNotSuitTheFormat(t *testing.T) {
	t.Parallel()
	for want, o := range map[string]Options{"needs Create": {OutputFormat: encoded, WriteOptions: format.WriteOptions{SplitSize: 1}}, "not a folder": {OutputFormat: encoded, WriteOptions: format.WriteOptions{Create: new(fakeDirectory).create}}} {
		if _, err := New(io.Discard, o); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAFailedDestinationFailsAllThatFollows(t *testing.T) {
	t.Parallel()
	r, w := io.Pipe()
	r.Close()
	out := newOutput(t, w, Options{OutputFormat: encoded})
	writeWords(t, out, "a")
	for i, err := range []error{out.Flush(), out.Process(&format.Record{Message: new(model.Message)}), out.Close(true)} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("call %d: got %v", i, err)
		}
	}
}
