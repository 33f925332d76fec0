// Package yamlview reads and writes messages as YAML that people and other programs can edit.
//
// Each message is one plain YAML document, which decodes to the same bits even after PyYAML or yq has rewritten the
// file. The package works on one message at a time; package rrconv reads and writes entire logs.
package yamlview

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

const (
	version = 1
	// documentStart starts each document that the Encoder writes. Programs that rewrite YAML drop or reformat the comment, so
	// a document that has it and lacks documentEnd is truncated.
	documentStart = "---\nrrconv: 1  # ends at ...\n"
	documentEnd   = "...\n"
)

// Options configures a [Decoder] or an [Encoder]. The zero value is ready to use.
type Options struct {
	// Limits bounds decoding.
	Limits model.Limits
	// Plain omits carried data when encoding.
	Plain bool
	// Warn, if not nil, receives notices about ambiguous input and about the data that Plain omits.
	Warn func(string)
}

// Marshal returns m as one document.
func Marshal(m *model.Message) ([]byte, error) { return NewEncoder(Options{}).Append(nil, m) }

// Unmarshal decodes the one message in data. The result shares no memory with data.
func Unmarshal(data []byte) (*model.Message, error) {
	return codec.Unmarshal(NewDecoder(Options{}), data)
}
