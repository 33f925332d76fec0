package carry

import (
	"github.com/google/uuid"

	"github.com/rrconv/rrconv/model"
)

// Each header flag marks the presence of its field. The fields follow in this order.
const (
	hasSender = 1 << iota
	hasSenderName
	hasReceiver
	hasReceiverName
	hasEndpoints
	hasIDs
	hasPriority
	isUnreliable
	hasHeaderExtended
	hasColumnMajorTensors
)

// Each entry flag marks the presence of its field. The fields follow the entry type in this order.
const (
	hasPath = 1 << iota
	hasMember
	hasRequest
	hasError
	hasEntryMetadata
	hasEntryExtended
)

func headerFlags(m, visible *model.Message) uint32 {
	return flagIf(m.Sender != visible.Sender, hasSender) |
		flagIf(m.SenderName != visible.SenderName, hasSenderName) |
		flagIf(m.Receiver != uuid.Nil, hasReceiver) |
		flagIf(m.ReceiverName != "", hasReceiverName) |
		flagIf(m.SenderEndpoint|m.ReceiverEndpoint != 0, hasEndpoints) |
		flagIf(m.ID|m.ResID != 0, hasIDs) |
		flagIf(m.Priority != 0, hasPriority) |
		flagIf(m.Unreliable, isUnreliable) |
		flagIf(len(m.Extended) > 0, hasHeaderExtended)
}

func appendHeader(dst []byte, m, visible *model.Message, columnMajor bool) []byte {
	flags := headerFlags(m, visible) | flagIf(columnMajor, hasColumnMajorTensors)
	dst = appendUvarint(dst, flags)
	if flags&hasSender != 0 {
		dst = append(dst, m.Sender[:]...)
	}
	if flags&hasSenderName != 0 {
		dst = appendPatch(dst, visible.SenderName, m.SenderName)
	}
	if flags&hasReceiver != 0 {
		dst = append(dst, m.Receiver[:]...)
	}
	if flags&hasReceiverName != 0 {
		dst = appendText(dst, m.ReceiverName)
	}
	if flags&hasEndpoints != 0 {
		dst = appendUvarint(appendUvarint(dst, m.SenderEndpoint), m.ReceiverEndpoint)
	}
	if flags&hasIDs != 0 {
		dst = appendUvarint(appendUvarint(dst, m.ID), m.ResID)
	}
	if flags&hasPriority != 0 {
		dst = appendUvarint(dst, m.Priority)
	}
	if flags&hasHeaderExtended != 0 {
		dst = appendText(dst, m.Extended)
	}
	return appendLines(dst, m.Metadata, visible.Metadata)
}

func (r *Restorer) restoreHeader(m, visible *model.Message) {
	flags := r.in.readUvarint()
	m.Sender, m.Receiver = visible.Sender, uuid.Nil
	if flags&hasSender != 0 {
		copy(m.Sender[:], r.in.readBytes(uint32(len(m.Sender))))
	}
	r.patchName(&m.SenderName, visible.SenderName, flags&hasSenderName)
	if flags&hasReceiver != 0 {
		copy(m.Receiver[:], r.in.readBytes(uint32(len(m.Receiver))))
	}
	r.arena.SetName(&m.ReceiverName, r.in.readTextIf(flags&hasReceiverName))
	m.SenderEndpoint, m.ReceiverEndpoint = r.in.readUvarintIf(flags&hasEndpoints), r.in.readUvarintIf(flags&hasEndpoints)
	m.ID, m.ResID = uint16(r.in.readUvarintIf(flags&hasIDs)), uint16(r.in.readUvarintIf(flags&hasIDs))
	m.Priority, m.Unreliable = uint16(r.in.readUvarintIf(flags&hasPriority)), flags&isUnreliable != 0
	m.Extended = r.in.readTextIf(flags & hasHeaderExtended)
	r.lines = restoreLines(r.lines[:0], &r.in, visible.Metadata)
	m.Metadata = r.lines[:len(r.lines):len(r.lines)]
}

func entryFlags(e, visible *model.Entry) uint32 {
	return flagIf(e.Path != visible.Path, hasPath) |
		flagIf(e.Member != visible.Member, hasMember) |
		flagIf(e.Request != 0, hasRequest) |
		flagIf(e.Error != 0, hasError) |
		flagIf(len(e.Metadata) > 0, hasEntryMetadata) |
		flagIf(len(e.Extended) > 0, hasEntryExtended)
}

func appendEntry(dst []byte, e, visible *model.Entry) []byte {
	flags := entryFlags(e, visible)
	dst = appendUvarint(appendUvarint(dst, flags), uint16(e.Type))
	if flags&hasPath != 0 {
		dst = appendPatch(dst, visible.Path, e.Path)
	}
	if flags&hasMember != 0 {
		dst = appendPatch(dst, visible.Member, e.Member)
	}
	if flags&hasRequest != 0 {
		dst = appendUvarint(dst, e.Request)
	}
	if flags&hasError != 0 {
		dst = appendUvarint(dst, uint16(e.Error))
	}
	if flags&hasEntryMetadata != 0 {
		dst = appendText(dst, e.Metadata)
	}
	if flags&hasEntryExtended != 0 {
		dst = appendText(dst, e.Extended)
	}
	return dst
}

func (r *Restorer) restoreEntryHeader(e, visible *model.Entry) {
	flags := r.in.readUvarint()
	e.Type = model.EntryType(r.in.readUvarint())
	r.patchName(&e.Path, visible.Path, flags&hasPath)
	r.patchName(&e.Member, visible.Member, flags&hasMember)
	e.Request, e.Error = r.in.readUvarintIf(flags&hasRequest), model.ErrorCode(r.in.readUvarintIf(flags&hasError))
	e.Metadata, e.Extended = r.in.readTextIf(flags&hasEntryMetadata), r.in.readTextIf(flags&hasEntryExtended)
}

func (r *Restorer) patchName(name *string, visible string, flag uint32) {
	if flag == 0 {
		*name = visible
		return
	}
	r.scratch = r.in.applyPatch(append(r.scratch[:0], visible...), 0)
	r.arena.SetName(name, r.scratch)
}

// visibleEntry returns the natively represented part of the entry at index. Formats represent only the first entry.
func visibleEntry(visible *model.Message, index int) *model.Entry {
	if index == 0 && len(visible.Entries) > 0 {
		return &visible.Entries[0]
	}
	return &invisibleEntry
}

var invisibleEntry model.Entry
