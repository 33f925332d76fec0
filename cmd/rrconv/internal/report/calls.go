package report

import (
	"container/list"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// maxPendingCalls limits the calls that wait for a reply. Beyond it, the oldest counts as unanswered.
const maxPendingCalls = 20_000

// CallMatcher pairs the requests of one log with their replies, and aggregates their latencies in bounded memory. The zero value is
// ready to use.
type CallMatcher struct {
	rows      callTable
	unmatched int64

	byAge list.List              // of every *call that waits
	byKey map[callKey]*list.List // the same, the oldest first

	answered map[callKey]time.Time // Robot Raconteur's latest calls, since a tap repeats some
	opened   map[string]bool       // the Tangence directions that are known from their start
}

// callEvent is an entry that is, or may be, a request or a reply. It does not point into its message.
type callEvent struct {
	pair    func(*CallMatcher, *callEvent)
	role    callRole
	failed  bool
	message int64
	time    time.Time
	hasTime bool

	// connection and its reverse are a capture's addresses, or empty.
	connection, reverse string
	caller              endpointID
	id                  uint32
	callName
}

type callRole byte

const (
	roleRequest callRole = iota
	roleReply
	roleEither
)

// callName is what a call is listed under.
type callName struct {
	path, member string
	entryType    model.EntryType
}

// endpointID is one end of a Robot Raconteur connection. It is zero if the message does not identify it.
type endpointID struct {
	node     uuid.UUID
	endpoint uint32
}

// callKey is what a reply looks for its request under. Each kind uses the fields that it needs.
type callKey struct {
	kind         keyKind
	connection   string
	caller       endpointID
	id           uint32
	path, member string
}

type keyKind byte

const (
	byCaller keyKind = iota
	byNameWithCaller
	byNameAlone
	byOperation
	byChannel
	byOrder
	byEarlyReply
)

// call is a request that waits for its reply, or a reply that waits for its request.
type call struct {
	callEvent
	row         *callStats // nil for a reply that came before its request
	age         *list.Element
	keys        []callKey
	keyElements []*list.Element // one in the list of each key
}

// NewWorker returns a share of the work for one core.
func (p *CallMatcher) NewWorker() format.Committer { return &callBatch{matcher: p} }

type callBatch struct {
	matcher *CallMatcher
	events  []callEvent
}

func (b *callBatch) Process(r *format.Record) error {
	m, at := r.Message, r.Origin()
	first := len(b.events)
	for i := range m.Entries {
		switch e := &m.Entries[i]; {
		case fields.IsPVAccessStep(e):
			b.events = appendPVAccess(b.events, m, e)
		case isTangence(m, e):
			b.events = appendTangence(b.events, e)
		case e.Type != model.EventReq:
			b.events = appendRobotRaconteur(b.events, m, e)
		}
	}
	if len(b.events) == first {
		return nil
	}
	when, hasTime := r.Time()
	connection, reverse := directions(m)
	for i := range b.events[first:] {
		e := &b.events[first+i]
		e.message, e.time, e.hasTime, e.connection, e.reverse = at.Message, when, hasTime, connection, reverse
		e.path, e.member = cloneName(e.path), cloneName(e.member)
	}
	return nil
}

// directions returns the addresses of a captured message, and those that its reply would have.
func directions(m *model.Message) (connection, reverse string) {
	line, _ := metaline.Value(m.Metadata, metaline.Connection)
	if from, to, found := strings.Cut(string(line), ">"); found {
		return cloneName(from + ">" + to), cloneName(to + ">" + from)
	}
	return "", ""
}

func (b *callBatch) Commit() error {
	for i := range b.events {
		b.events[i].pair(b.matcher, &b.events[i])
	}
	b.events = b.events[:0]
	return nil
}

// addRequest counts a request, and makes it wait for a reply with any of keys.
func (p *CallMatcher) addRequest(e *callEvent, keys ...callKey) {
	p.wait(&call{callEvent: *e, row: p.rows.count(e.callName)}, keys...)
}

func (p *CallMatcher) wait(c *call, keys ...callKey) {
	if p.byAge.Len() == maxPendingCalls {
		p.drop(callIn(p.byAge.Front()))
	}
	if p.byKey == nil {
		p.byKey = map[callKey]*list.List{}
	}
	c.age, c.keys = p.byAge.PushBack(c), keys
	for _, k := range keys {
		waiting := p.byKey[k]
		if waiting == nil {
			waiting = list.New()
			p.byKey[k] = waiting
		}
		c.keyElements = append(c.keyElements, waiting.PushBack(c))
	}
}

func callIn(e *list.Element) *call {
	c, _ := e.Value.(*call)
	return c
}

// findOldest returns the call that has waited longest under a key, or nil.
func (p *CallMatcher) findOldest(k callKey) *call {
	if waiting := p.byKey[k]; waiting != nil {
		return callIn(waiting.Front())
	}
	return nil
}

// drop ends the wait of c, which may be nil.
func (p *CallMatcher) drop(c *call) {
	if c == nil {
		return
	}
	p.byAge.Remove(c.age)
	for i, k := range c.keys {
		waiting := p.byKey[k]
		waiting.Remove(c.keyElements[i])
		if waiting.Len() == 0 {
			delete(p.byKey, k)
		}
	}
}

// addReply matches reply to c, which is nil if the request is not in the log.
func (p *CallMatcher) addReply(c *call, reply *callEvent) {
	p.drop(c)
	if c == nil {
		p.unmatched++
	} else {
		p.rows.addReply(c.row, &c.callEvent, reply)
	}
}
