package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

// flexEvent returns the meaning of a [flexMessage], given the elements of its other fields.
func flexEvent(elements ...model.Element) *model.Message {
	m := event(elements...)
	m.Metadata = model.Metadata("rrconv1.counter: 9\n")
	return m
}

// flexMessage assembles a message of _meta, without a time or a sender, and the fields that fill writes.
func flexMessage(fill func(*flexBuffer) []fxField) []byte {
	f := &flexBuffer{}
	meta := f.vector(fxVector, 8, fxInline(fxFloat, 0), fxInline(fxUint, 9),
		f.blob(1, make([]byte, 16)), f.text(1, string(make([]byte, 32))), f.text(1, "s"), f.text(1, "m"))
	return f.recorded(f.fields(8, append([]fxField{{"_meta", meta}}, fill(f)...)...))
}

func fxCounts(kind int, numbers ...uint64) []fxValue {
	var items []fxValue
	for _, n := range numbers {
		if kind == fxFloat {
			n = math.Float64bits(float64(n))
		}
		items = append(items, fxInline(kind, n))
	}
	return items
}

func (f *flexBuffer) tensor(dtype uint64, data []byte, shape ...uint64) fxValue {
	return f.fields(1, fxField{"data", f.blob(1, data)}, fxField{"dtype", fxInline(fxInt, dtype)},
		fxField{"shape", f.vector(fxUints, 1, fxCounts(fxUint, shape...)...)})
}

func flexValid() []suite.Vector {
	return []suite.Vector{
		valid("tensor-shapes", "tensors of rank 0, 1 and 4, and the dtypes intp and uintp", stated(flexEvent(
			hinted("intp", model.Numbers[int64]("intp", -1, 2)),
			hinted("rank0", model.Numbers("rank0", int16(-2))),
			model.MultiDim("rank4", []uint32{2, 1, 3, 2}, []uint8{111, 211, 121, 221, 131, 231, 112, 212, 122, 222, 132, 232}),
			hinted("uintp", model.Numbers[uint64]("uintp", math.MaxUint64, 2)))),
			assembled("flex", flexMessage(func(f *flexBuffer) []fxField {
				return []fxField{
					{"intp", f.tensor(8, assemble([]int64{-1, 2}), 2)},
					{"rank0", f.tensor(1, assemble("feff"))},
					{"rank4", f.tensor(4, []uint8{111, 112, 121, 122, 131, 132, 211, 212, 221, 222, 231, 232}, 2, 1, 3, 2)},
					{"uintp", f.tensor(9, assemble([]uint64{math.MaxUint64, 2}), 2)},
				}
			}))),
		fixedVectors(), flexWidths(),
	}
}

func fixedVectors() suite.Vector {
	var elements []model.Element
	data := flexMessage(func(f *flexBuffer) (fields []fxField) {
		for length := 2; length <= 4; length++ {
			name := fmt.Sprint("fixed", length)
			elements = append(elements,
				hinted("fixed", model.Numbers(name+"a", []int64{1, 2, 3, 4}[:length]...)),
				hinted("fixed", model.Numbers(name+"b", []uint64{1, 2, 3, 4}[:length]...)),
				hinted("fixed", model.Numbers(name+"c", []float64{1, 2, 3, 4}[:length]...)))
			for i, item := range []int{fxInt, fxUint, fxFloat} {
				items := fxCounts(item, 1, 2, 3, 4)[:length]
				fields = append(fields, fxField{name + "abc"[i:i+1], f.vector(fxFirstFixed+3*(length-2)+i, 8, items...)})
			}
		}
		elements = append(elements, hinted("key", model.String("key", "text")))
		return append(fields, fxField{"key", f.key("text")})
	})
	return valid("fixed-vectors", "all nine fixed vectors, and a key as a value", stated(flexEvent(elements...)), assembled("flex", data))
}

