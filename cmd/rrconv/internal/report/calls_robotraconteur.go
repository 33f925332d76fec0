package report

import (
	"time"

	"github.com/rrconv/rrconv/model"
)

const (
	// requestTimeout is the default request timeout of a Robot Raconteur node.
	requestTimeout = 15 * time.Second
	// duplicateWindow is how far apart two records of one request may be.
	duplicateWindow = time.Second
	// firstServiceType is above the entry types that a node answers itself.
	firstServiceType = 1000
	maxAnswered      = 1000
)

// isOneWay reports whether a type is that of a packet or a notice, or of the acknowledgement of one.
func isOneWay(t model.EntryType) bool {
	const serviceClosed, pathReleased, pipeClosed, wireClosed, wireTransportEvent = 105, 1109, 1147, 1167, 11163
	switch (t - 1) | 1 {
	case model.EventReq, model.PipePacket, model.WirePacket, serviceClosed, pathReleased, pipeClosed, wireClosed, wireTransportEvent:
		return true
	}
	return t == 0
}

// A request has an odd type. Its reply has an even one, the same id, and the endpoints swapped.
func appendRobotRaconteur(events []callEvent, m *model.Message, e *model.Entry) []callEvent {
	if isOneWay(e.Type) || e.Type == model.StreamOp && e.Member == "logrecord" {
		return events
	}
	found := callEvent{
		pair: (*CallMatcher).addRobotRaconteurRequest, caller: endpointID{m.Sender, m.SenderEndpoint},
		id: e.Request, callName: callName{e.Path, e.Member, e.Type},
	}
	if e.Type%2 == 0 {
		found.pair, found.failed = (*CallMatcher).addRobotRaconteurReply, isFailure(e)
		found.caller = endpointID{m.Receiver, m.ReceiverEndpoint}
	}
	return append(events, found)
}

// isFailure is false for the error with which every generator ends.
func isFailure(reply *model.Entry) bool {
	const generatorNextRes, stopIteration = 1124, 109
	return reply.Error != 0 && (reply.Type != generatorNextRes || reply.Error != stopIteration)
}

// A tap omits the endpoints from most messages that its node receives, so those are matched by name.
func (e *callEvent) nameKey(kind keyKind, connection string) callKey {
	return callKey{kind: kind, connection: connection, id: e.id, path: e.path, member: e.member}
}

func (e *callEvent) callerKey(connection string) callKey {
	return callKey{kind: byCaller, connection: connection, caller: e.caller, id: e.id}
}

// hasCaller is false for the requests that open a connection, which have no id and are known by name.
func (e *callEvent) hasCaller() bool { return e.caller != endpointID{} && e.id != 0 }

func (p *CallMatcher) addRobotRaconteurRequest(e *callEvent) {
	if !e.hasCaller() {
		p.addRequest(e, e.nameKey(byNameAlone, e.connection))
		return
	}
	k := e.callerKey(e.connection)
	earlier := p.findOldest(k)
	if earlier != nil && earlier.callName == e.callName && e.time.Sub(earlier.time).Abs() < duplicateWindow {
		return
	}
	if when, ok := p.answered[k]; ok && e.entryType < firstServiceType && e.time.Sub(when).Abs() < duplicateWindow {
		return
	}
	p.drop(earlier)
	p.addRequest(e, k, e.nameKey(byNameWithCaller, e.connection))
}

func (p *CallMatcher) addRobotRaconteurReply(e *callEvent) {
	k := e.callerKey(e.reverse)
	c := p.findOldest(k)
	if c == nil {
		c = p.findLikeliest(e.nameKey(byNameAlone, e.reverse), e)
	}
	if c == nil && !e.hasCaller() {
		c = p.findLikeliest(e.nameKey(byNameWithCaller, e.reverse), e)
	}
	if _, isRepeat := p.answered[k]; c == nil && isRepeat {
		return
	}
	p.addReply(c, e)
	if c != nil && e.hasCaller() {
		if p.answered == nil || len(p.answered) == maxAnswered {
			p.answered = map[callKey]time.Time{}
		}
		p.answered[k] = e.time
	}
}

// findLikeliest returns the oldest call under k, but drops timed-out calls as long as there is a later one.
func (p *CallMatcher) findLikeliest(k callKey, reply *callEvent) *call {
	c := p.findOldest(k)
	for c != nil && p.byKey[k].Len() > 1 && reply.time.Sub(c.time) > requestTimeout {
		p.drop(c)
		c = p.findOldest(k)
	}
	return c
}
