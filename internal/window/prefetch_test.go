package window

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
	"testing/synctest"
)

func TestPrefetcherPreservesData(t *testing.T) {
	expected := make([]byte, 9*PrefetchSize+1)
	_, _ = rand.NewChaCha8([32]byte{}).Read(expected)
	for _, capacity := range []int{0, PrefetchSize, 100 * PrefetchSize} {
		p := NewPrefetcher(iotest.DataErrReader(bytes.NewReader(expected)), capacity, nil)
		if got, err := io.ReadAll(p); err != nil || !bytes.Equal(got, expected) {
			t.Errorf("capacity %d: read %d bytes, error %v", capacity, len(got), err)
		}
	}
}

func TestPrefetcherStopsAtCapacity(t *testing.T) {
	for _, capacity := range []int{0, 2 * PrefetchSize} {
		synctest.Test(t, func(t *testing.T) {
			src := bytes.NewReader(make([]byte, 10*PrefetchSize))
			NewPrefetcher(src, capacity, nil)
			synctest.Wait()
			if read := int(src.Size()) - src.Len(); read != capacity {
				t.Errorf("capacity %d: read %d bytes ahead", capacity, read)
			}
		})
	}
}

type emptyReader struct{}

func (emptyReader) Read([]byte) (int, error) { return 0, nil }

func TestPrefetcherReturnsErrNoProgress(t *testing.T) {
	if _, err := NewPrefetcher(emptyReader{}, 0, nil).Read(make([]byte, 1)); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("error is %v, expected %v", err, io.ErrNoProgress)
	}
}
