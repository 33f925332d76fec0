package netstream

import (
	"encoding/binary"
	"fmt"
	"net/netip"
)

// Segment is what a packet holds of TCP.
type Segment struct {
	From, To           netip.AddrPort
	Seq, Ack           uint32
	SYN, ACK, FIN, RST bool
	Data               []byte
	// Cut counts the bytes after Data that were sent, but not captured.
	Cut int
}

// What a packet may be instead of a segment.
const (
	udp        = "UDP"
	notTCP     = "other"
	fragment   = "IP fragment"
	unreadable = "cut or damaged header"
)

// The registered numbers of link types, EtherTypes and IP protocols.
const (
	linkNull, linkEthernet, linkLoop, linkLinuxSLL, linkLinuxSLL2 = 0, 1, 108, 113, 276
	linkRaw, linkRawBSD, linkRawOpenBSD, linkIPv4, linkIPv6       = 101, 12, 14, 228, 229

	etherIPv4, etherIPv6, etherDot1Q, etherQinQ, etherOldQinQ = 0x0800, 0x86dd, 0x8100, 0x88a8, 0x9100

	protocolTCP, protocolUDP                                                                 = 6, 17
	protocolIPv6HopByHop, protocolIPv6Routing, protocolIPv6Fragment, protocolIPv6Destination = 0, 43, 44, 60
)

var bigEndian = binary.BigEndian

// Segment fills s and returns "" if the packet is TCP. Otherwise it returns the kind of the packet.
func (p *Packet) Segment(s *Segment) (other string) {
	ip, other := p.network()
	switch {
	case other != "":
		return other
	case len(ip) >= 20 && ip[0]>>4 == 4:
		return s.readIPv4(ip, p.Cut)
	case len(ip) >= 40 && ip[0]>>4 == 6:
		return s.readIPv6(ip, p.Cut)
	}
	return unreadable
}

// network returns what follows the link layer, if that is IP.
func (p *Packet) network() (ip []byte, other string) {
	var typeAt, size int
	switch p.Link {
	case linkEthernet:
		typeAt, size = 12, 14
	case linkLinuxSLL:
		typeAt, size = 14, 16
	case linkLinuxSLL2:
		typeAt, size = 0, 20
	case linkNull, linkLoop: // the family's number differs by system, and IP has its version
		return p.Data[min(4, len(p.Data)):], ""
	case linkRaw, linkIPv4, linkIPv6, linkRawBSD, linkRawOpenBSD:
		return p.Data, ""
	default:
		return nil, fmt.Sprintf("link type %d", p.Link)
	}
	for ; size <= len(p.Data); typeAt, size = size+2, size+4 {
		switch bigEndian.Uint16(p.Data[typeAt:]) {
		case etherIPv4, etherIPv6:
			return p.Data[size:], ""
		case etherDot1Q, etherQinQ, etherOldQinQ:
		default:
			return nil, notTCP
		}
	}
	return nil, unreadable
}

func (s *Segment) readIPv4(ip []byte, cut int) string {
	const fragmentOffset = 0x1fff
	at, end := int(ip[0]&0xf)*4, int(bigEndian.Uint16(ip[2:]))
	if end == 0 { // segmentation offload
		end = len(ip) + cut
	}
	switch protocol := ip[9]; {
	case protocol != protocolTCP:
		return nameOf(protocol)
	case bigEndian.Uint16(ip[6:])&fragmentOffset != 0:
		return fragment
	case at < 20:
		return unreadable
	}
	return s.readTCP(ip, at, end, netip.AddrFrom4([4]byte(ip[12:])), netip.AddrFrom4([4]byte(ip[16:])))
}

func (s *Segment) readIPv6(ip []byte, cut int) string {
	at, end := 40, 40+int(bigEndian.Uint16(ip[4:]))
	if end == at { // segmentation offload, or a jumbogram
		end = len(ip) + cut
	}
	for protocol := ip[6]; protocol != protocolTCP; {
		if at+8 > len(ip) {
			return unreadable
		}
		size := 8
		switch protocol {
		case protocolIPv6HopByHop, protocolIPv6Routing, protocolIPv6Destination:
			size += 8 * int(ip[at+1])
		case protocolIPv6Fragment:
			if bigEndian.Uint16(ip[at+2:])>>3 != 0 {
				return fragment
			}
		default:
			return nameOf(protocol)
		}
		protocol, at = ip[at], at+size
	}
	return s.readTCP(ip, at, end, netip.AddrFrom16([16]byte(ip[8:])), netip.AddrFrom16([16]byte(ip[24:])))
}

func nameOf(protocol byte) string {
	if protocol == protocolUDP {
		return udp
	}
	return notTCP
}

// readTCP reads ip[at:end], whose end may not have been captured. Padding may follow it.
func (s *Segment) readTCP(ip []byte, at, end int, from, to netip.Addr) string {
	const upToFlags, fin, syn, rst, ack = 14, 0x01, 0x02, 0x04, 0x10
	if at+upToFlags > len(ip) {
		return unreadable
	}
	tcp := ip[at:]
	start, flags := at+int(tcp[12]>>4)*4, tcp[13]
	if start < at+20 || start > end {
		return unreadable
	}
	s.From, s.To = netip.AddrPortFrom(from, bigEndian.Uint16(tcp)), netip.AddrPortFrom(to, bigEndian.Uint16(tcp[2:]))
	s.Seq, s.Ack = bigEndian.Uint32(tcp[4:]), bigEndian.Uint32(tcp[8:])
	s.SYN, s.ACK, s.FIN, s.RST = flags&syn != 0, flags&ack != 0, flags&fin != 0, flags&rst != 0
	s.Data = ip[min(start, len(ip)):min(end, len(ip))]
	s.Cut = end - start - len(s.Data)
	return ""
}
