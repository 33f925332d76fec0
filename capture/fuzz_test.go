package capture_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/capture/internal/netstream"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// FuzzCapture checks that any bytes give messages, damage or a known error, and that the summary adds up.
func FuzzCapture(f *testing.F) {
	one, two := numbered(f, 1, []byte("abc")), numbered(f, 2, nil)
	plain := dial(5000, 1<<32-40).send(client, one[:30], one[30:], two).send(server, two, one).hangUp()
	socket := dial(5001, 7).upgrade().send(client, frame(one[:20], true), frame(one[20:], true), frame(two, true)).send(server, frame(two, false))
	for _, c := range []*talk{plain, socket, pvaTalk(5002)} {
		f.Add(pcapOf(c.segments...))
		f.Add(pcapOf(c.without(4)...))
		f.Add(pcapOf(c.segments[3:]...))
	}
	f.Add(testutil.Corpus(f, "captures/tangence.pcap"))
	f.Add(testutil.Corpus(f, "captures/session-ipv6.pcapng")[:2000])
	f.Fuzz(func(t *testing.T, data []byte) {
		got := readFrom(bytes.NewReader(data), testutil.FuzzLimits, "4567=tangence")
		_, isLimit := errors.AsType[*model.LimitError](got.err)
		if got.err != nil && !isLimit && !errors.Is(got.err, capture.ErrNothingToRead) && !errors.Is(got.err, netstream.ErrNoCapture) {
			t.Fatal(got.err)
		}
		var counted int64
		for _, c := range got.summary.Connections {
			counted += c.Messages
		}
		if counted != int64(len(got.messages)) {
			t.Fatalf("%d messages are counted, and %d were read", counted, len(got.messages))
		}
		for _, m := range got.messages {
			if _, ok := m.Metadata.Get(connectionLine); !ok {
				t.Fatalf("a message has no connection: %q", m.Metadata)
			}
		}
	})
}
