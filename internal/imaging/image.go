// Package imaging recognises images among the fields of a row: Robot Raconteur's, ROS's, Foxglove's,
// EPICS NTNDArrays and roboflex tensors.
package imaging

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// Image is one frame. It aliases its message.
type Image struct {
	// Path is the path of the image's field, and Field that of Element, which holds the pixels.
	Path, Field []string
	Element     *model.Element
	// Err, if not nil, is why the frame cannot be read. The fields below are then invalid.
	Err error
	// Part is not nil if Data is only part of the frame. An [Assembler] combines the parts.
	Part *Part
	// FrameID is the coordinate frame that the image itself names, if any.
	FrameID string

	// Compressed is "jpeg", "png", "webp" or "avif" if Data is such a file, and otherwise "".
	Compressed string
	Data       []byte

	Width, Height int
	Encoding
	// step is the row stride in bytes, if the pixels are stored by row.
	step int
	// axes is otherwise the order of row, column and channel in Data, slowest first.
	axes        string
	isBigEndian bool
	// decodeDepth is not nil while Data is compressedDepth that awaits Decompress.
	decodeDepth func(data []byte, pixelCount int) ([]byte, error)
}

// Encoding is the pixel format.
type Encoding struct {
	Kind     numeric.Kind
	Channels int
	// IsHalf is set if Kind, Uint16, holds the bits of a float16.
	IsHalf, IsBGR, IsDepth bool
	// Bayer is the pattern of a mosaic, such as "rggb", or "unknown".
	Bayer string
	// YUV is "uyvy", "yuyv", "nv12" or "nv21" if colours are stored so. [Image.Rows] makes them RGB.
	YUV string
}

func (e Encoding) String() string {
	kind := model.Type(e.Kind).String()
	if e.IsHalf {
		kind = "float16"
	}
	return fmt.Sprintf("%d × %s", e.Channels, kind)
}

// Find appends the images in one row of an entry of m. format is the format that m was read from.
func Find(found []Image, m *model.Message, e *model.Entry, row []model.Element, format string) []Image {
	f := finder{found: found}
	if hasChild(row, "dimension") {
		if p, ok := parseNDArray(row); ok {
			return append(found, p)
		}
	}
	if hasChild(row, "data") {
		if p, ok := parseROSImage(&model.Element{TypeName: SchemaOf(e), Children: row}); ok {
			return append(found, p)
		}
	}
	if e.Type == model.EventReq {
		_, counted := metaline.Value(m.Metadata, metaline.Counter)
		f.tensors = (counted || format == "flex") && !slices.Contains(nonImageClasses, [2]string{e.Path, e.Member})
	}
	var path [8]string
	f.search(row, path[:0])
	return f.found
}

func hasChild(elements []model.Element, name string) bool {
	return (&model.Element{Children: elements}).Child(name) != nil
}

// SchemaOf returns the type of an entry that came from MCAP, or "".
func SchemaOf(e *model.Entry) string {
	name, _ := metaline.Value(e.Metadata, metaline.Schema)
	return string(name)
}

// nonImageClasses are the roboflex classes whose two-dimensional tensors are not images.
var nonImageClasses = [][2]string{{"dvs", "DVSEigenData"}, {"audio_alsa", "AudioData"}}

type finder struct {
	found   []Image
	tensors bool
}

func (f *finder) search(elements []model.Element, path []string) {
	for i := range elements {
		e := &elements[i]
		if len(e.Children) == 0 && !f.tensors || e.Type == model.TypeNamedArray || e.Type == model.TypePodArray {
			continue
		}
		if !f.tensors && !hasBytes(e.Children) || !f.add(e, path) {
			f.search(e.Children, append(path, e.Name))
		}
	}
}

// hasBytes rules out most structures at little cost. In JSON, bytes are text.
func hasBytes(elements []model.Element) bool {
	for i := range elements {
		if t := elements[i].Type; t == model.TypeUint8 || t == model.TypeString && elements[i].Name == "data" {
			return true
		}
	}
	return false
}

