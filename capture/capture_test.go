package capture_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestCorpusCapturesMatchLogs(t *testing.T) {
	t.Parallel()
	log := func(format, name string) []*model.Message {
		return testutil.Decode(t, format, testutil.Corpus(t, name))
	}
	session := log("", "rr/session.robtap")
	for name, expected := range map[string][]*model.Message{
		"session.pcap": session, "session-ipv6.pcapng": session, "session-websocket.pcap": session,
		"tangence.pcap": slices.Concat(log("tangence", "tangence/calls.client.tng"), log("tangence", "tangence/calls.server.tng")),
	} {
		t.Run(name, func(t *testing.T) {
			data := testutil.Corpus(t, "captures/"+name)
			got := read(data, "4567=tangence")
			if got.err != nil || got.damage != nil || got.notices != "" {
				t.Fatal(got.err, got.damage, got.notices)
			}
			testutil.SameMessages(t, bare(got.messages), bare(expected))
			testutil.SameMessages(t, readFrom(iotest.OneByteReader(bytes.NewReader(data)), model.Limits{}, "4567=tangence").messages, got.messages)
		})
	}
}

func TestLinkTypesAndSections(t *testing.T) {
	t.Parallel()
	mac, ipv4 := string(make([]byte, 12)), "\x08\x00"
	var file bytes.Buffer
	var expected []int
	for link, header := range map[layers.LinkType]string{
		layers.LinkTypeEthernet: mac + "\x88\xa8\x00\x05\x81\x00\x00\x06" + ipv4, layers.LinkTypeLinuxSLL: mac + "\x00\x00" + ipv4,
		layers.LinkTypeLinuxSLL2: ipv4 + mac + "\x00\x00\x00\x00\x00\x00", layers.LinkTypeNull: "\x02\x00\x00\x00",
		layers.LinkTypeLoop: "\x00\x00\x00\x02", layers.LinkTypeIPv4: "",
	} {
		w, err := pcapgo.NewNgWriter(&file, layers.LinkTypeRaw)
		must(err)
		second, err := w.AddInterface(pcapgo.NgInterface{LinkType: link})
		must(err)
		n := len(expected)
		for i, s := range dial(uint16(5000+n), 9).send(client, numbered(t, n, nil)).segments {
			ip := s.ip()
			padded := slices.Concat([]byte(header), ip, []byte("padding"))
			must(w.WritePacket(gopacket.CaptureInfo{Timestamp: timeOf(i), InterfaceIndex: second, Length: len(padded), CaptureLength: len(padded)}, padded))
			ip[2], ip[3] = 0, 0 // the same packet on another interface, with segmentation offload
			must(w.WritePacket(gopacket.CaptureInfo{Timestamp: timeOf(i), Length: len(ip), CaptureLength: len(ip)}, ip))
		}
		must(w.Flush())
		expected = append(expected, n)
	}
	read(file.Bytes()).expected(t, expected)
}

func TestBigEndianPcapngWithOddClocksAndBlocks(t *testing.T) {
	t.Parallel()
	block := func(kind uint32, parts ...[]byte) []byte {
		body := slices.Concat(parts...)
		body = append(body, make([]byte, -len(body)&3)...)
		size := binary.BigEndian.AppendUint32(nil, uint32(len(body)+12))
		return slices.Concat(binary.BigEndian.AppendUint32(nil, kind), size, body, size)
	}
	s := dial(5000, 9).send(server, numbered(t, 1, nil), numbered(t, 2, nil)).segments
	first, second := s[2].ip(), s[3].ip()
	size := func(ip []byte) []byte { return binary.BigEndian.AppendUint32(nil, uint32(len(ip))) }
	file := slices.Concat(
		block(0x0a0d0d0a, []byte("\x1a\x2b\x3c\x4d\x00\x01\x00\x00"), bytes.Repeat([]byte{0xff}, 8)),
		// The clock ticks 2^32 times a second, and starts at 100 s.
		block(1, []byte("\x00\x65\x00\x00\x00\x00\x00\x00"+"\x00\x09\x00\x01\xa0\x00\x00\x00"+"\x00\x0e\x00\x08\x00\x00\x00\x00\x00\x00\x00\x64")),
		block(0xbad, []byte("a vendor's own")),
		block(6, []byte("\x00\x00\x00\x00"+"\x00\x00\x00\x02\x80\x00\x00\x00"), size(first), size(first), first),
		block(3, size(second), second),
	)
	got := read(file)
	got.expected(t, []int{1, 2})
	if at, _ := got.messages[0].Time(); at.UnixMilli() != 102_500 {
		t.Errorf("the time is %v", at)
	}
	if at, timed := got.messages[1].Time(); timed {
		t.Errorf("a simple packet has the time %v", at)
	}
	file[len(file)-1]++
	read(file).expected(t, []int{1}, "from packet 2 on: its block is damaged")
}

