package export_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pierrec/lz4/v4"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

const width, height = 5, 3

// sample is channel c of the pixel at (x, y), in the order of red, green, blue and alpha.
func sample(x, y, c int) int { return 1 + 40*x + 10*y + 2*c }

// pixelCase is a frame, and how its PNG's values follow from sample.
type pixelCase struct {
	message  *model.Message
	channels int
	factor   int // 0 if the values are scaled
	foxglove string
}

func appendAs(dst []byte, t model.Type, n int) []byte {
	switch t {
	case model.TypeVoid: // float16, of a whole number from 1 up
		exponent := int(math.Log2(float64(n)))
		return binary.LittleEndian.AppendUint16(dst, uint16((exponent+15)<<10|n<<(10-exponent)&0x3ff))
	case model.TypeSingle:
		return binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(n)))
	case model.TypeDouble:
		return binary.LittleEndian.AppendUint64(dst, math.Float64bits(float64(n)))
	case model.TypeUint16:
		n *= 300
	}
	return append(dst, binary.LittleEndian.AppendUint64(nil, uint64(n))[:t.Size()]...)
}

func factorOf(t model.Type) int {
	return map[model.Type]int{model.TypeUint8: 1, model.TypeUint16: 300}[t]
}

func rrImage(member string, encoding int32, step int, data []byte) *model.Message {
	info := model.Struct("image_info", "", model.Numbers[uint32]("height", height), model.Numbers[uint32]("width", width),
		model.Numbers("step", uint32(step)), model.Numbers("encoding", encoding))
	return model.NewMessage(model.PipePacket, "camera", member, model.StringMap("0", model.Struct("packet", "", info, model.Array("data", data))))
}

// laidOut returns pixels with their axes, such as "yxc", in this order, slowest first.
func laidOut(axes string, t model.Type, channels []int, padding int) (data []byte) {
	lengths := map[byte]int{'x': width, 'y': height, 'c': len(channels)}
	for i := range width * height * len(channels) {
		at := map[byte]int{}
		for axis, rest := 2, i; axis >= 0; axis, rest = axis-1, rest/lengths[axes[axis]] {
			at[axes[axis]] = rest % lengths[axes[axis]]
		}
		data = appendAs(data, t, sample(at['x'], at['y'], channels[at['c']]))
		if (i+1)%(width*len(channels)) == 0 {
			data = append(data, bytes.Repeat([]byte{0xee}, padding)...)
		}
	}
	return data
}

func pixelCases() map[string]pixelCase {
	const u8, u16 = model.TypeUint8, model.TypeUint16
	cases, mono, rgb, rgba := map[string]pixelCase{}, []int{0}, []int{0, 1, 2}, []int{0, 1, 2, 3}
	rr := func(encoding int32, t model.Type, channels []int, foxglove string) {
		name, data := fmt.Sprintf("rr%x", encoding), laidOut("yxc", t, channels, 3)
		cases[name] = pixelCase{rrImage(name, encoding, len(data)/height, data), len(channels), factorOf(t), foxglove}
	}
	rr(0x1000, u8, rgb, "rgb8")
	rr(0x1001, u8, rgba, "rgba8")
	rr(0x1002, u8, []int{2, 1, 0}, "bgr8")
	rr(0x1003, u8, []int{2, 1, 0, 3}, "bgra8")
	rr(0x1004, u16, rgba, "")
	rr(0x1005, u16, []int{2, 1, 0, 3}, "")
	for i, t := range []model.Type{u8, u16, model.TypeUint32, model.TypeVoid, model.TypeSingle, model.TypeDouble} {
		rr(0x2000+int32(i), t, mono, []string{"mono8", "mono16", "", "", "32FC1", ""}[i])
	}
	for i, pattern := range []string{"rggb", "bggr", "gbrg", "grbg"} {
		rr(0x3000+int32(i), u8, mono, "bayer_"+pattern+"8")
	}
	for i, t := range []model.Type{u16, model.TypeInt16, model.TypeUint32, model.TypeInt32, model.TypeUint64, model.TypeInt64, model.TypeSingle, model.TypeDouble} {
		rr(0x4000+int32(i), t, mono, map[int]string{0: "16UC1", 6: "32FC1"}[i])
	}
	for mode, c := range map[int32]struct {
		axes  string
		sizes []int32
	}{0: {"yxc", []int32{width, height}}, 2: {"yxc", []int32{3, width, height}}, 3: {"ycx", []int32{width, 3, height}}, 4: {"cyx", []int32{width, height, 3}}} {
		name, channels, dimensions := fmt.Sprint("nd", mode), rgb[:2*len(c.sizes)-3], []model.Element{}
		for _, size := range c.sizes {
			dimensions = append(dimensions, model.Struct("", "", model.Numbers("size", size)))
		}
		cases[name] = pixelCase{model.NewMessage(model.EventReq, "camera", name,
			model.Struct("value", "union", model.Array("ubyteValue", laidOut(c.axes, u8, channels, 0))), model.Struct("codec", "", model.String("name", "")),
			model.List("dimension", dimensions...), model.List("attribute", model.Struct("", "", model.String("name", "ColorMode"), model.Numbers("value", mode)))),
			len(channels), 1, map[int]string{1: "mono8", 3: "rgb8"}[len(channels)]}
	}
	for name, channels := range map[string][]int{"mono8": mono, "rgb8": rgb, "rgba8": rgba} {
		m := model.NewMessage(model.EventReq, "camera", name, model.MultiDim("packet", []uint32{height, width, uint32(len(channels))}, laidOut("cxy", u8, channels, 0)))
		m.Metadata, cases[name] = model.Metadata("rrconv1.counter: 1\n"), pixelCase{m, len(channels), 1, name}
	}
	addOddCases(cases)
	addROSCases(cases)
	return cases
}

