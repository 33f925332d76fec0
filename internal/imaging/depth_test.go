package imaging

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/png"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

func TestCompressedDepth(t *testing.T) {
	t.Parallel()
	var file bytes.Buffer
	if err := png.Encode(&file, &image.Gray16{Pix: []byte{0, 0, 0, 9, 0, 4}, Stride: 6, Rect: image.Rect(0, 0, 3, 1)}); err != nil {
		t.Fatal(err)
	}
	encode := func(values any) []byte {
		data, _ := binary.Append(nil, binary.LittleEndian, values)
		return data
	}
	// 1 zero, 2 other pixels, then the differences +9 (18, as nibbles a 2) and -5 (9, as nibbles 9 1).
	rvl := encode([]uint32{3, 1, 0x12a29100})
	for _, c := range []struct {
		format   string
		body     []byte
		expected string
	}{
		{"32FC1; compressedDepth png", file.Bytes(), "[NaN 1 2]"},
		{"32FC1; compressedDepth", file.Bytes(), "[NaN 1 2]"},
		{"32FC1", file.Bytes(), "[NaN 1 2]"},
		{"32FC1; compressedDepth rvl", rvl, "[NaN 1 2]"},
		{"16UC1; compressedDepth rvl", rvl, "[0 9 4]"},
		{"16UC1", file.Bytes(), "png"},
		{"mono16; compressedDepth png", file.Bytes(), "png"},
		{"32FC1; compressedDepth png", file.Bytes()[:50], "fault"},
		{"16UC1; compressedDepth rvl", rvl[:11], "fault"},
		{"16UC1; compressedDepth rvl", encode([]uint32{3, 1, 0x22a29100}), "fault"},
		{"16UC1; compressedDepth rvl", encode([]uint32{1 << 30, 1 << 30, 0}), "fault"},
	} {
		data := slices.Concat(encode([]float32{0, 10, -1}), c.body)
		p := only(t, model.Struct("a", "sensor_msgs/CompressedImage", model.String("format", c.format), model.Array("data", data)))
		p.Decompress()
		actual := p.Compressed
		if p.Err != nil {
			actual = "fault"
		} else if actual == "" {
			var depths []float64
			pixels, _ := p.Rows(new([]byte))
			for sample := range slices.Chunk(pixels, p.PixelSize()) {
				depths = append(depths, numeric.AsFloat(p.Kind, sample))
			}
			actual = fmt.Sprint(depths)
		}
		if actual != c.expected {
			t.Errorf("%s: got %s (%v), expected %s", c.format, actual, p.Err, c.expected)
		}
	}
}
