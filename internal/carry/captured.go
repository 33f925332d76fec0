package carry

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// CapturedNotice is the warning for captured messages that are written as carried messages in the format they were captured in.
const CapturedNotice = "captured messages are not written as the protocol's own, which cannot store a time or a connection; " +
	"for a native stream, choose one direction with --connection and add --plain"

// IsCaptured reports whether m came from a packet capture.
func IsCaptured(m *model.Message) bool {
	_, found := metaline.Value(m.Metadata, metaline.Connection)
	return found
}

// NativeDirection is the one direction of a captured connection that plain output writes as native protocol messages.
// It is the first direction written, because a stream cannot hold the request ids and type tables of several.
type NativeDirection struct {
	connection string
	stripped   model.Message
}

// Strip returns m without its header's metadata, or nil if m was not captured or went in another direction.
// The result is valid until the next call.
func (d *NativeDirection) Strip(m *model.Message) *model.Message {
	connection, found := metaline.Value(m.Metadata, metaline.Connection)
	if !found || d.connection != "" && d.connection != string(connection) {
		return nil
	}
	d.stripped = *m
	d.stripped.Metadata = nil
	return &d.stripped
}

// CheckSingleDirection returns an error if the direction of m is not the native one. It is for a client's stream, which cannot
// also hold carried messages, because those are server messages.
func (d *NativeDirection) CheckSingleDirection(m *model.Message) error {
	connection, found := metaline.Value(m.Metadata, metaline.Connection)
	if !found || !d.IsSet() || d.connection == string(connection) {
		return nil
	}
	return codec.EncodeErrorf("a plain stream has one direction, and %s follows %s: choose one with --connection",
		humanize.Quote(string(connection)), humanize.Quote(d.connection))
}

// IsSet reports whether Set has been called.
func (d *NativeDirection) IsSet() bool { return d.connection != "" }

// Set makes the direction of m the native one, unless there is one already.
func (d *NativeDirection) Set(m *model.Message) {
	if !d.IsSet() {
		connection, _ := metaline.Value(m.Metadata, metaline.Connection)
		d.connection = string(connection)
	}
}
