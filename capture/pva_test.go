package capture_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// pvaFrame spells out a message. flags is 0x40 for a server.
func pvaFrame(flags, command byte, payload string) []byte {
	return append(binary.LittleEndian.AppendUint32([]byte{0xca, 2, flags, command}, uint32(len(payload))), payload...)
}

const (
	cid, sid, ioid = "\x01\x00\x00\x00", "\x02\x00\x00\x00", "\x07\x00\x00\x00"
	byteType       = "\x80\x00\x01\x05value\x24"
)

func pvaTalk(port uint16) *talk {
	return dial(port, 100).
		send(client, pvaFrame(0, 7, "\x01\x00"+cid+"\x05SR:I1")).
		send(server, pvaFrame(0x40, 7, cid+sid+"\xff")).
		send(client, pvaFrame(0, 13, sid+ioid+"\x08\xff")).
		send(server, pvaFrame(0x40, 13, ioid+"\x08\xff"+byteType), pvaFrame(0x40, 13, ioid+"\x00\x01\x01\x05\x00")).
		send(client, pvaFrame(0, 15, sid+ioid)).
		send(server, pvaFrame(0x40, 13, ioid+"\x00\x01\x01\x06\x00")). // was on its way
		send(client, pvaFrame(0, 11, sid+ioid+"\x08\xff")).
		send(server, pvaFrame(0x40, 11, ioid+"\x08\xff"+byteType)).
		send(client, pvaFrame(0, 11, sid+ioid+"\x00\x01\x02\x09"))
}