func TestBigEndianTimeAndConnection(t *testing.T) {
	t.Parallel()
	file := []byte("\xa1\xb2\xc3\xd4\x00\x02\x00\x04\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\xff\xff\x00\x00\x00\x65")
	stamped := model.NewMessage(model.WirePacket, "robot", "state")
	stamped.Metadata = model.Metadata("timestamp: 5")
	for _, s := range dial(51000, 9).send(server, numbered(t, 1, nil), testutil.Encode(t, "v4", stamped)).segments {
		for _, field := range []int{1714564800, 250000, len(s.ip()), len(s.ip())} {
			file = binary.BigEndian.AppendUint32(file, uint32(field))
		}
		file = append(file, s.ip()...)
	}
	got := read(file)
	got.expected(t, []int{1, 0})
	for i, stamp := range []string{"2024-05-01T12:00:00.250000", "5"} {
		if expected := "timestamp: " + stamp + "\nrrconv1.connection: 10.0.0.2:4000>10.0.0.9:51000\n"; got.messages[i].Metadata.String() != expected {
			t.Errorf("got %q, want %q", got.messages[i].Metadata, expected)
		}
	}
}

func TestConnections(t *testing.T) {
	t.Parallel()
	m := func(n int) []byte { return numbered(t, n, make([]byte, 100)) }
	join := slices.Concat[[]segment]
	four := dial(5000, 9).send(server, m(1), m(2)[:50], m(2)[50:], m(3), m(4)).send(client, nil)
	snapped := slices.Clone(four.segments)
	snapped[5].cut = 30
	keepAlive := segment{port: 5000, fromServer: true, seq: four.segments[3].seq - 1, data: []byte{0}}
	log := numbered(t, 2, slices.Concat(m(7), m(8), []byte("and more")))
	nested := dial(5000, 9).send(server, m(1), log[:40], log[40:], m(3))
	socket := dial(5000, 9).upgrade().send(client, frame(m(1), true)[9:], frame(m(2), true)).send(server, frame(m(3), false))
	streamErr := m(2)
	streamErr[10]++
	startTLS := testutil.Encode(t, "v2", model.NewMessage(model.StreamOp, "", "STARTTLS"))
	for name, test := range map[string]struct {
		segments []segment
		expected []int
		damage   []string
	}{
		"a lost segment":          {four.without(4), []int{1, 3, 4}, []string{"connection 10.0.0.2:4000>10.0.0.9:5000, packet 5: the capture lacks"}},
		"a lost first segment":    {four.without(2), []int{2, 3, 4}, []string{"packet 3: the capture lacks"}},
		"a lost last segment":     {four.without(6), []int{1, 2, 3}, []string{"packet 7: the capture lacks"}},
		"a short snap length":     {snapped, []int{1, 2, 4}, []string{"packet 6: the snap length cut off 30 bytes"}},
		"stopped in a message":    {four.segments[:4], []int{1}, []string{"packet 4: what was captured ends inside a message"}},
		"begun in a message":      {four.segments[4:], []int{3, 4}, nil},
		"begun out of order":      {join(four.segments[6:7], four.segments[5:6]), []int{3, 4}, nil},
		"a keep-alive":            {slices.Insert(four.without(), 3, keepAlive), []int{1, 2, 3, 4}, nil},
		"acknowledged too soon":   {join(four.without(5), four.segments[5:6]), []int{1, 2, 3, 4}, nil},
		"a log in a lost message": {nested.without(3), []int{1, 3}, []string{"packet 4"}},
		"begun in a WebSocket":    {socket.segments[4:], []int{2, 3}, nil},
		"a corrupt message":       {dial(5000, 9).send(server, m(1), streamErr, m(3)).segments, []int{1, 3}, []string{"packet 4: "}},
		"a corrupt first message": {dial(5000, 9).send(server, streamErr, m(3)).segments, []int{3}, []string{"packet 3: "}},
		"TLS is no damage":        {dial(5000, 9).send(client, startTLS, []byte("\x16\x03\x01 secret"), m(1)).segments, []int{0}, nil},
		"a log in other traffic":  {join(dial(6000, 9).send(server, []byte("HTTP/1.1 200 OK\r\n\r\n"), m(7)).segments, four.segments), []int{1, 2, 3, 4}, nil},
		"ports reused":            {join(dial(5000, 70000).send(server, m(5)).segments, four.segments), []int{5, 1, 2, 3, 4}, nil},
		"numbers reused too":      {join(dial(5000, 9).send(server, m(5)).hangUp().segments, four.segments), []int{5, 1, 2, 3, 4}, nil},
		"reused, without a SYN":   {join(dial(5000, 1<<31).send(server, m(5)).segments, four.segments[2:]), []int{5, 1, 2, 3, 4}, nil},
		"a hole keeps the order": {
			join(four.without(3, 4, 6, 7), dial(5001, 9).send(client, m(5)).segments, four.segments[6:]), []int{1, 3, 5, 4}, []string{"packet 4"},
		},
	} {
		t.Run(name, func(t *testing.T) { read(pcapOf(test.segments...)).expected(t, test.expected, test.damage...) })
	}
}

