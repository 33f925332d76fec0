package rrconv_test

import (
	"archive/tar"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

var toV4 = rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: "v4"}}

// onFirstWrite does something to the input once the conversion is under way.
type onFirstWrite func()

func (act *onFirstWrite) Write(p []byte) (int, error) {
	if *act != nil {
		(*act)()
		*act = nil
	}
	return len(p), nil
}

func TestAFileThatChangesWhileItIsReadIsAnError(t *testing.T) {
	t.Parallel()
	half := testutil.Encode(t, "v2", frames(500, 5000)...)
	log := slices.Concat(half, half)
	other := bytes.ReplaceAll(log, []byte("camera"), []byte("CAMERA"))
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"cut between messages":   {half, "shrank"},
		"cut inside one":         {log[:len(log)-9], "shrank"},
		"emptied":                {nil, "shrank"},
		"written over":           {other, "written over"},
		"written over, and more": {slices.Concat(other, half), "written over"},
	} {
		for _, workers := range []int{1, 3} {
			path := testutil.TempFile(t, "a.rr2", log)
			file, err := os.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			change, o := onFirstWrite(func() { _ = os.WriteFile(path, c.content, 0o600) }), toV4
			o.Workers = workers
			if _, err := rrconv.Convert(t.Context(), &change, file, o); !strings.Contains(fmt.Sprint(err), c.want) {
				t.Errorf("%s, %d workers: got %v, want %s", name, workers, err, c.want)
			}
			file.Close()
		}
	}
}

func TestAFileMayGrowWhileItIsRead(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v2", frames(200, 5000)...)
	file, err := os.OpenFile(testutil.TempFile(t, "a.rr2", log), os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	grow, o := onFirstWrite(func() { _, _ = file.WriteAt(log, int64(len(log))) }), toV4
	o.Workers = 1
	if s, err := rrconv.Convert(t.Context(), &grow, file, o); err != nil || s.MessagesWritten != 400 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestAFailureThatWrapsEOFIsNoCleanEnd(t *testing.T) {
	t.Parallel()
	failure := &os.PathError{Op: "read", Path: "link", Err: io.EOF}
	log := testutil.Encode(t, "v2", frames(2, 9)...)
	for _, data := range [][]byte{nil, log, log[:len(log)-3], pack(t, ".gz", log), pack(t, ".zst", log), testutil.Encode(t, "yaml", frames(1, 9)...)} {
		_, err := rrconv.Convert(t.Context(), io.Discard, io.MultiReader(bytes.NewReader(data), iotest.ErrReader(failure)), toV4)
		if _, isPathError := errors.AsType[*os.PathError](err); !errors.Is(err, failure) || !isPathError || errors.Is(err, io.EOF) {
			t.Errorf("after %d bytes: got %v", len(data), err)
		}
	}
}

// fileInMemory is a destination that nobody is waiting on.
type fileInMemory struct {
	mu   sync.Mutex
	data []byte
}

func (f *fileInMemory) Write(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.data = append(f.data, p...)
	return len(p), nil
}

func (f *fileInMemory) Bytes() []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.data
}

func (*fileInMemory) Seek(int64, int) (int64, error) { return 0, nil }

func TestALiveRecordingIsFlushedAndCanBeCancelled(t *testing.T) {
	message := testutil.Encode(t, "v2", frames(1, 50)...)
	for _, name := range []string{"a.rr4.gz", "a.rr4.zst"} {
		synctest.Test(t, func(t *testing.T) {
			src, feed := io.Pipe()
			defer feed.Close()
			ctx, cancel := context.WithCancel(t.Context())
			var out fileInMemory
			ended := make(chan error)
			go func() {
				_, err := rrconv.Convert(ctx, &out, src, rrconv.ConvertOptions{Write: rrconv.WriteOptions{FileName: name}})
				ended <- err
			}()
			saved := func() int { synctest.Wait(); return len(readStrictly("v4", out.Bytes()).messages) }
			for range 100 {
				_, _ = feed.Write(message)
				time.Sleep(20 * time.Millisecond)
			}
			if got := saved(); got < 50 {
				t.Errorf("%s: after two busy seconds, %d of 100 messages can be read", name, got)
			}
			time.Sleep(time.Second)
			if got := saved(); got != 100 {
				t.Errorf("%s: after a pause, %d of 100 messages can be read", name, got)
			}
			cancel()
			if !errors.Is(<-ended, context.Canceled) || len(testutil.Decode(t, "", out.Bytes())) != 100 {
				t.Errorf("%s: cancelling did not leave a whole log", name)
			}
		})
	}
}

func TestOtherKindsOfFileAreNamedAndNotSalvaged(t *testing.T) {
	t.Parallel()
	log := testutil.Encode(t, "v2", frames(3, 9)...)
	var tarred bytes.Buffer
	archive := tar.NewWriter(&tarred)
	if err := archive.WriteHeader(&tar.Header{Name: "entries: a.rr2", Size: int64(len(log))}); err != nil {
		t.Fatal(err)
	}
	for want, start := range map[string]string{
		"tar archive": tarred.String(), "zip archive": "PK\x03\x04", "MCAP": "\x89MCAP0\r\n", "ROS bag": "#ROSBAG V2.0\n", "Parquet": "PAR1",
		"SQLite": "SQLite format 3\x00", "HDF5": "\x89HDF\r\n\x1a\n", "packet capture": "\xd4\xc3\xb2\xa1", "(pcap)": "\x0a\x0d\x0d\x0a",
	} {
		data := append([]byte(start), log...)
		for _, src := range [][]byte{data, pack(t, ".gz", data)} {
			got := readFrom(bytes.NewReader(src), rrconv.ReadOptions{FileName: "a.rr2"}, true)
			if !errors.Is(got.err, errors.ErrUnsupported) || !strings.Contains(got.err.Error(), want) || len(got.messages) > 0 {
				t.Errorf("got %s, want it called %s", got, want)
			}
		}
		if got := readRecovering("v2", data); len(got.messages) != 3 {
			t.Errorf("%s, read as v2: got %s", want, got)
		}
	}
}

func TestARecordingWhoseFirstSizeLooksLikeGzip(t *testing.T) {
	t.Parallel()
	const size = 0x088b1f
	small := testutil.Encode(t, "flex", model.NewMessage(1131, "a", "b"))
	// A FlexBuffer is read from its end, so zeros after the header make up the size.
	log := slices.Concat([]byte("\x1f\x8b\x08\x00RFLX\x1f\x8b\x08\x00"), make([]byte, size+4-len(small)), small[12:])
	if got := readStrictly("", log); got.err != nil || len(got.messages) != 1 {
		t.Errorf("got %s", got)
	}
}

func TestNoNoticeVanishesWithABatchThatIsPutBack(t *testing.T) {
	t.Parallel()
	state, rare := bytes.Repeat(testutil.Corpus(t, "rr/state.rr2"), 4), testutil.Corpus(t, "rr/legacy107.rr2")
	broken := testutil.Encode(t, "v2", frames(1, 99)...)
	broken[len(broken)-107] = 99
	for gap := range 4 {
		data := slices.Concat(state, broken, bytes.Repeat(state, gap), rare, state, state, state, rare, state)
		lines := sameForAnyWorkers(t, "a notice after damage", data, rrconv.WriteOptions{Format: "v4"}, true)
		if text := strings.Join(lines, "\n"); !strings.Contains(text, "upgraded") || !strings.Contains(text, "corrupt") {
			t.Errorf("got\n%s", text)
		}
	}
}