func topics(messages []*model.Message) string {
	var names []string
	for _, m := range messages {
		name := m.Entries[0].Path + "/" + m.Entries[0].Member
		if value := m.Find("value"); value != nil {
			name += fmt.Sprintf("%d", value.Data)
		}
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

func TestPVAccessChannelNames(t *testing.T) {
	t.Parallel()
	const start = "SR:I1/create_channel SR:I1/create_channel SR:I1/monitor_init SR:I1/monitor_init SR:I1/monitor[5] SR:I1/destroy_request SR:I1/monitor[6] SR:I1/put_init "
	c := pvaTalk(5000)
	segmented := pvaTalk(5000).send(server, pvaFrame(0x50, 2, "ab"), pvaFrame(0x70, 2, "cd"), pvaFrame(0x60, 2, "ef"), pvaFrame(0x40, 2, "g"))
	for name, test := range map[string]struct {
		segments         []segment
		expected, notice string
		losses           int
	}{
		"whole":                  {c.segments, start + "SR:I1/put_init SR:I1/put[9]", "", 0},
		"too late for the name":  {c.segments[4:7], "client/monitor_7_init server/monitor_7_init server/monitor_7[5]", "began before the capture", 0},
		"too late for the type":  {c.segments[6:7], "server/monitor_7_payload", "kept as bytes", 0},
		"a reused id, type lost": {c.without(10), start + "SR:I1/put_payload", "kept as bytes", 1},
		"a segment lost":         {segmented.without(13), start + "SR:I1/put_init SR:I1/put[9] server/echo", "may depend on what is lost", 1},
	} {
		got := read(pcapOf(test.segments...))
		if topics(got.messages) != test.expected || !strings.Contains(got.notices, test.notice) || len(got.damage) != test.losses {
			t.Errorf("%s: got %s\nwith %q and %v", name, topics(got.messages), got.notices, got.damage)
		}
	}
}

func TestPVAccessStateIsPerConnection(t *testing.T) {
	t.Parallel()
	var mixed []segment
	for i, s := range pvaTalk(5000).segments {
		other := pvaTalk(5001).segments[i]
		other.data = []byte(strings.NewReplacer("SR:I1", "SR:I2", "value", "other").Replace(string(other.data)))
		mixed = append(mixed, s, other)
	}
	for _, m := range read(pcapOf(mixed...)).messages {
		connection, _ := m.Metadata.Get(connectionLine)
		path, field := "SR:I1", "value"
		if strings.Contains(connection, ":5001") {
			path, field = "SR:I2", "other"
		}
		if e := m.Entries[0]; e.Path != path || !strings.Contains(e.Member, "_") && m.Find(field) == nil {
			t.Errorf("%s has %s/%s with %v", connection, e.Path, e.Member, e.Elements)
		}
	}
}

func TestOutsideCapturesEqualTheirStreams(t *testing.T) {
	t.Parallel()
	nothing := map[string]string{"pva-tls": "1 TLS connection", "pva-search-many": "19 UDP packets", "ca_monitor": "1 Channel Access connection"}
	channels := map[string]string{
		"pva-monitor": "cnt", "pvxs-monitor": "cnt", "pva-monitor2": "T1:cnt T2:cnt", "pvxs-monitor2": "T1:cnt T2:cnt",
		"pva-ops": "ycnt", "pva-stress": "PVRdouble", "pva-v2-monitor-pipeline": "spam1",
	}
	testutil.EachFile(t, "", "pva-captures/*.pcapng*", func(t *testing.T, path string) {
		name, _, _ := strings.Cut(filepath.Base(path), ".")
		got := read(testutil.ReadFile(t, path))
		if describeContents, ok := nothing[name]; ok {
			if !errors.Is(got.err, capture.ErrNothingToRead) || !strings.Contains(got.err.Error(), describeContents) {
				t.Fatalf("got %v, want %q", got.err, describeContents)
			}
			return
		}
		if got.err != nil || got.damage != nil {
			t.Fatal(got.err, got.damage)
		}
		directions, named := map[string][]*model.Message{}, []string{}
		for _, m := range got.messages {
			connection, _ := m.Metadata.Get(connectionLine)
			directions[connection] = append(directions[connection], m)
			if m.Entries[0].Path != "client" && m.Entries[0].Path != "server" {
				named = append(named, m.Entries[0].Path)
			}
		}
		slices.Sort(named)
		if strings.Join(slices.Compact(named), " ") != channels[name] {
			t.Errorf("the channels are %q", slices.Compact(named))
		}
		for i, c := range got.summary.Connections {
			stem := testutil.OutsidePath(t, "pva/"+name)
			if name == "pva-ops" {
				stem += fmt.Sprint("-", i+1)
			}
			from, to, _ := strings.Cut(c.Name, ">")
			if name == "pva-put-error" {
				sameValues(t, directions[c.Name], stem+".server")
				continue
			}
			sameValues(t, directions[c.Name], stem+".client")
			sameValues(t, directions[to+">"+from], stem+".server")
		}
	})
}

// sameValues compares messages with a stream, and what a client puts with that stream's expected values.
func sameValues(t *testing.T, got []*model.Message, stem string) {
	want := testutil.Decode(t, "pva", testutil.ReadFile(t, stem+".pva"))
	if len(got) != len(want) {
		t.Fatalf("%s: got %d messages, want %d", stem, len(got), len(want))
	}
	expected := string(testutil.ReadFile(t, stem+".expected.jsonl"))
	for i, m := range bare(got) {
		if e := &m.Entries[0]; e.Member == "put" && strings.HasSuffix(want[i].Entries[0].Member, "_payload") {
			_, values, _ := strings.Cut(string(testutil.Encode(t, "jsonl", m)), `"values":`)
			if line := fmt.Sprintf(`{"index":%d,"command":"PUT","ioid":%d,"value":%s`, i, e.Request, strings.TrimSuffix(values, "}\n")); !strings.Contains(expected, line) {
				t.Fatalf("%s does not expect %s", stem, line)
			}
		} else {
			e.Path, e.Member = want[i].Entries[0].Path, want[i].Entries[0].Member
			testutil.SameMessages(t, []*model.Message{m}, want[i:i+1])
		}
	}
}
