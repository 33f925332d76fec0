// Package v2 reads and writes Robot Raconteur Message version 2.
//
// It works on one message at a time; package rrconv reads and writes entire logs. Version 2 has no fields for priority,
// the unreliable flag or Extended bytes, so those are carried in a metadata line.
package v2

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const version = 2

// Options configures a [Decoder] or an [Encoder]. The zero value is ready to use.
type Options struct {
	// Limits bounds decoding.
	Limits model.Limits
	// Plain omits carried data when encoding.
	Plain bool
	// Warn, if not nil, receives notices about upgraded arrays and about the data that Plain omits.
	Warn func(string)
}

// Detect reports whether data starts with a v2 message.
func Detect(data []byte) bool { return codec.IsRRVersion(data, version) }

// Marshal returns the bytes of m.
func Marshal(m *model.Message) ([]byte, error) { return NewEncoder(Options{}).Append(nil, m) }

// Unmarshal decodes the one message in data. The result shares no memory with data.
func Unmarshal(data []byte) (*model.Message, error) {
	return codec.Unmarshal(NewDecoder(Options{}), data)
}
