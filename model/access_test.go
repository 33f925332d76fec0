package model_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/rrconv/rrconv/model"
)

func event(elements ...model.Element) *model.Message {
	return model.NewMessage(model.EventReq, "lab", "test", elements...)
}

func TestValuesConvertOnlyWithoutChange(t *testing.T) {
	t.Parallel()
	m := event(model.Numbers[int16]("small", -2, 300), model.Numbers[uint64]("huge", math.MaxUint64), model.String("text", "1"))
	if got, err := model.Values[float64](m.Find("small")); err != nil || !slices.Equal(got, []float64{-2, 300}) {
		t.Errorf("got %v: %v", got, err)
	}
	for _, name := range []string{"huge", "text"} {
		if got, err := model.Values[float64](m.Find(name)); err == nil {
			t.Errorf("%s reads as %v", name, got)
		}
	}
	if got, err := model.Values[uint8](m.Find("small")); err == nil {
		t.Errorf("-2 and 300 read as %v", got)
	}
	if got, err := model.Value[int16](m.Find("small")); err == nil {
		t.Errorf("two numbers read as the one %v", got)
	}
	if _, err := m.Find("small/absent").Text(); !errors.Is(err, model.ErrNotFound) {
		t.Errorf("got %v", err)
	}
}

func TestAtIndexesColumnMajorData(t *testing.T) {
	t.Parallel()
	m := event(model.MultiDim("m", []uint32{2, 3}, []int8{11, 21, 12, 22, 13, 23}),
		model.NamedMultiDim("named", "x.Vec", []uint32{2, 1}, []int8{1, 2, 3, 4, 5, 6}),
		model.MultiDim("short", []uint32{2, 3}, []int8{1}))
	if got, err := model.At[int8](m.Find("m"), 0, 2); got != 13 || err != nil {
		t.Errorf("got %d: %v", got, err)
	}
	if got, err := model.At[int8](m.Find("named"), 1, 0, 1); got != 5 || err != nil {
		t.Errorf("got %d: %v", got, err)
	}
	for _, index := range [][]int{{2, 0}, {0, -1}, {0}, {0, 0, 0}} {
		if got, err := model.At[int8](m.Find("m"), index...); err == nil {
			t.Errorf("%v reads as %d", index, got)
		}
	}
	if got, err := model.At[int8](m.Find("short"), 1, 2); err == nil {
		t.Errorf("a value past the data reads as %d", got)
	}
}

func TestOnlyAMarkedNumberIsAnArrayOfOne(t *testing.T) {
	t.Parallel()
	m := event(model.Numbers("one", 1.0), model.Array("array", []float64{1}), model.Numbers("two", 1.0, 2.0), model.String("text", "x"))
	for name, want := range map[string]bool{"one": true, "array": false, "two": false, "text": false} {
		if m.Find(name).IsScalar() != want {
			t.Errorf("%s: want %v", name, want)
		}
	}
}

func TestTimePrefersTimestampLine(t *testing.T) {
	t.Parallel()
	m := event()
	if got, ok := m.Time(); ok {
		t.Errorf("a message without a time has %v", got)
	}
	m = event(model.Struct("packettime", "RobotRaconteur.TimeSpec", model.Numbers[int64]("seconds", 60), model.Numbers[int32]("nanoseconds", 5)))
	m.Metadata = model.Metadata("timestamp: 2020-02-30T00:00:00\nunreliable")
	if got, _ := m.Time(); !got.Equal(time.Unix(60, 5)) {
		t.Errorf("got %v", got)
	}
	want := time.Date(2020, 5, 21, 22, 46, 0, 123456000, time.UTC)
	m.SetTime(want)
	if got, _ := m.Time(); !got.Equal(want) || m.Metadata.String() != "unreliable\ntimestamp: 2020-05-21T22:46:00.123456\n" {
		t.Errorf("got %v from %q", got, m.Metadata)
	}
}

func TestNamesRoundTrip(t *testing.T) {
	t.Parallel()
	for _, want := range model.Types() {
		if got, err := model.ParseType(want.String()); got != want || err != nil {
			t.Errorf("%v reads as %v: %v", want, got, err)
		}
	}
	for name, want := range map[string]model.EntryType{"wirepacket": 1161, "PropertyGetRes": 1112, "WireTransportOpRet": 11162, "40000": 40000} {
		if got, err := model.ParseEntryType(name); got != want || err != nil {
			t.Errorf("%s reads as %d: %v", name, got, err)
		}
	}
	for name, want := range map[string]model.ErrorCode{"InvalidArgument": 18, "KeyNotFound": 30, "StopIteration": 109, "PermissionDenied": 152} {
		if got, err := model.ParseErrorCode(name); got != want || err != nil || want.String() != name {
			t.Errorf("%s reads as %d: %v", name, got, err)
		}
	}
}

// Calling the methods by reflection holds those that are added later to the same rule.
func TestEveryMethodTakesANilElement(t *testing.T) {
	t.Parallel()
	absent := reflect.ValueOf(new(model.Message).Find("absent"))
	for i := range absent.NumMethod() {
		method, name := absent.Method(i), absent.Type().Method(i).Name
		var arguments []reflect.Value
		for in := range method.Type().Ins() {
			arguments = append(arguments, reflect.Zero(in))
		}
		if result := method.Call(arguments)[0]; result.IsZero() == (name == "Equal") {
			t.Errorf("%s of nil gives %v", name, result)
		}
	}
	if void := model.Void(""); void.Equal(nil) {
		t.Error("a void equals nil")
	}
}

func TestEveryNamedCodeIsFoundBothWays(t *testing.T) {
	t.Parallel()
	for _, code := range model.EntryTypes() {
		if parsed, err := model.ParseEntryType(code.String()); parsed != code || err != nil || code.String()[0] <= '9' {
			t.Errorf("entry type %d is %s", code, code)
		}
	}
	for _, code := range model.ErrorCodes() {
		if parsed, err := model.ParseErrorCode(code.String()); parsed != code || err != nil || code.String()[0] <= '9' {
			t.Errorf("error %d is %s", code, code)
		}
	}
}