func addOddCases(cases map[string]pixelCase) {
	mono := laidOut("yxc", model.TypeUint16, []int{0}, 0)
	cases["pixelstep"] = pixelCase{rrImage("pixelstep", 0x2001, width, mono), 1, 300, "mono16"}
	cases["paddedstep"] = pixelCase{rrImage("paddedstep", 0x2001, width+2, laidOut("yxc", model.TypeUint16, []int{0}, 4)), 1, 300, "mono16"}

	parts := rrImage("parts", 0x2001, 2*width, nil)
	info := *parts.Find("0/packet/image_info")
	parts.Entries[0].Elements = nil
	for _, offset := range []int{0, 20, 10} {
		parts.Entries[0].Elements = append(parts.Entries[0].Elements, model.StringMap("0", model.Struct("packet", "", info,
			model.Numbers("data_offset", uint32(offset)), model.Numbers("data_total_len", uint32(len(mono))), model.Array("data_part", mono[offset:][:10]))))
	}
	cases["parts"] = pixelCase{parts, 1, 300, "mono16"}

	const pvUShort = 6
	packed := make([]byte, lz4.CompressBlockBound(len(mono)))
	size, _ := lz4.CompressBlock(mono, packed, nil) // there is room
	m := cases["nd0"].message.Clone()
	m.Entries[0].Member, m.Find("value/ubyteValue").Data = "lz4", packed[:size]
	*m.Find("codec") = model.Struct("codec", "", model.String("name", "lz4"), model.Numbers[int32]("parameters", pvUShort))
	m.Entries[0].Elements = append(m.Entries[0].Elements, model.Numbers("uncompressedSize", int64(len(mono))))
	cases["lz4"] = pixelCase{m, 1, 300, "mono16"}
}

func addROSCases(cases map[string]pixelCase) {
	const u8, u16 = model.TypeUint8, model.TypeUint16
	mono, rgb, bgr := []int{0}, []int{0, 1, 2}, []int{2, 1, 0}
	for i, c := range []struct {
		encoding string
		t        model.Type
		channels []int
		foxglove string
	}{
		{"rgb8", u8, rgb, "rgb8"}, {"bgra8", u8, []int{2, 1, 0, 3}, "bgra8"}, {"8UC3", u8, bgr, "bgr8"}, {"8UC1", u8, mono, "mono8"},
		{"mono16", u16, mono, "mono16"}, {"16UC1", u16, mono, "16UC1"}, {"bgr16", u16, bgr, ""}, {"32FC1", model.TypeSingle, mono, "32FC1"},
		{"16SC1", model.TypeInt16, mono, ""}, {"bayer_gbrg8", u8, mono, "bayer_gbrg8"},
	} {
		for bigEndian := range uint8(2) {
			name, data := fmt.Sprint("ros", c.encoding, "-", bigEndian), laidOut("yxc", c.t, c.channels, 4)
			for sample := range slices.Chunk(data, max(int(bigEndian)*c.t.Size(), 1)) {
				slices.Reverse(sample)
			}
			m := model.NewMessage(model.EventReq, "camera", name, model.Numbers[uint32]("height", height), model.Numbers[uint32]("width", width),
				model.String("encoding", c.encoding), model.Numbers("is_bigendian", bigEndian), model.Numbers("step", uint32(len(data)/height)), model.Array("data", data))
			m.Entries[0].Metadata = model.Metadata("schema: " + []string{"sensor_msgs/msg/Image", "sensor_msgs/Image", "foxglove.RawImage"}[i%3] + "\n")
			cases[name] = pixelCase{m, len(c.channels), factorOf(c.t), c.foxglove}
		}
	}
}

