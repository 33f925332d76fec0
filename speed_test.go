package rrconv_test

import (
	"bytes"
	"crypto/md5"
	"io"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

func TestSteadyStateAllocatesNothing(t *testing.T) {
	const warmUp, runs = 12, 10 // every tenth time has no fraction, which is another shape
	for _, kind := range testutil.Kinds {
		messages := testutil.Messages(kind, warmUp+runs+1)
		for _, f := range rrconv.Formats() {
			from := f.Name
			if !f.CanRead() {
				from = "v2"
			}
			r, err := rrconv.NewReader(bytes.NewReader(testutil.Encode(t, from, messages...)), rrconv.ReadOptions{Format: from, Reuse: true})
			if err != nil {
				t.Fatal(err)
			}
			var out []byte
			encoder := f.NewEncoder(rrconv.WriteOptions{})
			convertOne := func() {
				m, err := r.Next()
				if err == nil {
					out, err = encoder.Append(out[:0], m)
				}
				if err != nil {
					t.Fatal(err)
				}
			}
			for range warmUp {
				convertOne()
			}
			if count := testing.AllocsPerRun(runs, convertOne); count > 0 {
				t.Errorf("%s to %s makes %v allocations for a %s message", from, f.Name, count, kind)
			}
		}
	}
}

// BenchmarkConvert runs on one core. Every rate is in bytes of v2, so they compare with that of md5.
func BenchmarkConvert(b *testing.B) {
	for _, kind := range testutil.Kinds {
		b.Run(string(kind), func(b *testing.B) {
			var v2 bytes.Buffer
			if err := testutil.WriteWorkload(&v2, kind, 8e6); err != nil {
				b.Fatal(err)
			}
			b.Run("md5", func(b *testing.B) {
				b.SetBytes(int64(v2.Len()))
				for b.Loop() {
					md5.Sum(v2.Bytes())
				}
			})
			for _, path := range [][2]string{{"v2", "v4"}, {"v4", "v2"}, {"v2", "flex"}, {"flex", "v4"},
				{"v2", "pva"}, {"pva", "v4"}, {"v2", "tangence"}, {"tangence", "v4"}, {"v2", "yaml"}, {"yaml", "v2"}, {"v2", "jsonl"}} {
				b.Run(path[0]+"-to-"+path[1], func(b *testing.B) { benchmarkPath(b, v2.Bytes(), path[0], path[1]) })
			}
		})
	}
}

func benchmarkPath(b *testing.B, v2 []byte, from, to string) {
	log := testutil.Through(b, v2, "v2", from)
	o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Format: from}, Write: rrconv.WriteOptions{Format: to}, Workers: 1}
	b.SetBytes(int64(len(v2)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := rrconv.Convert(b.Context(), io.Discard, bytes.NewReader(log), o); err != nil {
			b.Fatal(err)
		}
	}
}
