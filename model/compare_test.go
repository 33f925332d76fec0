package model_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// eachChange changes every field under v in turn, so that a field added later is covered too.
func eachChange(v reflect.Value, path string, check func(path string)) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			eachChange(v.Field(i), path+"."+v.Type().Field(i).Name, check)
		}
		return
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			eachChange(v.Index(i), fmt.Sprintf("%s[%d]", path, i), check)
		}
		return
	}
	old := reflect.ValueOf(v.Interface())
	switch {
	case v.CanUint():
		v.SetUint(v.Uint() ^ 1)
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	default:
		v.SetString(v.String() + "x")
	}
	check(path)
	v.Set(old)
}

func TestEqualAndCloneCoverEveryField(t *testing.T) {
	t.Parallel()
	for seed := range 60 {
		m := testutil.Message().Example(seed)
		clone := m.Clone()
		if model.Diff(m, clone) != nil {
			t.Fatalf("a clone differs: %v", model.Diff(m, clone))
		}
		eachChange(reflect.ValueOf(clone).Elem(), "message", func(path string) {
			if m.Equal(clone) || len(model.Diff(m, clone)) == 0 {
				t.Fatalf("a change to %s is not noticed", path)
			}
		})
	}
}

func TestDiffReportsPathAndBothValues(t *testing.T) {
	t.Parallel()
	nan := func(payload uint64) model.Element {
		return model.Numbers("v", math.Float64frombits(0x7ff8<<48|payload))
	}
	a, b := model.Void("a"), model.Void("b")
	for _, c := range []struct {
		a, b *model.Message
		want string
	}{
		{event(model.Numbers("v", 0.0)), event(model.Numbers("v", math.Copysign(0, -1))), "entries[0]/v: value: 0 != -0"},
		{event(nan(0)), event(nan(1)), "entries[0]/v: value: NaN(0x7ff8000000000000) != NaN(0x7ff8000000000001)"},
		{event(model.Numbers[int8]("v", 1, 2, 3)), event(model.Numbers[int8]("v", 1, 5, 6)), "entries[0]/v: 2 of 3 values, first [1]: 2 != 5"},
		{event(model.Numbers[int8]("v")), event(model.Void("v")), "entries[0]/v: type: int8[0] [] != void"},
		{event(a, b), event(model.Void("new"), a, b), "entries[0]/new: element: absent != void"},
		{event(model.List("l", model.String("", "\x1b"))), event(model.List("l", model.String("", ""))), `entries[0]/l/0: value: "\x1b" != ""`},
	} {
		if got := fmt.Sprint(model.Diff(c.a, c.b)); got != "["+c.want+"]" {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestValidateReportsEachRule(t *testing.T) {
	t.Parallel()
	for want, e := range map[string]model.Element{
		"needs a type name":      model.Struct("v", ""),
		"is repeated":            model.StringMap("v", model.Void("a"), model.Void("a")),
		"not an int32":           model.Int32Map("v", model.Void("2147483648")),
		"must be named 0":        {Type: model.TypeList, Children: []model.Element{model.Void("first")}},
		"holds pods, not void":   model.PodArray("v", "x.P", model.Void("")),
		"must be inside a pod":   model.Pod(),
		"pod cannot hold string": model.PodArray("v", "x.P", model.Pod(model.String("s", ""))),
		"bool [1] is 2":          {Type: model.TypeBool, Data: []byte{1, 2}},
		"cannot hold 3 bytes":    {Type: model.TypeInt16, Data: []byte{1, 2, 3}},
		"disagree":               model.NamedMultiDim("v", "x.V", []uint32{2}, []int8{1, 2, 3}),
		`just "dims"`:            {Type: model.TypeMultiDim},
		"just a numeric":         {Type: model.TypeNamedArray, TypeName: "x.V"},
		"before release 0.9":     {Type: model.TypeLegacyMultiDim},
	} {
		if got := event(e).Validate(); len(got) != 1 || !strings.Contains(got[0].Reason, want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}

func TestRealMessagesAreValid(t *testing.T) {
	t.Parallel()
	testutil.EachFile(t, "rr/[cps][ao]*.rr2", "rr/*.rr2", func(t *testing.T, path string) {
		for i, m := range testutil.Decode(t, "", testutil.ReadFile(t, path)) {
			if problems := m.Validate(); problems != nil {
				t.Fatalf("message %d: %v", i+1, problems)
			}
		}
	})
}
