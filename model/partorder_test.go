package model_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv/model"
)

const geometry = "com.robotraconteur.geometry."

type quaternionXYZW struct{ X, Y, Z, W float64 }

type reorderedPose struct {
	_           struct{} `rr:",namedarray=com.robotraconteur.geometry.Pose"`
	Position    [3]float64
	Orientation quaternionXYZW
}

func TestNamedArrayPartsMatchByName(t *testing.T) {
	t.Parallel()
	type taggedVector struct {
		Up   float64 `rr:"z"`
		X, Y float64
	}
	pose := reorderedPose{Position: [3]float64{5, 6, 7}, Orientation: quaternionXYZW{2, 3, 4, 1}}
	quaternions := []float64{1, 2, 3, 4, 5, 6, 7, 8}
	for _, c := range []struct {
		element  model.Element
		expected any
	}{
		{model.NamedArray("", geometry+"Quaternion", quaternions[:4]...), quaternionXYZW{2, 3, 4, 1}},
		{model.NamedArray("", geometry+"Quaternion", quaternions...), []*quaternionXYZW{{2, 3, 4, 1}, {6, 7, 8, 5}}},
		{model.NamedMultiDim("", geometry+"Quaternion", []uint32{1, 2}, quaternions), [][]quaternionXYZW{{{2, 3, 4, 1}, {6, 7, 8, 5}}}},
		{model.NamedArray("", geometry+"Pose", quaternions[:7]...), pose},
		{model.NamedArray("", geometry+"Wrench", quaternions[:6]...), struct{ Force, Torque vector }{vector{4, 5, 6}, vector{1, 2, 3}}},
		{model.NamedArray("", geometry+"Wrench", quaternions[:6]...), [][2]taggedVector{{{3, 1, 2}, {6, 4, 5}}}},
		{model.NamedArray[int64]("", "com.robotraconteur.datetime.TimeSpec3", 7), struct{ Micros int64 }{7}},
	} {
		actual := reflect.New(reflect.TypeOf(c.expected))
		if err := model.Unmarshal(&c.element, actual.Interface()); err != nil || !cmp.Equal(actual.Elem().Interface(), c.expected) {
			t.Errorf("Unmarshal gives %v, %v; expected %v", actual.Elem(), err, c.expected)
		}
		modified := c.element.Clone()
		if err := model.Set(&modified, c.expected); err != nil || !modified.Equal(&c.element) {
			t.Errorf("Set of %v gives %v, %v", c.expected, modified, err)
		}
	}
	actual, err := model.Marshal("", pose)
	if err != nil || !actual.Equal(new(model.NamedArray("", geometry+"Pose", quaternions[:7]...))) {
		t.Errorf("Marshal gives %v, %v", actual, err)
	}
}

func TestStructWithOtherNamesIsRejected(t *testing.T) {
	t.Parallel()
	type letters struct{ A, B, C, D float64 }
	quaternion := model.NamedArray("orientation", geometry+"Quaternion", 1.0, 2, 3, 4)
	row := []model.Element{quaternion, model.Struct("inner", "", model.Numbers("a", 1.0))}
	_, marshalErr := model.MarshalElements(struct {
		Q letters `rr:",namedarray=com.robotraconteur.geometry.Quaternion"`
	}{})
	for i, c := range []struct {
		err      error
		expected string
	}{
		{model.Unmarshal(&quaternion, new(letters)), "the field a matches none of its parts: w, x, y, z"},
		{model.Set(&quaternion, letters{}), "the field a matches none"},
		{marshalErr, "the field a matches none"},
		{model.Unmarshal(&quaternion, new([]struct{ X, Y float64 })), "it has 4 numbers, and the Go type 2"},
		{model.UnmarshalElements(row, new(struct{ Orientaton [4]float64 })), "matches any of its elements: orientation, inner"},
		{model.UnmarshalElements(row, new(struct{ Inner struct{ B float64 } })), "inner: cannot read struct"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.expected) {
			t.Errorf("case %d: got %v, expected %q", i, c.err, c.expected)
		}
	}
}
