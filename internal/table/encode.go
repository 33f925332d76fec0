package table

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/numeric"
)

const (
	scaledNotice = "pixels other than uint8 and uint16 are scaled to 16 bits, with each frame's least finite value as black " +
		"and its greatest as white; " + indexName + " has both"
	bayerNotice = "a Bayer frame is written as its mosaic, in grey"
)

// FrameEncoder makes frames of images, on one goroutine. The zero value is ready.
type FrameEncoder struct {
	rows, row []byte
	png       pngWriter
}

func (e *FrameEncoder) encode(f *Frame, p *imaging.Image) {
	if p.Width > 0 && p.Height > 0 {
		f.width, f.height = strconv.Itoa(p.Width), strconv.Itoa(p.Height)
	}
	if p.Compressed != "" {
		f.Data, f.extension = append(f.Data, p.Data...), "."+p.Compressed
		if p.Compressed == "jpeg" {
			f.extension = ".jpg"
		}
		return
	}
	if p.Bayer != "" {
		f.notice = bayerNotice
	}
	data, step := p.Rows(&e.rows)
	s := shape{width: p.Width, height: p.Height, channels: p.Channels, sampleSize: 2}
	level := binary.LittleEndian.Uint16
	switch {
	case p.Kind == numeric.Uint8:
		s.sampleSize, level = 1, nil
	case p.Kind != numeric.Uint16 || p.IsHalf:
		black, white := span(p, data, step)
		level, f.notice = scaler(p.Encoding, black, white), scaledNotice
		f.black, f.white = strconv.FormatFloat(black, 'g', -1, 64), strconv.FormatFloat(white, 'g', -1, 64)
	}
	f.extension = ".png"
	f.Data = e.png.append(f.Data, s, func(y int) []byte { return e.inOrder(p, data[y*step:][:p.Width*p.PixelSize()], level) })
}

// inOrder returns a row's pixels with red first. level gives the 16 bits of a sample, and is nil for 8.
func (e *FrameEncoder) inOrder(p *imaging.Image, row []byte, level func([]byte) uint16) []byte {
	size := 1
	switch {
	case level != nil:
		size, e.row = 2, e.row[:0]
		for sample := range slices.Chunk(row, p.Kind.Size()) {
			e.row = binary.BigEndian.AppendUint16(e.row, level(sample))
		}
	case p.IsBGR:
		e.row = append(e.row[:0], row...)
	default:
		return row
	}
	row = e.row
	for part := 0; p.IsBGR && part < size; part++ {
		for blue, red := part, part+2*size; red < len(row); blue, red = blue+p.Channels*size, red+p.Channels*size {
			row[blue], row[red] = row[red], row[blue]
		}
	}
	return row
}

func valueOf(e imaging.Encoding, sample []byte) float64 {
	if e.IsHalf {
		return float64(math.Float32frombits(numeric.WidenHalf(binary.LittleEndian.Uint16(sample))))
	}
	return numeric.AsFloat(e.Kind, sample)
}

// span returns the least and the greatest finite value in a frame, or zeros.
func span(p *imaging.Image, data []byte, step int) (minValue, maxValue float64) {
	minValue, maxValue = math.Inf(1), math.Inf(-1)
	for y := range p.Height {
		for sample := range slices.Chunk(data[y*step:][:p.Width*p.PixelSize()], p.Kind.Size()) {
			if v := valueOf(p.Encoding, sample); !math.IsNaN(v) && !math.IsInf(v, 0) {
				minValue, maxValue = min(minValue, v), max(maxValue, v)
			}
		}
	}
	if minValue > maxValue {
		return 0, 0
	}
	return minValue, maxValue
}

// scaler makes NaN black. It works in halves, since a difference of doubles may be no double.
func scaler(e imaging.Encoding, black, white float64) func([]byte) uint16 {
	return func(sample []byte) uint16 {
		share := (valueOf(e, sample)/2 - black/2) / (white/2 - black/2)
		if math.IsNaN(share) {
			return 0
		}
		return uint16(math.Round(math.MaxUint16 * min(max(share, 0), 1)))
	}
}
