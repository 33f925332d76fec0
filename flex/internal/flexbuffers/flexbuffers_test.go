package flexbuffers

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func formatNumber(t Type, data []byte) string {
	bits := getUint(data, len(data))
	return fmt.Sprint(map[Type]any{Int: int64(bits), Uint: bits, Float: math.Float64frombits(bits), Bool: bits == 1}[t])
}

// formatValue writes a value much as JSON would.
func formatValue(r *Reader, v Ref) (string, error) {
	switch t := v.Type; {
	case t == Null:
		return "null", nil
	case t == Key || t == String || t == Blob:
		data, _, err := r.Bytes(v)
		return fmt.Sprintf("%q", data), err
	case t <= IndirectFloat || t == Bool:
		t, data, err := r.Number(v, make([]byte, 8))
		if err != nil {
			return "", err
		}
		return formatNumber(t, data), nil
	}
	items, err := r.Items(v)
	var keys Items
	if err == nil && v.Type == Map {
		keys, err = r.Keys(items)
	}
	words := make([]string, items.Len)
	for i := 0; err == nil && i < items.Len; i++ {
		if words[i], err = formatValue(r, r.ItemAt(items, i)); err == nil && v.Type == Map {
			var key string
			key, err = formatValue(r, r.ItemAt(keys, i))
			words[i] = key + ":" + words[i]
		}
	}
	return fmt.Sprint(words), err
}

func read(data string, start, maxBytes int) (string, error) {
	var r Reader
	root, err := r.Open([]byte(data), start, maxBytes)
	if err != nil {
		return "", err
	}
	return formatValue(&r, root)
}

func integer(b *Builder, n int64) { b.Number(Int, uint64(n)) }

func TestBuffers(t *testing.T) {
	t.Parallel()
	var b Builder
	for _, c := range []struct {
		data, text string
		build      func() // nil for what only others write
	}{
		{"\x00\x00\x01", "null", func() { b.Number(Null, 0) }},
		{"\x01\x68\x01", "true", func() { b.NumberOf(Bool, []byte{1}) }},
		{"\x80\x04\x01", "-128", func() { integer(&b, -128) }},
		{"\x80\x00\x05\x02", "128", func() { integer(&b, 128) }},
		{"\xff\x08\x01", "255", func() { b.Number(Uint, 255) }},
		{"\x00\x00\xc0\x3f\x0e\x04", "1.5", func() { b.Number(Float, math.Float64bits(1.5)) }},
		{"\x9a\x99\x99\x99\x99\x99\xb9\x3f\x0f\x08", "0.1", func() { b.Number(Float, math.Float64bits(0.1)) }},
		{"\x02hi\x00\x03\x14\x01", `"hi"`, func() { b.String([]byte("hi")) }},
		{"\x00\x00\x00\x02hi\x02\x64\x01", `"hi"`, func() { b.BlobOf([]byte("hi"), 4) }},
		{"\x02\x05\x06\x02\x30\x01", "[5 6]", func() { b.Numbers(Uint, []byte{5, 0, 6, 0}, 2, false) }},
		{"\x05\x06\x07\x03\x4c\x01", "[5 6 7]", func() { b.Numbers(Int, []byte{5, 6, 7}, 1, true) }},
		{"\x02\x07\x00\x04\x00\x04\x28\x01", "[7 null]", func() { integer(&b, 7); b.Number(Null, 0); b.EndVector(2, 1) }},
		{"a\x00b\x00\x02\x05\x04\x02\x01\x02\x08\x07\x04\x04\x04\x24\x01", `["a":8 "b":7]`, func() {
			integer(&b, 7)
			b.Name("b")
			integer(&b, 8)
			b.Name("a")
			b.EndMap(2)
		}},
		{"\xfe\xff\x02\x19\x01", "-2", nil},
		{"\x01a\x00\x01\x03\x01\x3c\x01", `["a"]`, nil},
	} {
		if got, err := read("..."+c.data, 3, 100); err != nil || got != c.text {
			t.Errorf("%q: got %s and %v, want %s", c.data, got, err, c.text)
		}
		if c.build != nil {
			b.Begin([]byte("..."), 3)
			c.build()
			if got := b.Finish(); string(got) != "..."+c.data {
				t.Errorf("%s: got %q, want %q", c.text, got[3:], c.data)
			}
		}
	}
}

func TestOffsetsWidenWithTheDistance(t *testing.T) {
	t.Parallel()
	for _, boundary := range []int{1 << 8, 1 << 16} {
		for size := boundary - 20; size <= boundary; size++ {
			var b Builder
			text := strings.Repeat("x", size)
			b.Begin(nil, 0)
			b.String([]byte("a"))
			b.String([]byte(text))
			b.EndVector(2, 1)
			if got, err := read(string(b.Finish()), 0, 1<<20); err != nil || got != `["a" "`+text+`"]` {
				t.Fatalf("%d bytes: got %.20s and %v", size, got, err)
			}
		}
	}
}

func TestTypedVectorsAreWidened(t *testing.T) {
	t.Parallel()
	var r Reader
	root, errOpen := r.Open([]byte("\x02\xff\x01\x02\x2c\x01"), 0, 16)
	items, err := r.Items(root)
	if err = errors.Join(errOpen, err); err != nil {
		t.Fatal(err)
	}
	got := make([]byte, 16)
	r.Numbers(got, items)
	if int64(binary.LittleEndian.Uint64(got)) != -1 || binary.LittleEndian.Uint64(got[8:]) != 1 || r.MinOffset() != 1 {
		t.Errorf("got %x from %d", got, r.MinOffset())
	}
}

func TestDecodeErrors(t *testing.T) {
	t.Parallel()
	for data, want := range map[string]string{
		"\x04\x01":                     "too short",
		"\x00\x00\x00\x04\x03":         "invalid root width",
		"\x00\x04\x02":                 "invalid root width",
		"\x00\x0c\x01":                 "a float cannot be 1",
		"\x01\x14\x01":                 "points outside",
		"\x00\x14\x01":                 "a length prefix is outside",
		"\x09a\x01\x14\x01":            "runs past the end",
		"a\x01\x10\x01":                "a key has no terminating NUL",
		"\x00\x1b\x01":                 "a number runs past",
		"\x00\x58\x01":                 "a vector runs past",
		"\x00\x00\x24\x01":             "key vector is outside",
		"\x00\x00\x03\x00\x00\x24\x01": "keys cannot be 3",
		"\x01\x00\x01\x00\x00\x24\x01": "1 keys and 0 values",
		"\x01\x00\x28\x02\x28\x01":     "circular",
		"\x03\x01\x02\x03\x03\x2c\x01": string(model.LimitMessageSize),
	} {
		_, err := read("\x00\x00\x00"+data, 3, 23)
		if _, located := errors.AsType[*model.DecodeError](err); !located || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}