func logOf(t *testing.T, cases map[string]pixelCase) (log []byte) {
	for _, c := range cases {
		log = append(log, testutil.Encode(t, "v4", c.message)...)
	}
	return log
}

func TestDecodersFindThePixelsOfEveryEncoding(t *testing.T) {
	t.Parallel()
	cases, directory := pixelCases(), t.TempDir()
	if notices, err := exportTo(t, directory, logOf(t, cases), rrconv.WriteOptions{Format: "png"}); err != nil || !strings.Contains(notices, "scaled to 16 bits") {
		t.Fatal(err, notices)
	}
	t.Run("Go", func(t *testing.T) {
		files := map[string][][]int{}
		for _, path := range testutil.Glob(t, filepath.Join(directory, "*.png")) {
			files[filepath.Base(path)] = samplesOf(t, testutil.ReadFile(t, path))
		}
		checkPixels(t, cases, files)
	})
	t.Run("pypng", func(t *testing.T) {
		// The first place that Python looks has the directory png.
		const script = `import sys; del sys.path[0]
import glob, json, os, png
print(json.dumps({os.path.basename(p): [list(row) for row in png.Reader(p).read()[2]] for p in glob.glob(sys.argv[1] + "/*.png")}))`
		var files map[string][][]int
		must(0, json.Unmarshal(testutil.Run(t, nil, testutil.Python(t, "png"), "-c", script, directory), &files))(t)
		checkPixels(t, cases, files)
	})
}

