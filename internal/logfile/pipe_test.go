package logfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"testing"

	"github.com/rrconv/rrconv/internal/window"
)

func readPipe(ctx context.Context, src io.Reader) ([]byte, error) {
	f := &Input{ctx: ctx, pipe: newPipe(ctx, src, window.PrefetchSize, nil)}
	defer f.pipe.Close(fs.ErrClosed)
	return io.ReadAll(f)
}

func TestPipePreservesData(t *testing.T) {
	expected := make([]byte, 5*window.PrefetchSize+1)
	_, _ = rand.NewChaCha8([32]byte{}).Read(expected)
	if got, err := readPipe(t.Context(), bytes.NewReader(expected)); err != nil || !bytes.Equal(got, expected) {
		t.Errorf("%d bytes, %v", len(got), err)
	}
}

func TestInterruptedPipe(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, writer := io.Pipe()
	defer writer.Close()
	for name, rest := range map[string]io.Reader{
		"stays open": silent, "ends": bytes.NewReader(nil), "never stops": rand.NewChaCha8([32]byte{}),
	} {
		got, err := readPipe(ctx, io.MultiReader(bytes.NewBufferString("arrived"), rest))
		if !bytes.HasPrefix(got, []byte("arrived")) || !errors.Is(err, context.Canceled) {
			t.Errorf("a pipe that %s gives %d bytes, %v", name, len(got), err)
		}
	}
}
