package main

import (
	"fmt"
	"strings"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

const rrLibrary = "the Robot Raconteur C++ library 1.2.8"

func (c corpus) rr(format, name string, numbers ...int) suite.Encoding {
	return c.excerpt(format, "rr/"+name, rrLibrary, 0, numbers)
}

func rrCorpus(c corpus) []suite.Vector {
	from := func(file, name, about string, numbers ...int) suite.Vector {
		return valid(name, about, c.expected("rr/"+file+".jsonl", numbers),
			c.rr("v2", file+".rr2", numbers...),
			variant("plain", c.rr("v4", file+".plain.rr4", numbers...)),
			variant("table", c.rr("v4", file+".table.rr4", numbers...)))
	}
	v4Only := []int{3, 9, 10}
	return []suite.Vector{
		from("types", "integers", "each integer type: one value, both ends of its range, and no value", 1),
		from("types", "floats", "both zeros, infinities, NaN payloads, subnormals and complex numbers", 2),
		from("types", "void-and-bool", "void, bools, an empty string, and an element's metadata", 3),
		from("types", "awkward-text", "strings that a text format could take for something else", 4),
		from("types", "reserved-names", "repeated and empty names, _meta, _rr, and a map that looks like a tensor", 5),
		from("types", "maps-and-lists", "both maps and lists, with keys on each side of the int_x boundaries", 6),
		from("types", "shapes", "multi-dim arrays, named arrays and pods", 7),
		from("types", "deep", "structures nested twenty deep", 8),
		from("types", "envelopes", "no entry, one and three; errors, unknown codes and a long sender name", 9, 10, 11),
		from("camera", "camera-frame", "a small image, as a tap records it", 1),
		pinned(valid("v4-only", "priority, the unreliable flag, and Extended bytes at all three levels",
			c.expected("rr/v4only.jsonl", v4Only), c.rr("v4", "v4only.rr4", v4Only...))),
	}
}

func rrSizes(c corpus) []suite.Vector {
	// The corpus fills an array of n bytes with n modulo 251.
	arrays := func(name, about string, numbers, lengths []int) suite.Vector {
		var messages []*model.Message
		for _, n := range lengths {
			messages = append(messages, model.NewMessage(sizesEntry, "s", "m", model.Numbers("b", fill(byte(n%251), n)...)))
		}
		return valid(name, about, stated(messages...),
			c.rr("v2", "sizes.rr2", numbers...), c.rr("v4", "sizes.table.rr4", numbers...))
	}
	var named []*model.Message
	for _, n := range []int{252, 253} {
		e := model.Struct(strings.Repeat("n", n), strings.Repeat("t", n))
		named = append(named, model.NewMessage(sizesEntry, strings.Repeat("p", n), strings.Repeat("m", n), e, e, e))
	}
	maxName, tooLong := strings.Repeat("n", 65535), strings.Repeat("n", 65536)
	beyondV2 := valid("name-65536", "a name that is one byte longer than v2 can hold",
		stated(event(model.Void(tooLong))), assembled("v4", v4Event(v4Element("01", v4Text(tooLong), "0000 00"))))
	beyondV2.RefusedBy = []string{"v2"}
	return []suite.Vector{
		arrays("size-253", "entry sizes, element sizes and counts on each side of uint_x's first boundary",
			[]int{18, 19, 25, 26, 31, 32}, []int{239, 240, 246, 247, 252, 253}),
		arrays("count-65536", "counts on each side of uint_x's second boundary", []int{43, 44}, []int{65535, 65536}),
		valid("name-253", "names on each side of uint_x's first boundary", stated(named...),
			c.rr("v2", "sizes.rr2", 47, 48), c.rr("v4", "sizes.table.rr4", 47, 48)),
		valid("name-65535", "the longest name that v2 can hold", stated(event(model.Void(maxName))),
			assembled("v2", v2Event(v2Element(maxName, model.TypeVoid, 0))),
			assembled("v4", v4Event(v4Element("01", v4Text(maxName), "0000 00")))),
		beyondV2,
	}
}

// sizesEntry is the entry type of the corpus's sizes files.
const sizesEntry = model.EventReq

func rrAwkward() []suite.Vector {
	names := []string{"entries", "a\x00b", "\xff\xfe", "a/b.c", "]]></x>&\"'", "\x1b[2J\r\n", " ", "0", "-1", "true", "関節"}
	var elements []model.Element
	var inV2, inV4 [][]byte
	for i, name := range names {
		elements = append(elements, model.Numbers(name, uint8(i)))
		inV2 = append(inV2, v2Element(name, model.TypeUint8, 1, uint8(i)))
		inV4 = append(inV4, v4Element("01", v4Text(name), "0400 01", uint8(i)))
	}
	odd := event(
		model.String("text", "caf\xe9"),
		model.Element{Name: "bool", Type: model.TypeBool, Data: []byte{0, 1, 2, 255}},
		model.MultiDim("short", []uint32{2, 2}, []uint8{1, 2, 3}),
		model.Element{Name: "old", Type: model.TypeLegacyMultiDim, Children: []model.Element{model.Void("real")}},
	)
	return []suite.Vector{
		valid("awkward-names", "names with NUL, control bytes, markup and bytes that are not UTF-8",
			stated(event(elements...)), assembled("v2", v2Event(inV2...)), assembled("v4", v4Event(inV4...))),
		valid("broken-value-rules", "well-framed values that break value rules, which are kept as they are", stated(odd),
			assembled("v2", v2Event(
				v2Element("text", model.TypeString, 4, "636166e9"),
				v2Element("bool", model.TypeBool, 4, "000102ff"),
				v2Element("short", model.TypeMultiDim, 2,
					v2Element("dims", model.TypeUint32, 2, "02000000 02000000"), v2Element("array", model.TypeUint8, 3, "010203")),
				v2Element("old", model.TypeLegacyMultiDim, 1, v2Element("real", model.TypeVoid, 0)))),
			assembled("v4", v4Event(
				v4Element("01", v4Text("text"), "0b00 04 636166e9"),
				v4Element("01", v4Text("bool"), "0e00 04 000102ff"),
				v4Element("01", v4Text("short"), "7500 02",
					v4Element("01", v4Text("dims"), "0800 02 02000000 02000000"), v4Element("01", v4Text("array"), "0400 03 010203")),
				v4Element("01", v4Text("old"), "6b00 01", v4Element("01", v4Text("real"), "0000 00"))))),
		manyNames(),
	}
}

func manyNames() suite.Vector {
	var elements []model.Element
	var inV4 [][]byte
	for i := range 2 * 30 {
		name := fmt.Sprintf("a_name_that_is_well_worth_a_code_number_%02d", i%30)
		elements, inV4 = append(elements, model.Void(name)), append(inV4, v4Element("01", v4Text(name), "0000 00"))
	}
	return valid("many-names", "more repeated names than a local string table has room for",
		stated(event(elements...)), assembled("v4", v4Event(inV4...)))
}
