package testutil

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/model"
)

// T is the part of a test that both testing and rapid provide.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Read returns the messages in a log that come before any error, and that error.
func Read(data []byte, o rrconv.ReadOptions) (messages []*model.Message, err error) {
	r, err := rrconv.NewReader(bytes.NewReader(data), o)
	for err == nil {
		var m *model.Message
		if m, err = r.Next(); err == nil {
			messages = append(messages, m)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return messages, err
}

// Decode returns the messages in a log. An empty format is detected.
func Decode(t T, format string, data []byte) []*model.Message {
	t.Helper()
	messages, err := Read(data, rrconv.ReadOptions{Format: format})
	if err != nil {
		t.Fatalf("reading %s: %v", format, err)
	}
	return messages
}

// Write returns messages as a log.
func Write(o rrconv.WriteOptions, messages ...*model.Message) ([]byte, error) {
	var out bytes.Buffer
	w, err := rrconv.NewWriter(&out, o)
	for i := 0; err == nil && i < len(messages); i++ {
		err = w.Write(messages[i])
	}
	if err == nil {
		err = w.Close()
	}
	return out.Bytes(), err
}

// Encode returns messages as a log in a format.
func Encode(t T, format string, messages ...*model.Message) []byte {
	t.Helper()
	data, err := Write(rrconv.WriteOptions{Format: format}, messages...)
	if err != nil {
		t.Fatalf("writing %s: %v", format, err)
	}
	return data
}

// Through converts a log that is in the first format to each of the others in turn.
func Through(t T, data []byte, formats ...string) []byte {
	t.Helper()
	for i := 1; i < len(formats); i++ {
		data = Encode(t, formats[i], Decode(t, formats[i-1], data)...)
	}
	return data
}

// SameMessages fails the test unless two lists of messages are equal, bit for bit.
func SameMessages(t T, got, expected []*model.Message) {
	t.Helper()
	if len(got) != len(expected) {
		t.Fatalf("got %d messages, want %d", len(got), len(expected))
	}
	for i := range got {
		var lines []string
		for _, d := range model.Diff(got[i], expected[i]) {
			lines = append(lines, fmt.Sprint(d))
		}
		if len(lines) > 0 {
			t.Fatalf("message %d (got != want):\n%s", i+1, strings.Join(lines, "\n"))
		}
	}
}

// SameBytes fails the test unless got equals want.
func SameBytes(t T, got, expected []byte) {
	t.Helper()
	if bytes.Equal(got, expected) {
		return
	}
	at := 0
	for at < len(got) && at < len(expected) && got[at] == expected[at] {
		at++
	}
	t.Fatalf("got %d bytes, want %d; from byte %d:\n got %q\nwant %q",
		len(got), len(expected), at, got[at:min(len(got), at+40)], expected[at:min(len(expected), at+40)])
}

// FuzzLimits are small enough to keep each run of a fuzz target quick.
var FuzzLimits = model.Limits{MaxMessageSize: 1 << 20, MaxElements: 1 << 13}

// CheckFirstLaw is the body of a fuzz target. Any bytes give messages or a located error, and those
// messages come back equal from their own format.
func CheckFirstLaw(t T, format string, data []byte) {
	t.Helper()
	messages, err := Read(data, rrconv.ReadOptions{Format: format, Limits: FuzzLimits})
	if _, located := errors.AsType[*model.DecodeError](err); err != nil && !located {
		t.Fatalf("the error has no place: %v", err)
	}
	SameMessages(t, Decode(t, format, Encode(t, format, messages...)), messages)
}

// EachDamage calls check with every cut of data, and with changes to each of its bytes in turn.
func EachDamage(data []byte, check func(damaged []byte)) {
	// Thousands of short-lived codecs on a tiny heap would keep the collector running.
	defer debug.SetGCPercent(debug.SetGCPercent(800))
	for at, b := range data {
		check(data[:at])
		for _, other := range []byte{0, 0xff, b + 1, b - 1, b ^ 0x04, b ^ 0x80} {
			changed := bytes.Clone(data)
			changed[at] = other
			check(changed)
		}
	}
}
