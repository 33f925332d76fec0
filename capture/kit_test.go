package capture_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

const connectionLine = "rrconv1.connection"

var (
	formats = append(rrconv.Formats(), capture.Format())
	epoch   = time.Date(2024, 5, 1, 12, 0, 0, 0, time.UTC)
)

// segment is a packet between the server, 10.0.0.2:4000, and a port of 10.0.0.9.
type segment struct {
	port          uint16
	fromServer    bool
	seq, ack      uint32 // without ack there is no flag ACK
	syn, fin, rst bool
	data          []byte
	cut           int // bytes that the snap length takes off
}

func (s segment) ip() []byte {
	ip := layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolTCP, SrcIP: net.IP{10, 0, 0, 9}, DstIP: net.IP{10, 0, 0, 2}}
	tcp := layers.TCP{SrcPort: layers.TCPPort(s.port), DstPort: 4000, Seq: s.seq, Ack: s.ack, ACK: s.ack != 0, SYN: s.syn, FIN: s.fin, RST: s.rst}
	if s.fromServer {
		ip.SrcIP, ip.DstIP, tcp.SrcPort, tcp.DstPort = ip.DstIP, ip.SrcIP, tcp.DstPort, tcp.SrcPort
	}
	buffer := gopacket.NewSerializeBuffer()
	must(gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true}, &ip, &tcp, gopacket.Payload(s.data)))
	return buffer.Bytes()
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// timeOf returns the time of the packet at an index.
func timeOf(index int) time.Time { return epoch.Add(time.Duration(index) * 1001 * time.Nanosecond) }

func pcapOf(segments ...segment) []byte {
	var out bytes.Buffer
	w := pcapgo.NewWriterNanos(&out)
	must(w.WriteFileHeader(1<<18, layers.LinkTypeRaw))
	for i, s := range segments {
		ip := s.ip()
		must(w.WritePacket(gopacket.CaptureInfo{Timestamp: timeOf(i), Length: len(ip), CaptureLength: len(ip) - s.cut}, ip[:len(ip)-s.cut]))
	}
	return out.Bytes()
}

// talk makes the segments of one connection.
type talk struct {
	port     uint16
	next     [2]uint32 // from the client, and from the server
	segments []segment
}

const client, server = 0, 1

func dial(port uint16, firstSeq uint32) *talk {
	return &talk{port, [2]uint32{firstSeq + 1, firstSeq + 501}, []segment{
		{port: port, syn: true, seq: firstSeq},
		{port: port, syn: true, seq: firstSeq + 500, ack: firstSeq + 1, fromServer: true},
	}}
}

// send adds a segment for each part.
func (c *talk) send(side int, parts ...[]byte) *talk {
	for _, data := range parts {
		c.segments = append(c.segments, segment{port: c.port, fromServer: side == server, seq: c.next[side], ack: c.next[1-side], data: data})
		c.next[side] += uint32(len(data))
	}
	return c
}

func (c *talk) hangUp() *talk {
	for side := range c.next {
		c.send(side, nil).segments[len(c.segments)-1].fin = true
		c.next[side]++
	}
	return c
}

func (c *talk) without(indexes ...int) (kept []segment) {
	for i, s := range c.segments {
		if !slices.Contains(indexes, i) {
			kept = append(kept, s)
		}
	}
	return kept
}

// numbered returns a Robot Raconteur message whose request is n.
func numbered(t testutil.T, n int, payload []byte) []byte {
	m := model.NewMessage(model.WirePacket, "robot", "state", model.Element{Name: "packet", Type: model.TypeUint8, Data: payload})
	m.Entries[0].Request = uint32(n)
	return testutil.Encode(t, []string{"v2", "v4"}[n%2], m)
}

// frame returns a final binary WebSocket frame.
func frame(payload []byte, masked bool) []byte {
	out := []byte{0x82, byte(len(payload))}
	if len(payload) > 125 {
		out = binary.BigEndian.AppendUint16([]byte{0x82, 126}, uint16(len(payload)))
	}
	if !masked {
		return append(out, payload...)
	}
	key := []byte{0x37, 0xfa, 0x21, 0x3d}
	out[1] |= 0x80
	out = append(out, key...)
	for i, b := range payload {
		out = append(out, b^key[i%4])
	}
	return out
}

func (c *talk) upgrade() *talk {
	const fields = "Upgrade: websocket\r\nSec-WebSocket-Protocol: robotraconteur.robotraconteur.com\r\n\r\n"
	return c.send(client, []byte("GET / HTTP/1.1\r\n"+fields)).send(server, []byte("HTTP/1.1 101 Switching Protocols\r\n"+fields))
}

// result is all that reading a capture gives.
type result struct {
	messages []*model.Message
	damage   []*rrconv.DamageError
	notices  string
	summary  capture.Summary
	err      error
}

func read(data []byte, ports ...string) result {
	return readFrom(bytes.NewReader(data), model.Limits{}, ports...)
}

func (r *result) newReader(src io.Reader, limits model.Limits, ports ...string) (*rrconv.Reader, error) {
	return rrconv.NewReader(src, rrconv.ReadOptions{
		Format: "pcap", Formats: formats, Limits: limits, Settings: rrconv.Settings{"port": ports},
		Recover: func(d *rrconv.DamageError) { r.damage = append(r.damage, d) },
		Notify:  func(n rrconv.Notice) { r.notices += n.Text + "\n" },
	})
}

func readFrom(src io.Reader, limits model.Limits, ports ...string) (got result) {
	r, err := got.newReader(src, limits, ports...)
	for err == nil {
		var m *model.Message
		if m, err = r.Next(); err == nil {
			got.messages = append(got.messages, m)
		}
	}
	if r != nil {
		got.summary = r.Source().(*capture.Source).Summary()
	}
	if !errors.Is(err, io.EOF) {
		got.err = err
	}
	return got
}

func (r result) numbers() (numbers []int) {
	for _, m := range r.messages {
		numbers = append(numbers, int(m.Entries[0].Request))
	}
	return numbers
}

// expected checks the messages' numbers, and that there is one damage for each text, which it contains.
func (r result) expected(t testutil.T, numbers []int, damage ...string) {
	t.Helper()
	ok := r.err == nil && slices.Equal(r.numbers(), numbers) && len(r.damage) == len(damage)
	for i := 0; ok && i < len(damage); i++ {
		ok = strings.Contains(r.damage[i].Error(), damage[i])
	}
	if !ok {
		t.Fatalf("got %v, damage %v and error %v; want %v and damage %q", r.numbers(), r.damage, r.err, numbers, damage)
	}
}

// bare returns messages without the lines that a capture adds.
func bare(messages []*model.Message) (out []*model.Message) {
	for _, m := range messages {
		m = m.Clone()
		m.Metadata = m.Metadata.Without("timestamp").Without(connectionLine)
		out = append(out, m)
	}
	return out
}
