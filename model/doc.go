// Package model is the format-independent representation of a logged message, which every codec decodes to and encodes from.
//
// A [Message] is a header and entries, and an [Entry] holds a tree of named, typed elements. The model has no details
// of any wire format. It preserves order and duplicate names, and stores numbers as little-endian bytes, so no bit is
// lost.
//
// Build a tree with [Numbers], [String], [Struct] and the other constructors. Read one with [Message.Find] and then
// [Values], [Value], [At] or [Element.Text]. [Unmarshal] and [Marshal] convert to and from Go structs, and [Set]
// changes a value in place.
package model
