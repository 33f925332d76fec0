package testutil

import (
	"bufio"
	"io"
	"net"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// WriteCapture writes the messages of [WriteWorkload] as an Ethernet pcap file, distributed round-robin over the connections.
// Each message starts a packet, and every second packet is acknowledged.
func WriteCapture(dst io.Writer, kind Kind, size, connections int) error {
	out := bufio.NewWriterSize(dst, 1<<20)
	c := &capture{file: pcapgo.NewWriter(out), buffer: gopacket.NewSerializeBuffer(), now: start, sent: make([]uint32, connections)}
	c.err = c.file.WriteFileHeader(1<<18, layers.LinkTypeEthernet)
	for client := range connections {
		c.send(client, false, layers.TCP{SYN: true}, nil)
		c.send(client, true, layers.TCP{SYN: true, ACK: true, Ack: 1}, nil)
	}
	if err := WriteWorkload(c, kind, size); err != nil {
		return err
	}
	return out.Flush()
}

type capture struct {
	file               *pcapgo.Writer
	buffer             gopacket.SerializeBuffer
	now                time.Time
	sent               []uint32 // to each client
	messages, segments int
	err                error
}

// Write sends one message.
func (c *capture) Write(message []byte) (int, error) {
	const segmentSize = 1448
	client := c.messages % len(c.sent)
	for at := 0; at < len(message); at += segmentSize {
		data := message[at:min(at+segmentSize, len(message))]
		c.send(client, true, layers.TCP{ACK: true, Seq: 1 + c.sent[client], Ack: 1}, data)
		c.sent[client] += uint32(len(data))
		if c.segments++; c.segments%2 == 0 {
			c.send(client, false, layers.TCP{ACK: true, Seq: 1, Ack: 1 + c.sent[client]}, nil)
		}
	}
	c.messages++
	return len(message), c.err
}

func (c *capture) send(client int, fromServer bool, tcp layers.TCP, data []byte) {
	ip := layers.IPv4{
		Version: 4, TTL: 64, Protocol: layers.IPProtocolTCP, SrcIP: net.IP{10, 1, byte(client >> 8), byte(client)},
		DstIP: net.IP{10, 0, 0, 2},
	}
	tcp.SrcPort, tcp.DstPort, tcp.Window = 51000, 48653, 0xffff
	if fromServer {
		ip.SrcIP, ip.DstIP, tcp.SrcPort, tcp.DstPort = ip.DstIP, ip.SrcIP, tcp.DstPort, tcp.SrcPort
	}
	link := layers.Ethernet{SrcMAC: make([]byte, 6), DstMAC: make([]byte, 6), EthernetType: layers.EthernetTypeIPv4}
	if c.err == nil {
		c.err = gopacket.SerializeLayers(c.buffer, gopacket.SerializeOptions{FixLengths: true}, &link, &ip, &tcp, gopacket.Payload(data))
	}
	packet := c.buffer.Bytes()
	if c.err == nil {
		c.now = c.now.Add(100 * time.Microsecond)
		c.err = c.file.WritePacket(gopacket.CaptureInfo{Timestamp: c.now, CaptureLength: len(packet), Length: len(packet)}, packet)
	}
}
