package png

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// frame returns a grey image of 2 × 2, with its pixels or the fields of a part.
func frame(seconds float64, data ...model.Element) *model.Message {
	info := model.Struct("image_info", "", model.Numbers[int32]("height", 2), model.Numbers[int32]("width", 2), model.Numbers[int32]("encoding", 0x2000))
	return testutil.Event("cam", seconds, model.Struct("packet", "", append(data, info)...))
}

func completeFrame(seconds float64) *model.Message {
	return frame(seconds, model.Numbers[uint8]("data", 1, 2, 3, 4))
}

func part(offset uint8) *model.Message {
	return frame(0, model.Numbers("data_offset", offset), model.Numbers[uint8]("data_total_len", 4), model.Numbers("data_part", offset+1, offset+2))
}

func TestTheIndexNamesAFrameThatLooksLikeAFormula(t *testing.T) {
	t.Parallel()
	m := completeFrame(0)
	m.Entries[0].Path = "@lab"
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{FileName: "/"}, m)
	lines, err := csv.NewReader(e.Files["index.csv"]).ReadAll()
	if err != nil || lines[1][0] != "./@lab.cam.000001.png" || e.Files["@lab.cam.000001.png"] == nil {
		t.Error(lines, e.Names(), err)
	}
}

func TestPartsMakeAFrameAndOneThatLacksSomeIsNamed(t *testing.T) {
	t.Parallel()
	want := testutil.ExportTo(Format(), rrconv.WriteOptions{}, completeFrame(0))
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{FileName: "/"}, part(2), part(0), part(0), part(2), part(0))
	if fmt.Sprint(e.Names()) != "[index.csv lab.cam.000001.png]" || len(e.Skipped) != 3 || !strings.Contains(e.Skipped[2], "message 5, a frame of lab/cam: some of its parts") {
		t.Fatal(e.Err, e.Names(), e.Skipped)
	}
	testutil.SameBytes(t, e.Files["lab.cam.000001.png"].Bytes(), want.Files[""].Bytes())
}

func TestFramesAreNumberedOnAcrossTheParts(t *testing.T) {
	t.Parallel()
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{SplitEvery: time.Second}, testutil.Event("other", 0), completeFrame(2), completeFrame(4))
	if got := fmt.Sprint(e.Names(), e.Err); got != "[part0001/index.csv part0001/lab.cam.000001.png part0002/index.csv part0002/lab.cam.000002.png] <nil>" {
		t.Error(got)
	}
}

func TestAFileTakesOneFrame(t *testing.T) {
	t.Parallel()
	for _, o := range []rrconv.WriteOptions{{}, {FileName: "a.png", SplitEvery: time.Hour}} {
		if e := testutil.ExportTo(Format(), o, completeFrame(0), completeFrame(1)); !errors.Is(e.Err, fields.ErrChooseFrame) {
			t.Errorf("got %v", e.Err)
		}
	}
}

func makeCompressedImage(format string, data []byte) *model.Message {
	return testutil.Event("cam", 0, model.Struct("a", "sensor_msgs/CompressedImage", model.String("format", format), model.Array("data", data)))
}

func TestSingleFileHasTheFormatOfItsName(t *testing.T) {
	t.Parallel()
	var file bytes.Buffer
	if err := jpeg.Encode(&file, image.NewGray(image.Rect(0, 0, 2, 2)), nil); err != nil {
		t.Fatal(err)
	}
	for name, expected := range map[string]string{"a.png": "png", "": "png", "a.jpeg": "jpeg"} {
		e := testutil.ExportTo(Format(), rrconv.WriteOptions{FileName: name}, makeCompressedImage("jpeg", file.Bytes()))
		if _, actual, err := image.Decode(e.Files[""]); actual != expected || e.Err != nil {
			t.Errorf("%q: got format %q, errors %v and %v", name, actual, err, e.Err)
		}
	}
	if e := testutil.ExportTo(Format(), rrconv.WriteOptions{}, makeCompressedImage("webp", []byte("RIFF....WEBP"))); e.Err == nil {
		t.Error("a WebP frame was written as a PNG file")
	}
}

func TestQuantizedDepthIsScaledByItsRange(t *testing.T) {
	t.Parallel()
	// The quantization is 10 / (value + 1), and the RVL values are 0, 9 and 4.
	const data = "\x00\x00\x00\x00\x00\x00\x20\x41\x00\x00\x80\xbf" + "\x03\x00\x00\x00\x01\x00\x00\x00\x00\x91\xa2\x12"
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{FileName: "/"}, makeCompressedImage("32FC1; compressedDepth rvl", []byte(data)))
	if index := e.Files["index.csv"].String(); !strings.HasSuffix(index, ",3,1,1,2\r\n") {
		t.Errorf("got %q, expected 3 × 1 pixels from 1 m to 2 m", index)
	}
}
