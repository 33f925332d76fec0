// Package pva reads and writes one direction of a recorded EPICS pvAccess connection.
//
// It works on one message at a time; package rrconv reads and writes entire logs. A message depends on earlier ones, so
// each stream needs its own Decoder or Encoder. A message with data decodes to the complete current value, and is
// encoded again in its original form. A message from any other format is encoded as a monitor update. See
// docs/reference/pvaccess.md.
package pva

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// Options configures a [Decoder] or an [Encoder]. The zero value is ready to use.
type Options struct {
	// Limits bounds decoding. An Encoder keeps a message native only if it decodes within them.
	Limits model.Limits
	// Plain omits carried data when encoding.
	Plain bool
	// Arrays writes one number of another format's message as an array of one.
	Arrays bool
	// Warn, if not nil, receives notices about undecoded payloads, messages that lose their native form, changes to a
	// carried message, and the data that Plain omits.
	Warn func(string)
}

// Detect reports whether data starts with a pvAccess message.
func Detect(data []byte) bool {
	size, _ := pvdata.FrameSize(data)
	return size > 0 && data[3] < byte(len(commandNames))
}

// Marshal returns a stream that holds m, after whatever a reader needs before it.
func Marshal(m *model.Message) ([]byte, error) { return NewEncoder(Options{}).Append(nil, m) }

// Unmarshal decodes the one message in the stream data. The result shares no memory with data.
func Unmarshal(data []byte) (*model.Message, error) {
	d := NewDecoder(Options{})
	m, err := codec.Unmarshal(d, data)
	if cut := d.Finish(); err == nil && cut != nil {
		return nil, codec.ErrorAt(len(data), "%w", cut)
	}
	return m, err
}

// IsPlausible reports whether start is a header with a command that is valid on a connection. Any integer array that
// counts past 714 contains a valid header, but with the command 0.
func IsPlausible(start []byte) bool {
	const lastControl, lastCommand = 4, 22
	if size, err := pvdata.FrameSize(start); err != nil || size == 0 {
		return false
	}
	h := pvdata.ParseHeader(start)
	if h.Control {
		return h.Command <= lastControl
	}
	return h.Command >= 1 && h.Command <= lastCommand
}
