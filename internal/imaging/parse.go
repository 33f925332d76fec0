package imaging

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pierrec/lz4/v4"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// encodingOf reads a value of com.robotraconteur.image.ImageEncoding.
func encodingOf(code int) (Encoding, bool) {
	i := code & 0xfff
	switch code >> 12 {
	case 1:
		if i < 4 {
			return Encoding{Kind: numeric.Uint8, Channels: 3 + i%2, IsBGR: i >= 2}, true
		}
		return Encoding{Kind: numeric.Uint16, Channels: 4, IsBGR: i == 5}, i <= 5
	case 2:
		kinds := [...]numeric.Kind{numeric.Uint8, numeric.Uint16, numeric.Uint32, numeric.Uint16, numeric.Single, numeric.Double}
		return Encoding{Kind: kinds[i%len(kinds)], Channels: 1, IsHalf: i == 3}, i < len(kinds)
	case 3:
		patterns := [...]string{"rggb", "bggr", "gbrg", "grbg"}
		return Encoding{Kind: numeric.Uint8, Channels: 1, Bayer: patterns[i%len(patterns)]}, i < len(patterns)
	case 4:
		kinds := [...]numeric.Kind{
			numeric.Uint16, numeric.Int16, numeric.Uint32, numeric.Int32, numeric.Uint64, numeric.Int64, numeric.Single, numeric.Double,
		}
		return Encoding{Kind: kinds[i%len(kinds)], Channels: 1, IsDepth: true}, i < len(kinds)
	}
	return Encoding{}, false
}

func readInt(e *model.Element) (int, bool) {
	n, err := model.Value[int32](e)
	return int(n), err == nil
}

// parseRobotRaconteurImage recognizes an image by its fields, since not every format preserves type names.
func parseRobotRaconteurImage(e *model.Element) (p Image, ok bool) {
	const compressed = 0x6000
	info := e.Child("image_info")
	if info == nil {
		return p, false
	}
	p.Element = cmp.Or(e.Child("data"), e.Child("data_part"))
	if p.Element == nil || p.Element.Type != model.TypeUint8 {
		return p, false
	}
	p.Field, p.Data = []string{p.Element.Name}, p.Element.Data
	p.Width, _ = readInt(info.Child("width"))
	p.Height, _ = readInt(info.Child("height"))
	p.step, _ = readInt(info.Child("step"))
	code, hasCode := readInt(info.Child("encoding"))
	isCompressed := code == compressed || strings.HasSuffix(strings.TrimSuffix(e.TypeName, "Part"), ".CompressedImage")
	p.Encoding, ok = encodingOf(code)
	switch {
	case !isCompressed && !hasCode:
		p.Err = errors.New("its encoding is free-form, or missing")
	case !isCompressed && !ok:
		p.Err = fmt.Errorf("its encoding, %#x, is not supported", code)
	case p.Element.Name == "data_part":
		p.setPart(e, isCompressed)
	case isCompressed:
		p.setCompressed()
	default:
		p.checkSize()
	}
	return p, true
}

func (p *Image) setCompressed() {
	p.Compressed = detectCompression(p.Data)
	if p.Compressed == "" {
		p.Err = errors.New("it is compressed, but not as JPEG, PNG, WebP or AVIF")
	}
}

func parseRoboflexImage(e *model.Element) (p Image, ok bool) {
	p.Element = e
	if e.Type == model.TypeUint8 {
		p.Data, p.Compressed = e.Data, detectCompression(e.Data)
		return p, p.Compressed != ""
	}
	if e.Type != model.TypeMultiDim || strings.HasPrefix(e.Name, "camera_k") {
		return p, false
	}
	g, ok := textenc.AsNDArray(e)
	dims, _ := e.Dims()
	if !ok || len(dims) < 2 || len(dims) > 3 || len(g.Array.Data) == 0 {
		return p, false
	}
	p.Data, p.Height, p.Width, p.axes = g.Array.Data, dims[0], dims[1], "cxy"
	p.Kind, p.Channels = numeric.Kind(g.Array.Type), append(dims, 1)[2]
	isMatrix := p.Kind.IsFloat() && len(dims) == 2 && p.Width == p.Height && (p.Width == 3 || p.Width == 4)
	p.checkSize()
	return p, (p.Kind.IsInteger() || p.Kind.IsFloat()) && !isMatrix && (p.Channels == 1 || p.Channels == 3 || p.Channels == 4)
}