// add appends e to f.found if it is an image, and reports whether it is.
func (f *finder) add(e *model.Element, path []string) bool {
	p, ok := parseRobotRaconteurImage(e)
	if !ok {
		p, ok = parseROSImage(e)
	}
	if !ok && f.tensors {
		p, ok = parseRoboflexImage(e)
	}
	if ok {
		p.Path = slices.Concat(path, []string{e.Name})
		p.Field = slices.Concat(p.Path, p.Field)
		f.found = append(f.found, p)
	}
	return ok
}

// detectCompression returns the image file format of data, or "".
func detectCompression(data []byte) string {
	hasMagic := func(offset int, magic string) bool {
		return bytes.HasPrefix(data[min(offset, len(data)):], []byte(magic))
	}
	switch {
	case hasMagic(0, "\xff\xd8\xff"):
		return "jpeg"
	case hasMagic(0, "\x89PNG\r\n\x1a\n"):
		return "png"
	case hasMagic(0, "RIFF") && hasMagic(8, "WEBP"):
		return "webp"
	case hasMagic(4, "ftypavif"):
		return "avif"
	}
	return ""
}

// PixelSize returns the bytes in a pixel.
func (e Encoding) PixelSize() int { return e.Channels * e.Kind.Size() }

// storedSize returns the size of a row of Data without padding, and the number of rows.
func (p *Image) storedSize() (row, rows int) {
	even := p.Width + p.Width%2
	switch p.YUV {
	case "uyvy", "yuyv":
		return 2 * even, p.Height
	case "nv12", "nv21":
		return even, p.Height + (p.Height+1)/2
	}
	return p.Width * p.PixelSize(), p.Height
}

// checkSize sets p.Err if the length of Data does not match the dimensions.
func (p *Image) checkSize() {
	const maxSideLength = 1 << 24
	row, rows := p.storedSize()
	// Some drivers give the step in pixels. The length of the data then disambiguates it.
	if p.step > 0 && p.step < row && p.step >= p.Width && p.YUV == "" {
		if len(p.Data) == row*rows {
			p.step = row
		} else if len(p.Data) == p.step*p.PixelSize()*rows {
			p.step *= p.PixelSize()
		}
	}
	switch step := max(p.step, row); {
	case p.Width <= 0 || p.Height <= 0 || p.Width > maxSideLength || p.Height > maxSideLength:
		p.Err = fmt.Errorf("invalid image size %d × %d pixels", p.Width, p.Height)
	case p.step > 0 && p.step < row:
		p.Err = fmt.Errorf("its size does not match its data: a row of %d pixels of %v takes %d bytes, and its step is %d",
			p.Width, p.Encoding, row, p.step)
	case len(p.Data) != step*rows && len(p.Data) != step*(rows-1)+row:
		p.Err = fmt.Errorf("its size does not match its data: %d rows of %d bytes are not %d bytes", rows, step, len(p.Data))
	}
}

// Rows returns the pixels in row-major order, little endian and with interleaved channels, and the row stride in bytes.
// It converts into *buffer unless Data already has that layout.
func (p *Image) Rows(buffer *[]byte) (data []byte, step int) {
	if p.YUV != "" {
		*buffer = p.appendRGB((*buffer)[:0])
		return *buffer, 3 * p.Width
	}
	size, step := p.Kind.Size(), max(p.step, p.Width*p.PixelSize())
	if p.axes == "" && !p.isBigEndian && len(p.Data) == step*p.Height {
		return p.Data, step
	}
	*buffer = slices.Grow((*buffer)[:0], step*p.Height)[:step*p.Height]
	data = *buffer
	switch p.axes {
	case "":
		clear(data[copy(data, p.Data):]) // the last row lacks its padding
	case "cxy":
		numeric.ToRowMajor(data, p.Data, []int{p.Height, p.Width, p.Channels}, size)
	case "cyx":
		numeric.ToRowMajor(data, p.Data, []int{p.Height * p.Width, p.Channels}, size)
	case "ycx":
		for at := 0; at < len(data); at += step {
			numeric.ToRowMajor(data[at:at+step], p.Data[at:at+step], []int{p.Width, p.Channels}, size)
		}
	}
	for y := 0; p.isBigEndian && y < p.Height; y++ {
		numeric.SwapBytes(data[y*step:][:p.Width*p.PixelSize()], size)
	}
	return data, step
}
