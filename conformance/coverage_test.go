package conformance_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/model"
)

var le = binary.LittleEndian

// features are what the vectors of one format show in bytes that are not rrconv's.
type features map[string]bool

func (f features) note(kind string, value any) { f[fmt.Sprint(kind, " ", value)] = true }

func each[T any](kind string, values ...T) []string {
	var names []string
	for _, value := range values {
		names = append(names, fmt.Sprint(kind, " ", value))
	}
	return names
}

func span(kind string, first, last int) []string {
	var names []string
	for n := first; n <= last; n++ {
		names = append(names, each(kind, n)...)
	}
	return names
}

var (
	everyType = each("type", model.Types()...)
	// plainTypes are those that pvAccess and Tangence have.
	plainTypes = slices.Concat(each("type", model.Types()[:model.TypeCDouble]...), each("type", model.TypeBool, model.TypeStruct, model.TypeList))
)

// required lists the features of each binary format, and how to find those that only its bytes show.
var required = map[string]struct {
	features []string
	scan     func(features, []byte)
}{
	"v2": {everyType, func(features, []byte) {}},
	"v4": {slices.Concat(everyType, span("header flag", 0, 7), span("entry flag", 0, 7), span("element flag", 0, 5), each("element flag", 7),
		each("table", "default", "local"), each("count", 252, 253, 65535, 65536), each("header size", 252, 255),
		each("entry size", 252, 255, 65535, 65538), each("element size", 252, 255, 65535, 65538)), scanV4},
	"flex": {slices.Concat(span("dtype", 0, 14), span("FlexBuffers type", 0, 26), each("FlexBuffers type", 36),
		each("recorded", true, false)), scanFlex},
	"pva": {slices.Concat(plainTypes, each("flags", 0x00, 0x40, 0x41, 0xc0, 0x50, 0x60, 0x70), each("command", 1, 7, 9, 10, 11, 13, 15, 20),
		each("type name", "structure", "union"), each("notation", pvaForms...)), scanPVA},
	"tangence": {slices.Concat(plainTypes, each("type", model.TypeStringMap), span("message", 0x01, 0x0e), span("message", 0x7f, 0x86),
		each("message", 0x40, 0x41, 0xff), each("metadata", "rrconv1.tangence: float16\n"),
		each("type name", "tangence.Class", "tangence.Struct", "tangence.Construct", "tangence.Object")), scanTangence},
}

func TestIndependentBytesCoverEveryFeature(t *testing.T) {
	t.Parallel()
	for _, format := range suite.TwoWay(rrconv.Formats()) {
		if format.Text {
			continue
		}
		want, listed := required[format.Name]
		if !listed {
			t.Errorf("list the features of %s here, and give them vectors", format.Name)
			continue
		}
		found := features{}
		for _, v := range vectors(t) {
			for _, e := range v.Encodings {
				if e.Format != format.Name || e.Origin == suite.Rrconv {
					continue
				}
				found.note("origin", e.Origin)
				found.note("kind", v.Kind)
				if v.Kind != suite.Invalid {
					found.recordMeaning(v.Messages)
					want.scan(found, e.Data)
				}
			}
		}
		basics := append(each("origin", suite.Implementation, suite.Specification), each("kind", suite.Valid, suite.Tolerated, suite.Invalid)...)
		for _, feature := range append(basics, want.features...) {
			if !found[feature] {
				t.Errorf("%s has no independent vector for %q", format.Name, feature)
			}
		}
	}
}

func TestValidVectorsHaveBytesInEachFormat(t *testing.T) {
	t.Parallel()
	names := map[string]bool{}
	for _, v := range vectors(t) {
		for _, format := range suite.TwoWay(rrconv.Formats()) {
			if v.Kind == suite.Valid && v.Has(format.Name) == slices.Contains(v.RefusedBy, format.Name) {
				t.Errorf("%s needs either bytes in %s or to be refused by it", v.Name, format.Name)
			}
		}
		for _, e := range v.Encodings {
			if names[e.File] || e.Source == "" || v.About == "" {
				t.Errorf("%s is not the only file of its name, or does not say what it is", e.File)
			}
			names[e.File] = true
		}
	}
}

func (f features) recordMeaning(messages []*model.Message) {
	for _, m := range messages {
		eachElement(func(e *model.Element) {
			f.note("type", e.Type)
			f.note("type name", e.TypeName)
			f.note("metadata", e.Metadata)
			for _, form := range pvaForms {
				if strings.Contains(string(e.Metadata), form) {
					f.note("notation", form)
				}
			}
		})(m)
	}
}

// v4Scanner walks valid v4 bytes.
type v4Scanner struct {
	features
	rest []byte
}

