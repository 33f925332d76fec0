package main

import (
	"math"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

func uintX(n int) []byte {
	switch {
	case n <= 252:
		return assemble(uint8(n))
	case n <= math.MaxUint16:
		return assemble("fd", uint16(n))
	}
	return assemble("fe", uint32(n))
}

func v4Text(s string) []byte { return assemble(uintX(len(s)), text(s)) }

// v4Size returns the shortest size field that counts itself and others more bytes.
func v4Size(others int) []byte {
	for width := 1; ; width += 2 {
		if field := uintX(others + width); len(field) == width {
			return field
		}
	}
}

// v4Element puts a size before the fields of an element or of an entry, which start with the flags.
func v4Element(fields ...any) []byte {
	content := assemble(fields...)
	return assemble(v4Size(len(content)), content)
}

// v4Message puts the magic, the sizes and the version before a header, which starts with the flags.
func v4Message(header []byte, entries ...any) []byte {
	rest := assemble("0400", v4Size(10+len(header)), header, assemble(entries...))
	return assemble(text("RRAC"), uint32(8+len(rest)), rest)
}

func v4EventEntry(elements ...[]byte) []byte {
	return v4Element("05 6b04", v4Text("s"), v4Text("m"), uintX(len(elements)), slices.Concat(elements...))
}

// v4Event assembles what [event] builds.
func v4Event(elements ...[]byte) []byte { return v4Message(assemble("00"), v4EventEntry(elements...)) }

func v4X() []byte { return v4Element("01", v4Text("x"), "0600 01 0700") }

func v4Seven() []byte { return v4Event(v4X()) }

func v4Valid() []suite.Vector {
	return []suite.Vector{
		valid("no-flags", "a header, an entry and an element with every optional field left out",
			stated(model.NewMessage(model.StreamOp, "", "", model.Void(""))),
			assembled("v4", "52524143 16000000 0400 0c 00", "0a 00 0100 01", "05 00 0000 00")),
		everyFlag(), defaultTable(), elementNumbers(), wideSizes(), wideHeaders(),
	}
}

func everyFlag() suite.Vector {
	const sender, receiver = "00112233445566778899aabbccddeeff", "ffeeddccbbaa99887766554433221100"
	point := withLines(model.Struct("p", "lab.P"), "c\n")
	point.Extended = assemble("0307cc")
	m := &model.Message{
		Sender: uuid.MustParse(sender), Receiver: uuid.MustParse(receiver), SenderName: "from", ReceiverName: "to",
		SenderEndpoint: 252, ReceiverEndpoint: 65536, Priority: 0x1234, Unreliable: true,
		Metadata: model.Metadata("a: 1\n"), ID: 1, ResID: 0xfffe, Extended: assemble("0307aa"),
		Entries: []model.Entry{{
			Type: model.FunctionCallRes, Path: "arm", Member: "move", Request: 253, Error: 18,
			Metadata: model.Metadata("b\n"), Extended: assemble("0307bb"), Elements: []model.Element{point},
		}, {
			Type: model.EventReq, Path: "arm", Member: "value",
			Elements: []model.Element{model.Struct("packet", "lab.P", model.List("arm", model.Void("")))},
		}},
	}
	header := assemble("ff", sender, receiver, v4Text("from"), v4Text("to"), "fc fe00000100", "3412", v4Text("a: 1\n"), "0100 feff",
		"02", "01", v4Text("arm"), "fd0101", v4Text("lab.P"), "02", "03 0307aa")
	inText := v4Element("f5 6204", v4Text("arm"), v4Text("move"), "fdfd00 1200", v4Text("b\n"), "03 0307bb 01",
		v4Element("a9", v4Text("p"), "6500", v4Text("lab.P"), v4Text("c\n"), "03 0307cc 00"))
	inCodes := v4Element("0a 6b04 01 fd0402 01",
		v4Element("12 ac 6500 fd0101 01", v4Element("02 01 6c00 01", v4Element("04 00 0000 00"))))
	return valid("every-flag", "every flag of the header, the entry and the element, and codes from both tables",
		stated(m), assembled("v4", v4Message(header, inText, inCodes)))
}

// defaultRows is the default string table: runs of codes that rise by 4, after the empty string at 0.
var defaultRows = []struct {
	first int
	names string
}{
	{4, `array attributes AuthenticateUser capabilities capabilities2 clientversion confirmcodes Continue count
		CreateConnection credentials data DimCount Dimensions dims errorname errorparam errorstring errorsubname
		extraimports false GetRemoteNodeID index Length LogoutUser MaxTransferSize memorypos messageversion
		MonitorContinueEnter MonitorEnter MonitorExit mutualauth nanoseconds nodeid nodeid nodename nolock nolockread
		null objectimplements objecttype OK packet packetnumber packettime parameter password pause perclient readonly
		ReleaseClientObjectLock ReleaseObjectLock requestack RequestClientObjectLock RequestObjectLock resume return
		returnservicedefs robotraconteur RobotRaconteur RobotRaconteur.TimeSpec seconds seqno service servicedef
		servicedefs ServiceIndex servicename servicepath ServiceType stringtable timeout timespec timestamp true
		unreliable urgent`},
	{512, `username value writeonly Attributes ConnectionURL GetDetectedNodes GetLocalNodeServices GetRoutedNodes
		LocalNodeServicesChanged Name NodeID NodeInfo NodeName RobotRaconteurServiceIndex
		RobotRaconteurServiceIndex.NodeInfo RobotRaconteurServiceIndex.ServiceIndex
		RobotRaconteurServiceIndex.ServiceInfo RootObjectImplements RootObjectType ServiceIndex
		ServiceIndexConnectionURL ServiceInfo node level component componentname componentobjectid endpoint member
		message time sourcefile sourceline threadid fiberid`},
}

func defaultTable() suite.Vector {
	elements, coded := []model.Element{model.Void("")}, [][]byte{v4Element("02 00 0000 00")}
	for _, run := range defaultRows {
		for i, name := range strings.Fields(run.names) {
			elements, coded = append(elements, model.Void(name)), append(coded, v4Element("02", uintX(run.first+4*i), "0000 00"))
		}
	}
	return valid("default-table", "every code of the default string table, in order",
		stated(event(elements...)), assembled("v4", v4Event(coded...)))
}

func elementNumbers() suite.Vector {
	var items []model.Element
	var numbered [][]byte
	for pair := range slices.Chunk([]string{
		"-1", "ff", "124", "7c", "125", "7d7d00", "-128", "80", "-129", "7d7fff", "32767", "7dff7f", "32768", "7e00800000",
		"-32768", "7d0080", "-32769", "7eff7fffff", "2147483647", "7effffff7f", "-2147483648", "7e00000080",
	}, 2) {
		items, numbered = append(items, model.Void(pair[0])), append(numbered, v4Element("04", pair[1], "0000 00"))
	}
	return valid("element-numbers", "element numbers are signed, and stand on each side of every int_x boundary",
		stated(event(model.Int32Map("map", items...))),
		assembled("v4", v4Event(v4Element("01", v4Text("map"), "6600", uintX(len(items)), slices.Concat(numbered...)))))
}

func wideSizes() suite.Vector {
	var messages []*model.Message
	var log []byte
	// The entry's size is 65,535 and then 65,538, and after that the element's.
	for _, n := range []int{65513, 65514, 65524, 65525} {
		messages = append(messages, event(model.Numbers("b", fill(7, n)...)))
		log = append(log, v4Event(v4Element("01", v4Text("b"), "0400", uintX(n), fill(7, n)))...)
	}
	return valid("size-65536", "entry and element sizes on each side of uint_x's second boundary",
		stated(messages...), assembled("v4", log))
}

func wideHeaders() suite.Vector {
	var messages []*model.Message
	var log []byte
	for _, n := range []int{235, 236} {
		m := seven()
		m.Metadata = fill('m', n)
		messages = append(messages, m)
		log = append(log, v4Message(assemble("10", uintX(n), fill('m', n), "0000 0000"), v4EventEntry(v4X()))...)
	}
	return valid("header-253", "header sizes on each side of uint_x's first boundary", stated(messages...), assembled("v4", log))
}

func v4Tolerated() []suite.Vector {
	form := func(name, about string, m *model.Message, data []byte) suite.Vector {
		return tolerated(name, about, stated(m), assembled("v4", data))
	}
	long := strings.Repeat("n", 1020)
	return []suite.Vector{
		form("empty-fields", "flags are set for fields that are empty or zero, and one entry is counted", seven(),
			v4Message(assemble("f7", fill(0, 32), "00 00", "00 00", "0000", "00 0000 0000", "00", "01", "00"),
				v4Element("f5 6b04", v4Text("s"), v4Text("m"), "00 0000 00 00 01", v4Element("a9", v4Text("x"), "0600 00 00 00 01 0700")))),
		form("numbers-anywhere", "a number names a string map's key, and text names a list's item",
			event(model.StringMap("7", model.Void("5")), model.List("l", model.Void(""))),
			v4Event(v4Element("04 07 6700 01", v4Element("04 05 0000 00")),
				v4Element("01", v4Text("l"), "6c00 01", v4Element("01", v4Text("0"), "0000 00")))),
		form("local-codes", "local codes have the reserved bit set, are out of order, or go unused", seven(),
			v4Message(assemble("20 03", "07", v4Text("x"), "0b", v4Text("unused"), "03", v4Text("m")),
				v4Element("09 6b04", v4Text("s"), "03 01", v4Element("02 07 0600 01 0700")))),
		form("full-local-table", "a local table of 1,024 bytes, which the reference library writes", event(model.Void(long)),
			v4Message(assemble("20 01 01", v4Text(long)), v4EventEntry(v4Element("02 01 0000 00")))),
	}
}

func v4Invalid() []suite.Vector {
	const versionAt, headerSizeAt, entryAt = 8, 10, 12
	invalid, good := invalidIn("v4"), v4Seven()
	return []suite.Vector{
		invalid("version", "version 3 is another format", patched(good, versionAt, "0300")),
		invalid("cut", "the log ends one byte before its message does", cut(good)),
		invalid("header-size", "the header size is one more than its fields take", patched(good, headerSizeAt, "0d")),
		invalid("missing-routing", "ROUTING_INFO is set and its fields are not there", v4Message(assemble("01"), v4EventEntry(v4X()))),
		invalid("entry-count", "two entries are declared and one is there", v4Message(assemble("40 02"), v4EventEntry(v4X()))),
		invalid("entry-size", "the entry runs past the message", patched(good, entryAt, "fc")),
		invalid("surplus", "a byte follows the last entry", v4Message(assemble("00"), v4EventEntry(v4X()), "01")),
		invalid("default-code", "the default table has no code 312", v4Event(v4Element("02 fd3801 0000 00"))),
		invalid("local-code", "a local code is used in a message without a table", v4Event(v4Element("02 01 0000 00"))),
		invalid("stale-local-code", "a local code is used in the message after the one that defines it",
			v4Message(assemble("20 01 01", v4Text("x")), v4EventEntry(v4Element("02 01 0000 00"))), v4Event(v4Element("02 01 0000 00"))),
		invalid("type", "there is no type 99", v4Event(v4Element("01", v4Text("x"), "6300 00"))),
		invalid("data-count", "two numbers are declared and one is there", v4Event(v4Element("01", v4Text("x"), "0600 02 0700"))),
		invalid("uint-x", "a count is 2^32 + 1, beyond uint_x", v4Event(v4Element("01", v4Text("x"), "0600 ff0100000001000000 0700"))),
		invalid("int-x", "an element number is 2^32, beyond int_x", v4Event(v4Element("04 7f0000000001000000 0000 00"))),
	}
}
