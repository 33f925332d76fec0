package native

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func TestLeadersOnBothSidesOfEachWidth(t *testing.T) {
	t.Parallel()
	for size, want := range map[int]string{
		0: "\x40", 30: "\x5e", 31: "\x5f\x1f", 127: "\x5f\x7f", 128: "\x5f\x80\x00\x00\x80", math.MaxInt32: "\x5f\xff\xff\xff\xff",
	} {
		data := appendLeader([]byte("."), kindList, size)
		if kind, got, next := parseLeader(data, 1); string(data[1:]) != want || kind != kindList || got != size || next != len(data) {
			t.Errorf("%d: wrote %q, and read %d up to %d", size, data[1:], got, next)
		}
		for cut := 1; cut < len(data); cut++ {
			if _, _, next := parseLeader(data[:cut], 1); next <= cut {
				t.Errorf("%q is a whole leader", data[1:cut])
			}
		}
	}
}

func TestIntsUseNarrowestSubtype(t *testing.T) {
	t.Parallel()
	for n, want := range map[uint64]string{
		255: "\x02\xff", 256: "\x04\x01\x00", 65535: "\x04\xff\xff", 65536: "\x06\x00\x01\x00\x00",
		1<<32 - 1: "\x06\xff\xff\xff\xff", 1 << 32: "\x08\x00\x00\x00\x01\x00\x00\x00\x00",
	} {
		if got := appendInt(nil, n); string(got) != want {
			t.Errorf("%d: got %q", n, got)
		}
	}
}

func TestAFrameCountsItsPayload(t *testing.T) {
	t.Parallel()
	frame := appendObject(appendString(startFrame(nil, 0x82), "hi"), 0x102)
	if err := endFrame(frame); err != nil || string(frame) != "\x82\x00\x00\x00\x08\x22hi\x84\x00\x00\x01\x02" || declaredFrameSize(frame) != 13 {
		t.Errorf("got %q and %v", frame, err)
	}
}

func TestSubtypes(t *testing.T) {
	t.Parallel()
	var known []int
	for size := range 300 {
		if _, ok := parseSubtype(size); ok {
			known = append(known, size)
		}
	}
	if !slices.Equal(known, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 16, 17, 18}) {
		t.Errorf("the subtypes are %v", known)
	}
	for typ, want := range map[model.Type]bool{model.TypeSingle: true, model.TypeCSingle: false, model.TypeString: false, model.TypeList: false} {
		if s, ok := subtypeForType(typ); ok != want || ok && s != 17 {
			t.Errorf("%v: got %d, %v", typ, s, ok)
		}
	}
}

func TestARunIsItsNumbersOneByOne(t *testing.T) {
	t.Parallel()
	const count = 37 // more than the 16 bytes that are taken at once, with some left
	for _, s := range []numberSubtype{2, 3, 4, 7, 9, 17, 18} {
		var data, run []byte
		for i := range count {
			value := []byte("\x01\x02\x03\x04\x05\x06\x07\x08")[:s.Width()]
			value[0] = byte(7 * i)
			data = append(data, value...)
			slices.Reverse(value)
			run = append(append(run, byte(s)), value...)
		}
		got := make([]byte, len(data))
		if !bytes.Equal(appendRun(nil, s, data), run) || !readRun(got, s, run) || !bytes.Equal(got, data) {
			t.Errorf("subtype %d: wrote %x, and read %x", s, appendRun(nil, s, data), got)
		}
		if found, ok := peekRunSubtype(run, count); !ok || found != s {
			t.Errorf("subtype %d is taken for %d", s, found)
		}
		if _, ok := peekRunSubtype(run[:len(run)-1], count); ok {
			t.Errorf("subtype %d: a cut run passes", s)
		}
		for pos := 0; pos < len(run); pos += 1 + s.Width() {
			run[pos] ^= 1
			if readRun(got, s, run) {
				t.Errorf("subtype %d: another leader at %d passes", s, pos)
			}
			run[pos] ^= 1
		}
	}
}

func TestRunsOfBoolsAndHalves(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		s         numberSubtype
		data, run string
	}{{subtypeTrue, "\x01\x00", "\x01\x00"}, {subtypeFloat16, "\x00\x00\xc0\x3f", "\x10\x3e\x00"}} {
		got := make([]byte, len(c.data))
		if !readRun(got, c.s, []byte(c.run)) || string(got) != c.data || string(appendRun(nil, c.s, got)) != c.run {
			t.Errorf("%q: read %q", c.run, got)
		}
	}
	if readRun(make([]byte, 2), subtypeTrue, []byte{1, 2}) {
		t.Error("a byte passes for a bool")
	}
}
