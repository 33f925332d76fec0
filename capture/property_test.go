package capture_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// sent is a message, and the bytes of its stream that it takes.
type sent struct {
	message    *model.Message
	port       uint16
	start, end int
}

// streamOf returns the bytes of some messages in one of three protocols.
func streamOf(t *rapid.T, random *rand.Rand, port uint16, protocol string) (stream []byte, messages []sent) {
	for n := range 2 + random.IntN(12) {
		payload := make([]byte, 2+random.IntN(400))
		for i := range payload {
			payload[i] = byte(random.Uint32())
		}
		copy(payload[random.IntN(len(payload)):], "RRAC\xca\x02") // one magic is no proof
		data, format := numbered(t, n, payload), ""
		if protocol == "pva" {
			data, format = pvaFrame(0x40, 2, string(payload)), "pva"
		}
		m := testutil.Decode(t, format, data)[0]
		if protocol == "websocket" {
			data = frame(data, port%2 == 0)
		}
		messages = append(messages, sent{m, port, len(stream), len(stream) + len(data)})
		stream = append(stream, data...)
	}
	return stream, messages
}

// TestOnlyUndamagedMessagesAreRead cuts streams into packets, and reorders, repeats, shortens and drops those.
func TestOnlyUndamagedMessagesAreRead(t *testing.T) {
	t.Parallel()
	testutil.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		var head, body, tail []segment
		var all []sent
		origins := map[uint16]uint32{}
		for port := uint16(5000); port <= uint16(5000+random.IntN(3)); port++ {
			protocol := []string{"plain", "websocket", "pva"}[random.IntN(3)]
			stream, messages := streamOf(t, random, port, protocol)
			c := dial(port, -uint32(random.IntN(4000))) // sequence numbers wrap
			if protocol == "websocket" {
				c.upgrade()
			}
			opened := len(c.segments)
			origins[port] = c.next[server]
			// The first message shows the protocol, and is spared.
			c.send(server, stream[:messages[0].end])
			for rest, maxSize := stream[messages[0].end:], 1+random.IntN(900); len(rest) > 0; {
				n := min(len(rest), 1+random.IntN(maxSize))
				c.send(server, rest[:n])
				rest = rest[n:]
			}
			head, all = append(head, c.segments[:opened+1]...), append(all, messages...)
			for i, s := range c.segments[opened+1:] {
				body = slices.Insert(body, min(len(body), 2*i), s)
			}
			tail = append(tail, c.hangUp().segments[len(c.segments)-2:]...)
		}
		packets := slices.Concat(head, mistreat(random, body), tail)

		// arrived has the bytes of each stream that some packet held.
		arrived := map[uint16]map[int]bool{}
		for _, s := range packets {
			if arrived[s.port] == nil {
				arrived[s.port] = map[int]bool{}
			}
			for k := 0; s.fromServer && k < len(s.data)-s.cut; k++ {
				arrived[s.port][int(int32(s.seq-origins[s.port]))+k] = true
			}
		}
		expected, lost := expect(all, arrived)
		got := read(pcapOf(packets...))
		if got.err != nil || lost != (len(got.damage) > 0) || slices.ContainsFunc(got.damage, func(d *rrconv.DamageError) bool { return d.Kind != rrconv.DamageMissing }) {
			t.Fatalf("error %v and damage %v, where loss is %v", got.err, got.damage, lost)
		}
		byConnection := func(a, b *model.Message) int {
			x, _ := a.Metadata.Get(connectionLine)
			y, _ := b.Metadata.Get(connectionLine)
			return slices.Compare([]byte(x), []byte(y))
		}
		if !lost && !slices.IsSortedFunc(got.messages, func(a, b *model.Message) int {
			x, _ := a.Time()
			y, _ := b.Time()
			return x.Compare(y)
		}) {
			t.Fatalf("the messages are not in the order of their packets")
		}
		slices.SortStableFunc(got.messages, byConnection)
		testutil.SameMessages(t, bare(got.messages), expected)
	})
}

func mistreat(random *rand.Rand, packets []segment) (out []segment) {
	harm := random.IntN(3) * 5
	for _, s := range packets {
		switch luck := random.IntN(100); {
		case luck < harm:
		case luck < harm+harm/2:
			s.cut = 1 + random.IntN(len(s.data))
			out = append(out, s)
		case luck > 85: // a part of it again
			again, from := s, random.IntN(len(s.data))
			again.seq, again.data = s.seq+uint32(from), s.data[from:]
			out = append(out, s, again)
		case luck > 75:
			out = append(out, s, s)
		default:
			out = append(out, s)
		}
	}
	for i := range out {
		if j := i + random.IntN(6); random.IntN(4) == 0 && j < len(out) {
			out[i], out[j] = out[j], out[i]
		}
	}
	return out
}

func expect(all []sent, arrived map[uint16]map[int]bool) (expected []*model.Message, lost bool) {
	for _, m := range all {
		complete := true
		for at := m.start; at < m.end && complete; at++ {
			complete = arrived[m.port][at]
		}
		lost = lost || !complete
		if complete {
			expected = append(expected, m.message)
		}
	}
	return expected, lost
}
