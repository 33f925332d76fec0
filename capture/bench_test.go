package capture_test

import (
	"bytes"
	"context"
	"io"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

// BenchmarkConvert converts the same states to v4 on one core, from a log and from a capture.
func BenchmarkConvert(b *testing.B) {
	const size = 20e6
	var log, capture bytes.Buffer
	must(testutil.WriteWorkload(&log, testutil.State, size))
	must(testutil.WriteCapture(&capture, testutil.State, size, 1))
	for name, data := range map[string][]byte{"log": log.Bytes(), "capture": capture.Bytes()} {
		b.Run(name, func(b *testing.B) {
			o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Formats: formats}, Write: rrconv.WriteOptions{Format: "v4"}, Workers: 1}
			for b.SetBytes(size); b.Loop(); {
				_, err := rrconv.Convert(context.Background(), io.Discard, bytes.NewReader(data), o)
				must(err)
			}
		})
	}
}
