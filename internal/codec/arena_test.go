package codec

import (
	"bytes"
	"strconv"
	"testing"
)

func TestArenaSlicesDoNotOverlap(t *testing.T) {
	t.Parallel()
	var a Arena
	for range 2 {
		var copies [][]byte
		for i := range 200 {
			copies = append(copies, a.Copy(bytes.Repeat([]byte{byte(i)}, i*i)))
		}
		for i, c := range copies {
			if cap(c) != i*i || bytes.Count(c, []byte{byte(i)}) != i*i {
				t.Fatalf("slice %d has room for %d bytes, or was written over", i, cap(c))
			}
		}
		a.Reset()
	}
}

func TestARepeatedShapeAllocatesNothing(t *testing.T) {
	var a Arena
	names := [][]byte{[]byte("position"), []byte("velocity")}
	if allocations := testing.AllocsPerRun(3, func() {
		a.Reset()
		elements := a.Elements(3000)
		for i := range elements {
			a.SetIndexName(&elements[i].Name, i)
		}
		entry := &a.Entries(1)[0]
		for _, name := range names {
			a.SetName(&entry.Member, name)
		}
		a.Bytes(1 << 20)
	}); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestNamesAreCopiedAndBounded(t *testing.T) {
	t.Parallel()
	var a Arena
	var name string
	text := []byte("joint")
	a.SetName(&name, text)
	clear(text)
	if name != "joint" {
		t.Errorf("the name became %q", name)
	}
	for i := range 3 * maxInternedNames {
		a.SetIndexName(&name, i)
		if name != strconv.Itoa(i) || len(a.names) > maxInternedNames {
			t.Fatalf("index %d is named %q, and %d names are kept", i, name, len(a.names))
		}
	}
}

func TestArenaMemoryIsBounded(t *testing.T) {
	t.Parallel()
	const large = 1 << 18
	var a Arena
	for smaller := range 30 {
		for range smaller {
			a.Bytes(len(a.bytes.free) + 1)
			a.bytes.free = nil
		}
		a.Bytes(large)
		a.Reset()
	}
	if kept := a.bytes.capacity; kept > 4*(large+30*bytesPerChunk) {
		t.Errorf("%d bytes are kept", kept)
	}
}
