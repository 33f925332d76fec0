package mcap

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/descriptorpb"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/testutil"
	reading "github.com/rrconv/rrconv/mcap"
	"github.com/rrconv/rrconv/model"
)

// again returns messages as they are read back from MCAP.
func again(t *testing.T, messages ...*model.Message) []*model.Message {
	t.Helper()
	e := testutil.ExportTo(Format(), rrconv.WriteOptions{}, messages...)
	read, err := testutil.Read(e.Files[""].Bytes(), rrconv.ReadOptions{Formats: rrconv.Table{reading.Format()}})
	if err != nil || e.Err != nil {
		t.Fatal(e.Err, err)
	}
	return read
}

func namedPose(name, parent string) model.Element {
	return model.Struct(name, "", model.Struct("parent_frame", "", model.String("name", parent)),
		model.NamedArray("pose", "com.robotraconteur.geometry.Pose", 1.0, 0, 0, 0, 0, 0, 2))
}

func TestAPoseKeepsItsFrameAndAListItsFirstPoses(t *testing.T) {
	t.Parallel()
	read := again(t, testutil.Event("a", 0, namedPose("seen", "wrist"), model.List("tags", slices.Repeat([]model.Element{namedPose("", "")}, 17)...)))
	var frames []string
	for _, m := range read[1:] {
		frame, _ := m.Find("frame_id").Text()
		frames = append(frames, frame)
	}
	if want := append([]string{"wrist"}, slices.Repeat([]string{worldFrame}, maxPoses)...); !slices.Equal(frames, want) {
		t.Errorf("got %q", frames)
	}
}

func TestPosesNeverUseUpTheChannels(t *testing.T) {
	t.Parallel()
	var messages []*model.Message
	for i := range 70 {
		var poses []model.Element
		for k := range 60 {
			poses = append(poses, model.NamedArray(fmt.Sprint(i, "_", k), "com.robotraconteur.geometryf.Pose", make([]float32, 7*maxPoses)...))
		}
		messages = append(messages, testutil.Event("a", 0, model.StringMap("m", poses...)))
	}
	if e := testutil.ExportTo(Format(), rrconv.WriteOptions{}, messages...); e.Err != nil || !strings.Contains(e.Said(), "only the first 20000 poses") {
		t.Error(e.Err, e.Said())
	}
}

func TestThePublishTimeIsTheSenders(t *testing.T) {
	t.Parallel()
	sent := model.Struct("packettime", "", model.Numbers[int64]("seconds", 7), model.Numbers[int32]("nanoseconds", 0))
	once := again(t, testutil.Event("a", 9, sent), testutil.Event("a", 11))
	once[0].Entries[0].Elements = nil
	twice := again(t, once...)
	for i, want := range []string{"publish_time: 1970-01-01T00:00:07", "publish_time: 1970-01-01T00:00:11"} {
		if !bytes.Contains(twice[i].Metadata, []byte(want)) {
			t.Errorf("got %q, want %s", twice[i].Metadata, want)
		}
	}
}

func TestFieldsHaveDistinctNamesInJSON(t *testing.T) {
	t.Parallel()
	topic := fields.NewJoinedTopic("a")
	for _, name := range []string{"joint_1", "joint1", "ток", "сила"} {
		topic.AddColumn(name, &fields.Column{Kind: 1})
	}
	_, data, _ := describe("a", layoutOf(topic))
	var set descriptorpb.FileDescriptorSet
	if err := proto.Unmarshal(data, &set); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, field := range set.File[0].MessageType[0].Field {
		names = append(names, field.GetJsonName())
	}
	if fmt.Sprint(names) != "[message sender joint_1 joint1 ___0 ____0]" {
		t.Errorf("got %q", names)
	}
}

func TestHugeArraysComeBackAndTheirMessageIsNotChanged(t *testing.T) {
	t.Parallel()
	pixels, counts := make([]byte, smallestHole), make([]int32, smallestHole/4)
	pixels[len(pixels)-1], counts[0], counts[len(counts)-1] = 7, -1, 300
	info := model.Struct("image_info", "", model.Numbers[int32]("height", 1<<12), model.Numbers[int32]("width", 1<<12), model.Numbers[int32]("encoding", 0x2000))
	m := testutil.Event("a", 1, model.Struct("s", "", model.String("before", "x"), model.Struct("t", "", model.Array("counts", counts)), model.Numbers("after", true)),
		model.Struct("camera", "", info, model.Array("data", pixels)))
	before := m.Clone()
	read := again(t, testutil.Event("b", 0), m, testutil.Event("b", 2))
	if len(read) != 4 || !m.Equal(before) {
		t.Fatalf("there are %d messages", len(read))
	}
	for _, path := range []string{"s/before", "s/t/counts", "s/after"} {
		testutil.SameBytes(t, read[1].Find(path).Data, m.Find(path).Data)
	}
	testutil.SameBytes(t, read[2].Find("data").Data, pixels)
}
