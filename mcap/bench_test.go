package mcap_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
)

type discard struct{ io.Writer }

func (discard) Close() error { return nil }

func BenchmarkToParquet(b *testing.B) {
	const size = 50 << 20
	var bag bytes.Buffer
	if err := testutil.WriteBag(&bag, "", size); err != nil {
		b.Fatal(err)
	}
	o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Formats: all.Formats()}, Write: rrconv.WriteOptions{
		Format: "parquet", Formats: all.Formats(), Create: func(string) (io.WriteCloser, error) { return discard{io.Discard}, nil },
	}}
	b.SetBytes(size)
	for b.Loop() {
		if _, err := rrconv.Convert(b.Context(), nil, bytes.NewReader(bag.Bytes()), o); err != nil {
			b.Fatal(err)
		}
	}
}
