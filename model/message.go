package model

import (
	"github.com/google/uuid"
)

// Message is one logged message. The zero value is a valid message without entries.
type Message struct {
	Sender, Receiver                 uuid.UUID
	SenderName, ReceiverName         string
	SenderEndpoint, ReceiverEndpoint uint32
	ID, ResID                        uint16
	Priority                         uint16
	// Unreliable is the v4 header flag. It is independent of the metadata line "unreliable".
	Unreliable bool
	Metadata   Metadata
	// Extended is the v4 extension field, uninterpreted.
	Extended []byte
	Entries  []Entry
}

// Entry is one request, response or packet.
type Entry struct {
	Type EntryType
	// Path is the service path, and Member the property, function, event, pipe or wire on it.
	Path, Member string
	Request      uint32
	Error        ErrorCode
	Metadata     Metadata
	Extended     []byte
	Elements     []Element
}

// Element is a named value: an array of a primitive type, or a container of other elements.
type Element struct {
	// Name is text even where a format sends a number. Items of a list are named "0", "1" and so on.
	Name string
	Type Type
	// TypeName is the qualified name of a structure, pod or named array.
	TypeName string
	// Data is the values of a primitive type, little endian. A container has none.
	Data []byte
	// Children are the elements in a container. A primitive has none.
	Children []Element
	Metadata Metadata
	Extended []byte
}

// NewMessage returns a message with one entry.
func NewMessage(t EntryType, path, member string, elements ...Element) *Message {
	return &Message{Entries: []Entry{{Type: t, Path: path, Member: member, Elements: elements}}}
}

// Child returns the first child with exactly this name, or nil. It may be called on nil.
func (e *Element) Child(name string) *Element {
	if e == nil {
		return nil
	}
	return child(e.Children, name)
}

// child returns the first element of an entry with exactly this name, or nil.
func (m *Message) child(name string) *Element {
	for i := range m.Entries {
		if found := child(m.Entries[i].Elements, name); found != nil {
			return found
		}
	}
	return nil
}

func child(elements []Element, name string) *Element {
	for i := range elements {
		if elements[i].Name == name {
			return &elements[i]
		}
	}
	return nil
}
