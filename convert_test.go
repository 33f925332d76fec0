package rrconv_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// transcript converts a log, and returns all that a caller can see, in order.
func transcript(t *testing.T, src io.Reader, o rrconv.ConvertOptions, recovering bool) []string {
	var lines []string
	o.Read.Notify = func(n rrconv.Notice) { lines = append(lines, "read: "+n.Text) }
	o.Write.Notify = func(n rrconv.Notice) { lines = append(lines, "write: "+n.Text) }
	if recovering {
		o.Read.Recover = func(d *rrconv.DamageError) { lines = append(lines, describe(d)) }
	}
	out := sha256.New()
	s, err := rrconv.Convert(t.Context(), out, src, o)
	return append(lines, describe(err), fmt.Sprintf("%d read, %d written in %d bytes: %x",
		s.MessagesRead, s.MessagesWritten, s.BytesWritten, out.Sum(nil)))
}

func sameForAnyWorkers(t *testing.T, name string, data []byte, write rrconv.WriteOptions, recovering bool) []string {
	t.Helper()
	want := transcript(t, bytes.NewReader(data), rrconv.ConvertOptions{Write: write, Workers: 1}, recovering)
	for _, workers := range []int{2, 5} {
		got := transcript(t, bytes.NewReader(data), rrconv.ConvertOptions{Write: write, Workers: workers}, recovering)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s, recovering %t, on 1 and %d workers:\n%s", name, recovering, workers, diff)
		}
	}
	return want
}

func TestWorkersDoNotChangeTheOutput(t *testing.T) {
	t.Parallel()
	state := bytes.Repeat(testutil.Corpus(t, "rr/state.rr2"), 10)
	rare := slices.Concat(testutil.Corpus(t, "rr/legacy107.rr2"), testutil.Corpus(t, "rr/v4only.rr4"))
	data := slices.Concat(state, rare, state, rare, testutil.Encode(t, "v4", frames(1, 3<<20)...), state, rare)
	writes := []rrconv.WriteOptions{{FileName: "a.rr4.gz"}, {FileName: "a.rr4.zst"}, {FileName: "a.robtap"}}
	for _, f := range rrconv.Formats() {
		if f.Stateless {
			writes = append(writes, rrconv.WriteOptions{Format: f.Name}, rrconv.WriteOptions{Format: f.Name, Plain: true})
		}
	}
	for _, write := range writes {
		lines := sameForAnyWorkers(t, write.Format+write.FileName, data, write, false)
		if text := strings.Join(lines, "\n"); strings.Count(text, "message 501: upgraded") != 1 || lines[len(lines)-2] != "<nil>" {
			t.Errorf("%s%s: got\n%s", write.Format, write.FileName, text)
		}
	}
}

func TestWorkersDoNotChangeWhatDamageDoes(t *testing.T) {
	t.Parallel()
	t.Run("small frames", func(t *testing.T) { checkDamageOnAnyWorkers(t, frames(500, 5000)) })
	t.Run("large frames", func(t *testing.T) { checkDamageOnAnyWorkers(t, frames(10, 200_000)) })
}

func checkDamageOnAnyWorkers(t *testing.T, messages []*model.Message) {
	eachSearchableForm(t, func(t *testing.T, f form) {
		log, count := f.write(t, messages), len(messages)
		at, next := log.bounds[count*3/5], log.bounds[count*3/5+1]
		overwritten := func(from int, with []byte) []byte {
			return slices.Concat(log.data[:from], with, log.data[from+len(with):])
		}
		everywhere := bytes.Clone(log.data)
		for i := count / 8; i < count; i += count * 2 / 9 {
			clear(everywhere[log.bounds[i]+20 : log.bounds[i+1]])
		}
		for name, data := range map[string][]byte{
			"cut":           log.data[:at+100],
			"cut late":      log.data[:next-100],
			"cut header":    log.data[:at+3],
			"zeros":         slices.Concat(log.data[:at-100], make([]byte, 1<<20)),
			"bad header":    overwritten(at, noise(1, 30)),
			"bad body":      overwritten(at+16, noise(1, next-at-16)),
			"cut frame":     slices.Concat(log.data[:next-300], log.data[next:]),
			"many":          everywhere,
			"cut gzip file": pack(t, ".gz", log.data)[:at],
		} {
			for _, recovering := range []bool{false, true} {
				if lines := sameForAnyWorkers(t, name, data, rrconv.WriteOptions{Format: "v4"}, recovering); lines[0] == "<nil>" {
					t.Errorf("%s: no damage is reported", name)
				}
			}
		}
	})
}