func flexWidths() suite.Vector {
	var elements []model.Element
	data := flexMessage(func(f *flexBuffer) (fields []fxField) {
		for i, size := range []struct{ length, width int }{{255, 1}, {256, 2}, {65535, 2}, {65536, 4}} {
			name, s := "abcd"[i:i+1], strings.Repeat("x", size.length)
			elements, fields = append(elements, model.String(name, s)), append(fields, fxField{name, f.text(size.width, s)})
		}
		return fields
	})
	return valid("widths", "lengths on each side of the boundaries of 1 and 2 bytes",
		stated(flexEvent(elements...)), assembled("flex", data))
}

func flexTolerated() []suite.Vector {
	form := func(name, about string, e model.Element, value func(*flexBuffer) fxValue) suite.Vector {
		data := flexMessage(func(f *flexBuffer) []fxField { return []fxField{{e.Name, value(f)}} })
		return tolerated(name, about, stated(flexEvent(e)), assembled("flex", data))
	}
	one, oneInline := model.Numbers[int64], fxInline(fxInt, 1)
	sharedMap := model.StringMap("", model.String("k", "same"))
	return []suite.Vector{
		form("unaligned", "a vector is not aligned to its width, as in old C++", hinted("vector", one("v", 1, 2)),
			func(f *flexBuffer) fxValue {
				f.unaligned, f.data = true, append(f.data, 0)
				return f.vector(fxInts, 8, fxCounts(fxInt, 1, 2)...)
			}),
		form("signed-key-order", "keys are in order of signed bytes, as in Java", model.StringMap("v", one("a", 1), one("é", 1)),
			func(f *flexBuffer) fxValue { return f.fields(1, fxField{"é", oneInline}, fxField{"a", oneInline}) }),
		form("shared", "two maps share their keys and a string", model.List("v", sharedMap, sharedMap),
			func(f *flexBuffer) fxValue {
				keys, same := f.vector(fxKeys, 1, f.key("k")), f.text(1, "same")
				return f.vector(fxVector, 1, f.mapOf(1, keys, same), f.mapOf(1, keys, same))
			}),
		form("old-string-vector", "the items of type 15 are read as keys",
			hinted("keys", model.List("v", model.String("", "a"), model.String("", "bc"))),
			func(f *flexBuffer) fxValue { return f.vector(fxOldStrings, 1, f.text(1, "a"), f.text(1, "bc")) }),
	}
}

func flexInvalid() []suite.Vector {
	const magicAt, rootAt, rootWidthAt = 4, -6, -1
	holding := func(value func(*flexBuffer) fxValue) []byte {
		return flexMessage(func(f *flexBuffer) []fxField { return []fxField{{"v", value(f)}} })
	}
	overlong := func(kind int) []byte {
		return holding(func(f *flexBuffer) fxValue {
			f.number(2, math.MaxUint16)
			return f.here(kind, 2)
		})
	}
	invalid, good := invalidIn("flex"), holding(func(*flexBuffer) fxValue { return fxInline(fxNull, 0) })
	list := &flexBuffer{}
	return []suite.Vector{
		invalid("magic", "the magic is not RFLX", patched(good, magicAt, text("RFLY"))),
		invalid("cut", "the log ends one byte before its message does", cut(good)),
		invalid("sizes-differ", "the recording and the message give different sizes", patched(good, 0, uint32(len(good)-5))),
		invalid("root-width", "the root is 3 bytes wide", patched(good, rootWidthAt, "03")),
		invalid("root-offset", "the root's offset points before the buffer", patched(good, rootAt, "ffff0000")),
		invalid("root-type", "the root is not a map", list.recorded(list.vector(fxVector, 1, fxInline(fxInt, 1)))),
		invalid("type", "there is no type 27", holding(func(*flexBuffer) fxValue { return fxInline(27, 0) })),
		invalid("blob-length", "a blob runs past the buffer", overlong(fxBlob)),
		invalid("vector-length", "a vector runs past the buffer", overlong(fxVector)),
		invalid("circle", "a vector holds itself", holding(func(f *flexBuffer) fxValue {
			v := f.here(fxVector, 1)
			v.bits++
			f.data = slices.Concat(f.data, assemble("01 00", v.packedType()))
			return v
		})),
	}
}
