package model_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

type vector struct{ X, Y, Z float64 }

type pose struct {
	_           struct{} `rr:",namedarray=com.robotraconteur.geometry.Pose"`
	Orientation struct{ W, X, Y, Z float64 }
	Position    vector
}

type modes struct{ CommandMode, OperationalMode, ControllerState int32 }

type robotState struct {
	_     struct{}  `rr:",struct=com.robotraconteur.robotics.robot.RobotState"`
	Time  time.Time `rr:"ts,namedarray=com.robotraconteur.datetime.TimeSpec3"`
	Seqno uint64
	modes
	RobotStateFlags                            uint64
	JointPosition, JointVelocity, JointEffort  []float64
	JointPositionCommand, JointVelocityCommand []float64
	KinChainTCP                                []pose
	KinChainTCPVel                             []struct{ Angular, Linear vector } `rr:",namedarray=com.robotraconteur.geometry.SpatialVelocity"`
	TrajectoryRunning                          bool
}

type wirePacket struct {
	Time   time.Time `rr:"packettime"`
	Packet *robotState
}

func sampleLog(t testing.TB) []*model.Message {
	t.Helper()
	return testutil.Decode(t, "v2", testutil.ReadFile(t, filepath.Join(testutil.Root(), "testdata", "sample.rr2")))
}

func sameElements(t testutil.T, got, want []model.Element) {
	t.Helper()
	if differences := model.Diff(model.NewMessage(0, "", "", got...), model.NewMessage(0, "", "", want...)); differences != nil {
		t.Fatalf("%v", differences)
	}
}

func TestRobotStateRoundTrip(t *testing.T) {
	t.Parallel()
	var p wirePacket
	for _, m := range sampleLog(t) {
		errRead := model.UnmarshalElements(m.Entries[0].Elements, &p)
		again, err := model.MarshalElements(p)
		if errors.Join(errRead, err) != nil {
			t.Fatal(errRead, err)
		}
		sameElements(t, again, m.Entries[0].Elements)
		x, _ := model.At[float64](m.Find("packet/kin_chain_tcp"), 4)
		if when, _ := m.Time(); p.Packet.KinChainTCP[0].Position.X != x || !p.Time.Equal(when) || !p.Packet.Time.Equal(when) {
			t.Fatalf("got %+v", p.Packet)
		}
	}
}

func TestUnmarshalIntoAUsedStructAllocatesNothing(t *testing.T) {
	elements, p := sampleLog(t)[0].Entries[0].Elements, new(wirePacket)
	if n := testing.AllocsPerRun(10, func() { _ = model.UnmarshalElements(elements, p) }); n != 0 || p.Packet.CommandMode != 3 {
		t.Errorf("%v allocations give %+v", n, p.Packet)
	}
}

