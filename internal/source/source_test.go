package source

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// letters decodes frames that are a magic and one letter, which becomes the metadata.
type letters struct{ magic string }

func (d letters) FrameSize(data []byte, _ bool) (int64, error) {
	if !strings.HasPrefix(d.magic, string(data[:min(len(data), len(d.magic))])) {
		return 0, errors.New("no magic")
	}
	return int64(len(d.magic) + 1), nil
}

func (d letters) Decode(frame []byte, m *model.Message) error {
	*m = model.Message{Metadata: frame[len(d.magic):]}
	return nil
}

func options() Options {
	o := Options{Log: new(format.LogState), Input: 2}
	o.Limits, o.Label = model.Limits{}.WithDefaults(), "left"
	for _, name := range []string{"one", "two"} {
		magic := "<" + name + ">"
		o.Formats = append(o.Formats, format.Format{
			Name: name, Extensions: []string{"." + name}, Stateless: true, Magic: magic,
			Detect:     func(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) },
			NewDecoder: func(format.ReadOptions) format.Decoder { return letters{magic} },
		})
	}
	return o
}

func logOf(t *testing.T, data string, o Options) *Log {
	t.Helper()
	l, err := NewInput("", strings.NewReader(data)).Open(o)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func rest(l *Log) (text string, _ error) {
	for {
		r, err := l.Next()
		if err != nil {
			return text, err
		}
		text += string(r.Message.Metadata)
	}
}

func TestContentChoosesTheFormatBeforeTheName(t *testing.T) {
	t.Parallel()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, "<two>a")
	w.Close()
	for _, c := range []struct {
		data, name, want string
		err              error
	}{
		{"<two>a", "log.one", "two", nil}, {packed.String(), "", "two", nil}, {"garbage", "log.two.gz", "two", nil},
		{"<tw", "", "two", nil}, {"garbage<two>a<one>b", "", "two", nil},
		{"garbage", "log.txt", "", ErrUnknownFormat}, {"PK\x03\x04<one>a", "log.one", "", errors.ErrUnsupported},
	} {
		o := options()
		o.FileName = c.name
		if l, err := NewInput(c.name, strings.NewReader(c.data)).Open(o); !errors.Is(err, c.err) || err == nil && l.Start.Name != c.want {
			t.Errorf("%q named %q: got %v and %v", c.data, c.name, l, err)
		}
	}
}

func TestRecordHasPosition(t *testing.T) {
	t.Parallel()
	l := logOf(t, "<two>a<two>b", options())
	for n := range int64(2) {
		r, err := l.Next()
		if err != nil || r.At != (format.Position{Message: n + 1, Offset: 6 * n, Size: 6}) || r.SourceMessageNumber != n+1 || r.Format != "two" || r.Label != "left" || r.Input != 2 {
			t.Fatalf("got %+v and %v", r, err)
		}
	}
}

func TestTheEndingIsRepeated(t *testing.T) {
	t.Parallel()
	for data, want := range map[string]format.DamageKind{"<one>a<on": format.DamageCut, "<one>a" + strings.Repeat("\x00", 20): format.DamageZeros, "<one>a???<one>b": format.DamageCorrupt} {
		l := logOf(t, data, options())
		text, first := rest(l)
		_, err := l.Next()
		if got, ok := errors.AsType[*format.DamageError](err); text != "a" || !ok || got.Kind != want || got.Offset != 6 || !errors.Is(err, first) {
			t.Errorf("%q: got %q and %v, and then %v", data, text, first, err)
		}
	}
}

func TestRecoverySkipsOnlyTheDamage(t *testing.T) {
	t.Parallel()
	var skipped string
	o := options()
	o.Recover = func(d *format.DamageError) { skipped += fmt.Sprint(d.Offset, "+", d.Length) }
	for _, o := range []Options{o, o.Quiet()} {
		if text, err := rest(logOf(t, "<one>a???<one>b<one>c", o)); text != "abc" || !errors.Is(err, io.EOF) || skipped != "6+3" {
			t.Errorf("got %q without %s, then %v", text, skipped, err)
		}
	}
}

func TestLastEndsTheLogBeforeAnyDamage(t *testing.T) {
	t.Parallel()
	o := options()
	o.Last = 2
	if text, err := rest(logOf(t, "<one>a<one>b<one>c???", o)); text != "ab" || !errors.Is(err, io.EOF) {
		t.Errorf("got %q and %v", text, err)
	}
}

func TestOnlyAFileIsReadAgain(t *testing.T) {
	t.Parallel()
	if pipe := NewInput("", new(bytes.Buffer)); !pipe.IsLive() || pipe.CanReread() {
		t.Error("a pipe passes for a file")
	}
	in := NewInput("", strings.NewReader("<one>a<one>b"))
	var read []int64
	for _, open := range []func(Options) (*Log, error){in.Reopen, in.Open, in.Reopen} {
		l, err := open(options())
		if err != nil {
			t.Fatal(err)
		}
		if text, err := rest(l); text != "ab" || !errors.Is(err, io.EOF) {
			t.Errorf("got %q and %v", text, err)
		}
		read = append(read, in.BytesRead())
	}
	if !slices.Equal(read, []int64{0, 12, 12}) {
		t.Errorf("the bytes read are %v", read)
	}
}

func TestAChunkIsJoinedOrComesAgain(t *testing.T) {
	t.Parallel()
	const alphabet = "abcdefghijklmnopqrstuvwxyz"
	l := logOf(t, strings.Repeat("<one>"+strings.Join(strings.Split(alphabet, ""), "<one>"), 100), options())
	if _, err := l.Next(); err != nil {
		t.Fatal(err)
	}
	text := "a"
	first, second := l.NewChunk(), l.NewChunk()
	count, later := first.Read(100), second.Read(100)
	if count == 0 || later == 0 {
		t.Fatalf("the chunks have %d and %d messages", count, later)
	}
	for i := range count {
		r := format.Record{Message: new(model.Message)}
		if err := first.Decode(i, &r); err != nil || r.At.Offset != int64(6*len(text)) {
			t.Fatalf("got %+v and %v", r.At, err)
		}
		text += string(r.Message.Metadata)
	}
	first.Commit()
	second.Rollback()
	if more, err := rest(l); text+more != strings.Repeat(alphabet, 100) || !errors.Is(err, io.EOF) || l.Position().Message != 2600 {
		t.Errorf("got %q, then %.30q and %v", text, more, err)
	}
}
