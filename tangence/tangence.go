// Package tangence reads and writes one direction of a Tangence connection.
//
// Later messages depend on the structs and classes that earlier ones define, so a Decoder or an Encoder handles one
// stream, in order; package rrconv reads and writes entire logs. A message that came from Tangence is encoded in its
// original form, and any other as an event.
package tangence

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence/internal/native"
)

// Options configures a [Decoder] or an [Encoder]. The zero value is ready to use.
type Options struct {
	// Limits bounds decoding.
	Limits model.Limits
	// Plain omits carried data when encoding.
	Plain bool
	// Arrays writes one number as a list of one, in a message that did not come from Tangence.
	Arrays bool
	// Warn, if not nil, receives notices about records without a struct, edits that change how a message is written or
	// read, and the data that Plain omits.
	Warn func(string)
}

// IsPlausible reports whether start is a header followed by values that match its code. A frame that is not plausible
// may still decode.
func IsPlausible(start []byte) bool {
	size, err := native.CheckedFrameSize(start)
	return err == nil && size > 0 && native.IsPlausible(start[:min(int64(len(start)), size)])
}

// Marshal returns a stream that holds m, and whatever a peer needs before it.
func Marshal(m *model.Message) ([]byte, error) { return NewEncoder(Options{}).Append(nil, m) }

// Unmarshal decodes a stream of one message. The result shares no memory with data.
func Unmarshal(data []byte) (*model.Message, error) {
	return codec.Unmarshal(NewDecoder(Options{}), data)
}
