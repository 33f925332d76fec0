package pva_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/jsonl"
	"github.com/rrconv/rrconv/model"
)

// These build frames byte by byte, so that the decoder is tested independently of the encoder.

const (
	client, server, bigServer = 0x00, 0x40, 0xc0
	first, middle, last       = 0x10, 0x30, 0x20

	authNZ, get, put, putGet, monitor, array, process, getField, rpc = 5, 10, 11, 12, 13, 14, 16, 17, 20
)

// formatHex returns bytes given as hexadecimal words. A word in single quotes is a short string, with its size.
func formatHex(words string) []byte {
	var out []byte
	for i, part := range strings.Split(words, "'") {
		if i%2 == 1 {
			out = append(append(out, byte(len(part))), part...)
			continue
		}
		data, err := hex.DecodeString(strings.Join(strings.Fields(part), ""))
		if err != nil {
			panic(err)
		}
		out = append(out, data...)
	}
	return out
}

func frameOf(flags, command byte, payload []byte) []byte {
	var order binary.AppendByteOrder = binary.LittleEndian
	if flags&0x80 != 0 {
		order = binary.BigEndian
	}
	return append(order.AppendUint32([]byte{0xca, 2, flags, command}, uint32(len(payload))), payload...)
}

func frame(flags, command byte, words string) []byte {
	return frameOf(flags, command, formatHex(words))
}

// initReply opens monitor 1 with a type, and update sends it a BitSet and data.
func initReply(description string) []byte {
	return frame(server, monitor, "01000000 08 ff"+description)
}
func update(data string) []byte { return frame(server, monitor, "01000000 00"+data+"00") }

// reply is an RPC reply, which has a type and a value, and needs nothing before it.
func reply(full string) []byte { return frame(server, rpc, "01000000 00 ff"+full) }

func stream(frames ...[]byte) []byte { return bytes.Join(frames, nil) }

// framesOf splits a stream by its headers alone.
func framesOf(data []byte) (frames [][]byte) {
	for len(data) > 0 {
		size := 8
		switch data[2] & 0x81 {
		case 0x80:
			size += int(binary.BigEndian.Uint32(data[4:]))
		case 0:
			size += int(binary.LittleEndian.Uint32(data[4:]))
		}
		frames, data = append(frames, data[:size]), data[size:]
	}
	return frames
}

func decode(t *testing.T, frames ...[]byte) []*model.Message {
	t.Helper()
	return testutil.Decode(t, "pva", stream(frames...))
}

func decodeWithNotices(t *testing.T, data []byte, limits model.Limits) (messages []*model.Message, notices []string) {
	t.Helper()
	messages, err := testutil.Read(data, rrconv.ReadOptions{
		Format: "pva", Limits: limits, Notify: func(n rrconv.Notice) { notices = append(notices, n.Text) },
	})
	if err != nil {
		t.Fatal(err)
	}
	return messages, notices
}

// writeNative writes messages, and fails if one could not keep its own form.
func writeNative(t *testing.T, messages ...*model.Message) []byte {
	t.Helper()
	data, err := testutil.Write(rrconv.WriteOptions{Format: "pva", Notify: func(n rrconv.Notice) {
		if n.Kind != rrconv.NoticeCredentials {
			t.Errorf("notice: %s", n.Text)
		}
	}}, messages...)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// valuesOf returns the "values" of each message's JSON line.
func valuesOf(t *testing.T, messages ...*model.Message) (values []string) {
	t.Helper()
	encoder := jsonl.NewEncoder(jsonl.Options{}) // unlike a Writer, it does not blank credentials
	for _, m := range messages {
		line, err := encoder.Append(nil, m)
		if err != nil {
			t.Fatal(err)
		}
		_, value, _ := strings.Cut(string(line), `"values":`)
		values = append(values, strings.TrimSuffix(value, "}\n"))
	}
	return values
}

// lineOf returns the words of a message's metadata line.
func lineOf(m *model.Message) string {
	words, _ := m.Entries[0].Metadata.Get("rrconv1.pva")
	return words
}

func same[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}
