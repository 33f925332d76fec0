// Package v4 reads and writes Robot Raconteur Message version 4, with its string tables.
//
// It works on one message at a time; package rrconv reads and writes entire logs.
package v4

import (
	"fmt"
	"strings"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const version = 4

// Options configures a [Decoder] or an [Encoder]. The zero value is ready to use.
type Options struct {
	// Limits bounds decoding.
	Limits model.Limits
	// StringTable selects the string codes to write. Empty means [TableAll].
	StringTable StringTable
	// Plain omits carried data when encoding.
	Plain bool
	// Warn, if not nil, receives notices about upgraded arrays and about the data that Plain omits.
	Warn func(string)
}

// StringTable selects which of v4's two string tables an encoder uses. A decoder reads both.
type StringTable string

// The choices of table.
const (
	// TableAll uses both tables.
	TableAll StringTable = "all"
	// TableDefault uses only the table that the format defines.
	TableDefault StringTable = "default"
	// TableLocal uses only a table in each message's own header.
	TableLocal StringTable = "local"
	// TableNone writes every string in full.
	TableNone StringTable = "none"
)

// ParseStringTable reads "all", "default", "local" or "none", in any letter case.
func ParseStringTable(s string) (StringTable, error) {
	switch t := StringTable(strings.ToLower(s)); t {
	case TableAll, TableDefault, TableLocal, TableNone:
		return t, nil
	}
	return "", fmt.Errorf("unknown string table %q: choose all, default, local or none", s)
}

// Detect reports whether data starts with a v4 message.
func Detect(data []byte) bool { return codec.IsRRVersion(data, version) }

// Marshal returns the bytes of m, with both string tables.
func Marshal(m *model.Message) ([]byte, error) { return NewEncoder(Options{}).Append(nil, m) }

// Unmarshal decodes the one message in data. The result shares no memory with data.
func Unmarshal(data []byte) (*model.Message, error) {
	return codec.Unmarshal(NewDecoder(Options{}), data)
}
