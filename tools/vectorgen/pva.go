package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

// The flags of a server's frames in each byte order, and of segments.
const (
	pvaLittle, pvaBig            = 0x40, 0xc0
	pvaFirst, pvaMiddle, pvaLast = 0x10, 0x30, 0x20
)

const pvaMonitor = 13

func pvaOrder(flags byte) binary.ByteOrder {
	if flags&0x80 != 0 {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// pvaNumber assembles numbers in the byte order of a frame with these flags.
func pvaNumber(flags byte, n any) []byte { return must(binary.Append(nil, pvaOrder(flags), n)) }

func pvaFrame(flags, command byte, parts ...any) []byte {
	payload := assemble(parts...)
	return assemble("ca 02", flags, command, pvaNumber(flags, uint32(len(payload))), payload)
}

// pvaText assembles a string of up to 253 bytes.
func pvaText(s string) []byte { return assemble(uint8(len(s)), text(s)) }

// pvaInit assembles the reply that gives monitor 7 its type.
func pvaInit(flags byte, description ...any) []byte {
	return pvaFrame(flags, pvaMonitor, pvaNumber(flags, uint32(7)), "08 ff", assemble(description...))
}

// pvaUpdate assembles an update of monitor 7, given its changed bits and their fields.
func pvaUpdate(flags byte, part ...any) []byte {
	return pvaFrame(flags, pvaMonitor, pvaNumber(flags, uint32(7)), "00", assemble(part...), "00")
}

// pvaOne assembles the reply for a structure of one field, x.
func pvaOne(description ...any) []byte {
	return pvaInit(pvaLittle, "80 00 01", pvaText("x"), assemble(description...))
}

func pvaLineOf(words string) string {
	if words = strings.TrimSpace(words); words == "" {
		return ""
	}
	return "rrconv1.pva: " + words + "\n"
}

func pvaMessage(path, member string, ioid uint32, words string, elements ...model.Element) *model.Message {
	m := model.NewMessage(model.EventReq, path, member, elements...)
	m.Entries[0].Request, m.Entries[0].Metadata = ioid, model.Metadata(pvaLineOf(words))
	return m
}

// initOf and updateOf are the meanings of [pvaInit] and [pvaUpdate].
func initOf(words, notation string) *model.Message {
	return pvaMessage("server", "monitor_7_init", 7, words, model.String("status", "OK"), model.String("type", notation))
}

func updateOf(words string, elements ...model.Element) *model.Message {
	return pvaMessage("server", "monitor_7", 7, words, elements...)
}

func typed(notation string, e model.Element) model.Element { return withLines(e, pvaLineOf(notation)) }

func pvaValid() []suite.Vector {
	long, longer := strings.Repeat("x", 253), strings.Repeat("x", 254)
	return []suite.Vector{
		pvaScalars("little-endian", pvaLittle, ""), pvaScalars("big-endian", pvaBig, "big-endian"),
		pvaExample(), pvaBitSets(), pvaHandshake(), pvaClient(),
		valid("sizes", "sizes on each side of the boundary",
			stated(initOf("", "struct {x: string}"), updateOf("", model.String("x", long)), updateOf("", model.String("x", longer))),
			assembled("pva", pvaOne("60"), pvaUpdate(pvaLittle, "0101 fd", text(long)),
				pvaUpdate(pvaLittle, "0101 fe fe000000", text(longer)))),
	}
}

func pvaScalars(name string, flags byte, words string) suite.Vector {
	var description, data []byte
	var elements []model.Element
	var notation []string
	for _, field := range []struct {
		code  string
		value model.Element
	}{
		{"00", model.Numbers("boolean", true)},
		{"20", model.Numbers("byte", int8(-2))}, {"21", model.Numbers("short", int16(-2))},
		{"22", model.Numbers("int", int32(-2))}, {"23", model.Numbers("long", int64(-2))},
		{"24", model.Numbers("ubyte", uint8(0xfe))}, {"25", model.Numbers("ushort", uint16(0xfe01))},
		{"26", model.Numbers("uint", uint32(0xfe010203))}, {"27", model.Numbers("ulong", uint64(0xfe01020304050607))},
		{"42", model.Numbers("float", float32(1.5))}, {"43", model.Numbers("double", math.Copysign(0, -1))},
	} {
		e, value := field.value, slices.Clone(field.value.Data)
		if flags == pvaBig {
			slices.Reverse(value)
		}
		notation = append(notation, "a_"+e.Name+": "+e.Name)
		e.Name = "a_" + e.Name
		elements, description, data = append(elements, e), assemble(description, pvaText(e.Name), field.code), append(data, value...)
	}
	return valid(name, "every type of number, in one byte order",
		stated(initOf(words, "struct {"+strings.Join(notation, ", ")+"}"), updateOf(words, elements...)),
		assembled("pva", pvaInit(flags, "80 00", uint8(len(elements)), description), pvaUpdate(flags, "0101", data)))
}

func pvaExample() suite.Vector {
	const union = "union {stringValue: string, intValue: int, doubleValue: double}"
	description := assemble("fd0001 80", pvaText("exampleStructure"), "07",
		pvaText("value"), "28", pvaText("boundedSizeArray"), "30 10", pvaText("fixedSizeArray"), "38 04",
		pvaText("timeStamp"), "fd0002 80", pvaText("time_t"), "03",
		pvaText("secondsPastEpoch"), "23", pvaText("nanoseconds"), "22", pvaText("userTag"), "22",
		pvaText("alarm"), "fd0003 80", pvaText("alarm_t"), "03",
		pvaText("severity"), "22", pvaText("status"), "22", pvaText("message"), "60",
		pvaText("valueUnion"), "fd0004 81 00 03", pvaText("stringValue"), "60", pvaText("intValue"), "22", pvaText("doubleValue"), "43",
		pvaText("variantUnion"), "fd0005 82")
	value := assemble("03 010203", "05 0405060708", "090a0b0c", "1122334455667788 aabbccdd eeeeeeee",
		"11111111 22222222", pvaText("Allo, Allo!"), "01 33333333", "60", pvaText("String inside variant union."))
	i8, i32 := model.Numbers[int8], model.Numbers[int32]
	return valid("example", "the 243-byte type and the 85-byte value of the specification's example", stated(
		initOf("big-endian", `struct "exampleStructure" {value: byte[], boundedSizeArray: byte[<=16], fixedSizeArray: byte[4], `+
			`timeStamp: struct "time_t" {secondsPastEpoch: long, nanoseconds: int, userTag: int}, `+
			`alarm: struct "alarm_t" {severity: int, status: int, message: string}, valueUnion: `+union+`, variantUnion: any}`),
		updateOf(`big-endian id="exampleStructure"`,
			i8("value", 1, 2, 3), typed("byte[<=16]", i8("boundedSizeArray", 4, 5, 6, 7, 8)),
			typed("byte[4]", i8("fixedSizeArray", 9, 10, 11, 12)),
			model.Struct("timeStamp", "time_t", model.Numbers[int64]("secondsPastEpoch", 0x1122334455667788),
				i32("nanoseconds", 0xaabbccdd-1<<32), i32("userTag", 0xeeeeeeee-1<<32)),
			model.Struct("alarm", "alarm_t",
				i32("severity", 0x11111111), i32("status", 0x22222222), model.String("message", "Allo, Allo!")),
			typed(union, model.Struct("valueUnion", "union", i32("intValue", 0x33333333))),
			typed("any", model.String("variantUnion", "String inside variant union.")))),
		assembled("pva", pvaInit(pvaBig, description), pvaUpdate(pvaBig, "0101", value)))
}

func pvaBitSets() suite.Vector {
	const fields = 65
	var description []byte
	var notation []string
	for bit := 1; bit <= fields; bit++ {
		description, notation = assemble(description, pvaText(fmt.Sprint("f", bit)), "24"), append(notation, fmt.Sprintf("f%d: ubyte", bit))
	}
	allFields := func(set map[int]uint8) (elements []model.Element) {
		for bit := 1; bit <= fields; bit++ {
			elements = append(elements, model.Numbers(fmt.Sprint("f", bit), set[bit]))
		}
		return elements
	}
	return valid("bit-sets", "partial updates are merged, and a BitSet has a big-endian word and then a byte", stated(
		initOf("big-endian", "struct {"+strings.Join(notation, ", ")+"}"),
		updateOf("big-endian changed=2", allFields(map[int]uint8{2: 9})...),
		updateOf("big-endian changed=56,65 overrun=1", allFields(map[int]uint8{2: 9, 56: 8, 65: 7})...)),
		assembled("pva", pvaInit(pvaBig, "80 00", uint8(fields), description), pvaUpdate(pvaBig, "01 04", "09"),
			pvaFrame(pvaBig, pvaMonitor, "00000007 00", "09 0100000000000000 02", "08 07", "01 02")))
}

func pvaHandshake() suite.Vector {
	u32 := model.Numbers[uint32]
	return valid("handshake", "a server's opening, a new channel, and a status that is an error", stated(
		pvaMessage("server", "set_byte_order", 0, "", u32("value", 0)),
		pvaMessage("server", "connection_validation", 0, "", u32("bufferSize", 0x4400), model.Numbers[uint16]("cacheSize", 0x7fff),
			model.List("methods", model.String("", "anonymous"), model.String("", "ca"))),
		pvaMessage("server", "connection_validated", 0, "", model.String("status", "OK")),
		pvaMessage("server", "create_channel", 0, "", u32("cid", 1), u32("sid", 2), model.String("status", "OK")),
		pvaMessage("server", "get_7_init", 7, "",
			model.String("status", "ERROR"), model.String("message", "no"), model.String("callTree", ""))),
		assembled("pva", "ca 02 41 02 00000000", pvaFrame(pvaLittle, 1, "00440000 ff7f 02", pvaText("anonymous"), pvaText("ca")),
			pvaFrame(pvaLittle, 9, "ff"), pvaFrame(pvaLittle, 7, "01000000 02000000 ff"),
			pvaFrame(pvaLittle, 10, "07000000 08 02", pvaText("no"), "00")))
}

func pvaClient() suite.Vector {
	sid := model.Numbers[uint32]("sid", 2)
	return valid("client", "a client's requests, and a PUT whose type travels the other way", stated(
		pvaMessage("client", "create_channel", 0, "",
			model.List("channels", model.Struct("", "channel", model.Numbers[uint32]("cid", 1), model.String("name", "lab:x")))),
		pvaMessage("client", "put_7_init", 7, "cache=0:1", sid, model.Struct("request", "structure")),
		pvaMessage("client", "put_7_payload", 7, "", model.Numbers("payload", assemble("02000000 07000000 00 0102 2a")...)),
		pvaMessage("client", "destroy_request_7", 7, "", sid)),
		assembled("pva", pvaFrame(0, 7, "0100 01000000", pvaText("lab:x")), pvaFrame(0, 11, "02000000 07000000 08 fd0100 80 00 00"),
			pvaFrame(0, 11, "02000000 07000000 00 0102 2a"), pvaFrame(0, 15, "02000000 07000000")))
}

func pvaTolerated() []suite.Vector {
	holding := func(s string) meaning {
		return stated(initOf("", "struct {x: string}"), updateOf("", model.String("x", s)))
	}
	items := typed("struct {a: ubyte}[]", model.List("x", model.Struct("", "structure", model.Numbers[uint8]("a", 5)), model.Void("")))
	return []suite.Vector{
		tolerated("segments", "an update is cut into segments, inside a string, and the last is empty", holding("abc"),
			assembled("pva", pvaOne("60"), pvaFrame(pvaLittle|pvaFirst, pvaMonitor, "07000000 00 0101 03 61"),
				pvaFrame(pvaLittle|pvaMiddle, pvaMonitor, "6263 00"), pvaFrame(pvaLittle|pvaLast, pvaMonitor))),
		tolerated("long-size", "a small size is in the long form", holding("a"),
			assembled("pva", pvaOne("60"), pvaUpdate(pvaLittle, "0101 fe01000000 61"))),
		tolerated("null-string", "a null string is empty", holding(""), assembled("pva", pvaOne("60"), pvaUpdate(pvaLittle, "0101 ff"))),
		tolerated("presence-byte", "any byte but 0 says that an item is present",
			stated(initOf("", "struct {x: struct {a: ubyte}[]}"), updateOf("", items)),
			assembled("pva", pvaOne("88 80 00 01", pvaText("a"), "24"), pvaUpdate(pvaLittle, "0101 02 7f05 00"))),
	}
}

func pvaInvalid() []suite.Vector {
	invalid, good := invalidIn("pva"), pvaOne("60")
	return []suite.Vector{
		invalid("magic", "the magic is not 0xCA", patched(good, 0, "cb")),
		invalid("version", "there is no version 0", patched(good, 1, "00")),
		invalid("cut", "the log ends one byte before its message does", cut(good)),
		invalid("type-code", "0x86, which the specification gives for a bounded string, is no type", pvaOne("86 10")),
		invalid("string-size", "a string runs past its payload", good, pvaUpdate(pvaLittle, "0101 09 61")),
		invalid("negative-size", "an array's count is negative", pvaOne("2c"), pvaUpdate(pvaLittle, "0101 fe feffffff")),
		invalid("selector", "a union of one member has the selector 1",
			pvaOne("81 00 01", pvaText("a"), "24"), pvaUpdate(pvaLittle, "0101 01 05")),
		invalid("first-segment", "a last segment has no first", good, pvaFrame(pvaLittle|pvaLast, pvaMonitor, "61")),
		invalid("last-segment", "the log ends after a first segment", good, pvaFrame(pvaLittle|pvaFirst, pvaMonitor, "07000000 00 0101")),
	}
}
