package main

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

const tngResult = 0x82

func tngMessage(code byte, values ...any) []byte {
	payload := assemble(values...)
	return append(binary.BigEndian.AppendUint32([]byte{code}, uint32(len(payload))), payload...)
}

// tngText assembles a string of up to 30 bytes.
func tngText(s string) []byte { return assemble(uint8(0x20|len(s)), text(s)) }

// tngLog gathers assembled messages beside their meanings.
type tngLog struct {
	messages []*model.Message
	data     []byte
}

func (l *tngLog) add(data []byte, entryType, path, member string, elements ...model.Element) {
	l.messages = append(l.messages, model.NewMessage(must(model.ParseEntryType(entryType)), path, member, elements...))
	l.data = append(l.data, data...)
}

func (l *tngLog) result(value model.Element, parts ...any) {
	value.Name = "value"
	l.add(tngMessage(tngResult, parts...), "FunctionCallRes", "", "MSG_RESULT", value)
}

func (l *tngLog) vector(kind suite.Kind, name, about string) suite.Vector {
	v := valid(name, about, stated(l.messages...), assembled("tangence", l.data))
	v.Kind = kind
	return v
}

func tangenceValid() []suite.Vector {
	return []suite.Vector{tngMessages(), tngValues(), tngSizes(), tngRecords()}
}

func tngMessages() suite.Vector {
	var l tngLog
	u8 := model.Numbers[uint8]
	onObject := func(code byte, entryType, rest string, elements ...model.Element) {
		l.add(tngMessage(code, "0207", tngText("p"), rest), entryType, "object7", "p", elements...)
	}
	plain := func(code byte, entryType, name, payload string, elements ...model.Element) {
		l.add(tngMessage(code, payload), entryType, "", "MSG_"+name, elements...)
	}
	plain(0x7f, "StreamOp", "INIT", "0200 0204 0203", u8("major", 0), u8("max_minor", 4), u8("min_minor", 3))
	plain(0xff, "StreamOpRet", "INITED", "0200 0204", u8("major", 0), u8("minor", 4))
	plain(0x40, "ConnectClient", "GETROOT", "2161", model.String("identity", "a"))
	plain(0x41, "GetServiceDesc", "GETREGISTRY", "")
	onObject(0x01, "FunctionCallReq", "0201 0202", u8("arg0", 1), u8("arg1", 2))
	onObject(0x02, "PipeConnectReq", "")
	onObject(0x03, "PipeDisconnectReq", "")
	onObject(0x04, "EventReq", "0201", u8("arg0", 1))
	onObject(0x05, "PropertyGetReq", "")
	onObject(0x06, "PropertySetReq", "0201", u8("value", 1))
	onObject(0x07, "WireConnectReq", "01", model.Numbers("initial", true))
	onObject(0x08, "WireDisconnectReq", "")
	onObject(0x09, "WirePacket", "0201 0209", u8("change", 1), u8("value", 9))
	onObject(0x09, "WirePacket", "0202 2161 0209", u8("change", 2), model.String("key", "a"), u8("value", 9))
	onObject(0x09, "WirePacket", "0203 2161", u8("change", 3), model.String("key", "a"))
	onObject(0x09, "WirePacket", "0204 0208 0209", u8("change", 4), u8("item0", 8), u8("item1", 9))
	onObject(0x09, "WirePacket", "0205 0202", u8("change", 5), u8("count", 2))
	onObject(0x09, "WirePacket", "0206 0201 0202 0209", u8("change", 6), u8("start", 1), u8("count", 2), u8("item0", 9))
	onObject(0x09, "WirePacket", "0207 0204 03fe", u8("change", 7), u8("index", 4), model.Numbers("delta", int8(-2)))
	l.add(tngMessage(0x0a, "0207"), "ServicePathReleasedReq", "object7", "MSG_DESTROY")
	onObject(0x0b, "MemoryRead", "0201", u8("key", 1))
	onObject(0x0c, "MemoryGetParam", "0201", u8("from", 1))
	plain(0x0d, "GeneratorNextReq", "CUSR_NEXT", "0201 0202 0203", u8("cursor", 1), u8("direction", 2), u8("count", 3))
	plain(0x0e, "GeneratorNextReq", "CUSR_DESTROY", "0201", u8("cursor", 1))
	plain(0x80, "FunctionCallRes", "OK", "")
	plain(0x81, "FunctionCallRes", "ERROR", "226e6f", model.String("message", "no"))
	l.messages[len(l.messages)-1].Entries[0].Error = must(model.ParseErrorCode("RemoteError"))
	plain(0x82, "FunctionCallRes", "RESULT", "")
	plain(0x83, "PipeConnectRet", "SUBSCRIBED", "")
	plain(0x84, "WireConnectRet", "WATCHING", "")
	plain(0x85, "MemoryGetParamRet", "WATCHING_CUSR", "0201 0200 03ff", u8("cursor", 1), u8("first", 0), model.Numbers("last", int8(-1)))
	plain(0x86, "GeneratorNextRes", "CUSR_RESULT", "0200 0209", u8("index", 0), u8("item0", 9))
	return l.vector(suite.Valid, "messages", "all 25 messages, and the seven kinds of update")
}

