package spool

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"testing"
)

func TestStreamsComeBackAsTheyWereWritten(t *testing.T) {
	t.Parallel()
	store, random := Store{Dir: t.TempDir(), Context: t.Context()}, rand.NewChaCha8([32]byte{})
	streams, want := make([]Stream, 150), make([][]byte, 150)
	for range 1200 {
		i, data := random.Uint64()%150, make([]byte, random.Uint64()%(1<<(random.Uint64()%20)))
		_, _ = random.Read(data)
		store.Append(&streams[i], data)
		want[i] = append(want[i], data...)
	}
	if err := store.Flush(); err != nil || store.size == 0 || store.held > maxMemorySize {
		t.Fatalf("%v, with %d bytes in the file and %d in memory", err, store.size, store.held)
	}
	for i := range streams {
		r := store.Open(&streams[i])
		got := bytes.NewBuffer(r.Append(nil, min(i, len(want[i]))))
		if _, err := r.WriteTo(got); err != nil || !bytes.Equal(got.Bytes(), want[i]) || r.More() {
			t.Errorf("stream %d differs: %v", i, err)
		}
	}
	store.Clear()
	if left, _ := os.ReadDir(store.Dir); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestReadingStopsWithTheContextAndFailsPastTheEnd(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	var long, short Stream
	store := Store{Dir: t.TempDir(), Context: ctx}
	defer store.Clear()
	store.Append(&long, make([]byte, 4*maxStreamBuffer))
	if err := store.Flush(); err != nil {
		t.Fatal(err)
	}
	r := store.Open(&long)
	cancel()
	if n, err := r.WriteTo(new(bytes.Buffer)); !errors.Is(err, context.Canceled) || n > maxStreamBuffer {
		t.Errorf("got %d bytes and %v", n, err)
	}
	other := Store{Context: t.Context()}
	other.Append(&short, []byte{1})
	other.Open(&short).Fill(make([]byte, 2))
	if other.Err() == nil {
		t.Error("to read past the end is no error")
	}
}
