package netstream

import (
	"slices"
	"strings"
	"testing"
)

// message is the least that passes for one of Robot Raconteur.
const message = "RRAC\x0c\x00\x00\x00\x04\x00.."

func TestUpgrade(t *testing.T) {
	t.Parallel()
	const request, response = "GET / HTTP/1.1\r\nUpgrade: WebSocket\r\n\r\n", "HTTP/1.1 101 OK\r\nupgrade: websocket\r\n\r\n"
	for data, expected := range map[string]int{
		request + "\x82": len(request), response: len(response), "": 0, "GE": 0, request[:20]: 0,
		"GET / HTTP/1.1\r\n\r\nwebsocket": -1, "HTTP/1.1 200": -1, message: -1, "GET " + strings.Repeat("a", maxUpgradeSize): -1,
	} {
		got, ok := ParseWebSocketUpgrade([]byte(data))
		if !ok {
			got = -1
		}
		if got != expected {
			t.Errorf("%.40q: got %d, want %d", data, got, expected)
		}
	}
}

func TestUnwrapperReturnsBinaryPayloads(t *testing.T) {
	t.Parallel()
	stream := "\x02\x02ab" + // a first fragment
		"\x89\x01?" + // a ping
		"\x80\x85\x01\x02\x03\x04bffbf" + // the last fragment, masked
		"\x81\x02no" + // text
		"\x82\x00" +
		"\x82\x7e\x00\x01h" +
		"\x82\xff\x00\x00\x00\x00\x00\x00\x00\x01\x20\x00\x00\x00I"
	for size := 1; size <= len(stream); size++ {
		var u Unwrapper
		var got []byte
		for part := range slices.Chunk([]byte(stream), size) {
			got, _ = u.Append(got, part)
		}
		if string(got) != "abcdefghi" || u.IsLost() {
			t.Errorf("in parts of %d: got %q, lost: %v", size, got, u.IsLost())
		}
	}
}

func TestInvalidHeaderDesynchronizesUnwrapper(t *testing.T) {
	t.Parallel()
	for _, bad := range []string{"\x83\x00", "\xc2\x00", "\x89\x7e\x00\x7e", "\x82\x7f\x80\x00\x00\x00\x00\x00\x00\x00"} {
		var u Unwrapper
		if got, rest := u.Append(nil, []byte("\x82\x01a"+bad)); string(got) != "a" || string(rest) != bad || !u.IsLost() {
			t.Errorf("%q: got %q, with %q left", bad, got, rest)
		}
	}
}

func TestUnwrapperSkipRotatesMask(t *testing.T) {
	t.Parallel()
	var u Unwrapper
	u.Append(nil, []byte("\x82\x85\x01\x02\x03\x04b"))
	if !u.Skip(2) {
		t.Fatal("two bytes of a payload cannot be skipped")
	}
	if got, _ := u.Append(nil, []byte("b")); string(got) != "f" {
		t.Errorf("got %q", got)
	}
	if u.Skip(2) || !u.IsLost() {
		t.Error("skipped into the next header")
	}
}

func TestFindWebSocketFrames(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		data           string
		discover, find int
	}{
		{"", -1, -1},
		{message + message, -1, -1},
		{"xyz\x82\x0c" + message, 3, 3},
		{"xyz\x82\x8c\x20\x00\x00\x00r" + "RAC\x2c\x00\x00\x00\x24\x00..", 3, 3},
		{"xyz\x82\x20" + message, -1, 3},   // the end of a plain message could look so
		{"xyz\x82\x0e.." + message, -1, 3}, // a frame that starts inside a message
	} {
		if discover, find := DetectWebSocket([]byte(c.data)), FindWebSocketFrame([]byte(c.data)); discover != c.discover || find != c.find {
			t.Errorf("%q: discovered at %d, and found at %d", c.data, discover, find)
		}
	}
}
