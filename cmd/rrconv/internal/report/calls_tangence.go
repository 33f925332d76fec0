package report

import (
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// isTangence goes by the names in docs/reference/tangence.md, which a capture keeps in any format that it is converted to.
func isTangence(m *model.Message, e *model.Entry) bool {
	if e.Request != 0 || m.SenderEndpoint != 0 {
		return false
	}
	if object, found := strings.CutPrefix(e.Path, "object"); found {
		_, err := strconv.Atoi(object)
		_, isFromMCAP := metaline.Value(m.Metadata, metaline.PublishTime)
		_, hasSchema := metaline.Value(e.Metadata, metaline.Schema)
		return err == nil && !isFromMCAP && !hasSchema
	}
	return e.Path == "" && strings.HasPrefix(e.Member, "MSG_")
}

// Every message is a request or a response, events and updates too.
func appendTangence(events []callEvent, e *model.Entry) []callEvent {
	found := callEvent{pair: (*CallMatcher).pairInOrder, callName: callName{e.Path, e.Member, e.Type}}
	if e.Type%2 == 0 {
		found.role, found.failed = roleReply, e.Error != 0
	}
	return append(events, found)
}

// pairInOrder has the nth response in one direction answer the nth request in the other.
func (p *CallMatcher) pairInOrder(e *callEvent) {
	switch {
	case e.connection == "" && e.role == roleReply: // the log is of one direction, so its requests are not the ones
		p.addReply(nil, e)
	case e.connection == "":
		p.rows.count(e.callName)
	case e.role == roleReply:
		c := p.findOldest(callKey{kind: byOrder, connection: e.reverse})
		p.addReply(c, e)
		if c == nil && p.opened[e.connection] { // the request is captured late
			p.wait(&call{callEvent: *e}, callKey{kind: byEarlyReply, connection: e.reverse})
		}
	default:
		if e.member == "MSG_INIT" {
			p.open(e)
		}
		if early := p.findOldest(callKey{kind: byEarlyReply, connection: e.connection}); early != nil {
			p.drop(early)
			p.unmatched--
			p.rows.addReply(p.rows.count(e.callName), e, &early.callEvent)
		} else {
			p.addRequest(e, callKey{kind: byOrder, connection: e.connection})
		}
	}
}

// open starts a connection, and drops the pending calls of any earlier one between the same addresses.
func (p *CallMatcher) open(e *callEvent) {
	if p.opened == nil || len(p.opened) >= maxPendingCalls {
		p.opened = map[string]bool{}
	}
	for _, direction := range []string{e.connection, e.reverse} {
		p.opened[direction] = true
		for _, k := range []callKey{{kind: byOrder, connection: direction}, {kind: byEarlyReply, connection: direction}} {
			for c := p.findOldest(k); c != nil; c = p.findOldest(k) {
				p.drop(c)
			}
		}
	}
}
