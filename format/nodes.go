package format

import (
	"bytes"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/metaline"
)

// Sender returns the node that sent r: the one in the message header, or else the one that SetInferredNodes assigned.
func (r *Record) Sender() uuid.UUID {
	if r.Message.Sender != uuid.Nil {
		return r.Message.Sender
	}
	return r.inferred[0]
}

// Receiver is Sender for the node that received r.
func (r *Record) Receiver() uuid.UUID {
	if r.Message.Receiver != uuid.Nil {
		return r.Message.Receiver
	}
	return r.inferred[1]
}

// InferredNodes returns the sender and the receiver that SetInferredNodes assigned, or zeros.
func (r *Record) InferredNodes() [2]uuid.UUID { return r.inferred }

// SetInferredNodes assigns the sender and the receiver for a message header that omits them. The message is unchanged.
func (r *Record) SetInferredNodes(nodes [2]uuid.UUID) { r.inferred = nodes }

// Connection returns the direction of a captured message, as "FROM>TO", or nil. It points into the message.
func (r *Record) Connection() []byte {
	connection, _ := metaline.Value(r.Message.Metadata, metaline.Connection)
	return connection
}

// SplitConnection returns the source and the destination address of a direction.
func SplitConnection(connection []byte) [2][]byte {
	from, to, _ := bytes.Cut(connection, []byte(">"))
	return [2][]byte{from, to}
}

// AddressNode returns the UUID that stands for an unidentified node at a network address.
func AddressNode(address []byte) uuid.UUID { return uuid.NewSHA1(uuid.NameSpaceURL, address) }

// NodeHistory lists the nodes that have used one end of a connection, or one address, in time order. It is keyed by
// the capture time, which does not depend on sorting, merging or the pass.
type NodeHistory []nodeBinding

type nodeBinding struct {
	since time.Time
	node  uuid.UUID
}

func (h NodeHistory) search(t time.Time) int {
	index, _ := slices.BinarySearchFunc(h, t, func(b nodeBinding, t time.Time) int { return b.since.Compare(t) })
	return index
}

// FindBefore returns the last node that was bound before t, or uuid.Nil.
func (h NodeHistory) FindBefore(t time.Time) uuid.UUID {
	if index := h.search(t); index > 0 {
		return h[index-1].node
	}
	return uuid.Nil
}

// FindNearest is FindBefore, but returns the first node if none was bound before t. h must not be empty.
func (h NodeHistory) FindNearest(t time.Time) uuid.UUID { return h[max(h.search(t)-1, 0)].node }

// Bind returns h with node bound from t on, and reports whether that is a change. It does not modify h.
func (h NodeHistory) Bind(node uuid.UUID, t time.Time) (NodeHistory, bool) {
	const maxBindings = 256 // nodes that share a port alternate at its address
	index := h.search(t.Add(1))
	if len(h) == maxBindings || index > 0 && (h[index-1].node == node || h[index-1].since.Equal(t)) {
		return h, false
	}
	return slices.Insert(slices.Clone(h), index, nodeBinding{t, node}), true
}
