package format

import (
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/codec"
)

// LogState accumulates facts from all messages read so far, including rejected ones.
// It changes only while no speculative worker runs.
type LogState struct {
	// Start is the time of the first message that has one, from which a range such as "90s" counts.
	Start   time.Time
	Started bool
	// StartsAtEarliest makes Start the minimum time of all messages. It is set if a source is [Unordered].
	StartsAtEarliest bool
	// End is the latest time, from which one such as "-10s" counts. It is known only if a pass has looked for it.
	End time.Time
	// Names are those that nodes have given. A node sends its name only when it connects and disconnects.
	Names map[uuid.UUID]string
	// Nodes maps an address in a capture, and a direction "FROM>TO", to the nodes that sent from it.
	Nodes map[string]NodeHistory
	// Peers are the candidates for the sender of what a tap records without one.
	Peers []Peer
	// Definitions are the texts of the service definitions: those that were given, and then the log's own.
	Definitions []string
	// Seek, if not nil, reads ahead and updates the Log until isFound returns true. With a nil isFound it reads to the end.
	// It is nil once it has reached the end.
	Seek func(isFound func() bool)
}

// MovesStart reports whether a message with time t changes Start.
func (l *LogState) MovesStart(t time.Time) bool {
	return !l.Started || l.StartsAtEarliest && t.Before(l.Start)
}

// Peer is a node that served a service, or a client that connected to one of its wires or pipes.
type Peer struct {
	Service string
	// Member is the wire or the pipe of a client, and empty for a server.
	Member string
	Node   uuid.UUID
}

// ServiceOf returns the service that the object at a path belongs to.
func ServiceOf(path string) string {
	service, _, _ := strings.Cut(path, ".")
	return service
}

// NameOf returns the name of a node of r's message, given the one that the message itself has. It may be "".
func (r *Record) NameOf(node uuid.UUID, given string) (string, error) {
	if given != "" || node == uuid.Nil {
		return given, nil
	}
	name, known := r.Log.Names[node]
	switch {
	case known || r.Log.Seek == nil:
		return name, nil
	case r.IsSpeculative:
		return "", codec.ErrRequiresSequential
	}
	r.Log.Seek(func() bool { return r.Log.Names[node] != "" })
	return r.Log.Names[node], nil
}
