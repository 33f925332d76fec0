package stage

import (
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// maxNodeKeys bounds Log.Nodes. A connection takes up to four keys.
const maxNodeKeys = 100_000

// appendEndKey appends the key in Log.Nodes of one end of a connection: side 0 is the source, and 1 the destination.
func appendEndKey(dst []byte, addresses [2][]byte, side int) []byte {
	return append(append(append(dst, addresses[side]...), '>'), addresses[1-side]...)
}

// observeNodes records the nodes in the header of a captured message under its connection and its addresses.
// It reports false if that requires the main worker.
func (l *logStateUpdater) observeNodes(r *format.Record) bool {
	m, log := r.Message, r.Log
	if m.Sender == uuid.Nil && m.Receiver == uuid.Nil {
		return true
	}
	connection := r.Connection()
	if connection == nil {
		return true
	}
	addresses, names := format.SplitConnection(connection), [2]string{m.SenderName, m.ReceiverName}
	captureTime, _ := m.Time()
	for side, node := range [2]uuid.UUID{m.Sender, m.Receiver} {
		l.key = appendEndKey(l.key[:0], addresses, side)
		history, isNew := log.Nodes[string(l.key)].Bind(node, captureTime)
		switch {
		case node == uuid.Nil || !isNew || len(log.Nodes) >= maxNodeKeys:
			continue
		case r.IsSpeculative:
			return false
		}
		address := string(addresses[side])
		log.Nodes[string(l.key)] = history
		log.Nodes[address], _ = log.Nodes[address].Bind(node, captureTime)
		// In live input, earlier messages of this node were attributed to its address.
		if placeholder := format.AddressNode(addresses[side]); log.Names[placeholder] != "" && log.Names[node] != "" && names[side] != "" {
			log.Names[placeholder] = log.Names[node]
		}
	}
	return true
}

// Identify infers the sender and the receiver of a captured message whose header omits them, as Message v4 does after
// the handshake. It follows [Learn]. A node that the log never identifies is named by its address.
//
// pvAccess messages get no nodes: a channel is one series whichever server address provides it.
func Identify(next pipeline.Worker) pipeline.Worker { return &identifier{next: next} }

type identifier struct {
	next pipeline.Worker
	key  []byte
}

func (s *identifier) Process(r *format.Record) error {
	m := r.Message
	if m.Sender != uuid.Nil && m.Receiver != uuid.Nil {
		return s.next.Process(r)
	}
	connection := r.Connection()
	if connection == nil || len(m.Entries) > 0 && fields.IsPVAccess(&m.Entries[0]) {
		return s.next.Process(r)
	}
	var nodes [2]uuid.UUID
	captureTime, _ := m.Time()
	for side, node := range [2]uuid.UUID{m.Sender, m.Receiver} {
		if node != uuid.Nil {
			continue
		}
		var err error
		if nodes[side], err = s.findNode(r, format.SplitConnection(connection), side, captureTime); err != nil {
			return err
		}
	}
	r.SetInferredNodes(nodes)
	return s.next.Process(r)
}

// findNode prefers the connection to the address, since several nodes can share a listening port.
func (s *identifier) findNode(r *format.Record, addresses [2][]byte, side int, captureTime time.Time) (uuid.UUID, error) {
	log, address := r.Log, addresses[side]
	s.key = appendEndKey(s.key[:0], addresses, side)
	if node := log.Nodes[string(s.key)].FindBefore(captureTime); node != uuid.Nil {
		return node, nil
	}
	isKnown := func() bool { return log.Nodes[string(address)] != nil }
	if !isKnown() && r.IsSpeculative {
		return uuid.Nil, codec.ErrRequiresSequential
	}
	if !isKnown() && log.Seek != nil && r.Format != "tangence" { // which never identifies a node
		log.Seek(isKnown)
	}
	if isKnown() {
		return log.Nodes[string(address)].FindNearest(captureTime), nil
	}
	node := format.AddressNode(address)
	if len(log.Nodes) < maxNodeKeys && len(address) <= maxNameLength {
		log.Nodes[string(address)], _ = format.NodeHistory{}.Bind(node, time.Time{})
		log.Names[node] = string(address)
	}
	return node, nil
}
