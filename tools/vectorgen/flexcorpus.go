package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

const arrayLine = "rrconv1.array\n"

// hinted returns e with the line that records which FlexBuffers form it had.
func hinted(words string, e model.Element) model.Element {
	return withLines(e, "rrconv1.flex: "+words+"\n")
}

// fromCpp returns a message of cpp.rflx, whose time has these decimals.
func fromCpp(decimals string, counter uint64, module, name string, elements ...model.Element) *model.Message {
	m := model.NewMessage(model.EventReq, module, name, elements...)
	m.Sender, m.SenderName = uuid.MustParse("01234567-89ab-4cde-8f00-112233445566"), "bench_rig"
	m.Metadata = fmt.Appendf(nil, "timestamp: 2023-11-14T22:13:20.%s\nrrconv1.counter: %d\n", decimals, counter)
	return m
}

func flexCorpus(c corpus) []suite.Vector {
	cpp := func(numbers ...int) suite.Encoding {
		return c.excerpt("flex", "roboflex/cpp.rflx", "roboflex's C++ recorder", 4, numbers)
	}
	unsent := fromCpp("1567566", math.MaxUint64, "core", "never_signalled")
	unsent.Sender, unsent.SenderName = uuid.Nil, ""
	var cube []int16
	for n := range int16(2 * 3 * 4) {
		i, j, k := n%2, n/2%3, n/6
		cube = append(cube, 100*i+10*j+k)
	}
	const python = "roboflex's Python serializer"
	return []suite.Vector{
		valid("meta-cpp", "_meta as C++ writes it, in messages that were sent and in one that was not", stated(
			fromCpp("1234567", 0, "core", "tick"), unsent,
			fromCpp("1900568", 2, "core", "status", model.String("s", "gripper ready ✓")),
			fromCpp("2233567", 3, "core", "voltage", model.Numbers("v", float64(float32(11.7))))), cpp(1, 2, 3, 4)),
		valid("cube", "a row-major tensor in which element (i, j, k) is 100i + 10j + k",
			stated(fromCpp("2566566", 4, "core", "cube", model.MultiDim("t", []uint32{2, 3, 4}, cube))), cpp(5)),
		valid("dtypes-cpp", "the dtypes that C++ writes, a dimension of 0 and a tensor of one value", stated(cppDtypes()), cpp(7)),
		pinned(valid("values", "numbers, strings, blobs, vectors and maps, and maps that are nearly tensors", stated(cppValues()), cpp(8))),
		valid("dtypes-python", "_meta and the dtypes as Python writes them, recorded and bare", stated(pythonDtypes()),
			c.excerpt("flex", "roboflex/python.rflx", python, 4, []int{1}),
			variant("bare", c.excerpt("flex", "roboflex/python-bare.rflx", python, 0, []int{1}))),
	}
}

type realNumber interface {
	float64 | float32 | int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64
}

func cppTensor[T realNumber](name string) model.Element {
	return model.Matrix(name, []T{12, 13, 14}, []T{22, 23, 24})
}

func cppDtypes() *model.Message {
	return fromCpp("3232567", 6, "lab", "dtypes",
		hinted("float16", cppTensor[float32]("f16")), cppTensor[float32]("f32"), cppTensor[float64]("f64"),
		cppTensor[int16]("i16"), cppTensor[int32]("i32"), cppTensor[int64]("i64"), cppTensor[int8]("i8"),
		model.MultiDim[float32]("none", []uint32{0, 4}, nil), model.Array("one", []float64{2.5}),
		cppTensor[uint16]("u16"), cppTensor[uint32]("u32"), cppTensor[uint64]("u64"), cppTensor[uint8]("u8"))
}

func pythonTensor[T realNumber](name string) model.Element {
	return hinted("shape-int", model.Matrix(name, []T{1, 2, 3}, []T{4, 5, 6}))
}

func pythonDtypes() *model.Message {
	edges := model.Numbers("f16_edges",
		0x1p-24, 65504, float32(math.Copysign(0, -1)), float32(math.Inf(1)), math.Float32frombits(0x7fc00000))
	m := model.NewMessage(model.EventReq, "core", "dtypes",
		hinted("shape-int", model.Matrix("c128", []complex128{3 - 1i, 6 - 2i, 9 - 3i}, []complex128{12 - 4i, 15 - 5i, 18 - 6i})),
		hinted("shape-int", model.Matrix("c64", []complex64{1 + 2i, 2 + 4i, 3 + 6i}, []complex64{4 + 8i, 5 + 10i, 6 + 12i})),
		hinted("float16 shape-int", edges),
		hinted("float16 shape-int", model.Matrix("float16", []float32{1, 2, 3}, []float32{4, 5, 6})),
		pythonTensor[float32]("float32"), pythonTensor[float64]("float64"),
		pythonTensor[int16]("int16"), pythonTensor[int32]("int32"), pythonTensor[int64]("int64"), pythonTensor[int8]("int8"),
		pythonTensor[uint16]("uint16"), pythonTensor[uint32]("uint32"), pythonTensor[uint64]("uint64"), pythonTensor[uint8]("uint8"))
	m.Metadata = model.Metadata("timestamp: 2023-11-14T22:15:00.510000\nrrconv1.counter: -1\nrrconv1.flex: int-counter space-padded\n")
	return m
}

func cppValues() *model.Message {
	signed, unsigned, float := model.Numbers[int64], model.Numbers[uint64], model.Numbers[float64]
	abc, tenth := hinted("blob", model.Numbers("data", []byte("abc")...)), float64(float32(0.1))
	return fromCpp("3565567", 7, "lab", "values",
		model.StringMap("almost_tensor", abc, signed("dtype", 4), hinted("vector", unsigned("shape", 2, 2))),
		hinted("blob", model.Numbers[uint8]("blob", 0, 255, 127)), model.Numbers("bools", true, false),
		hinted("vector", unsigned("bytes", 1, 2, 255)), model.String("empty", ""), hinted("vector", float("floats", tenth, 2, 3, 4, 5)),
		hinted("fixed", signed("ij", 1, -2)), float("indirect_double", 0.1), signed("indirect_int", -300), unsigned("indirect_uint", 70000),
		float("inf", math.Inf(1)), hinted("vector", signed("ints", 1, -2, 300000)),
		hinted("keys", model.List("keys", model.String("", "left"), model.String("", "right"))),
		model.String("long", strings.Repeat("x", 300)), unsigned("max", math.MaxUint64), signed("min", math.MinInt64),
		model.List("mixed", signed("", 1), model.String("", "two"), float("", 3.5), model.Void(""), model.List("")),
		float("negative_zero", math.Copysign(0, -1)), hinted("blob", model.Numbers[uint8]("no_blob")), model.StringMap("no_map"),
		model.Void("nothing"), model.String("nul", "a\x00b"), withLines(hinted("vector", float("one_double", 0.1)), arrayLine),
		model.StringMap("order", signed("", 7), signed("123", 5), signed("1234", 6), signed("T", 1), signed("_", 3),
			signed("a", 0), signed("e", 2), signed("é", 4)),
		float("pi", math.Pi), unsigned("seven", 7), signed("small", -1),
		model.StringMap("tensor_with_note", abc, signed("dtype", 4),
			withLines(hinted("vector", unsigned("shape", 3)), arrayLine), model.String("unit", "mm")),
		hinted("fixed", float("xyz", tenth, 2, 3)), model.Numbers("yes", true))
}
