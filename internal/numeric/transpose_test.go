package numeric_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/rrconv/rrconv/internal/numeric"
)

// oneByOne is the definition: it moves each value to where its index belongs.
func oneByOne(src []byte, shape []int, size int) []byte {
	dst := make([]byte, len(src))
	for from := range len(src) / size {
		to, rest, stride := 0, from, len(src)/size
		for axis := len(shape) - 1; axis >= 0; axis-- {
			stride /= shape[axis]
			to, rest = to+rest%shape[axis]*stride, rest/shape[axis]
		}
		copy(dst[to*size:], src[from*size:][:size])
	}
	return dst
}

func noise(shape []int, size int) []byte {
	for _, length := range shape {
		size *= length
	}
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestEveryValueKeepsItsIndex(t *testing.T) {
	t.Parallel()
	for _, shape := range [][]int{{}, {5}, {2, 3}, {1, 9, 1}, {0, 4}, {65, 130}, {3, 70, 67}, {67, 70, 3}, {2, 1, 3, 2, 5}, {2, 2, 2, 2, 2, 2, 2, 2, 2}} {
		for _, size := range []int{1, 2, 4, 8, 16} {
			rows := noise(shape, size)
			columns, back := make([]byte, len(rows)), make([]byte, len(rows))
			numeric.ToColumnMajor(columns, rows, shape, size)
			numeric.ToRowMajor(back, columns, shape, size)
			if !bytes.Equal(columns, oneByOne(rows, shape, size)) || !bytes.Equal(back, rows) {
				t.Errorf("shape %v, with values of %d bytes", shape, size)
			}
		}
	}
}

func BenchmarkColourFrame(b *testing.B) {
	shape := []int{480, 640, 3}
	src := noise(shape, 1)
	dst := make([]byte, len(src))
	for _, way := range []struct {
		name string
		run  func()
	}{
		{"one-by-one", func() { oneByOne(src, shape, 1) }},
		{"to-column-major", func() { numeric.ToColumnMajor(dst, src, shape, 1) }},
		{"to-row-major", func() { numeric.ToRowMajor(dst, src, shape, 1) }},
	} {
		b.Run(way.name, func(b *testing.B) {
			b.SetBytes(int64(len(src)))
			for b.Loop() {
				way.run()
			}
		})
	}
}
