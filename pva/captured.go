package pva

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// isCapturedPVAccess reports whether m has a name that a capture gives a pvAccess message. It overwrites enc.envelope.
func (enc *Encoder) isCapturedPVAccess(m *model.Message) bool {
	if len(m.Entries) != 1 || m.Entries[0].Type != model.EventReq || !carry.IsCaptured(m) {
		return false
	}
	return slices.ContainsFunc([]string{serverPath, clientPath}, func(side string) bool {
		entry := m.Entries[0]
		// A Robot Raconteur event named "get" or "monitor" has neither a request id nor metadata.
		return enc.removeChannelName(&entry, side) && (enc.envelope.form != formData || entry.Request != 0 || len(entry.Metadata) > 0)
	})
}

// removeChannelName undoes session.nameChannel for a message from side, and starts enc.envelope from the result.
// It reports false if the member of entry is not that of a pvAccess message.
func (enc *Encoder) removeChannelName(entry *model.Entry, side string) bool {
	member, ioid := entry.Member, "_"+strconv.FormatUint(uint64(entry.Request), 10)
	entry.Path = side
	if slices.Contains(commandNames, member) {
		entry.Member += ioid // Otherwise "destroy_request" would be parsed as a command and a suffix.
	}
	if !enc.envelope.parseName(entry) {
		return false
	}
	entry.Member = string(enc.envelope.appendMember(enc.line[:0]))
	return strings.Replace(entry.Member, ioid, "", 1) == strings.Replace(member, ioid, "", 1)
}

// encodeCaptured writes a captured message as it was sent, without its time and channel name. It reports whether it could.
func (enc *Encoder) encodeCaptured(m *model.Message) bool {
	stripped := enc.direction.Strip(m)
	if stripped == nil {
		return false
	}
	// A channel name replaces the side in the path, so both sides are tried until one is known.
	sides := []string{serverPath, clientPath}
	if enc.direction.IsSet() {
		sides = []string{enc.side}
	} else if m.Entries[0].Path == clientPath {
		sides = []string{clientPath, serverPath}
	}
	for _, side := range sides {
		stripped.Entries = []model.Entry{m.Entries[0]}
		if enc.removeChannelName(&stripped.Entries[0], side) && enc.tryEncode(stripped, enc.encodeNativeOrPut) {
			enc.direction.Set(m)
			enc.side = side
			enc.notices.Report(carry.DroppedPrefix + "the times, addresses and channel paths of captured messages")
			return true
		}
	}
	return false
}

// encodeNativeOrPut is encodeNative that also writes the data that a client puts. That reads back only as bytes,
// since its type is in the server's stream.
func (enc *Encoder) encodeNativeOrPut(m *model.Message) bool {
	e, w, entry := &enc.envelope, &enc.out, &m.Entries[0]
	if !e.parseLine(entry.Metadata) || !e.isPut() || e.form == formPayload {
		return enc.removeChannelName(entry, entry.Path) && enc.encodeNative(m)
	}
	w.Types.Start(enc.reader.cache(e.Header), nil)
	if e.form == formData {
		return enc.writeData(pvdata.StructOf(w, e.id, entry.Elements), entry.Elements)
	}
	start, fields := w.Begin(e.Header), fieldWriter{w, entry.Elements}
	fields.writeField(sidField)
	w.Uint32(e.ioid)
	w.Byte(e.sub)
	fields.writeField(field{coding: asSize}) // ARRAY's offset
	fields.writeField(field{coding: asSize}) // and stride
	value := fields.next()
	w.Element(value, w.TypeOf(value))
	return enc.endFrame(start) == nil
}
