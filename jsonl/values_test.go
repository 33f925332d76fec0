package jsonl_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/jsonl"
	"github.com/rrconv/rrconv/model"
)

func valuesOf(t *testing.T, o jsonl.Options, elements ...model.Element) string {
	t.Helper()
	line, err := jsonl.NewEncoder(o).Append(nil, model.NewMessage(model.EventReq, "", "", elements...))
	if err != nil {
		t.Fatal(err)
	}
	_, values, _ := strings.Cut(string(line), `"values":`)
	return strings.TrimSuffix(values, "}\n")
}

func TestValues(t *testing.T) {
	t.Parallel()
	one := model.Numbers[int8]("n", 1)
	pod := func(n int8) model.Element { return model.Pod(model.Numbers("n", n)) }
	for _, c := range []struct {
		element model.Element
		want    string
	}{
		{model.Numbers("a", 0.5), `0.5`},
		{model.Array("a", []float64{0.5}), `[0.5]`},
		{model.Numbers[uint8]("a"), `[]`},
		{model.Numbers[uint8]("a", 0, 10, 255), `[0,10,255]`},
		{model.Numbers[int64]("a", math.MinInt64), `-9223372036854775808`},
		{model.Numbers("a", 100, 1e21, -1e-7, math.Copysign(0, -1), math.NaN()), `[100.0,1.0e+21,-1.0e-07,-0.0,"NaN"]`},
		{model.Numbers[float32]("a", 0.1), `0.10000000149011612`},
		{model.Numbers("a", 1-2i), `{"real":1.0,"imag":-2.0}`},
		{model.Element{Name: "a", Type: model.TypeBool, Data: []byte{0, 1, 2}}, `[false,true,2]`},
		{model.String("a", "é\"\\\n\x1b\x7f\u009b\u202e\U000e0001"), `"é\"\\\n\u001b\u007f\u009b\u202e\udb40\udc01"`},
		{model.String("a", "caf\xe9\n"), `"caf\\xe9\n"`},
		{model.List("a", one, model.StringMap(""), model.List("")), `[1,{},[]]`},
		{model.Element{Name: "a", Type: model.TypeList, Children: []model.Element{one}}, `{"n":1}`},
		{model.PodArray("a", "x.P", pod(1)), `[{"n":1}]`},
		{model.NamedArray[int8]("a", "x.V", 1), `[1]`},
		{model.Element{Name: "a", Type: model.TypeNamedArray, Children: []model.Element{one}}, `{"n":1}`},
		{model.MultiDim("a", []uint32{1}, []int8{1}), `[1]`},
		{model.MultiDim("a", []uint32{2, 1, 2}, []int8{1, 2, 3, 4}), `[[[1,3]],[[2,4]]]`},
		{model.PodMultiDim("a", "x.P", []uint32{2, 2}, pod(1), pod(2), pod(3), pod(4)), `[[{"n":1},{"n":3}],[{"n":2},{"n":4}]]`},
		{model.NamedMultiDim("a", "x.V", []uint32{2, 1}, []int8{1, 2, 3, 4}), `[[[1,2]],[[3,4]]]`},
		{model.MultiDim[int8]("a", []uint32{2, 0, 1 << 31}, nil), `[[],[]]`},
		{model.MultiDim[int8]("a", []uint32{1 << 31, 1 << 31, 0}, nil), `{"dims":[2147483648,2147483648,0],"array":[]}`},
		{model.MultiDim("a", slices.Repeat([]uint32{1}, 33), []int8{5}), `{"dims":[` + strings.Repeat("1,", 32) + `1],"array":5}`},
		{model.MultiDim("a", []uint32{2, 2}, []int8{1, 2, 3}), `{"dims":[2,2],"array":[1,2,3]}`},
		{model.MultiDim("a", nil, []int8{1}), `{"dims":[],"array":1}`},
		{model.NamedMultiDim("a", "x.V", []uint32{2}, []int8{1, 2, 3}), `{"dims":2,"array":[1,2,3]}`},
		{model.NamedMultiDim[int8]("a", "x.V", []uint32{1 << 31}, nil), `{"dims":2147483648,"array":[]}`},
	} {
		if got := valuesOf(t, jsonl.Options{}, c.element); got != `{"a":`+c.want+`}` {
			t.Errorf("got %s, want a: %s", got, c.want)
		}
	}
}

func TestArraysOption(t *testing.T) {
	t.Parallel()
	got := valuesOf(t, jsonl.Options{Arrays: true}, model.Numbers("a", true), model.String("b", "c"), model.Matrix("m", []int8{1}))
	if want := `{"a":[true],"b":"c","m":[[1]]}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRepeatedNamesGetUniqueKeys(t *testing.T) {
	t.Parallel()
	for names, want := range map[string]string{
		"a b a a":     "a b a~2 a~3",
		"a a a~2":     "a a~3 a~2",
		"a~2 a a~2 a": "a~2 a a~2~2 a~3",
		"\xff \\xff":  `\\xff \\xff~2`,
		"a b c d e f g h i j k l m n o p q r s t u v w x y z a": "a b c d e f g h i j k l m n o p q r s t u v w x y z a~2",
	} {
		var elements []model.Element
		for name := range strings.SplitSeq(names, " ") {
			elements = append(elements, model.Void(name))
		}
		want = `{"` + strings.ReplaceAll(want, " ", `":null,"`) + `":null}`
		if got := valuesOf(t, jsonl.Options{}, elements...); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
