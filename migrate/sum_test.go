package migrate

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
)

func TestAsyncHashMatchesSyncHash(t *testing.T) {
	t.Parallel()
	data := make([]byte, 3*chunkSize+17)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for _, isAsync := range []bool{false, true} {
		s := newHashingReader(bytes.NewReader(data))
		s.isAsync = isAsync
		if _, err := io.ReadFull(s, make([]byte, chunkSize+5)); err != nil {
			t.Fatal(err)
		}
		if got, err := s.finish(); err != nil || got != sum(data) || s.size != int64(len(data)) {
			t.Errorf("with another core (%t), %d bytes have the sum %s, and the error %v", isAsync, s.size, got, err)
		}
	}
}