func scanV4(found features, data []byte) {
	const commonHeader = 10
	for ; len(data) > 0; data = data[le.Uint32(data[4:]):] {
		s := v4Scanner{found, data[commonHeader:]}
		headerSize := s.uintX()
		s.note("header size", headerSize)
		s.flags("header")
		for s.rest = data[headerSize:le.Uint32(data[4:])]; len(s.rest) > 0; {
			s.entry()
		}
	}
}

func (s *v4Scanner) take(n int) (taken []byte) {
	taken, s.rest = s.rest[:n], s.rest[n:]
	return taken
}

// expanding reads a uint_x, or passes an int_x, given the last value that its first byte can hold.
func (s *v4Scanner) expanding(last byte) int {
	first := s.take(1)[0]
	if first <= last || first-last > 3 {
		return int(first)
	}
	var wide [8]byte
	copy(wide[:], s.take(1<<(first-last)))
	return int(le.Uint64(wide[:]))
}

func (s *v4Scanner) uintX() int { return s.expanding(252) }

func (s *v4Scanner) flags(level string) byte {
	flags := s.take(1)[0]
	for bit := range 8 {
		if flags&(1<<bit) != 0 {
			s.note(level+" flag", bit)
		}
	}
	return flags
}

// optional passes the fields that flags select, each a letter from the lowest bit up: text, a string
// code, a uint_x, an int_x or two bytes.
func (s *v4Scanner) optional(flags byte, fields string) {
	for bit, field := range fields {
		if flags&(1<<bit) == 0 {
			continue
		}
		switch field {
		case 't':
			s.take(s.uintX())
		case 'c':
			s.note("table", []string{"default", "local"}[s.uintX()%2])
		case 'u':
			s.uintX()
		case 'i':
			s.expanding(124)
		case '2':
			s.take(2)
		}
	}
}

func (s *v4Scanner) entry() {
	s.note("entry size", s.uintX())
	flags := s.flags("entry")
	s.take(2)
	s.optional(flags, "tctcu2tt")
	s.elements(s.uintX())
}

func (s *v4Scanner) elements(count int) {
	for range count {
		s.note("element size", s.uintX())
		flags := s.flags("element")
		s.optional(flags, "tci")
		elementType := model.Type(le.Uint16(s.take(2)))
		s.optional(flags, "---tct-t")
		count := s.uintX()
		s.note("count", count)
		if elementType.IsContainer() {
			s.elements(count)
		}
		s.take(count * elementType.Size())
	}
}

func scanFlex(found features, data []byte) {
	for len(data) > 0 {
		recorded := string(data[:4]) != "RFLX"
		found.note("recorded", recorded)
		if recorded {
			data = data[4:]
		}
		size := int(le.Uint32(data[4:]))
		rootWidth := int(data[size-1])
		flexScanner{found, data}.value(size-2-rootWidth, rootWidth, data[size-2])
		data = data[size:]
	}
}

// flexScanner walks valid FlexBuffers.
type flexScanner struct {
	features
	data []byte
}

func (s flexScanner) uint(at, width int) int {
	var wide [8]byte
	copy(wide[:], s.data[at:at+width])
	return int(le.Uint64(wide[:]))
}

// value records the value in a slot, and all that it holds.
func (s flexScanner) value(slot, slotWidth int, packedType byte) {
	const flexMap, flexVector, flexBlob = 9, 10, 25
	kind, width := packedType>>2, 1<<(packedType&3)
	s.note("FlexBuffers type", kind)
	if kind != flexMap && kind != flexVector {
		return
	}
	items := slot - s.uint(slot, slotWidth)
	count := s.uint(items-width, width)
	types := s.data[items+count*width:][:count]
	for i, packed := range types {
		s.value(items+i*width, width, packed)
	}
	if kind == flexMap && count == 3 && types[0]>>2 == flexBlob {
		s.note("dtype", s.uint(items+width, width))
	}
}

// pvaForms are how metadata shows the types that elements cannot: variants, unions, bounded strings,
// bounded and fixed arrays, and arrays of structures or unions and of variants.
var pvaForms = []string{"any", "union {", "string(", "[<=", "[4]", "}[]", "any[]"}

func scanPVA(found features, data []byte) {
	const headerSize, control, bigEndian = 8, 0x01, 0x80
	for len(data) > 0 {
		flags, size := data[2], le.Uint32(data[4:])
		found.note("flags", flags)
		if flags&bigEndian != 0 {
			size = binary.BigEndian.Uint32(data[4:])
		}
		if flags&control != 0 {
			size = 0
		} else {
			found.note("command", data[3])
		}
		data = data[headerSize+size:]
	}
}

func scanTangence(found features, data []byte) {
	for ; len(data) > 0; data = data[5+binary.BigEndian.Uint32(data[1:]):] {
		found.note("message", data[0])
	}
}