// samplesOf returns the rows of a PNG, with as many channels and bits as its header says.
func samplesOf(t *testing.T, file []byte) (rows [][]int) {
	image, channels := must(png.Decode(bytes.NewReader(file)))(t), map[byte]int{0: 1, 2: 3, 6: 4}[file[25]]
	for y := range image.Bounds().Dy() {
		var row []int
		for x := range image.Bounds().Dx() {
			pixel := reflect.ValueOf(image.At(x, y))
			for c := range channels {
				row = append(row, int(pixel.Field(c).Uint()))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func checkPixels(t *testing.T, cases map[string]pixelCase, files map[string][][]int) {
	for name, c := range cases {
		var want []int
		for i := range height * width * c.channels {
			n := sample(i/c.channels%width, i/c.channels/width, i%c.channels)
			want = append(want, n*c.factor)
			if c.factor == 0 {
				want[i] = int(math.Round(65535 * float64(n-1) / float64(sample(width-1, height-1, 0)-1)))
			}
		}
		if rows := files["camera."+name+".000001.png"]; len(rows) != height || !slices.Equal(slices.Concat(rows...), want) {
			t.Errorf("%s: got %v, want %v", name, rows, want)
		}
	}
}

// mcapOf returns what a log's MCAP has.
func mcapOf(t *testing.T, log []byte) (f file, notices string) {
	directory := t.TempDir()
	notices, err := exportTo(t, directory, log, rrconv.WriteOptions{Format: "mcap"})
	if err != nil {
		t.Fatal(err)
	}
	return readMCAP(t, testutil.ReadFile(t, filepath.Join(directory, "out.mcap"))), notices
}

func TestFoxgloveGetsEachImageThatItKnows(t *testing.T) {
	t.Parallel()
	cases := pixelCases()
	f, notices := mcapOf(t, logOf(t, cases))
	for name, c := range cases {
		i := slices.IndexFunc(f.Views, func(v map[string]any) bool { return strings.HasPrefix(v["topic"].(string), "/camera/"+name+"/") })
		if c.foxglove == "" {
			if i >= 0 || !strings.Contains(notices, name+" stays plain data") {
				t.Errorf("%s is not named as plain data:\n%s", name, notices)
			}
			continue
		}
		if i < 0 || f.Views[i]["encoding"] != c.foxglove || f.Views[i]["width"] != uint32(width) || f.Views[i]["height"] != uint32(height) {
			t.Fatalf("%s: got view %d of %v", name, i, f.Views)
		}
		green, size := min(1, c.channels-1), min(c.factor, 2)
		lowByte := f.Views[i]["data"].([]any)[2*int(f.Views[i]["step"].(uint32))+(3*c.channels+green)*size]
		if c.factor > 0 && lowByte != byte(c.factor*sample(3, 2, green)) {
			t.Errorf("%s: pixel (3, 2) has %v", name, lowByte)
		}
	}
}

func TestFoxgloveGetsPosesLogsAndTimes(t *testing.T) {
	t.Parallel()
	record := model.NewMessage(model.StreamOp, "", "logrecord", model.Numbers[int32]("level", 3), model.String("message", "hot"), model.Numbers[uint32]("sourceline", 7))
	late, early := event("a", model.NamedArray[float64]("tool", pose, 1, 2, 3, 4, 5, 6, 7)), rrImage("b", 0x2000, 5, noise[:15])
	late.Metadata, early.Metadata = model.Metadata("timestamp: 1970-01-01T00:00:09.5\n"), model.Metadata("timestamp: 1970-01-01T00:00:08\n")
	f, notices := mcapOf(t, testutil.Encode(t, "v4", record, late, early, record))
	text, _ := json.Marshal([]any{f.Views[0], f.Views[1], f.Rows[2], f.Views[3]["timestamp.seconds"]})
	want := `[{"level":3,"line":7,"message":"hot","number":1,"publish_time":9500000000,"schema":"foxglove.Log","timestamp.nanos":500000000,"timestamp.seconds":9,"topic":"/logrecord/StreamOp/log"},` +
		`{"frame_id":"world","number":2,"pose.orientation.w":1,"pose.orientation.x":2,"pose.orientation.y":3,"pose.orientation.z":4,"pose.position.x":5,"pose.position.y":6,` +
		`"pose.position.z":7,"publish_time":9500000000,"schema":"foxglove.PoseInFrame","timestamp.nanos":500000000,"timestamp.seconds":9,"topic":"/lab/a/tool"},` +
		`{"index":0,"message":3,"packet.image_info.encoding":8192,"packet.image_info.height":3,"packet.image_info.step":5,"packet.image_info.width":5,` +
		`"sender":"00000000-0000-0000-0000-000000000000"},8]`
	if string(text) != want || !strings.Contains(notices, "without a time") {
		t.Errorf("got  %s\nwant %s\n%s", text, want, notices)
	}
}

var noise = []byte("0123456789abcdefghij")

func TestAFrameIsWrittenAsItIsOrNamed(t *testing.T) {
	t.Parallel()
	var photo bytes.Buffer
	if err := jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, width, height)), nil); err != nil {
		t.Fatal(err)
	}
	log := testutil.Encode(t, "v4", rrImage("a", 0x6000, 0, photo.Bytes()), rrImage("a", 0x6000, 0, noise), rrImage("a", 0x8000, 5, noise[:15]),
		rrImage("a", 0x2000, 5, noise[:14]), rrImage("a", 0x1000, 5, noise[:15]))
	var skipped []string
	directory := t.TempDir()
	_, err := exportTo(t, directory, log, rrconv.WriteOptions{Format: "png", Skipped: func(e *model.EncodeError) { skipped = append(skipped, e.Error()) }})
	files, _ := os.ReadDir(directory)
	if err != nil || len(files) != 2 || len(skipped) != 4 {
		t.Fatal(err, files, skipped)
	}
	testutil.SameBytes(t, testutil.ReadFile(t, filepath.Join(directory, "camera.a.000001.jpg")), photo.Bytes())
	for i, want := range []string{"message 2, a frame of camera/a: it is compressed, but not", "0x8000, is not supported", "are not 14 bytes", "its step is 5"} {
		if !strings.Contains(skipped[i], want) {
			t.Errorf("got %q, want %q", skipped[i], want)
		}
	}
}
