package export_test

import (
	"bytes"
	"io"
	"os"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
)

// BenchmarkExport is for profiles. JSON Lines is its yardstick.
func BenchmarkExport(b *testing.B) {
	for _, kind := range testutil.Kinds {
		var log bytes.Buffer
		if err := testutil.WriteWorkload(&log, kind, 20e6); err != nil {
			b.Fatal(err)
		}
		for _, format := range []string{"jsonl", "csv", "npz", "parquet", "mcap", "png"} {
			if format == "png" && kind != testutil.Camera {
				continue
			}
			b.Run(string(kind)+"/"+format, func(b *testing.B) {
				b.SetBytes(int64(log.Len()))
				for b.Loop() {
					o := rrconv.ConvertOptions{Write: rrconv.WriteOptions{Format: format, Formats: all.Formats()}}
					if format == "png" {
						o.Write.Create = func(string) (io.WriteCloser, error) { return os.OpenFile(os.DevNull, os.O_WRONLY, 0) }
					}
					if _, err := rrconv.Convert(b.Context(), io.Discard, bytes.NewReader(log.Bytes()), o); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
