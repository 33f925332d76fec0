package textenc

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func one(name string) model.Element { return model.Numbers(name, int32(1)) }

func TestValues(t *testing.T) {
	t.Parallel()
	var enc JSONEncoder // one for all, since it caches keys
	for _, c := range []struct {
		element model.Element
		want    string
	}{
		{model.Void(""), `null`},
		{model.String("", "a\"\n\xff"), `"a\"\n\\xff"`},
		{model.Numbers("", int64(math.MinInt64)), `-9223372036854775808`},
		{model.Numbers("", uint64(math.MaxUint64)), `18446744073709551615`},
		{model.Numbers("", float32(0.1)), `0.10000000149011612`},
		{model.Numbers("", complex(1.5, -2.5)), `{"real":1.5,"imag":-2.5}`},
		{model.Numbers[uint8]("", 0, 10, 255), `[0,10,255]`},
		{model.Numbers[uint8](""), `[]`},
		{model.Element{Type: model.TypeBool, Data: []byte{0, 1, 2}}, `[false,true,2]`},
		{model.Array("", []int32{1}), `[1]`},
		{model.List("", one(""), model.List("")), `[1,[]]`},
		{model.Element{Type: model.TypeList, Children: []model.Element{one("1")}}, `{"1":1}`},
		{model.StringMap("", model.StringMap("a", model.StringMap("b")), one("c")), `{"a":{"b":{}},"c":1}`},
		{model.StringMap("", model.StringMap("a", one("b"), one("d")), one("e")), `{"a":{"b":1,"d":1},"e":1}`},
		{model.StringMap("", one("a"), one("a")), `{"a":1,"a~2":1}`},
		{model.MultiDim("", []uint32{2, 3}, []int32{1, 2, 3, 4, 5, 6}), `[[1,3,5],[2,4,6]]`},
		{model.MultiDim("", []uint32{2, 0}, []int32{}), `[[],[]]`},
		{model.MultiDim("", []uint32{2, 2}, []int32{1, 2}), `{"dims":[2,2],"array":[1,2]}`},
		{model.MultiDim("", []uint32{1 << 30, 0}, []int32{}), `{"dims":[1073741824,0],"array":[]}`},
		{model.NamedArray("", "t", int32(1)), `[1]`},
		{model.NamedMultiDim("", "t", []uint32{2}, []int32{1, 2, 3, 4}), `[[1,2],[3,4]]`},
		{model.PodMultiDim("", "t", []uint32{1, 1}, model.Pod(one("a"))), `[[{"a":1}]]`},
	} {
		if got := enc.Value(nil, &c.element); string(got) != c.want || !json.Valid(got) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestArraysMakesAListOfOneNumber(t *testing.T) {
	t.Parallel()
	enc := JSONEncoder{Arrays: true}
	if got := enc.Object(nil, []model.Element{one("a")}); string(got) != `{"a":[1]}` {
		t.Errorf("got %s", got)
	}
}

func TestKeysAreUniqueInSmallAndLargeObjects(t *testing.T) {
	t.Parallel()
	for _, others := range []int{0, 40} {
		var enc JSONEncoder
		var elements []model.Element
		for i := range others {
			elements = append(elements, one(strconv.Itoa(i)))
		}
		if keys := enc.Keys(elements); keys != nil {
			t.Errorf("unique names became %q", keys)
		}
		elements = append(elements, one("a"), one("a"), one("a~2"), one(`\xff`), one("\xff"))
		if got := enc.Keys(elements)[others:]; !slices.Equal(got, []string{"a", "a~3", "a~2", `\xff`, `\xff~2`}) {
			t.Errorf("got %q", got)
		}
	}
}