func TestWorkersDoNotChangeAnEncodingError(t *testing.T) {
	t.Parallel()
	messages := frames(400, 5000)
	messages[300].Entries[0].Member = strings.Repeat("x", 70_000)
	lines := sameForAnyWorkers(t, "a long name", testutil.Encode(t, "v4", messages...), rrconv.WriteOptions{Format: "v2"}, false)
	if !strings.HasPrefix(lines[0], "message 301") || !strings.HasPrefix(lines[1], "301 read, 300 written") {
		t.Errorf("got %q", lines)
	}
}

// fullDisk takes so many bytes, and then fails with err, or takes too few in silence if that is nil.
type fullDisk struct {
	capacity int
	err      error
}

func (d *fullDisk) Write(p []byte) (int, error) {
	n := min(len(p), d.capacity)
	d.capacity -= n
	if n < len(p) {
		return n, d.err
	}
	return n, nil
}

func TestAFailedWriteIsTheErrorReturned(t *testing.T) {
	t.Parallel()
	full := errors.New("no space left on device")
	log := testutil.Encode(t, "v2", frames(300, 5000)...)
	for _, name := range []string{"a.rr4", "a.rr4.gz", "a.rr4.zst"} {
		o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{FileName: name}, Workers: 3}
		complete, _ := rrconv.Convert(t.Context(), io.Discard, bytes.NewReader(log[:len(log)-1]), o)
		for _, capacity := range []int{0, 1 << 20} {
			for cause, want := range map[error]error{full: full, nil: io.ErrShortWrite} {
				for _, src := range []io.Reader{bytes.NewReader(log[:len(log)-1]), bytes.NewBuffer(log[:len(log)-1])} {
					if _, err := rrconv.Convert(t.Context(), &fullDisk{capacity, cause}, src, o); !errors.Is(err, want) {
						t.Errorf("%s with room for %d bytes: got %v, want %v", name, capacity, err, want)
					}
				}
			}
		}
		// The log is cut, and a lost tail must not hide the worse news.
		_, err := rrconv.Convert(t.Context(), &fullDisk{int(complete.BytesWritten) - 1, full}, bytes.NewReader(log[:len(log)-1]), o)
		if !errors.Is(err, full) {
			t.Errorf("%s without room for its last byte: got %v", name, err)
		}
	}
}

func TestAWriterStaysFailed(t *testing.T) {
	t.Parallel()
	full := errors.New("no space left on device")
	w, err := rrconv.NewWriter(&fullDisk{err: full}, rrconv.WriteOptions{Format: "v4"})
	if err != nil || w.Write(&model.Message{}) != nil {
		t.Fatal("the first message is not buffered", err)
	}
	for i, err := range []error{w.Flush(), w.Write(&model.Message{}), w.Close(), w.Close()} {
		if !errors.Is(err, full) {
			t.Errorf("call %d gave %v", i+1, err)
		}
	}
}

// checkLive sends pieces down a pipe, and wants one more message out after each.
func checkLive(t *testing.T, format, output string, pieces [][]byte) {
	synctest.Test(t, func(t *testing.T) {
		src, feed := io.Pipe()
		defer feed.Close()
		var out bytes.Buffer
		o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Format: format}, Write: rrconv.WriteOptions{FileName: output}}
		go func() {
			if _, err := rrconv.Convert(context.Background(), &out, src, o); err != nil {
				t.Error(err)
			}
		}()
		for i, piece := range pieces {
			if _, err := feed.Write(piece); err != nil {
				t.Fatal(err)
			}
			synctest.Wait()
			if got := readStrictly("v4", out.Bytes()); len(got.messages) != i+1 {
				t.Errorf("%s: %d messages went in, and out came %s", output, i+1, got)
			}
		}
	})
}

