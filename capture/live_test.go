package capture_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func readLiveCapture(t *testing.T, name string) result {
	t.Helper()
	actual := read(testutil.Corpus(t, "captures/live/"+name), "4567=tangence")
	if actual.err != nil || actual.damage != nil {
		t.Fatal(actual.err, actual.damage)
	}
	return actual
}

func groupByDirection(messages []*model.Message) map[string][]*model.Message {
	directions := map[string][]*model.Message{}
	for _, m := range messages {
		connection, _ := m.Metadata.Get(connectionLine)
		directions[connection] = append(directions[connection], m)
	}
	return directions
}

// writeWithNotices returns messages in a format, and the notices of its writer.
func writeWithNotices(t *testing.T, o rrconv.WriteOptions, messages []*model.Message) (data []byte, notices []string) {
	t.Helper()
	o.Notify = func(n rrconv.Notice) {
		if n.Kind != rrconv.NoticeCredentials {
			notices = append(notices, n.Text)
		}
	}
	data, err := testutil.Write(o, messages...)
	if err != nil {
		t.Fatal(err)
	}
	return data, notices
}

func TestSizeCoversAllSegmentsOfAMessage(t *testing.T) {
	t.Parallel()
	const firstSegment, control, lastSegment, echo = 0x50, 0x41, 0x60, 2
	segmented := [][]byte{pvaFrame(firstSegment, echo, "abcd"), pvaFrame(control, 0, ""), pvaFrame(lastSegment, echo, "ef")}
	var actual result
	data := pcapOf(dial(5000, 1).send(server, slices.Repeat(segmented, 2)...).segments...)
	reader, err := actual.newReader(bytes.NewReader(data), model.Limits{})
	var sizes []int64
	for err == nil {
		if _, err = reader.Next(); err == nil {
			sizes = append(sizes, reader.Position().Size)
		}
	}
	if expected := []int64{8, 22, 8, 22}; !slices.Equal(sizes, expected) {
		t.Errorf("sizes are %v (%v), expected %v", sizes, err, expected)
	}
}

func TestSkippedChannelAccessIsReportedOnce(t *testing.T) {
	t.Parallel()
	// An update of one double, on a port other than 5064, in a connection that began before the capture.
	update := []byte("\x00\x01\x00\x08\x00\x06\x00\x01\x00\x00\x00\x01\x00\x00\x00\x07\x40\x09\x00\x00\x00\x00\x00\x00")
	lateStart := dial(5001, 1).send(server, update[20:], update).segments[2:]
	for expected, actual := range map[string]result{
		"skipped 2 Channel Access connections": readLiveCapture(t, "pva-and-ca.pcap"),
		"skipped 1 Channel Access connection":  read(pcapOf(slices.Concat(pvaTalk(5000).segments, lateStart)...)),
	} {
		if strings.Count(actual.notices, expected) != 1 {
			t.Errorf("notices are %q, expected %q once", actual.notices, expected)
		}
	}
}

func TestPlainOutputOfOneDirectionIsTheBytesThatWereSent(t *testing.T) {
	t.Parallel()
	const arrayType, twoBytes = "\x2c", "\x02\x05\x06"
	talk := pvaTalk(5000).
		send(client, pvaFrame(0, 14, sid+ioid+"\x08\xff")).
		send(server, pvaFrame(0x40, 14, ioid+"\x08\xff"+arrayType)).
		send(client, pvaFrame(0, 14, sid+ioid+"\x00\x03\x01"+twoBytes))
	for connection, messages := range groupByDirection(read(pcapOf(talk.segments...)).messages) {
		var expected []byte
		for _, s := range talk.segments {
			if s.fromServer == strings.HasPrefix(connection, "10.0.0.2:") {
				expected = append(expected, s.data...)
			}
		}
		actual, _ := writeWithNotices(t, rrconv.WriteOptions{Format: "pva", Plain: true}, messages)
		testutil.SameBytes(t, actual, expected)
	}
}

func TestPlainOutputOfEachLiveDirectionIsNative(t *testing.T) {
	t.Parallel()
	for name, format := range map[string]string{
		"pva-two-clients.pcap": "pva", "pva-reconnect.pcap": "pva", "pva-rpc-images.pcap": "pva", "pva-segmented-put.pcap": "pva",
		"pva-late-start.pcap": "pva", "tangence-two-clients.pcap": "tangence",
	} {
		for connection, expected := range groupByDirection(readLiveCapture(t, name).messages) {
			data, notices := writeWithNotices(t, rrconv.WriteOptions{Format: format, Plain: true}, expected)
			actual := testutil.Decode(t, format, data)
			if len(notices) != 1 || len(actual) != len(expected) {
				t.Fatalf("%s %s: %d of %d messages, with the notices %q", name, connection, len(actual), len(expected), notices)
			}
			for i, m := range bare(expected) {
				if entry := actual[i].Entries[0]; !strings.HasSuffix(entry.Member, "_payload") {
					m.Entries[0].Path, m.Entries[0].Member = entry.Path, entry.Member
					testutil.SameMessages(t, actual[i:i+1], []*model.Message{m})
				}
			}
		}
	}
}

func TestCapturedMessagesAreCarriedWithOneNotice(t *testing.T) {
	t.Parallel()
	for name, format := range map[string]string{"pva-rpc-images.pcap": "pva", "tangence-two-clients.pcap": "tangence"} {
		expected := readLiveCapture(t, name).messages
		data, notices := writeWithNotices(t, rrconv.WriteOptions{Format: format}, expected)
		testutil.SameMessages(t, testutil.Decode(t, format, data), expected)
		if len(notices) != 1 || !strings.Contains(notices[0], "--connection") {
			t.Errorf("%s: notices are %q, expected one", name, notices)
		}
		// The Tangence capture starts with a client's direction, whose stream cannot hold a server's events.
		data, err := testutil.Write(rrconv.WriteOptions{Format: format, Plain: true}, expected...)
		if format == "tangence" && (err == nil || !strings.Contains(err.Error(), "--connection")) {
			t.Errorf("%s: plain output of all directions gives %v, expected a refusal", name, err)
		} else if format == "pva" && len(testutil.Decode(t, format, data)) != len(expected) {
			t.Errorf("%s: plain output of all directions lacks some of %d messages: %v", name, len(expected), err)
		}
	}
}
