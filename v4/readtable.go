package v4

import (
	"bytes"

	"github.com/rrconv/rrconv/internal/codec"
)

// stringTable resolves the string codes of the message being read.
type stringTable struct {
	// short holds the local codes below 512, indexed by code/2. Writers use no others in practice.
	short [256]localString
	long  map[uint32]string
	// generation distinguishes the rows of this table from those of earlier messages.
	generation uint64
	active     bool
	source     []byte // the bytes of the table, which the next message usually repeats
}

type localString struct {
	text       string
	generation uint64
}

// read parses a local table whose row count starts at countOffset and whose rows start at pos.
func (c *stringTable) read(b []byte, countOffset, pos int, rows uint32, arena *codec.Arena) (next int) {
	c.active = true
	if len(c.source) > 0 && bytes.HasPrefix(b[countOffset:], c.source) {
		return countOffset + len(c.source)
	}
	c.generation++
	c.long, c.source = nil, c.source[:0]
	for range rows {
		code, textOffset := readUint(b, pos)
		var text []byte
		if text, pos = readText(b, textOffset); pos > len(b) {
			return pos
		}
		switch _, isRepeated := c.lookup(code); {
		case code&1 == 0: // no field can refer to it
		case isRepeated: // the first counts, as in the C++ library
		case code/2 < uint32(len(c.short)):
			arena.SetName(&c.short[code/2].text, text)
			c.short[code/2].generation = c.generation
		case c.long == nil:
			c.long = map[uint32]string{code: string(text)}
		default:
			c.long[code] = string(text)
		}
	}
	c.source = append(c.source, b[countOffset:pos]...)
	return pos
}

func (c *stringTable) lookup(code uint32) (text string, ok bool) {
	switch {
	case code&1 == 0:
		if code < uint32(len(defaultTable)) {
			text = defaultTable[code]
		}
		return text, text != "" || code == 0
	case code/2 < uint32(len(c.short)):
		row := &c.short[code/2]
		return row.text, c.active && row.generation == c.generation
	}
	text, ok = c.long[code]
	return text, ok && c.active
}
