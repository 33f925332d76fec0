package sink

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math/rand/v2"
	"sync/atomic"
	"testing"
)

func TestAStreamCompressesByItsNameAndCountsWhatArrives(t *testing.T) {
	t.Parallel()
	var out bytes.Buffer
	var count atomic.Int64
	s, err := newStream(&out, "a.rr4.gz", &count, nil)
	if err != nil {
		t.Fatal(err)
	}
	_, err = io.WriteString(s, "hello")
	if err = errors.Join(err, s.Close()); err != nil || count.Load() != int64(out.Len()) {
		t.Fatalf("counted %d of %d bytes, then %v", count.Load(), out.Len(), err)
	}
	r, err := gzip.NewReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(r); err != nil || string(got) != "hello" {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestWhatFitsStaysWithinTheLimit(t *testing.T) {
	t.Parallel()
	const limit = 20_000
	for _, name := range []string{"a", "a.gz", "a.zst"} {
		var count atomic.Int64
		s, err := newStream(io.Discard, name, &count, nil)
		noise, block := rand.NewChaCha8([32]byte{}), make([]byte, 100)
		for err == nil && s.Fits(len(block), limit) {
			_, _ = noise.Read(block)
			_, err = s.Write(block)
		}
		if err = errors.Join(err, s.Close()); err != nil || count.Load() > limit || count.Load() < limit-500 {
			t.Errorf("%s has %d bytes, and the error is %v", name, count.Load(), err)
		}
	}
}

// short takes one byte of each write, and does not say why.
type short struct{}

func (short) Write([]byte) (int, error) { return 1, nil }

func TestShortWriteErrorIsSticky(t *testing.T) {
	t.Parallel()
	var count atomic.Int64
	s, _ := newStream(short{}, "", &count, nil)
	_, first := s.Write([]byte("ab"))
	_, second := s.Write([]byte("c"))
	for i, err := range []error{first, second, s.Flush(), s.Close()} {
		if !errors.Is(err, io.ErrShortWrite) || count.Load() != 1 {
			t.Errorf("call %d: got %v, after %d bytes", i, err, count.Load())
		}
	}
}