func TestMessageTimeIsFromLastPacket(t *testing.T) {
	t.Parallel()
	s := dial(5000, 9).send(server, numbered(t, 1, nil), numbered(t, 2, nil), numbered(t, 3, nil), numbered(t, 4, nil)).segments
	got := read(pcapOf(s[0], s[1], s[3], s[2], s[5], segment{port: 6000, syn: true}))
	got.expected(t, []int{1, 2, 4}, "packet 5")
	for i, packet := range []int{3, 3, 4} {
		if at, _ := got.messages[i].Time(); !at.Equal(timeOf(packet)) {
			t.Errorf("message %d has the time %v", i+1, at)
		}
	}
}

func TestDamagedFiles(t *testing.T) {
	t.Parallel()
	complete := pcapOf(dial(5000, 9).send(server, numbered(t, 1, nil), numbered(t, 2, nil)).segments...)
	last := len(complete) - len(numbered(t, 2, nil)) - 40 - 16
	for kind, files := range map[rrconv.DamageKind][][]byte{
		rrconv.DamageCut:     {complete[:last+1], complete[:last+16], complete[:len(complete)-1]},
		rrconv.DamageZeros:   {slices.Concat(complete[:last], make([]byte, 500))},
		rrconv.DamageCorrupt: {slices.Concat(complete[:last], bytes.Repeat([]byte{0x7f}, 500))},
	} {
		for _, file := range files {
			got := read(file)
			got.expected(t, []int{1}, "packet")
			if got.damage[0].Kind != kind || got.damage[0].Offset != int64(last) || got.damage[0].Length != int64(len(file)-last) {
				t.Errorf("got %+v, want kind %s from byte %d", *got.damage[0], kind, last)
			}
		}
	}
	failure := errors.New("the disk is gone")
	if got := readFrom(io.MultiReader(bytes.NewReader(complete[:last+20]), iotest.ErrReader(failure)), model.Limits{}); !errors.Is(got.err, failure) || len(got.messages) != 1 {
		t.Errorf("got %d messages and %v", len(got.messages), got.err)
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	large := pcapOf(dial(5000, 9).send(server, numbered(t, 1, make([]byte, 900)), numbered(t, 2, nil)).segments...)
	readFrom(bytes.NewReader(large), model.Limits{MaxMessageSize: 500}).expected(t, []int{2}, "--max-message-size raises it")

	// Connections that are over make room, and open ones are not forgotten.
	message, first := numbered(t, 1, nil), []segment(nil)
	for port := range uint16(25_001) {
		first = append(first, segment{port: port, syn: true}, segment{port: port, seq: 1, data: message})
	}
	if got := read(pcapOf(first...)); got.err == nil || !strings.Contains(got.err.Error(), "more than 20000 connections") || len(got.messages) != 25_000 {
		t.Errorf("got %d messages and %v", len(got.messages), got.err)
	}
	var resets []segment
	for port := range uint16(6000) {
		resets = append(resets, segment{port: port, seq: 1 + uint32(len(message)), rst: true})
	}
	if got := read(pcapOf(slices.Insert(first, 20_000, resets...)...)); got.err != nil || len(got.messages) != 25_001 {
		t.Errorf("got %d messages and %v", len(got.messages), got.err)
	}
}

func TestErrNothingToReadListsTraffic(t *testing.T) {
	t.Parallel()
	tls := dial(5000, 9).send(client, []byte("\x16\x03\x01\x00\x05hello")).segments
	other := dial(5001, 9).send(client, []byte("RRAC is only a word here")).segments
	got := read(pcapOf(slices.Concat(tls, other)...))
	if !errors.Is(got.err, capture.ErrNothingToRead) || !strings.Contains(got.err.Error(), "1 TLS connection, 1 unknown TCP connection") {
		t.Error(got.err)
	}
}
