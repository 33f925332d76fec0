package imaging

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"strings"

	"github.com/rrconv/rrconv/internal/numeric"
)

// The data of ROS's compressedDepth transport is a header, then a PNG file or an RVL stream of 16-bit values.
// The header has an int32 and the two float32 that quantize a 32FC1 image.
const (
	depthHeaderSize = 12
	rvlHeaderSize   = 8 // the width and the height
	// maxDepthPixels bounds the memory for a few bytes that declare a large image.
	maxDepthPixels = 1 << 24
)

var errInvalidRVL = errors.New("its RVL data is truncated or corrupt")

// setCompressedDepth reads the headers of a compressedDepth image with this format. It reports false for any other image.
func (p *Image) setCompressedDepth(format string) bool {
	encoding, transport, hasTransport := strings.Cut(format, ";")
	isOtherTransport := hasTransport && !strings.Contains(transport, "compressedDepth")
	if isOtherTransport || detectCompression(p.Data) != "" || len(p.Data) <= depthHeaderSize {
		return false
	}
	body, isQuantized := p.Data[depthHeaderSize:], strings.HasPrefix(encoding, "32")
	switch {
	case strings.Contains(transport, "compressedDepth rvl") && len(body) >= rvlHeaderSize:
		p.Width, p.Height = int(int32(binary.LittleEndian.Uint32(body))), int(int32(binary.LittleEndian.Uint32(body[4:])))
		p.decodeDepth = decodeRVL
	case detectCompression(body) != "png":
		return false
	case !isQuantized:
		p.Data, p.Compressed = body, "png" // its pixels are the depths
		return true
	default:
		config, _ := png.DecodeConfig(bytes.NewReader(body)) // an invalid header gives the size 0
		p.Width, p.Height, p.decodeDepth = config.Width, config.Height, decodeGray16PNG
	}
	p.Encoding = Encoding{Kind: numeric.Uint16, Channels: 1, IsDepth: true}
	if isQuantized {
		p.Kind = numeric.Single
	}
	if p.Width <= 0 || p.Height <= 0 || p.Width > maxDepthPixels/p.Height {
		p.Err = fmt.Errorf("its compressed depth has %d × %d pixels (expected 1 to %d)", p.Width, p.Height, maxDepthPixels)
	}
	return true
}

// Decompress must precede [Image.Rows], and may set Err. [Find] omits this step, since most callers need no pixels.
func (p *Image) Decompress() {
	decode := p.decodeDepth
	if p.decodeDepth = nil; decode == nil || p.Err != nil {
		return
	}
	header := p.Data[:depthHeaderSize]
	if p.Data, p.Err = decode(p.Data[depthHeaderSize:], p.Width*p.Height); p.Err != nil || p.Kind != numeric.Single {
		return
	}
	scale, offset := float32(numeric.AsFloat(numeric.Single, header[4:8])), float32(numeric.AsFloat(numeric.Single, header[8:]))
	depths := make([]byte, 0, 2*len(p.Data))
	for i := 0; i < len(p.Data); i += 2 {
		depth := float32(math.NaN()) // 0 means no measurement
		if inverse := binary.LittleEndian.Uint16(p.Data[i:]); inverse != 0 {
			depth = scale / (float32(inverse) - offset)
		}
		depths = binary.LittleEndian.AppendUint32(depths, math.Float32bits(depth))
	}
	p.Data = depths
}

// decodeGray16PNG returns the pixels of a PNG file as little-endian uint16.
func decodeGray16PNG(data []byte, _ int) ([]byte, error) {
	decoded, _ := png.Decode(bytes.NewReader(data)) // nil on error
	gray, ok := decoded.(*image.Gray16)
	if !ok {
		return nil, errors.New("its compressed depth is not a valid 16-bit grayscale PNG")
	}
	numeric.SwapBytes(gray.Pix, 2)
	return gray.Pix, nil
}

// decodeRVL returns pixelCount little-endian uint16. RVL alternates a count of zeros with a count of other pixels and their
// zigzag-encoded differences. Each number is a varint of 3-bit groups, in the nibbles of 32-bit words from the highest down.
func decodeRVL(data []byte, pixelCount int) ([]byte, error) {
	words, nibbleIndex, isValid := data[rvlHeaderSize:], 0, true
	readVarint := func() (value int) {
		for shift := 0; shift < 30 && nibbleIndex/8 < len(words)/4; shift += 3 {
			nibble := int(binary.LittleEndian.Uint32(words[nibbleIndex/8*4:]) >> (28 - nibbleIndex%8*4) & 0xf)
			nibbleIndex++
			if value |= nibble & 7 << shift; nibble < 8 {
				return value
			}
		}
		isValid = false
		return 0
	}
	pixels, previous := make([]byte, 2*pixelCount), uint16(0)
	for index := 0; index < pixelCount && isValid; {
		index += readVarint()
		end := index + readVarint()
		for isValid = isValid && end <= pixelCount; index < end && isValid; index++ {
			zigzag := readVarint()
			previous += uint16(zigzag>>1 ^ -(zigzag & 1))
			binary.LittleEndian.PutUint16(pixels[2*index:], previous)
		}
	}
	if !isValid {
		return nil, errInvalidRVL
	}
	return pixels, nil
}