func TestALivePipesMessagesComeOutAsTheyArrive(t *testing.T) {
	t.Parallel()
	eachForm(t, func(t *testing.T, f form) {
		log := f.write(t, append(frames(3, 3000), threeMessages(t, f).messages...))
		var plain, gzipped, zstd, ahead [][]byte
		for i := range log.messages {
			frame := log.data[log.bounds[i]:log.bounds[i+1]]
			plain, gzipped, zstd = append(plain, frame), append(gzipped, pack(t, ".gz", frame)), append(zstd, pack(t, ".zst", frame))
			ahead = append(ahead, log.data[log.bounds[i]+min(i, 1)*3:min(log.bounds[i+1]+3, len(log.data))])
		}
		format := ""
		if f.Detect == nil {
			format = f.Name
		}
		for _, output := range []string{"a.rr4", "a.rr4.gz", "a.rr4.zst"} {
			checkLive(t, format, output, plain)
		}
		for name, pieces := range map[string][][]byte{"gzip": gzipped, "zstd": zstd, "with part of the next header": ahead} {
			checkLive(t, format, name+".rr4", pieces)
		}
	})
}

func TestAnInterruptedConversionLeavesACompleteLog(t *testing.T) {
	t.Parallel()
	messages := frames(3, 100)
	log := testutil.Encode(t, "v2", messages...)
	for _, name := range []string{"a.rr4", "a.rr4.gz", "a.rr4.zst"} {
		var out bytes.Buffer
		src := io.MultiReader(bytes.NewReader(log[:len(log)-5]), iotest.ErrReader(context.Canceled))
		_, err := rrconv.Convert(t.Context(), &out, src, rrconv.ConvertOptions{Write: rrconv.WriteOptions{FileName: name}})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
		testutil.SameMessages(t, testutil.Decode(t, "", out.Bytes()), messages[:2])
	}
}

// cancelling cancels a context once so many bytes are written.
type cancelling struct {
	bytes.Buffer
	after  int
	cancel func()
}

func (c *cancelling) Write(p []byte) (int, error) {
	if c.Len() > c.after {
		c.cancel()
	}
	return c.Buffer.Write(p)
}

func TestCancellingStopsEveryWorker(t *testing.T) {
	t.Parallel()
	messages := frames(1000, 5000)
	ctx, cancel := context.WithCancel(t.Context())
	out := &cancelling{after: 1 << 20, cancel: cancel}
	o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "v4"}, Workers: 3}
	s, err := rrconv.Convert(ctx, out, bytes.NewReader(testutil.Encode(t, "v2", messages...)), o)
	if !errors.Is(err, context.Canceled) || s.MessagesWritten == 1000 {
		t.Fatalf("got %+v, %v", s, err)
	}
	testutil.SameMessages(t, testutil.Decode(t, "", out.Bytes()), messages[:s.MessagesWritten])
}

func TestNoticesAreDeduplicatedAndBounded(t *testing.T) {
	t.Parallel()
	chatty := rrconv.Format{Name: "chatty", NewEncoder: func(o rrconv.WriteOptions) rrconv.Encoder { return chatter(o.Warn) }}
	var notices []string
	o := rrconv.WriteOptions{Format: "chatty", Formats: rrconv.Table{chatty}, Notify: func(n rrconv.Notice) { notices = append(notices, n.Text) }}
	if _, err := testutil.Write(o, frames(200, 1)...); err != nil {
		t.Fatal(err)
	}
	if len(notices) != 51 || notices[0] == notices[1] || notices[50] != "further notices are not shown" {
		t.Errorf("got %q", notices)
	}
}

// chatter is an encoder with a new notice for every second message.
type chatter func(string)

func (warn chatter) Append(dst []byte, m *model.Message) ([]byte, error) {
	warn(fmt.Sprint("pair ", m.Find("number").Data[0]/2))
	return dst, nil
}
