package model_test

import (
	"fmt"

	"github.com/rrconv/rrconv/model"
)

func Example() {
	m := model.NewMessage(model.WirePacket, "robot", "robot_state",
		model.Struct("packet", "com.example.RobotState",
			model.Numbers[uint64]("seqno", 41),
			model.Numbers("joint_position", 0.1, 0.2, 0.3)))

	joints, err := model.Values[float64](m.Find("packet/joint_position"))
	fmt.Println(joints, err)
	_, err = model.Values[float64](m.Find("packet/joint_effort"))
	fmt.Println(err)
	// Output:
	// [0.1 0.2 0.3] <nil>
	// no such element
}

func ExampleAt() {
	matrix := model.Matrix("m", []int32{11, 12, 13}, []int32{21, 22, 23})
	fmt.Println(model.At[int32](&matrix, 1, 2))
	// Output: 23 <nil>
}

func ExampleDiff() {
	a := model.NewMessage(model.EventReq, "arm", "moved", model.Numbers("q", 1.0, 2.0, 3.0))
	b := a.Clone()
	*b.Find("q") = model.Numbers("q", 1.0, 2.5, 3.0)
	fmt.Println(model.Diff(a, b))
	// Output: [entries[0]/q: value [1] of 3: 2 != 2.5]
}

func ExampleMessage_Validate() {
	m := model.NewMessage(model.EventReq, "arm", "moved", model.MultiDim("m", []uint32{2, 2}, []int8{1, 2, 3}))
	fmt.Println(m.Validate())
	// Output: [entries[0]/m: dims uint32[2] [2, 2] disagree with an array of 3]
}

func ExampleUnmarshal() {
	packet := model.Struct("packet", "example.State",
		model.Numbers("joint_position", 0.5, 1.5),
		model.NamedArray("tool", "example.Point", 1.0, 2, 3))

	var state struct {
		JointPosition []float32
		Tip           struct{ X, Y, Z float64 } `rr:"tool"`
		Fault         *string
	}
	err := model.Unmarshal(&packet, &state)
	fmt.Println(state, err)
	fmt.Println(model.Unmarshal(packet.Find("joint_position"), new([]int)))
	// Output:
	// {[0.5 1.5] {1 2 3} <nil>} <nil>
	// joint_position: cannot read double[2] into Go type []int: 0.5 does not fit int64 exactly
}

func ExampleMarshal() {
	type point struct {
		_       struct{} `rr:",namedarray=example.Point"`
		X, Y, Z float64
	}
	e, err := model.Marshal("path", []point{{X: 1}, {Z: 2}})
	values, _ := model.Values[float64](&e)
	fmt.Println(e.Type, e.TypeName, values, err)
	// Output: namedarray example.Point [1 0 0 0 0 2] <nil>
}

func ExampleUnmarshalElements() {
	m := model.NewMessage(model.EventReq, "gripper", "closed", model.Numbers[int32]("force", 12))
	var event struct{ Force float64 }
	err := model.UnmarshalElements(m.Entries[0].Elements, &event)
	fmt.Println(event.Force, err)
	// Output: 12 <nil>
}

func ExampleMarshalElements() {
	elements, err := model.MarshalElements(struct{ PeakForce int32 }{12})
	m := model.NewMessage(model.EventReq, "gripper", "closed", elements...)
	fmt.Println(m.Find("peak_force").Type, err)
	// Output: int32 <nil>
}

func ExampleSet() {
	tool := model.NamedArray[float32]("tool", "example.Point", 1, 2, 3)
	err := model.Set(&tool, struct{ X, Y, Z int }{4, 5, 6})
	values, _ := model.Values[float32](&tool)
	fmt.Println(tool.TypeName, values, err)
	// Output: example.Point [4 5 6] <nil>
}
