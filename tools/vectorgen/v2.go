package main

import (
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

// The offsets of fields in a message from [v2Event].
const (
	v2SizeAt, v2VersionAt, v2HeaderSizeAt, v2SenderNameAt, v2EntryCountAt = 4, 8, 10, 52, 58
	v2EntryAt, v2ReservedAt, v2ElementCountAt, v2ElementAt                = 64, 70, 86, 88
)

func v2Text(s string) []byte { return assemble(uint16(len(s)), text(s)) }

func v2Sized(parts ...any) []byte {
	content := assemble(parts...)
	return assemble(uint32(4+len(content)), content)
}

func v2Element(name string, t model.Type, count uint32, data ...any) []byte {
	return v2Sized(v2Text(name), t, v2Text(""), v2Text(""), count, assemble(data...))
}

// v2Event assembles what [event] builds.
func v2Event(elements ...[]byte) []byte {
	entry := v2Sized("6b04 0000", v2Text("s"), v2Text("m"), "00000000 0000", v2Text(""), uint16(len(elements)), slices.Concat(elements...))
	header := assemble("0200 4000", fill(0, 32), "00000000 00000000", v2Text(""), v2Text(""), v2Text(""), "0100 0000 0000")
	return assemble(text("RRAC"), uint32(8+len(header)+len(entry)), header, entry)
}

func seven() *model.Message { return event(model.Numbers("x", uint16(7))) }

func v2Seven() []byte { return v2Event(v2Element("x", model.TypeUint16, 1, "0700")) }

func v2Tolerated(c corpus) []suite.Vector {
	old := c.entireFile("v2", "rr/legacy107.rr2", "laid out from the source of a release before 0.9")
	old.Origin = suite.Specification
	upgraded := meaning{
		"what rrconv reads in testdata/corpus/rr/legacy107-upgraded.rr2, which needs no upgrade",
		must(suite.Decode(c.read("rr/legacy107-upgraded.rr2"), rrconv.ReadOptions{})),
	}
	return []suite.Vector{
		tolerated("reserved-field", "an entry's reserved field is ignored",
			stated(seven()), assembled("v2", patched(v2Seven(), v2ReservedAt, "efbe"))),
		tolerated("type-107", "multi-dim arrays from before release 0.9 are read as type 117", upgraded, old),
		tolerated("then-v4", "a connection starts in v2 and goes on in v4",
			stated(seven(), seven()), assembled("v2", v2Seven(), v4Seven())),
	}
}

func v2Invalid() []suite.Vector {
	invalid, good := invalidIn("v2"), v2Seven()
	return []suite.Vector{
		invalid("magic", "the magic is not RRAC", patched(good, 0, text("RRAX"))),
		invalid("version", "there is no version 9", patched(good, v2VersionAt, "0900")),
		invalid("cut", "the log ends one byte before its message does", cut(good)),
		invalid("message-size", "the message size is less than the header's", patched(good, v2SizeAt, "08000000")),
		invalid("header-size", "the header size is one more than its fields take", patched(good, v2HeaderSizeAt, "4100")),
		invalid("name-length", "the sender's name runs past the message", patched(good, v2SenderNameAt, "ffff")),
		invalid("entry-count", "two entries are declared and one is there", patched(good, v2EntryCountAt, "0200")),
		invalid("entry-size", "the entry runs past the message", patched(good, v2EntryAt, "ff000000")),
		invalid("element-count", "the entry holds an element that it does not count", patched(good, v2ElementCountAt, "0000")),
		invalid("element-size", "the element's size is 0", patched(good, v2ElementAt, "00000000")),
		invalid("type", "there is no type 99", v2Event(v2Element("x", 99, 0))),
		invalid("data-count", "two numbers are declared and one is there", v2Event(v2Element("x", model.TypeUint16, 2, "0700"))),
		invalid("count-overflow", "2^29 + 1 doubles take 8 bytes only in 32-bit arithmetic",
			v2Event(v2Element("x", model.TypeDouble, 1<<29+1, fill(0, 8)))),
		invalid("child-count", "an empty list declares 2^32 - 1 items", v2Event(v2Element("x", model.TypeList, 1<<32-1))),
	}
}
