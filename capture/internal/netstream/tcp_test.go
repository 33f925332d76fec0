package netstream

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"
	"time"
)

var client, server = netip.MustParseAddrPort("192.0.2.1:5000"), netip.MustParseAddrPort("192.0.2.2:80")

// capture feeds an Assembler, and spells what comes out as stream:piece@packet.
type capture struct {
	Assembler[string]
	stamp  Stamp
	pieces []string
	data   []byte
}

func newCapture() *capture {
	c := &capture{}
	c.Open = func(_, _ netip.AddrPort, out, back *Stream[string]) {
		out.Reader, back.Reader = fmt.Sprint("out", c.opened), fmt.Sprint("back", c.opened)
	}
	return c
}

func (c *capture) add(t *testing.T, segments ...Segment) {
	t.Helper()
	for _, s := range segments {
		c.stamp.Number++
		if err := c.Add(&s, c.stamp); err != nil {
			t.Fatal(err)
		}
		c.drain()
		clear(s.Data) // as the next packet would overwrite it
	}
}

func (c *capture) drain() {
	for p := new(Piece[string]); c.Next(p); {
		text := string(p.Data)
		switch {
		case p.End:
			continue
		case p.Missing > 0:
			text = fmt.Sprint(map[Cause]string{NotCaptured: "lost", SnapLength: "cut"}[p.Cause], p.Missing)
		}
		c.data = append(c.data, p.Data...)
		c.pieces = append(c.pieces, fmt.Sprintf("%s:%s@%d", p.Stream.Reader, text, p.Stamp.Number))
	}
}

func (c *capture) expect(t *testing.T, expected string) {
	t.Helper()
	c.drain()
	if got := strings.Join(c.pieces, " "); got != expected {
		t.Errorf("got %q, want %q", got, expected)
	}
}

func syn(seq uint32) Segment {
	return Segment{From: client, To: server, Seq: seq, SYN: true}
}

func sent(seq uint32, data string) Segment {
	return Segment{From: client, To: server, Seq: seq, Data: []byte(data)}
}

func acked(ack uint32) Segment {
	return Segment{From: server, To: client, Seq: 901, Ack: ack, ACK: true}
}

func TestPieces(t *testing.T) {
	t.Parallel()
	synAck := Segment{From: server, To: client, Seq: 900, Ack: 1, SYN: true, ACK: true}
	reply := Segment{From: server, To: client, Seq: 901, Data: []byte("r")}
	snapped := sent(1, "ab")
	snapped.Cut = 3
	for name, c := range map[string]struct {
		segments []Segment
		expected string
	}{
		"early":             {[]Segment{syn(0), sent(3, "cd"), sent(1, "ab")}, "out1:ab@3 out1:cd@3"},
		"sent again":        {[]Segment{syn(0), sent(1, "ab"), sent(1, "ab"), sent(2, "bc")}, "out1:ab@2 out1:c@4"},
		"wrapping":          {[]Segment{syn(math.MaxUint32 - 1), sent(1, "c"), sent(math.MaxUint32, "ab")}, "out1:ab@3 out1:c@3"},
		"without its start": {[]Segment{sent(52, "c"), sent(50, "ab")}, "out1:ab@2 out1:c@2"},
		"snapped":           {[]Segment{syn(0), snapped, sent(6, "f")}, "out1:ab@2 out1:cut3@2 out1:f@3"},
		"a hole":            {[]Segment{syn(0), synAck, sent(5, "e"), reply}, "out1:lost4@3 out1:e@3 back1:r@4"},
		"a lost tail":       {[]Segment{syn(0), sent(1, "a"), acked(9)}, "out1:a@2 out1:lost7@3"},
		"a lost FIN":        {[]Segment{syn(0), sent(1, "a"), acked(3)}, "out1:a@2"},
		"ports used again":  {[]Segment{syn(0), sent(1, "a"), syn(70), sent(71, "b")}, "out1:a@2 out2:b@4"},
	} {
		t.Run(name, func(t *testing.T) {
			got := newCapture()
			got.add(t, c.segments...)
			got.Finish()
			got.expect(t, c.expected)
			if got.bytes != 0 {
				t.Errorf("%d bytes are still counted", got.bytes)
			}
		})
	}
}

func TestAssemblerExpiresGap(t *testing.T) {
	t.Parallel()
	c := newCapture()
	c.add(t, syn(0), sent(3, "c"))
	c.stamp.Time = c.stamp.Time.Add(gapTimeout)
	c.add(t, sent(4, "d"))
	c.expect(t, "")
	c.stamp.Time = c.stamp.Time.Add(time.Nanosecond)
	c.add(t, sent(5, "e"))
	c.expect(t, "out1:lost2@2 out1:c@2 out1:d@3 out1:e@4")
}

func TestExpireGapsSkipsOnlyAcknowledgedData(t *testing.T) {
	t.Parallel()
	c := newCapture()
	c.add(t, syn(0), sent(3, "c"))
	if c.ExpireGaps() {
		t.Error("gave up a hole that may yet be filled")
	}
	c.add(t, acked(4))
	if !c.ExpireGaps() {
		t.Error("waits for what will not be sent again")
	}
	c.expect(t, "out1:lost2@2 out1:c@2")
}

func TestReassembleOverlappingSegments(t *testing.T) {
	t.Parallel()
	const text = "the quick brown fox jumps over the lazy dog"
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		c, first := newCapture(), math.MaxUint32-random.Uint32N(60)
		c.add(t, syn(first))
		for _, at := range random.Perm(len(text)) {
			c.add(t, sent(first+1+uint32(at), text[at:min(len(text), at+1+random.IntN(6))]))
		}
		if string(c.data) != text {
			t.Fatalf("got %q", c.pieces)
		}
	}
}