func half(values ...float32) model.Element {
	return withLines(model.Numbers("", values...), "rrconv1.tangence: float16\n")
}

func tngValues() suite.Vector {
	var l tngLog
	l.result(model.Numbers("", false), "00")
	l.result(model.Numbers("", true), "01")
	l.result(model.Numbers("", uint8(0xfe)), "02 fe")
	l.result(model.Numbers("", int8(-2)), "03 fe")
	l.result(model.Numbers("", uint16(0xfe01)), "04 fe01")
	l.result(model.Numbers("", int16(-2)), "05 fffe")
	l.result(model.Numbers("", uint32(0xfe010203)), "06 fe010203")
	l.result(model.Numbers("", int32(-2)), "07 fffffffe")
	l.result(model.Numbers("", uint64(0xfe01020304050607)), "08 fe01020304050607")
	l.result(model.Numbers("", int64(-2)), "09 fffffffffffffffe")
	l.result(half(-1.5), "10 be00")
	l.result(model.Numbers("", float32(0.15625)), "11 3e200000")
	l.result(model.Numbers("", math.Copysign(0, -1)), "12 8000000000000000")
	l.result(half(65504, float32(math.Inf(1))), "42 107bff 107c00")
	l.result(model.Array("", []uint16{1}), "41 040001")
	l.result(model.List("", model.Numbers("", uint8(1)), model.Numbers("", int8(1)), model.Void(""), model.List("")), "44 0201 0301 80 40")
	l.result(model.StringMap("", model.String("z", "é"), model.StringMap("")), "62", tngText("z"), tngText("é"), tngText(""), "60")
	return l.vector(suite.Valid, "values", "the 13 number subtypes, null, lists and dicts")
}

func tngSizes() suite.Vector {
	var l tngLog
	for _, size := range []struct {
		count int
		// The leaders are those of a string and of a list.
		text, list string
	}{{30, "3e", "5e"}, {31, "3f1f", "5f1f"}, {127, "3f7f", "5f7f"}, {128, "3f80000080", "5f80000080"}} {
		l.result(model.String("", strings.Repeat("x", size.count)), size.text, fill('x', size.count))
		l.result(model.Numbers("", slices.Repeat([]bool{true}, size.count)...), size.list, fill(1, size.count))
	}
	return l.vector(suite.Valid, "sizes", "sizes on each side of both boundaries")
}

func tngRecords() suite.Vector {
	var l tngLog
	point := model.Struct("value", "lab.Point", model.Numbers("x", uint8(1)), model.String("note", "a"))
	names := func(name, a, b string) model.Element {
		return model.List(name, model.String("", a), model.String("", b))
	}
	definition := model.Struct("", "tangence.Struct", model.String("struct", "lab.Point"), model.Numbers("id", uint8(5)),
		names("fields", "x", "note"), names("types", "u8", "str"))
	record := assemble("a2 0205 0201", tngText("a"))
	l.add(tngMessage(tngResult, "e3", tngText("lab.Point"), "0205 42", tngText("x"), tngText("note"),
		"42", tngText("u8"), tngText("str"), record),
		"FunctionCallRes", "", "MSG_RESULT", point, model.List("definitions", definition))
	l.result(point, record)
	l.result(model.Struct("", "tangence.Object", model.Numbers("object", uint32(258))), "84 00000102")
	return l.vector(suite.Valid, "records", "a struct, its records in that message and the next, and an object reference")
}

func tangenceTolerated() []suite.Vector {
	var l tngLog
	l.result(model.String("", "a"), "3f01 61")
	l.result(model.String("", "a"), "3f80000001 61")
	l.result(model.Numbers("", uint8(5)), "1f02 05")
	return []suite.Vector{l.vector(suite.Tolerated, "overlong-sizes", "sizes, and a number's subtype, take more bytes than they need")}
}

func tangenceInvalid() []suite.Vector {
	invalid := invalidIn("tangence")
	return []suite.Vector{
		invalid("code", "there is no message 0x30", tngMessage(0x30, "0201")),
		invalid("cut", "the log ends one byte before its message does", cut(tngMessage(tngResult, "0201"))),
		invalid("type", "there is no type 6", tngMessage(tngResult, "c1 01")),
		invalid("subtype", "there is no number subtype 10", tngMessage(tngResult, "0a 01")),
		invalid("string-size", "a string runs past its payload", tngMessage(tngResult, "22 61")),
		invalid("list-size", "an empty list declares 2^31 - 1 items", tngMessage(tngResult, "5f ffffffff")),
		invalid("key", "a dict's key is a number", tngMessage(tngResult, "61 0201 0201")),
		invalid("object-size", "an object's id has 2 bytes", tngMessage(tngResult, "82 0001")),
		invalid("last-item", "no value follows a struct's definition", tngMessage(tngResult, "e3", tngText("a.B"), "0205 40 40")),
	}
}
