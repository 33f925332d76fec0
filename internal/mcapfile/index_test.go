package mcapfile

import (
	"bytes"
	"io"
	"maps"
	"os"
	"slices"
	"testing"
)

func TestFindFileSizes(t *testing.T) {
	t.Parallel()
	load := func(name string) []byte {
		data, err := os.ReadFile("../../mcap/testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	bare, a, b := load("bare.mcap"), load("zstd.mcap"), load("unchunked.mcap")
	stream := slices.Concat(a, bare, a, b)
	second := int64(len(a) + len(bare))
	want := map[int64]int64{0: second, second: int64(len(a)), second + int64(len(a)): int64(len(b))}
	if got := findFileSizes(io.NewSectionReader(bytes.NewReader(stream), 0, int64(len(stream)))); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
