package window

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"
)

func TestWindowBytesMatchOffset(t *testing.T) {
	t.Parallel()
	data, random := make([]byte, 3<<20), rand.New(rand.NewPCG(1, 2))
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for _, size := range []int64{0, 100, int64(len(data))} {
		w := New(iotest.HalfReader(bytes.NewReader(data)), size)
		var freeBuffer []byte
		for n := 1; w.Fill(n); n = 1 << random.IntN(18) {
			switch random.IntN(4) {
			case 0:
				w.Discard(n)
				w.Rewind(n / 2)
			case 1:
				w.Skip(int64(2 * n))
			case 2:
				_, freeBuffer = w.Detach(n, freeBuffer)
			default:
				taken, _ := w.Detach(n, nil)
				w.FillMore()
				w.Unread(taken)
			}
			if !bytes.HasPrefix(data[w.Offset():], w.Bytes()) {
				t.Fatalf("size %d: other bytes at %d", size, w.Offset())
			}
		}
		at := w.Offset()
		if rest, err := io.ReadAll(w); err != nil || !bytes.Equal(rest, data[at:]) {
			t.Errorf("size %d: from %d there are %d bytes, then %v", size, at, len(rest), err)
		}
	}
}

func TestCorruptSizeUsesBoundedMemory(t *testing.T) {
	t.Parallel()
	w := New(strings.NewReader("abc"), 0)
	if w.Fill(1<<30) || string(w.Bytes()) != "abc" || !errors.Is(w.Err(), io.EOF) || cap(w.buf) > 2<<20 {
		t.Errorf("got %q in a buffer of %d, then %v", w.Bytes(), cap(w.buf), w.Err())
	}
}

func TestEmptyReadsReturnErrNoProgress(t *testing.T) {
	t.Parallel()
	if w := New(iotest.ErrReader(nil), 0); w.FillMore() || !errors.Is(w.Err(), io.ErrNoProgress) {
		t.Errorf("got %v", w.Err())
	}
}

func TestWrappedEOFIsError(t *testing.T) {
	t.Parallel()
	w := New(iotest.ErrReader(&fs.PathError{Op: "read", Err: fmt.Errorf("%w: %w", fs.ErrClosed, io.EOF)}), 0)
	w.FillMore()
	if _, ok := errors.AsType[*fs.PathError](w.Err()); !ok || errors.Is(w.Err(), io.EOF) || !errors.Is(w.Err(), fs.ErrClosed) {
		t.Errorf("got %#v", w.Err())
	}
}

func TestOffsetsAreRelativeToInitialPosition(t *testing.T) {
	t.Parallel()
	src := strings.NewReader("..abcdef")
	_, _ = src.Seek(2, io.SeekStart)
	if got := AsFile(src).Size; got != 6 {
		t.Errorf("the size is %d", got)
	}
	w, got := New(src, 0), make([]byte, 2)
	w.Skip(5)
	if _, err := w.ReaderAt().ReadAt(got, 1); err != nil || string(got) != "bc" {
		t.Errorf("got %q and %v", got, err)
	}
	w.Jump(3)
	if !w.Fill(3) || string(w.Bytes()) != "def" || w.Offset() != 3 {
		t.Errorf("got %q at %d", w.Bytes(), w.Offset())
	}
	if pipe := new(bytes.Buffer); AsFile(pipe) != nil || New(pipe, 0).ReaderAt() != nil {
		t.Error("what cannot be sought passes for a file")
	}
}

func TestCheckUnchangedAllowsOnlyGrowth(t *testing.T) {
	t.Parallel()
	for later, needed := range map[string]string{"abcd": "<nil>", "ab": "shrank from 3 to 2", "xbcd": "written over"} {
		name := filepath.Join(t.TempDir(), "log")
		errWrite := os.WriteFile(name, []byte("abc"), 0o600)
		file, err := os.Open(name)
		if err != nil {
			t.Fatal(errWrite, err)
		}
		f := AsFile(file)
		f.Snapshot()
		err = errors.Join(os.WriteFile(name, []byte(later), 0o600), f.CheckUnchanged(3), file.Close())
		if !strings.Contains(fmt.Sprint(err), needed) {
			t.Errorf("abc became %s: got %v", later, err)
		}
	}
}

func TestLiveFlushesWhenIdleOrDue(t *testing.T) {
	for pause, needed := range map[time.Duration]int{time.Millisecond: 0, idleTimeout * 9 / 10: 1, 2 * idleTimeout: 10} {
		synctest.Test(t, func(t *testing.T) {
			r, w := io.Pipe()
			go func() {
				for range 10 {
					_, _ = w.Write([]byte("a"))
					time.Sleep(pause)
				}
				w.Close()
			}()
			live, flushes := NewLive(t.Context(), r), 0
			live.Flush = func() { flushes++ }
			if got, err := io.ReadAll(live); err != nil || len(got) != 10 || flushes != needed {
				t.Errorf("pauses of %v: got %q with %d flushes, then %v", pause, got, flushes, err)
			}
		})
	}
}

func TestLiveReadIsCancellable(t *testing.T) {
	t.Parallel()
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	live := NewLive(ctx, r)
	live.BeforeRead = cancel
	if _, err := live.Read(make([]byte, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
