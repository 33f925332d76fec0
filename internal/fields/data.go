package fields

import (
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// IsData reports whether an entry is a value of a wire, a pipe, an event or a monitor, and no login or other step of a protocol.
func IsData(e *model.Entry) bool {
	if e.Type != model.EventReq {
		return KeyOf(e).IsStream()
	}
	return !IsPVAccessStep(e) && !IsLogin(e)
}

// IsPVAccess reports whether an entry of a captured message is a pvAccess message.
func IsPVAccess(e *model.Entry) bool {
	return e.Type == model.EventReq && (hasPVAccessHeader(e) || IsPVAccessStep(e))
}

// pvAccessCommands are the members of pvAccess entries, without any request id or suffix. The control messages come first.
var pvAccessCommands = []string{
	"set_byte_order", "set_marker", "ack_marker", "control", "command", "connection_validation", "connection_validated", "authnz",
	"acl_change", "origin_tag", "create_channel", "destroy_channel", "get_field", "destroy_request", "cancel_request", "search",
	"search_response", "beacon", "multiple_data", "echo", "message", "get", "put", "put_get", "array", "rpc", "process", "monitor",
}

const controlCommandCount = 4

// IsPVAccessMember reports whether the member of a topic is a pvAccess command, with or without a suffix.
func IsPVAccessMember(member string) bool {
	return slices.ContainsFunc(pvAccessCommands, func(command string) bool { return member == command || strings.HasPrefix(member, command+"_") })
}

// IsPVAccessStep reports whether an entry is a pvAccess message other than a monitor's update. Any topic may have the name
// of one, so it also takes what only pvAccess gives an event: a request id, its metadata line, or the fields of that command.
func IsPVAccessStep(e *model.Entry) bool {
	command, suffix := e.Member, ""
	for _, known := range [...]string{"_init", "_request", "_reply", "_payload"} {
		if rest, found := strings.CutSuffix(command, known); found && !slices.Contains(pvAccessCommands, command) {
			command, suffix = rest, known
		}
	}
	command = strings.TrimSuffix(strings.TrimRight(command, "0123456789"), "_")
	if e.Type != model.EventReq || command == "monitor" && suffix == "" || !slices.Contains(pvAccessCommands, command) {
		return false
	}
	_, hasSchema := metaline.Value(e.Metadata, metaline.Schema)
	return hasPVAccessHeader(e) || !hasSchema && len(e.Elements) > 0 && isFirstPVAccessField(&e.Elements[0], e.Path, command, suffix)
}

func hasPVAccessHeader(e *model.Entry) bool {
	_, hasLine := metaline.Value(e.Metadata, metaline.Prefix+"pva")
	return hasLine || e.Request != 0
}

// isFirstPVAccessField reports whether a message without data can start with a field, as docs/reference/pvaccess.md lists them.
func isFirstPVAccessField(field *model.Element, path, command, suffix string) bool {
	isConnectionLevel := path == "server" || path == "client"
	switch field.Name {
	case "sid", "cid", "bufferSize":
		return field.Type == model.TypeUint32
	case "status":
		return slices.Contains([]string{"OK", "WARNING", "ERROR", "FATAL"}, string(field.Data)) &&
			(suffix != "" || command == "connection_validated" || command == "get_field")
	case "channels":
		return command == "create_channel" && field.Type == model.TypeList
	case "payload":
		return suffix == "_payload" && field.Type == model.TypeUint8
	case "value":
		return isConnectionLevel && field.Type == model.TypeUint32 && slices.Contains(pvAccessCommands[:controlCommandCount], command)
	case "data":
		return isConnectionLevel && command == "echo" && field.Type == model.TypeUint8
	}
	return false
}

// KeepRows takes from a message the rows for which keep is false, and reports whether any is left. If none is, it leaves
// the message as it was.
func KeepRows(m *model.Message, keep func(e *model.Entry, row int) bool) bool {
	entries := 0
	for i := range m.Entries {
		e, rows := &m.Entries[i], 0
		for row := range RowsIn(e) {
			if !keep(e, row) {
				continue
			}
			// Swaps, because a decoder may reuse the memory of each, which no two may then share.
			if rows < row {
				e.Elements[rows], e.Elements[row] = e.Elements[row], e.Elements[rows]
			}
			rows++
		}
		if rows == 0 {
			continue
		}
		if rows < RowsIn(e) {
			e.Elements = e.Elements[:rows]
		}
		if entries < i {
			m.Entries[entries], m.Entries[i] = m.Entries[i], m.Entries[entries]
		}
		entries++
	}
	if entries > 0 {
		m.Entries = m.Entries[:entries]
	}
	return entries > 0
}

// AllDropped reports whether every pattern of Drop has matched. e may be nil.
func (e *Editor) AllDropped() bool { return e == nil || !slices.Contains(e.dropper.matched, false) }
