package testutil

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/model"
	v2 "github.com/rrconv/rrconv/v2"
)

// Kind is one of the three logs.
type Kind string

// The kinds.
const (
	// State is a 7-joint robot's state on a wire: 1.3 kB and 21 elements a message.
	State Kind = "state"
	// Pods is a scan of 300 detections of 5 fields: 70 kB and 2,103 elements a message.
	Pods Kind = "pods"
	// Camera is 640x480 colour frames on a pipe: 922 kB a message.
	Camera Kind = "camera"
)

// Kinds lists them all.
var Kinds = []Kind{State, Pods, Camera}

// WriteWorkload writes at least size bytes of v2: up to 8 MB of distinct messages, and then those again.
func WriteWorkload(dst io.Writer, kind Kind, size int) error {
	const distinctBytes = 8e6
	if !slices.Contains(Kinds, kind) {
		return fmt.Errorf("unknown workload %q: choose from %v", kind, Kinds)
	}
	var distinct [][]byte
	n, encoder := newNode(kind), v2.NewEncoder(v2.Options{})
	for i, written := 0, 0; written < size; i++ {
		if written < distinctBytes {
			frame, err := encoder.Append(nil, n.message(i))
			if err != nil {
				return err
			}
			distinct = append(distinct, frame)
		}
		count, err := dst.Write(distinct[i%len(distinct)])
		written += count
		if err != nil {
			return err
		}
	}
	return nil
}

// WriteTwoTopics writes size bytes of v2 in the order of time: the states, and beside them a force sensor at 1 kHz.
// With isReversed, time runs backwards.
func WriteTwoTopics(dst io.Writer, size int, isReversed bool) (err error) {
	n, encoder := newNode(State), v2.NewEncoder(v2.Options{})
	var frames []byte
	for i, written := 0, 0; written < size && err == nil; i, written = i+1, written+len(frames) {
		step := i
		if isReversed {
			step = size/1000 - i
		}
		frames, err = encoder.Append(frames[:0], n.message(step))
		for k := 0; k < 4 && err == nil; k++ {
			frames, err = encoder.Append(frames, n.force(time.Duration(4*step+k)*time.Millisecond))
		}
		if err == nil {
			_, err = dst.Write(frames)
		}
	}
	return err
}

// Messages returns the first messages of a log.
func Messages(kind Kind, count int) []*model.Message {
	n, messages := newNode(kind), make([]*model.Message, count)
	for i := range messages {
		messages[i] = n.message(i)
	}
	return messages
}

var start = time.Date(2020, 3, 9, 14, 0, 0, 0, time.UTC)

type node struct {
	*rand.Rand
	source *rand.ChaCha8
	kind   Kind
	header model.Message
}

func newNode(kind Kind) *node {
	n := &node{source: rand.NewChaCha8([32]byte{1}), kind: kind}
	n.Rand = rand.New(n.source)
	n.header = model.Message{
		Sender: uuid.Must(uuid.NewRandomFromReader(n.source)), Receiver: uuid.Must(uuid.NewRandomFromReader(n.source)),
		SenderName: "lab_" + string(kind), SenderEndpoint: n.Uint32() >> 1, ReceiverEndpoint: n.Uint32() >> 1,
	}
	return n
}

func (n *node) message(i int) *model.Message {
	m, after := n.header, time.Duration(i)*time.Second
	switch n.kind {
	case State:
		after /= 250
		m.Metadata, m.Entries = model.Metadata("unreliable\n"), []model.Entry{n.state(i, after)}
	case Pods:
		after /= 10
		m.Entries = pipe("radar", "detections", i, n.detections())
	case Camera:
		after /= 30
		m.Entries = pipe("camera", "frame_stream", i, n.image())
	}
	m.SetTime(start.Add(after).Round(time.Microsecond))
	return &m
}

func (n *node) state(i int, after time.Duration) model.Entry {
	now := start.Add(after)
	signal := func(count int, scale float64) (values []float64) {
		for k := range count {
			values = append(values, scale*math.Sin(after.Seconds()+float64(k))+1e-4*n.NormFloat64())
		}
		return values
	}
	packet := model.Struct("packet", "com.robotraconteur.robotics.robot.RobotState",
		model.NamedArray("ts", "com.robotraconteur.datetime.TimeSpec3", now.UnixMicro()),
		model.Numbers("seqno", uint64(i)),
		model.Numbers[int32]("command_mode", 3),
		model.Numbers[int32]("operational_mode", 4),
		model.Numbers[int32]("controller_state", 2),
		model.Numbers[uint64]("robot_state_flags", 0x60000),
		model.Numbers("joint_position", signal(7, 1.5)...),
		model.Numbers("joint_velocity", signal(7, 0.4)...),
		model.Numbers("joint_effort", signal(7, 20)...),
		model.Numbers("joint_position_command", signal(7, 1.5)...),
		model.Numbers[float64]("joint_velocity_command"),
		model.NamedArray("kin_chain_tcp", "com.robotraconteur.geometry.Pose", signal(7, 0.7)...),
		model.NamedArray("kin_chain_tcp_vel", "com.robotraconteur.geometry.SpatialVelocity", signal(6, 0.2)...),
		model.Numbers("trajectory_running", i%100 < 60))
	packetTime := model.Struct("packettime", "RobotRaconteur.TimeSpec",
		model.Numbers("seconds", now.Unix()), model.Numbers("nanoseconds", int32(now.Nanosecond())))
	return model.Entry{Type: model.WirePacket, Path: "robot", Member: "robot_state",
		Metadata: model.Metadata("unreliable\n"), Elements: []model.Element{packetTime, packet}}
}

func (n *node) force(after time.Duration) *model.Message {
	m := n.header
	wrench := model.NamedArray("packet", "com.robotraconteur.geometry.Wrench", 0, 0, n.NormFloat64(), n.NormFloat64(),
		n.NormFloat64(), 15*n.NormFloat64())
	m.Entries = []model.Entry{{Type: model.WirePacket, Path: "robot", Member: "wrist", Elements: []model.Element{wrench}}}
	m.SetTime(start.Add(after))
	return &m
}

func (n *node) detections() model.Element {
	pods := make([]model.Element, 300)
	for k := range pods {
		pods[k] = model.Pod(
			model.Numbers("track_id", uint32(1000+k)),
			model.Numbers("confidence", n.Float32()),
			model.NamedArray("position", "com.robotraconteur.geometryf.Point", n.Float32(), n.Float32(), n.Float32()),
			model.Numbers("radial_velocity", float32(2*n.NormFloat64())),
			model.Numbers("classification", uint8(n.IntN(8))))
	}
	return model.PodArray("packet", "experimental.radar.Detection", pods...)
}

func (n *node) image() model.Element {
	const width, height = 640, 480
	pixels := make([]byte, width*height*3)
	_, _ = n.source.Read(pixels) // it never fails
	info := model.Struct("image_info", "com.robotraconteur.image.ImageInfo",
		model.Void("data_header"), model.Numbers[uint32]("height", height), model.Numbers[uint32]("width", width),
		model.Numbers[uint32]("step", 3*width), model.Numbers[int32]("encoding", 0x1002), model.Void("extended"))
	return model.Struct("packet", "com.robotraconteur.image.Image", info, model.Numbers("data", pixels...))
}

func pipe(path, member string, i int, packet model.Element) []model.Entry {
	endpoint := model.StringMap("1", model.Numbers("packetnumber", uint32(i+1)), packet)
	return []model.Entry{{Type: model.PipePacket, Path: path, Member: member, Elements: []model.Element{endpoint}}}
}
