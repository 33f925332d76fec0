package table

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/klauspost/compress/zlib"
)

// pngWriter writes a PNG file row by row. The standard library tries five filters on each row, which takes most
// of its time. This always takes Paeth's, which for photographs is mostly the best.
type pngWriter struct {
	packed   bytes.Buffer
	packer   *zlib.Writer
	above    []byte
	filtered []byte
}

// shape is that of a PNG's pixels. A sample has 1 or 2 bytes, and is big endian.
type shape struct{ width, height, channels, sampleSize int }

// append appends a file. row returns the pixels of each row in turn, which are valid until its next call.
func (w *pngWriter) append(dst []byte, s shape, row func(y int) []byte) []byte {
	const paeth, maxChunkSize = 4, 1 << 30
	w.packed.Reset()
	if w.packer == nil {
		w.packer, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed) // the level is a valid one
	}
	w.packer.Reset(&w.packed)
	pixelSize := s.channels * s.sampleSize
	w.above = append(w.above[:0], make([]byte, s.width*pixelSize)...)
	w.filtered = append(append(w.filtered[:0], paeth), w.above...)
	for y := range s.height {
		pixels := row(y)
		filter(w.filtered[1:], pixels, w.above, pixelSize)
		copy(w.above, pixels)
		_, _ = w.packer.Write(w.filtered) // a Buffer takes all
	}
	_ = w.packer.Close()

	colourType := [...]byte{1: 0, 3: 2, 4: 6}[s.channels]
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(s.width)), uint32(s.height))
	dst = appendChunk(append(dst, "\x89PNG\r\n\x1a\n"...), "IHDR", append(header, byte(8*s.sampleSize), colourType, 0, 0, 0))
	for data := range slices.Chunk(w.packed.Bytes(), maxChunkSize) {
		dst = appendChunk(dst, "IDAT", data)
	}
	return appendChunk(dst, "IEND", nil)
}

func appendChunk(dst []byte, name string, data []byte) []byte {
	const trailerSize = 32
	dst = binary.BigEndian.AppendUint32(slices.Grow(dst, len(data)+trailerSize), uint32(len(data)))
	start := len(dst)
	dst = append(append(dst, name...), data...)
	return binary.BigEndian.AppendUint32(dst, crc32.ChecksumIEEE(dst[start:]))
}

// filter takes from each byte whichever of its neighbours left, above and above left is nearest to left + above - corner.
func filter(dst, row, above []byte, pixelSize int) {
	for i := range pixelSize {
		dst[i] = row[i] - above[i]
	}
	dst = dst[pixelSize:]
	own, lefts, ups, corners := row[pixelSize:][:len(dst)], row[:len(dst)], above[pixelSize:][:len(dst)], above[:len(dst)]
	for i := range dst {
		left, up, corner := int(lefts[i]), int(ups[i]), int(corners[i])
		toLeft, toUp, toCorner := abs(up-corner), abs(left-corner), abs(left+up-2*corner)
		// Masks stand in for branches, which noise would mispredict.
		nearest := left ^ (left^up)&((toUp-toLeft)>>31)
		nearest ^= (nearest ^ corner) & (((toCorner - toLeft) & (toCorner - toUp)) >> 31)
		dst[i] = own[i] - byte(nearest)
	}
}

func abs(n int) int { return n ^ n>>31 - n>>31 }
