package capture

import (
	"cmp"
	"net/netip"

	"github.com/rrconv/rrconv/capture/internal/netstream"
)

const channelAccessPort = 5064

// connection is what its two directions share.
type connection struct {
	source     *Source
	directions [2]direction
	// candidates are the possible protocols, and protocol is the detected one.
	candidates   []*protocol
	protocol     *protocol
	newDirection func(old decodeFunc) decodeFunc
	// kind is its category of skipped traffic until it is recognized, and stats its entry in the Summary afterwards.
	kind               string
	stats              *Connection
	webSocket          bool
	tlsAsked           bool
	hasWarnedLateStart bool
}

func (s *Source) open(from, to netip.AddrPort, out, back *netstream.Stream[*direction]) {
	c := &connection{source: s, candidates: s.byContent}
	c.directions[0] = direction{connection: c, stream: out, from: from, to: to}
	c.directions[1] = direction{connection: c, stream: back, from: to, to: from}
	out.Reader, back.Reader = &c.directions[0], &c.directions[1]
	if named := cmp.Or(s.byPort[to.Port()], s.byPort[from.Port()]); named != nil {
		c.recognise(named, named.connect())
	} else if to.Port() == channelAccessPort || from.Port() == channelAccessPort {
		c.countAs(channelAccessName)
	} else {
		c.countAs(unknownName)
	}
}

// countAs moves the connection to another category of skipped traffic, or out of it if kind is "".
func (c *connection) countAs(kind string) {
	if c.kind != "" {
		c.source.counters.skip(c.kind).Connections--
	}
	c.kind = kind
	if kind != "" {
		c.source.counters.skip(kind).Connections++
	}
}

// guessKind classifies an unrecognized connection by the first bytes of a direction.
func (c *connection) guessKind(start []byte) {
	if startsTLS(start) {
		c.countAs(tlsName)
	} else if startsChannelAccess(start) {
		c.countAs(channelAccessName)
	}
}

func (c *connection) recognise(p *protocol, newDirection func(decodeFunc) decodeFunc) {
	c.countAs("")
	c.protocol, c.candidates, c.newDirection = p, []*protocol{p}, newDirection
	c.stats = &Connection{Name: c.directions[0].name(), Protocol: p.name}
	c.source.counters.list(c.stats)
	if c.webSocket {
		c.stats.Protocol += " over WebSocket"
	}
}

func (c *connection) switchToWebSocket() {
	if !c.webSocket && c.stats != nil {
		c.stats.Protocol += " over WebSocket"
	}
	c.webSocket = true
}

// switchToTLS stops reading a direction whose remaining data is encrypted.
func (d *direction) switchToTLS() {
	if d.kind == "" {
		d.countAs(tlsName)
		d.stats.Protocol += ", then TLS"
		d.source.options.Warn("a Robot Raconteur connection switches to TLS, which cannot be read")
	}
	d.ignore()
}
