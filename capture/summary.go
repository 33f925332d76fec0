package capture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// maxListed bounds Summary.Connections.
const maxListed = 20_000

// Summary is what a capture holds.
type Summary struct {
	// Packets and Bytes are those of the file, after any decompression.
	Packets int64 `json:"packets"`
	Bytes   int64 `json:"bytes"`
	// CutPackets counts the TCP packets that the snap length has cut.
	CutPackets int64 `json:"cut_packets"`
	// Connections are the first 20,000 that were read, and OtherConnections counts the rest.
	Connections      []Connection `json:"connections"`
	OtherConnections int64        `json:"other_connections"`
	Skipped          []Skipped    `json:"skipped"`
}

// Connection sums up both directions of a connection that was read.
type Connection struct {
	// Name is as "10.0.0.9:51000>10.0.0.2:48653", from the side that sent the first captured packet.
	Name     string `json:"connection"`
	Protocol string `json:"protocol"`
	Messages int64  `json:"messages"`
	// Losses counts the ranges in which messages are lost, and LostBytes the missing or unusable bytes in them.
	Losses    int64 `json:"losses"`
	LostBytes int64 `json:"lost_bytes"`
}

// Skipped counts one kind of traffic that was not read: TCP in connections, and any other in packets.
type Skipped struct {
	// Kind is "TLS", "Channel Access", "unknown TCP", "UDP" or other stream.
	Kind        string `json:"kind"`
	Connections int64  `json:"connections"`
	Packets     int64  `json:"packets"`
}

// String returns the count with its kind, such as "2 TLS connections".
func (s Skipped) String() string {
	if s.Connections > 0 {
		return humanize.Count(s.Connections, s.Kind+" connection")
	}
	return humanize.Count(s.Packets, s.Kind+" packet")
}

// counters accumulates a Summary.
type counters struct {
	read       []*Connection
	unlisted   int64
	skipped    map[string]*Skipped
	cutPackets int64
}

func (c *counters) skip(kind string) *Skipped {
	if c.skipped == nil {
		c.skipped = map[string]*Skipped{}
	}
	if c.skipped[kind] == nil {
		c.skipped[kind] = &Skipped{Kind: kind}
	}
	return c.skipped[kind]
}

func (c *counters) list(connection *Connection) {
	if len(c.read) < maxListed {
		c.read = append(c.read, connection)
	} else {
		c.unlisted++
	}
}

// Summary describes the traffic read so far.
func (s *Source) Summary() Summary {
	sum := Summary{
		Packets: s.file.Packets(), Bytes: s.file.Offset(), CutPackets: s.counters.cutPackets,
		Connections: []Connection{}, OtherConnections: s.counters.unlisted, Skipped: []Skipped{},
	}
	for _, c := range s.counters.read {
		sum.Connections = append(sum.Connections, *c)
	}
	for _, skipped := range s.counters.skipped {
		if skipped.Connections+skipped.Packets > 0 {
			sum.Skipped = append(sum.Skipped, *skipped)
		}
	}
	slices.SortFunc(sum.Skipped, func(a, b Skipped) int {
		return cmp.Or(cmp.Compare(b.Connections, a.Connections), cmp.Compare(b.Packets, a.Packets), cmp.Compare(a.Kind, b.Kind))
	})
	return sum
}

// describeContents describes the contents of a capture without messages.
func (s Summary) describeContents() string {
	var parts []string
	if n := len(s.Connections); n > 0 {
		parts = append(parts, humanize.Count(n, s.Connections[0].Protocol+" connection")+" without a whole message")
	}
	for _, skipped := range s.Skipped {
		parts = append(parts, skipped.String())
	}
	if parts == nil {
		parts = []string{humanize.Count(s.Packets, "packet")}
	}
	text := "it holds " + strings.Join(parts, ", ")
	if s.CutPackets > 0 {
		text += fmt.Sprintf("; the snap length cut %s (tcpdump -s 0 keeps them whole)", humanize.Count(s.CutPackets, "packet"))
	} else if slices.ContainsFunc(s.Skipped, func(s Skipped) bool { return s.Kind == unknownName }) {
		text += "; Tangence is read only with --port N=tangence"
	}
	return text
}
