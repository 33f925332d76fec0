package yamlview

import (
	"encoding/base64"
	"fmt"
	"strings"
	"sync"

	"github.com/google/uuid"
	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview/internal/yamldoc"
)

// list returns the entries or elements under a key.
func (f *fields) list(key string) []*yaml.Node {
	n := f.get(key)
	switch {
	case n == nil || yamldoc.IsNull(n):
		return nil
	case n.Kind != yaml.SequenceNode:
		f.fail(f.d.errorf(n, `%s takes a list whose items start with "- ", not %s`, key, describe(n)))
		return nil
	}
	f.fail(f.d.charge(n, 0, len(n.Content)))
	if f.err != nil {
		return nil
	}
	return n.Content
}

// name is like text, but returns a string.
func (f *fields) name(key string) string {
	if n := f.get(key); n != nil && isText(n) {
		f.fail(f.d.charge(n, len(n.Value), 0))
		return n.Value
	}
	return string(f.text(key))
}

// text returns the literal text of a scalar, whatever type YAML would infer, or the bytes of a base64 value.
func (f *fields) text(key string) []byte {
	n := f.get(key)
	switch {
	case n == nil || f.err != nil:
	case isText(n):
		if f.err = f.d.charge(n, len(n.Value), 0); f.err == nil {
			return append(f.d.arena.Bytes(len(n.Value))[:0], n.Value...)
		}
	case isBase64(n):
		return f.bytes(key)
	case n.Kind == yaml.ScalarNode:
		f.fail(f.d.errorf(n, `%s takes text, and %s without quotes is null; put it in quotes, or write ""`, key, n.Value))
	default:
		f.fail(f.d.errorf(n, "%s takes text, not %s; put it in quotes", key, describe(n)))
	}
	return nil
}

func isText(n *yaml.Node) bool {
	isNullWord := yamldoc.IsNull(n) && (n.Value == "~" || strings.EqualFold(n.Value, "null"))
	return n.Kind == yaml.ScalarNode && n.Tag != "!!binary" && !isNullWord
}

func isBase64(n *yaml.Node) bool {
	return n.Kind == yaml.MappingNode || n.Kind == yaml.ScalarNode && n.Tag == "!!binary"
}

func (f *fields) bytes(key string) (data []byte) {
	if n := f.get(key); n != nil && f.err == nil {
		data, f.err = f.d.decodeNumbers(n, model.TypeUint8)
	}
	return data
}

var base64Keys = []string{"base64"}

func (d *Decoder) decodeBase64(n *yaml.Node) ([]byte, error) {
	if n.Kind == yaml.MappingNode {
		f := fields{d: d}
		f.read(n, "a value", base64Keys)
		inner := f.get("base64")
		if inner == nil || inner.Kind != yaml.ScalarNode {
			f.fail(d.errorf(n, `a mapping here must be {base64: "..."}`))
		}
		n = inner
		if f.err != nil {
			return nil, f.err
		}
	}
	// Programs wrap long lines, which leaves spaces or line breaks.
	text := strings.TrimRight(strings.Join(strings.Fields(n.Value), ""), "=")
	size := base64.RawStdEncoding.DecodedLen(len(text))
	if err := d.charge(n, size, 0); err != nil {
		return nil, err
	}
	data := d.arena.Bytes(size)
	if _, err := base64.RawStdEncoding.Decode(data, []byte(text)); err != nil {
		return nil, d.errorf(n, "%s is not base64: %w", describe(n), err)
	}
	return data, nil
}

func (f *fields) uuid(key string) uuid.UUID {
	n := f.get(key)
	if n == nil {
		return uuid.Nil
	}
	id, err := uuid.Parse(n.Value)
	if err != nil {
		f.fail(f.d.errorf(n, "%s takes a UUID, not %s; a name goes in %s_name", key, describe(n), key))
	}
	return id
}

func (f *fields) uint16(key string) uint16 { return uint16(f.number(key, numeric.Uint16)) }
func (f *fields) uint32(key string) uint32 { return uint32(f.number(key, numeric.Uint32)) }

func (f *fields) flag(key string) bool {
	bits := f.number(key, numeric.Bool)
	if bits > 1 {
		f.fail(f.d.errorf(f.get(key), "%s takes true or false, not %d", key, bits))
	}
	return bits == 1
}

func (f *fields) number(key string, kind numeric.Kind) uint64 {
	n := f.get(key)
	if n == nil {
		return 0
	}
	bits, err := parseNumber(n, kind)
	if err != nil {
		f.fail(f.d.errorf(n, "%s: %w", key, err))
	}
	return bits
}

// codeTable is the entry types or the error codes that have names.
type codeTable[C ~uint16] struct {
	what   string
	codes  []C
	names  []string
	byName map[string]C
}

var (
	entryTypes = lazyCodeTable("entry type", model.EntryTypes)
	errorCodes = lazyCodeTable("error", model.ErrorCodes)
)

func lazyCodeTable[C interface {
	~uint16
	fmt.Stringer
}](what string, all func() []C) func() *codeTable[C] {
	return sync.OnceValue(func() *codeTable[C] {
		table := &codeTable[C]{what, all(), namesOf(all()), map[string]C{}}
		for i, name := range table.names {
			table.byName[name] = table.codes[i]
		}
		return table
	})
}

// code returns the code that a key gives by name or by number.
func code[C ~uint16](f *fields, key string, table *codeTable[C]) C {
	n := f.get(key)
	if n == nil || key == "error" && yamldoc.IsNull(n) {
		return 0
	}
	if n.Value != "" && isDigit(n.Value[0]) {
		return C(f.uint16(key))
	}
	if i := indexOf(table.names, n.Value); i >= 0 {
		return table.codes[i]
	}
	hint := "give a name or a number"
	if word, ok := humanize.ClosestMatch(n.Value, table.names); ok {
		hint = fmt.Sprintf("did you mean %q?", word)
	}
	f.fail(f.d.errorf(n, "unknown %s %s; %s", table.what, describe(n), hint))
	return 0
}