// parseNDArray reads the row of an EPICS NTNDArray.
func parseNDArray(row []model.Element) (p Image, ok bool) {
	top := model.Element{Children: row}
	dimension := top.Child("dimension")
	if dimension == nil || top.Child("codec") == nil || top.Child("value").Len() != 1 || len(top.Child("value").Children) != 1 {
		return p, false
	}
	p.Element = &top.Child("value").Children[0]
	if !p.Element.Type.IsNumeric() || len(p.Element.Data) == 0 {
		return p, false
	}
	p.Field, p.Data, p.Kind = []string{"value", p.Element.Name}, p.Element.Data, numeric.Kind(p.Element.Type)
	var sizes []int // fastest first
	for i := range dimension.Children {
		size, _ := readInt(dimension.Children[i].Child("size"))
		sizes = append(sizes, size)
	}
	const mono, bayer, byPixel, byRow, byPlane = 0, 1, 2, 3, 4
	mode, _ := readAttribute(&top, "ColorMode")
	switch codec, _ := top.Find("codec/name").Text(); codec {
	case "":
	case "jpeg":
		p.setCompressed()
		return p, true
	case "lz4":
		p.Err = p.decompressLZ4(&top)
	default:
		p.Err = fmt.Errorf("its codec, %s, is not supported", humanize.Quote(codec))
	}
	switch {
	case p.Err != nil:
	case !p.Kind.IsInteger() && !p.Kind.IsFloat():
		p.Err = fmt.Errorf("pixels of type %v are not supported", p.Element.Type)
	case (mode == mono || mode == bayer) && len(sizes) == 2:
		p.Width, p.Height, p.Channels = sizes[0], sizes[1], 1
	case mode >= byPixel && mode <= byPlane && len(sizes) == 3 && sizes[mode-byPixel] == 3:
		sides := slices.Concat(sizes[:mode-byPixel], sizes[mode-byPixel+1:])
		p.Width, p.Height, p.Channels, p.axes = sides[0], sides[1], 3, map[int]string{byRow: "ycx", byPlane: "cyx"}[mode]
	default:
		p.Err = fmt.Errorf("its ColorMode, %d, is not supported with the dimensions %v", mode, sizes)
	}
	if mode == bayer {
		patterns := [...]string{"rggb", "gbrg", "grbg", "bggr"}
		p.Bayer = "unknown"
		if i, ok := readAttribute(&top, "BayerPattern"); ok && i >= 0 && i < len(patterns) {
			p.Bayer = patterns[i]
		}
	}
	if p.Err == nil {
		p.checkSize()
	}
	return p, true
}

// decompressLZ4 decompresses one raw LZ4 block. The codec's parameter is the pixel type, as a pvData type number.
func (p *Image) decompressLZ4(top *model.Element) error {
	const maxRatio = 255
	kinds := [...]numeric.Kind{
		numeric.Bool, numeric.Int8, numeric.Int16, numeric.Int32, numeric.Int64,
		numeric.Uint8, numeric.Uint16, numeric.Uint32, numeric.Uint64, numeric.Single, numeric.Double,
	}
	code, hasCode := readInt(top.Find("codec/parameters"))
	size, _ := readInt(top.Child("uncompressedSize"))
	if !hasCode || code < 0 || code >= len(kinds) || size <= 0 || size > maxRatio*len(p.Data) {
		return errors.New("it is compressed with lz4, and its type or its uncompressed size is missing or wrong")
	}
	pixels := make([]byte, size)
	if n, err := lz4.UncompressBlock(p.Data, pixels); err != nil || n != size {
		return errors.New("its lz4 data is damaged")
	}
	p.Kind, p.Data = kinds[code], pixels
	return nil
}

func readAttribute(top *model.Element, name string) (int, bool) {
	list := top.Child("attribute")
	for i := 0; list != nil && i < len(list.Children); i++ {
		if text, _ := list.Children[i].Child("name").Text(); text == name {
			return readInt(list.Children[i].Child("value"))
		}
	}
	return 0, false
}