func BenchmarkUnmarshal(b *testing.B) {
	packet, state := sampleLog(b)[1].Find("packet"), new(robotState)
	b.Run("model", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if err := model.Unmarshal(packet, state); err != nil {
				b.Fatal(err)
			}
		}
	})
	_ = model.Unmarshal(packet, state)
	text, _ := json.Marshal(state)
	b.Run("json", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if err := json.Unmarshal(text, state); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func TestUnmarshal(t *testing.T) {
	t.Parallel()
	pod := func(n int16) model.Element { return model.Pod(model.Numbers("n", n)) }
	stamp := func(seconds, nanos string) model.Element {
		return model.Struct("", "", model.Numbers[uint32](seconds, 5), model.Numbers[int32](nanos, 6))
	}
	type N struct{ N int }
	when, matrix := time.Unix(5, 6).UTC(), model.Matrix("", []int8{1, 2, 3}, []int8{4, 5, 6})
	for _, c := range []struct {
		e    model.Element
		want any
	}{
		{model.Numbers("", 3.0), uint8(3)},
		{model.Numbers[int16]("", -1, 2), [2]float32{-1, 2}},
		{model.Numbers[int16]("", 1), []any{int16(1)}},
		{matrix, [][]int{{1, 2, 3}, {4, 5, 6}}},
		{matrix, [2][3]float64{{1, 2, 3}, {4, 5, 6}}},
		{matrix, []int8{1, 4, 2, 5, 3, 6}},
		{model.NamedArray("", "V", 1.0, 2, 3, 4, 5, 6), []*vector{{1, 2, 3}, {4, 5, 6}}},
		{model.NamedArray("", "V", 1.0, 2, 3), []float32{1, 2, 3}},
		{model.NamedMultiDim("", "N", []uint32{2, 2}, []int8{1, 2, 3, 4}), [][]N{{{1}, {3}}, {{2}, {4}}}},
		{model.NamedMultiDim("", "P", []uint32{1, 2}, []int8{1, 2, 3, 4}), [][][]int8{{{1, 2}, {3, 4}}}},
		{model.PodArray("", "P", pod(1)), N{1}},
		{model.PodMultiDim("", "P", []uint32{1, 2}, pod(1), pod(2)), [][]N{{{1}, {2}}}},
		{model.List("", model.String("", "a"), model.Void("")), []*string{new("a"), nil}},
		{model.Int32Map("", model.Numbers("-2", true)), map[int8]bool{-2: true}},
		{model.StringMap("", model.Numbers("N_", 1.0), model.Numbers("n", 2.0), model.String("other", "")), N{2}},
		{model.Struct("", "", matrix, model.List("l", model.Void(""))), map[string]any{"": [][]int8{{1, 2, 3}, {4, 5, 6}}, "l": []any{nil}}},
		{stamp("sec", "nanosec"), when}, {stamp("secs", "nsecs"), when}, {stamp("seconds", "nanos"), when}, {stamp("secondsPastEpoch", "nanoseconds"), when},
		{model.PodArray("", "TimeSpec2", model.Pod(stamp("seconds", "nanoseconds").Children...)), when},
		{model.NamedArray[int64]("", "com.robotraconteur.datetime.TimeSpec3", 1, 2), []time.Time{time.UnixMicro(1), time.UnixMicro(2)}},
	} {
		got := reflect.New(reflect.TypeOf(c.want))
		if err := model.Unmarshal(&c.e, got.Interface()); err != nil || !cmp.Equal(got.Elem().Interface(), c.want) {
			t.Errorf("got %v, %v; want %v", got.Elem(), err, c.want)
		}
		same := c.e.Clone()
		if _, isAny := c.want.([]any); isAny || reflect.TypeOf(c.want) == reflect.TypeFor[N]() {
			continue
		}
		if err := model.Set(&same, c.want); err != nil || !same.Equal(&c.e) {
			t.Errorf("setting %v gives %v, %v", c.want, same, err)
		}
	}
}

func TestAFieldWithoutAnElementIsZero(t *testing.T) {
	t.Parallel()
	type Inner struct{ B, Hidden int }
	v := struct {
		*Inner
		A, Hidden int
		Kept      int `rr:"-"`
	}{nil, 1, 2, 3}
	err := model.UnmarshalElements([]model.Element{model.Numbers("b", 7.0), model.Numbers("hidden", 8.0), model.Numbers("kept", 9.0)}, &v)
	if got := fmt.Sprint(*v.Inner, v.A, v.Hidden, v.Kept); err != nil || got != "{7 0} 0 8 3" {
		t.Errorf("got %s, %v", got, err)
	}
}

type (
	endless  *endless
	nested   []nested
	embedded struct {
		*Embedded
		Next *embedded
	}
	Embedded struct{ *Embedded }
)

func TestErrorsHaveThePathAndBothTypes(t *testing.T) {
	t.Parallel()
	packet := sampleLog(t)[1].Find("packet")
	ring := &embedded{}
	ring.Next = ring
	loop := model.List("l", model.Void(""))
	loop.Children[0] = loop
	marshal := func(v any) error {
		_, err := model.Marshal("v", v)
		return err
	}
	for want, err := range map[string]error{
		"packet/joint_position: cannot read double[7] into Go type []float32: 1.26": model.Unmarshal(new(model.Struct("packet", "", model.Numbers("joint_position", 0, 0, 1.26, 0, 0, 0, 0))), &struct{ JointPosition []float32 }{}),
		"packet/joint_effort: cannot read double[7] into Go type float64":           model.Unmarshal(packet, &struct{ JointEffort float64 }{}),
		"geometry.Pose into Go type model_test.vector: it has 7 numbers":            model.Unmarshal(packet, &struct{ KinChainTCP vector }{}),
		"cannot read bool into Go type int":                                         model.Unmarshal(packet, &struct{ TrajectoryRunning int }{}),
		"cannot read void into Go type string: only a pointer":                      model.Unmarshal(new(model.Void("v")), new(string)),
		"too many empty rows":                  model.Unmarshal(new(model.MultiDim[int8]("m", []uint32{math.MaxUint32, 0}, nil)), new([][]int8)),
		"too few dimensions":                   model.Unmarshal(packet.Find("joint_effort"), new([][]float64)),
		"expected a non-nil pointer":           model.Unmarshal(packet, robotState{}),
		"no such element":                      model.Unmarshal(nil, new(int)),
		"endless: it is nested":                model.Unmarshal(packet, new(endless)),
		"nested: it is nested":                 model.Unmarshal(&loop, new(nested)),
		"embedded as an element: it is nested": marshal(ring),
		"v/c: cannot write Go type chan int":   marshal(struct{ C chan int }{}),
		"rows differ": marshal(struct {
			M [][]int `rr:",multidim"`
		}{[][]int{{1}, {}}}),
		`the option "omitempty"`: marshal(struct {
			A int `rr:"a,omitempty"`
		}{}),
		"v/p/0/s: cannot write": marshal(struct {
			P struct{ S string } `rr:",pod=P"`
		}{}),
		"does not fit int32":                        marshal(map[int64]int{1 << 40: 1}),
		"has a finer resolution":                    marshal(robotState{Time: time.Unix(1, 1)}),
		"seqno: cannot set uint64 from Go type int": model.Set(packet, struct{ Seqno int }{-1}),
		"it has no field other":                     model.Set(packet, struct{ Seqno, Other int }{}),
		"may not be complete named arrays":          model.Set(packet.Find("kin_chain_tcp"), []float64{1, 2, 3}),
		"not a multiple of the Go type's 3":         model.Set(packet.Find("kin_chain_tcp"), vector{}),
		"would change its type":                     model.Set(packet.Find("seqno"), nil),
		"cannot set double[7] from Go type string":  model.Set(packet.Find("joint_effort"), "text"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.300v, want %s", err, want)
		}
	}
	if !packet.Equal(sampleLog(t)[1].Find("packet")) {
		t.Error("a Set that failed has changed the element")
	}
}

func TestSetKeepsTypesAndDoesNotWriteOldMemory(t *testing.T) {
	t.Parallel()
	tip := func(id uint8, force float32) model.Element {
		return model.Struct("", "lab.Tip", model.Numbers("ID", id), model.Numbers("force", force))
	}
	original := func(when int64, q []float32, poses []int16, tips ...model.Element) model.Element {
		e := model.Struct("s", "lab.S", model.NamedArray("ts", "com.robotraconteur.datetime.TimeSpec3", when), model.String("left", "alone"),
			model.Array("q", q), model.NamedArray("poses", "lab.V", poses...), model.List("tips", tips...), model.Matrix("m", q, q))
		e.Metadata = model.Metadata("unit: m\n")
		return e
	}
	type Tip struct{ ID, Force int }
	e := original(1, []float32{1, 2}, []int16{1, 2, 3}, tip(1, 1))
	shared := e
	err := model.Set(&e, map[string]any{
		"ts": time.UnixMicro(9), "q": []int{5}, "poses": []vector{{1, 2, 3}, {4, 5, 6}}, "tips": []Tip{{2, 2}, {3, 3}}, "m": [][]int{{5}, {5}},
	})
	if err != nil {
		t.Fatal(err)
	}
	sameElements(t, []model.Element{e, shared}, []model.Element{
		original(9, []float32{5}, []int16{1, 2, 3, 4, 5, 6}, tip(2, 2), tip(3, 3)), original(1, []float32{1, 2}, []int16{1, 2, 3}, tip(1, 1))})
	if err := model.Set(e.Find("tips"), make([]struct{ ID int }, 3)); err == nil {
		t.Error("a new item has taken the values of an old one")
	}
}

var numberTypes = []reflect.Type{
	reflect.TypeFor[bool](), reflect.TypeFor[int](), reflect.TypeFor[int8](), reflect.TypeFor[uint8](), reflect.TypeFor[int16](), reflect.TypeFor[uint32](),
	reflect.TypeFor[uint64](), reflect.TypeFor[float32](), reflect.TypeFor[float64](), reflect.TypeFor[complex64](), reflect.TypeFor[complex128](),
}

// drawField draws a type that Marshal takes, with the options of its tag.
func drawField(t *rapid.T, depth int) (reflect.Type, string) {
	number := rapid.SampledFrom(numberTypes).Draw(t, "number")
	record := reflect.StructOf([]reflect.StructField{{Name: "A", Type: number}, {Name: "B", Type: reflect.ArrayOf(2, number)}})
	cell, options := number, ""
	switch kind := rapid.IntRange(0, 10).Draw(t, "kind"); {
	case kind == 0:
		return reflect.TypeFor[string](), ""
	case kind == 1:
		return reflect.TypeFor[time.Time](), ""
	case kind == 2:
		cell, options = record, ",namedarray=a.N"
	case kind == 3:
		cell, options = record, ",pod=a.P"
	case kind > 5 && depth > 0:
		inner, options := drawField(t, depth-1)
		if strings.Contains(options, "multidim") || options != "" && kind < 8 {
			return inner, options
		}
		return [...]reflect.Type{
			reflect.SliceOf(inner), reflect.PointerTo(inner), reflect.MapOf(reflect.TypeFor[string](), inner), reflect.MapOf(reflect.TypeFor[int16](), inner), drawStruct(t, depth-1),
		}[kind-6], map[bool]string{true: options}[kind < 10]
	}
	switch rapid.IntRange(0, 3).Draw(t, "shape") {
	case 0:
		return reflect.SliceOf(cell), options
	case 1:
		return reflect.ArrayOf(2, reflect.ArrayOf(3, cell)), options
	case 2:
		return reflect.SliceOf(reflect.ArrayOf(2, cell)), options + ",multidim"
	}
	return cell, options
}

func drawStruct(t *rapid.T, depth int) reflect.Type {
	fields := make([]reflect.StructField, rapid.IntRange(1, 5).Draw(t, "fields"))
	for i := range fields {
		typ, options := drawField(t, depth)
		fields[i] = reflect.StructField{Name: fmt.Sprint("SomeField", i), Type: typ, Tag: reflect.StructTag(`rr:"` + options + `"`)}
	}
	return reflect.StructOf(fields)
}

func fill(t *rapid.T, v reflect.Value) {
	bits, count := rapid.Uint64().Draw(t, "bits"), rapid.IntRange(0, 3).Draw(t, "count")
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(0, int64(bits))))
	case v.Type() == reflect.TypeFor[float32]():
		*v.Addr().Interface().(*float32) = math.Float32frombits(uint32(bits) | 0x7f800000*uint32(count&1))
	case kind == reflect.Bool:
		v.SetBool(count > 1)
	case v.CanInt():
		v.SetInt(int64(bits))
	case v.CanUint():
		v.SetUint(bits)
	case v.CanFloat():
		v.SetFloat(math.Float64frombits(bits | 0x7ff<<52*uint64(count&1)))
	case v.CanComplex():
		v.SetComplex(complex(float64(count), math.Float64frombits(bits)))
	case kind == reflect.String:
		v.SetString(rapid.String().Draw(t, "text"))
	case kind == reflect.Pointer && count > 0:
		v.Set(reflect.New(v.Type().Elem()))
		fill(t, v.Elem())
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for range count {
			key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			fill(t, key)
			fill(t, value)
			v.SetMapIndex(key, value)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(t, v.Field(i))
		}
	case kind == reflect.Slice || kind == reflect.Array:
		if kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), count, count))
		}
		for i := range v.Len() {
			fill(t, v.Index(i))
		}
	}
}

