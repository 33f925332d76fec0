package tangence_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence"
)

func longString(size int) string {
	return fmt.Sprintf(" 3f%08x%s ", 1<<31|uint32(size), strings.Repeat("61", size))
}

func TestLimitsAreExact(t *testing.T) {
	t.Parallel()
	depth := func(n int) model.Limits { return model.Limits{MaxDepth: n} }
	elements := func(n int) model.Limits { return model.Limits{MaxElements: n} }
	size := func(n int) model.Limits { return model.Limits{MaxMessageSize: n} }
	for _, c := range []struct {
		data   []byte
		limit  model.Limit
		limits func(int) model.Limits
		needs  int
	}{
		{result(strings.Repeat("41", 199) + "80"), model.LimitDepth, depth, 200},
		{result("41 84 00000001"), model.LimitDepth, depth, 3},
		{result("80 42 80 61 'k 43 0201 0202 0203"), model.LimitElements, elements, 5},
		{result("e3 'S 0205 41" + longString(999) + "41 'any 4a" + strings.Repeat(" a1 0205 80", 10)),
			model.LimitMessageSize, size, 10 * 1000},
	} {
		if _, err := testutil.Read(c.data, rrconv.ReadOptions{Format: format, Limits: c.limits(c.needs)}); err != nil {
			t.Errorf("%s %d: %v", c.limit, c.needs, err)
		}
		_, err := testutil.Read(c.data, rrconv.ReadOptions{Format: format, Limits: c.limits(c.needs - 1)})
		if over, ok := errors.AsType[*model.LimitError](err); !ok || *over != (model.LimitError{Limit: c.limit, Max: c.needs - 1}) {
			t.Errorf("%s %d: %v", c.limit, c.needs-1, err)
		}
		writeNative(t, testutil.Decode(t, format, c.data)...)
	}
}

func TestTablesAreBounded(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, words string
		fit         int
	}{
		{"many structs", "e3 'S 06%08x 40 40 80", 1 << 15},
		{"many classes", "e2 'C 06%08x 80 40 80", 1 << 15},
		{"long names", "e3" + longString(1<<18) + "06%08x 40 40 80", 64},
	} {
		d, m := tangence.NewDecoder(tangence.Options{}), new(model.Message)
		define := func(id int) error { return d.Decode(result(fmt.Sprintf(c.words, id)), m) }
		for id := range c.fit {
			if err := define(id); err != nil {
				t.Fatalf("%s: number %d: %v", c.name, id, err)
			}
		}
		if define(c.fit) == nil {
			t.Errorf("%s: the table has no bound", c.name)
		}
		if err := define(0); err != nil {
			t.Errorf("%s: an id that is used again takes more room: %v", c.name, err)
		}
	}
}

func TestWriterObjectSetIsBounded(t *testing.T) {
	t.Parallel()
	const tracked = 1 << 20
	e, m := tangence.NewEncoder(tangence.Options{}), resultOf(object("value", 0))
	data, err := e.Append(nil, stream(t, "calls.server")[0])
	for id := uint32(0); id < tracked+2 && err == nil; id++ {
		binary.LittleEndian.PutUint32(m.Entries[0].Elements[0].Children[0].Data, id)
		data, err = e.Append(data[:0], m)
		if constructed := bytes.Contains(data, []byte("rrconv1.Unknown")); constructed != (id <= tracked) {
			t.Fatalf("object %d is written as %x", id, data)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestMissingSuperclassesAddLittle(t *testing.T) {
	t.Parallel()
	const count = 2000
	var names strings.Builder
	for i := range count {
		fmt.Fprintf(&names, " 'n%d", i%(count/2))
	}
	list := fmt.Sprintf(" 5f%08x%s ", 1<<31|uint32(count), &names)
	data := result("e2 'C 0201 a4 0201 60 60 60" + list + list + "80")
	if size := len(writeNative(t, testutil.Decode(t, format, data)...)); size > 10*len(data) {
		t.Errorf("%d bytes are written back as %d", len(data), size)
	}
}

func TestItemNestingIsLimited(t *testing.T) {
	t.Parallel()
	_, err := tangence.Unmarshal(result(strings.Repeat("e1", 100_000)))
	if err == nil || !strings.Contains(err.Error(), "items are nested") {
		t.Errorf("got %.200v", err)
	}
}

func TestCountsAloneAllocateLittle(t *testing.T) {
	data := result(strings.Repeat("5f80002000", 150) + strings.Repeat("c0", 0x2000))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := tangence.Unmarshal(data)
	runtime.ReadMemStats(&after)
	if spent := after.TotalAlloc - before.TotalAlloc; err == nil || spent > 4<<20 {
		t.Errorf("%d bytes were allocated for %d, with error %v", spent, len(data), err)
	}
}
