package imaging

import (
	"bytes"
	"encoding/base64"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func only(t *testing.T, row ...model.Element) Image {
	t.Helper()
	m := model.NewMessage(model.EventReq, "a", "b", row...)
	found := Find(nil, m, &m.Entries[0], row, "mcap")
	if len(found) != 1 {
		t.Fatalf("found %v", found)
	}
	return found[0]
}

func rawImage(encoding string, data ...byte) model.Element {
	return model.Struct("image", "sensor_msgs/msg/Image", model.Struct("header", "", model.String("frame_id", "lens")),
		model.Numbers[uint32]("width", 2), model.Numbers[uint32]("height", 1), model.String("encoding", encoding), model.Array("data", data))
}

func TestYUVBecomesRGB(t *testing.T) {
	t.Parallel()
	const red, darker, u, v = 82, 16, 90, 240
	for encoding, data := range map[string][]byte{
		"yuv422": {u, red, v, darker}, "yuv422_yuy2": {red, u, darker, v}, "nv12": {red, darker, u, v}, "nv21": {red, darker, v, u},
	} {
		p := only(t, rawImage(encoding, data...))
		if rgb, _ := p.Rows(new([]byte)); p.Err != nil || p.FrameID != "lens" || !bytes.Equal(rgb, []byte{255, 1, 0, 179, 0, 0}) {
			t.Errorf("%s gives %v and %v", encoding, rgb, p.Err)
		}
	}
}

func TestCompressedImagesAreTheirFiles(t *testing.T) {
	t.Parallel()
	const png = "\x89PNG\r\n\x1a\n..."
	for _, image := range []model.Element{
		model.Struct("a", "sensor_msgs/CompressedImage", model.Array("data", []byte(png))),
		model.Struct("a", "sensor_msgs/msg/CompressedImage", model.String("format", "16UC1; compressedDepth png"), model.Array("data", []byte("twelve bytes"+png))),
		model.Struct("a", "foxglove.CompressedImage", model.String("data", base64.StdEncoding.EncodeToString([]byte(png)))),
	} {
		if p := only(t, image); p.Compressed != "png" || string(p.Data) != png {
			t.Errorf("%s gives %q and %v", image.TypeName, p.Data, p.Err)
		}
	}
}

func TestInvalidImageIsNeverRead(t *testing.T) {
	t.Parallel()
	lz4 := func(size int64) []model.Element {
		return []model.Element{
			model.Struct("value", "", model.Numbers[uint8]("ubyteValue", 0xff, 1)), model.List("dimension"), model.Numbers("uncompressedSize", size),
			model.Struct("codec", "", model.String("name", "lz4"), model.Numbers[int32]("parameters", 5)),
		}
	}
	for want, row := range map[string][]model.Element{
		"are not 3 bytes":            {rawImage("yuyv", 1, 2, 3)},
		`"32FC2", is not supported`:  {rawImage("32FC2")},
		"size is missing or wrong":   lz4(1 << 30),
		"lz4 data is damaged":        lz4(4),
		"is outside its frame of 10": {model.Struct("a", "", model.Struct("image_info", "", model.Numbers[int32]("encoding", 0x2000)), model.Numbers[int8]("data_offset", 9), model.Numbers[int8]("data_total_len", 10), model.Numbers[uint8]("data_part", 1, 2))},
	} {
		if p := only(t, row...); p.Err == nil || !strings.Contains(p.Err.Error(), want) {
			t.Errorf("got %v, want %q", p.Err, want)
		}
	}
}
