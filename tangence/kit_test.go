package tangence_test

import (
	"encoding/binary"
	"encoding/hex"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

const format = "tangence"

// frame builds a message without the encoder. A word is hex, or after ' a short string value.
func frame(code byte, words string) []byte {
	var payload []byte
	for word := range strings.FieldsSeq(words) {
		if text, ok := strings.CutPrefix(word, "'"); ok {
			payload = append(append(payload, 0x20|byte(len(text))), text...)
			continue
		}
		raw, err := hex.DecodeString(word)
		if err != nil {
			panic(err)
		}
		payload = append(payload, raw...)
	}
	return append(binary.BigEndian.AppendUint32([]byte{code}, uint32(len(payload))), payload...)
}

func result(words string) []byte { return frame(0x82, words) }

func resultOf(values ...model.Element) *model.Message {
	return model.NewMessage(model.FunctionCallRes, "", "MSG_RESULT", values...)
}

func marked(e model.Element, lines string) model.Element {
	e.Metadata = model.Metadata(lines)
	return e
}

func object(name string, id uint32) model.Element {
	return model.Struct(name, "tangence.Object", model.Numbers("object", id))
}

func stream(t *testing.T, name string) []*model.Message {
	t.Helper()
	return testutil.Decode(t, format, testutil.Corpus(t, "tangence/"+name+".tng"))
}

// write returns a log and the notices given while writing it.
func write(t testutil.T, o rrconv.WriteOptions, messages ...*model.Message) (data []byte, notices string) {
	t.Helper()
	o.Format, o.Notify = format, func(n rrconv.Notice) { notices += n.Text + "\n" }
	data, err := testutil.Write(o, messages...)
	if err != nil {
		t.Fatalf("writing: %v", err)
	}
	return data, notices
}

// read returns a log's messages and the notices given while reading it.
func read(t testutil.T, data []byte) (messages []*model.Message, notices string) {
	t.Helper()
	messages, err := testutil.Read(data, rrconv.ReadOptions{Format: format, Notify: notice.ToText(func(text string) { notices += text + "\n" })})
	if err != nil {
		t.Fatalf("reading: %v", err)
	}
	return messages, notices
}

// writeNative writes messages, none of which may become a carrier event, and checks that they read back.
func writeNative(t testutil.T, messages ...*model.Message) []byte {
	t.Helper()
	data, notices := write(t, rrconv.WriteOptions{}, messages...)
	if notices != "" || strings.Contains(string(data), "rrconv1.Log") {
		t.Fatalf("not all messages stayed native: %s", notices)
	}
	testutil.SameMessages(t, testutil.Decode(t, format, data), messages)
	return data
}

var hasPerl = sync.OnceValue(func() bool {
	return exec.Command("perl", "-MTangence::Client", "-e", "use v5.36").Run() == nil
})

// perl returns what a script prints for a stream.
func perl(t *testing.T, script string, data []byte, flags ...string) string {
	t.Helper()
	if !hasPerl() {
		t.Skip("perl 5.36 with Tangence (libtangence-perl) is not installed")
	}
	args := append(append([]string{script}, flags...), testutil.TempFile(t, "stream.tng", data))
	return string(testutil.Run(t, nil, "perl", args...))
}

// perlReads returns what the Perl implementation finds in a stream.
func perlReads(t *testing.T, data []byte, flags ...string) string {
	t.Helper()
	return perl(t, filepath.Join(testutil.Root(), "testdata", "tangence-read.pl"), data, flags...)
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s is not in:\n%.2000s", part, text)
		}
	}
}
