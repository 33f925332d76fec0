package model

import (
	"bytes"
	"iter"

	"github.com/rrconv/rrconv/internal/metaline"
)

// Metadata is text with one field on each line: "name" or "name: value".
// It is bytes so that a decoder can fill it without allocating. No method changes those bytes.
type Metadata []byte

// String returns the text.
func (md Metadata) String() string { return string(md) }

// All yields the name and value of each line, in order.
func (md Metadata) All() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for line := range bytes.Lines(md) {
			if name, value := metaline.Split(line); !yield(string(name), string(value)) {
				return
			}
		}
	}
}

// Get returns the value of the last line with this name: a tap appends its lines to the sender's.
func (md Metadata) Get(name string) (value string, found bool) {
	raw, found := metaline.Value(md, name)
	return string(raw), found
}

// With returns a copy of md in which one line, the last, has this name.
// Neither name nor value may hold a line break.
func (md Metadata) With(name, value string) Metadata {
	out := md.Without(name)
	if len(out) > 0 && out[len(out)-1] != '\n' {
		out = append(out, '\n')
	}
	out = append(out, name...)
	if value != "" {
		out = append(append(out, ": "...), value...)
	}
	return append(out, '\n')
}

// Without returns a copy of md that lacks the lines with this name.
func (md Metadata) Without(name string) Metadata {
	var out Metadata
	for line := range bytes.Lines(md) {
		if lineName, _ := metaline.Split(line); string(lineName) != name {
			out = append(out, line...)
		}
	}
	return out
}
