package pvdata

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func newDescriber(limits model.Limits) *Describer {
	limits = limits.WithDefaults()
	return &Describer{Builder: Builder{Limits: limits, TypeLimits: limits}, MaxCacheCost: 1 << 20}
}

func (d *Describer) readAll(cache *Cache, data string) (*Type, error) {
	r := WireReader{Data: []byte(data)}
	d.Start(cache, nil)
	t := d.Read(&r)
	if r.Remaining() > 0 {
		r.Failf("bytes are left")
	}
	return t, r.Err
}

func (d *Describer) written(cache *Cache, t *Type, uses []CacheUse) string {
	var w WireWriter
	d.Start(cache, uses)
	d.Write(&w, t)
	return string(w.Data)
}

func TestDescriptionsAndTheirTexts(t *testing.T) {
	t.Parallel()
	d := newDescriber(model.Limits{})
	for data, text := range map[string]string{
		"\xff": "null", "\x00": "boolean", "\x27": "ulong", "\x4b": "double[]", "\x68": "string[]", "\x82": "any", "\x8a": "any[]",
		"\x32\x04": "int[<=4]", "\x3c\x02": "ubyte[2]", "\x70\x03": "string[<=3]", "\x83\x10": "string(16)",
		"\x80\x00\x00":                         "struct {}",
		"\x80\x01p\x02\x01x\x43\x01y\x42":      `struct "p" {x: double, y: float}`,
		"\x89\x81\x00\x01\x01n\x22":            "union {n: int}[]",
		"\x80\x02\"\xff\x02\x021a\x20\x00\x21": `struct "\"\xff" {"1a": byte, "": short}`,
	} {
		got, err := d.readAll(new(Cache), data)
		if err != nil || string(AppendText(nil, got)) != text {
			t.Errorf("%q: got %s and %v, want %s", data, AppendText(nil, got), err, text)
		}
		s := Scanner{Text: []byte(text)}
		if parsed := d.Parse(&s); s.Failed || len(s.Text) > 0 || parsed != got || d.written(new(Cache), parsed, nil) != data {
			t.Errorf("%s is parsed as another type, or written as other bytes", text)
		}
	}
}

func TestBadTextsFail(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"", "integer", "int[", "int[<=x]", "int[2147483648]", "string(1", "struct {a int}", "struct {a: null}", `struct "p {}`, "union {a: int"} {
		if s := (Scanner{Text: []byte(text)}); newDescriber(model.Limits{}).Parse(&s) != nil || !s.Failed {
			t.Errorf("%q is a type", text)
		}
	}
}

func TestBadDescriptionsFail(t *testing.T) {
	t.Parallel()
	const nest = "\x80\x00\x01\x01a"
	for data, want := range map[string]string{
		"\x44": "unknown type code", "\x88\x22": "another type", nest + "\xff": "null type", "\x80\x00\x7f": "needs 254", "\xfe\x01\x00": "not defined",
		strings.Repeat(nest, 4) + "\x22":                string(model.LimitDepth),
		"\x80\x00\x07" + strings.Repeat("\x01a\x22", 7): string(model.LimitElements),
	} {
		if got, err := newDescriber(model.Limits{MaxDepth: 3, MaxElements: 6}).readAll(new(Cache), data); got != nil || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestCacheIDsRoundTrip(t *testing.T) {
	t.Parallel()
	const definition = "\xfd\x07\x00\x80\x00\x01\x01a\x22"
	d, in, out := newDescriber(model.Limits{}), new(Cache), new(Cache)
	for _, c := range []struct{ data, uses string }{
		{definition, "0:7"}, {"\xfe\x07\x00", "0:7"}, {definition, "0:7!"}, {"\x80\x00\x02\x01x\xfe\x07\x00\x01y\xfe\x07\x00", "1:7,3:7"},
	} {
		got, err := d.readAll(in, c.data)
		uses, ok := ParseUses(nil, []byte(c.uses))
		if err != nil || !ok || !slices.Equal(d.Uses, uses) || string(AppendUses(nil, uses)) != c.uses {
			t.Fatalf("%q: got %v and %v", c.data, d.Uses, err)
		}
		if back := d.written(out, got, uses); back != c.data {
			t.Errorf("got %q, want %q", back, c.data)
		}
	}
}

func TestRollbackUndoesDefinitions(t *testing.T) {
	t.Parallel()
	d, cache := newDescriber(model.Limits{}), new(Cache)
	_, errFirst := d.readAll(cache, "\xfd\x01\x00\x22")
	cache.Commit()
	_, err := d.readAll(cache, "\xfd\x02\x00\x80\x00\x01\x01a\xfd\x01\x00\x43")
	cache.Rollback()
	if got, errOld := d.readAll(cache, "\xfe\x01\x00"); errors.Join(errFirst, err, errOld) != nil || got != Of(model.TypeInt32) {
		t.Errorf("got %v: %v, %v, %v", got, errFirst, err, errOld)
	}
	if _, err := d.readAll(cache, "\xfe\x02\x00"); !errors.Is(err, ErrUnknownID) || cache.cost != Of(model.TypeInt32).Cost() {
		t.Errorf("got %v, at a cost of %d", err, cache.cost)
	}
}

func TestMembersAndNames(t *testing.T) {
	t.Parallel()
	for _, others := range []int{0, wideUnion} {
		union := newDescriber(model.Limits{}).Parse(&Scanner{Text: []byte("union {a: int, b: int" + strings.Repeat(", c: int", others) + ", b: long}")})
		if union.Member("b") != 1 || union.Member("z") != -1 || union.HasLegalNames() {
			t.Errorf("in %s, b is member %d", AppendText(nil, union), union.Member("b"))
		}
	}
	for name, want := range map[string]bool{"_a1": true, "Z": true, "": false, "1a": false, "a.b": false, "é": false} {
		if IsLegalName(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}
