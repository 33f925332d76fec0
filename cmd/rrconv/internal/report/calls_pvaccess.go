package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

const createChannel = "create_channel"

// operations are answered at each step. A monitor is answered only at its init.
var operations = []string{"get", "put", "put_get", "rpc", "array", "process", "get_field", "monitor"}

// appendPVAccess goes by the names in docs/reference/pvaccess.md, which a capture keeps in any format that it is converted to.
func appendPVAccess(events []callEvent, m *model.Message, e *model.Entry) []callEvent {
	_, captured := metaline.Value(m.Metadata, metaline.Connection)
	if !captured && e.Path != "client" && e.Path != "server" {
		return events
	}
	if e.Member == createChannel {
		return appendChannels(events, e)
	}
	operation, step := e.Member, ""
	for _, suffix := range []string{"_init", "_request", "_reply", "_payload"} {
		if before, found := strings.CutSuffix(e.Member, suffix); found {
			operation, step = before, suffix
		}
	}
	// The path is the sending side only if the member has the request id. Otherwise it is a channel, which may be named "server".
	operation, isPathSide := strings.CutSuffix(operation, "_"+strconv.FormatUint(uint64(e.Request), 10))
	// Only a Robot Raconteur event has endpoints, whatever its name.
	if !slices.Contains(operations, operation) || operation == "monitor" && step != "_init" || m.SenderEndpoint != 0 {
		return events
	}
	found := callEvent{pair: (*CallMatcher).pairOperation, role: roleEither, id: e.Request, callName: callName{e.Path, operation, e.Type}}
	isData := (step == "" || step == "_payload") && operation != "get_field"
	switch {
	case !isData && hasStatus(e):
		found.role, found.failed = roleReply, hasFailed(e)
	case isPathSide && e.Path == "server" || isData && operation == "get":
		found.role = roleReply
	case isPathSide && e.Path == "client" || !isData:
		found.role = roleRequest
	}
	if step == "_init" {
		found.member += step
	}
	return append(events, found)
}

func appendChannels(events []callEvent, e *model.Entry) []callEvent {
	found := callEvent{pair: (*CallMatcher).pairChannel, callName: callName{e.Path, createChannel, e.Type}}
	if cid, err := model.Value[uint32](e.Find("cid")); err == nil {
		found.role, found.id, found.failed = roleReply, cid, hasFailed(e)
		return append(events, found)
	}
	if asked := e.Find("channels"); asked != nil {
		for i := range asked.Children {
			found.id, _ = model.Value[uint32](asked.Children[i].Child("cid"))
			found.path, _ = asked.Children[i].Child("name").Text()
			events = append(events, found)
		}
	}
	return events
}

func hasStatus(e *model.Entry) bool { return len(e.Elements) > 0 && e.Elements[0].Name == "status" }

func hasFailed(e *model.Entry) bool {
	status, _ := e.Find("status").Text()
	return status == "ERROR" || status == "FATAL"
}

func (p *CallMatcher) pairOperation(e *callEvent) { p.pairByID(e, byOperation) }
func (p *CallMatcher) pairChannel(e *callEvent)   { p.pairByID(e, byChannel) }

// pairByID relies on an id having one request open at a time. Data can go either way, and is a reply if one is due.
func (p *CallMatcher) pairByID(e *callEvent, kind keyKind) {
	c := p.findOldest(callKey{kind: kind, connection: e.reverse, id: e.id})
	if e.role == roleReply || e.role == roleEither && c != nil {
		p.addReply(c, e)
		return
	}
	k := callKey{kind: kind, connection: e.connection, id: e.id}
	p.drop(p.findOldest(k))
	p.addRequest(e, k)
}