func TestGeneratedTypesRoundTrip(t *testing.T) {
	t.Parallel()
	testutil.Check(t, func(t *rapid.T) {
		typ := drawStruct(t, 3)
		sent, got := reflect.New(typ), reflect.New(typ)
		fill(t, sent.Elem())
		fill(t, got.Elem()) // none of which may stay
		e, err := model.Marshal("v", sent.Interface())
		if problems := model.NewMessage(0, "", "", e).Validate(); err != nil || problems != nil {
			t.Fatalf("%v: %v, %v", typ, err, problems)
		}
		same := e.Clone()
		errRead, errSet := model.Unmarshal(&e, got.Interface()), model.Set(&same, got.Interface())
		again, err := model.Marshal("v", got.Elem().Interface())
		if err := errors.Join(errRead, errSet, err); err != nil {
			t.Fatalf("%v: %v", typ, err)
		}
		sameElements(t, []model.Element{again, same}, []model.Element{e, e})
	})
}

func TestNoElementAndNoTypePanics(t *testing.T) {
	t.Parallel()
	odd := []any{
		new(any), new(error), new(func()), new(chan int), new(uintptr), new([0]int), new([]struct{}), new(map[float64]int), new(nested), new(embedded),
		new(model.Element), new([]time.Time), new(struct{ time.Time }), new([][]*pose), new(struct{ *modes }), new([]any), &[][]int8{{1}}, &[]vector{{}},
		new(struct {
			A any `rr:",namedarray=N"`
		}), &struct {
			A []any `rr:",pod=P,multidim"`
		}{[]any{1}}, new(struct {
			A nested `rr:",multidim"`
		}),
	}
	testutil.Check(t, func(t *rapid.T) {
		typ, _ := drawField(t, 2)
		drawn := reflect.New(typ)
		fill(t, drawn.Elem())
		some := rapid.SliceOfN(rapid.SampledFrom(odd), 4, 4).Draw(t, "types")
		seen := map[model.Type]bool{}
		for _, e := range testutil.Message().Draw(t, "message").Walk() {
			if seen[e.Type] {
				continue
			}
			seen[e.Type] = true
			for _, v := range append(some, drawn.Interface()) {
				changed := e.Clone()
				if model.Set(&changed, v) == nil && (changed.Type != e.Type || changed.TypeName != e.TypeName) {
					t.Fatalf("%v has become %v", e.Type, changed.Type)
				}
				_ = model.Unmarshal(e, reflect.New(reflect.TypeOf(v).Elem()).Interface())
			}
		}
	})
	for _, v := range odd {
		_, _ = model.Marshal("", v)
	}
}
