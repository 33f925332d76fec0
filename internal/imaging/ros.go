package imaging

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
)

// parseROSImage reads the images of ROS and of Foxglove, whose fields have the same names.
func parseROSImage(e *model.Element) (p Image, ok bool) {
	isCompressed := false
	switch e.TypeName {
	case "sensor_msgs/Image", "sensor_msgs/msg/Image", "foxglove.RawImage", "foxglove_msgs/RawImage", "foxglove_msgs/msg/RawImage":
	case "sensor_msgs/CompressedImage", "sensor_msgs/msg/CompressedImage", "foxglove.CompressedImage",
		"foxglove_msgs/CompressedImage", "foxglove_msgs/msg/CompressedImage":
		isCompressed = true
	default:
		return p, false
	}
	p.Element = e.Child("data")
	if p.Element == nil || p.Element.Type != model.TypeUint8 && p.Element.Type != model.TypeString {
		return p, false
	}
	p.Field, p.Data = []string{"data"}, p.Element.Data
	p.FrameID, _ = cmp.Or(e.Find("header/frame_id"), e.Child("frame_id")).Text()
	if p.Element.Type == model.TypeString { // as JSON has bytes
		p.Data, p.Err = base64.StdEncoding.AppendDecode(nil, p.Data)
	}
	switch {
	case p.Err != nil:
	case isCompressed:
		if format, _ := e.Child("format").Text(); !p.setCompressedDepth(format) {
			p.setCompressed()
		}
	default:
		p.setROSPixels(e)
	}
	return p, true
}

func (p *Image) setROSPixels(e *model.Element) {
	p.Width, _ = readInt(e.Child("width"))
	p.Height, _ = readInt(e.Child("height"))
	p.step, _ = readInt(e.Child("step"))
	name, _ := e.Child("encoding").Text()
	encoding, known := rosEncoding(name)
	if !known {
		p.Err = fmt.Errorf("its encoding, %s, is not supported", humanize.Quote(name))
		return
	}
	bigEndian, _ := readInt(e.Child("is_bigendian"))
	p.Encoding, p.isBigEndian = encoding, bigEndian != 0 && encoding.Kind.Size() > 1
	p.checkSize()
}

var (
	rosColorEncodings = map[string]Encoding{
		"mono": {Channels: 1}, "rgb": {Channels: 3}, "rgba": {Channels: 4},
		"bgr": {Channels: 3, IsBGR: true}, "bgra": {Channels: 4, IsBGR: true},
		"bayer_rggb": {Channels: 1, Bayer: "rggb"}, "bayer_bggr": {Channels: 1, Bayer: "bggr"},
		"bayer_gbrg": {Channels: 1, Bayer: "gbrg"}, "bayer_grbg": {Channels: 1, Bayer: "grbg"},
	}
	rosYUV      = map[string]string{"yuv422": "uyvy", "uyvy": "uyvy", "yuv422_yuy2": "yuyv", "yuyv": "yuyv", "nv12": "nv12", "nv21": "nv21"}
	openCVKinds = map[string]numeric.Kind{
		"8U": numeric.Uint8, "8S": numeric.Int8, "16U": numeric.Uint16, "16S": numeric.Int16, "32S": numeric.Int32,
		"32F": numeric.Single, "64F": numeric.Double,
	}
)

func rosEncoding(name string) (Encoding, bool) {
	if layout, ok := rosYUV[name]; ok {
		return Encoding{Kind: numeric.Uint8, Channels: 3, YUV: layout}, true
	}
	for suffix, kind := range map[string]numeric.Kind{"8": numeric.Uint8, "16": numeric.Uint16} {
		if e, ok := rosColorEncodings[strings.TrimSuffix(name, suffix)]; ok && strings.HasSuffix(name, suffix) {
			e.Kind = kind
			return e, true
		}
	}
	// OpenCV's own types, such as 32FC1, have blue first.
	depth, count, _ := strings.Cut(name, "C")
	e := Encoding{Kind: openCVKinds[depth], Channels: map[string]int{"": 1, "1": 1, "3": 3, "4": 4}[count]}
	e.IsBGR, e.IsDepth = e.Channels > 1, e.Channels == 1
	return e, e.Kind != numeric.Void && e.Channels > 0
}

// appendRGB converts YUV by BT.601, with black at 16 and white at 235.
func (p *Image) appendRGB(dst []byte) []byte {
	row, _ := p.storedSize()
	step := max(p.step, row)
	clamp := func(v float32) byte { return byte(min(max(v+0.5, 0), 255)) }
	for y := range p.Height {
		for x := range p.Width {
			var luma, u, v byte
			pair := x &^ 1
			switch p.YUV {
			case "uyvy":
				four := p.Data[y*step+2*pair:]
				luma, u, v = four[1+2*(x&1)], four[0], four[2]
			case "yuyv":
				four := p.Data[y*step+2*pair:]
				luma, u, v = four[2*(x&1)], four[1], four[3]
			default:
				colour := p.Data[(p.Height+y/2)*step+pair:]
				luma, u, v = p.Data[y*step+x], colour[0], colour[1]
				if p.YUV == "nv21" {
					u, v = v, u
				}
			}
			grey, blue, red := 1.164*(float32(luma)-16), float32(u)-128, float32(v)-128
			dst = append(dst, clamp(grey+1.596*red), clamp(grey-0.392*blue-0.813*red), clamp(grey+2.017*blue))
		}
	}
	return dst
}
