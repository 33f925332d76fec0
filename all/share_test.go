package all_test

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

type memoryFile struct{ *bytes.Buffer }

func (memoryFile) Close() error { return nil }

// written converts a log, and returns each file that comes of it, and the notices.
func written(t *testing.T, log []byte, from string, o rrconv.WriteOptions) (files []*bytes.Buffer, notices string) {
	t.Helper()
	o.Formats, o.TempDir, o.Notify = all.Formats(), t.TempDir(), func(n rrconv.Notice) { notices += n.Text + "\n" }
	if f, _ := o.Formats.Lookup(o.Format); f.Folder {
		o.Create = func(string) (io.WriteCloser, error) {
			files = append(files, new(bytes.Buffer))
			return memoryFile{files[len(files)-1]}, nil
		}
	}
	files = append(files, new(bytes.Buffer))
	read := rrconv.ReadOptions{Format: from, Formats: o.Formats}
	if _, err := rrconv.Convert(t.Context(), files[0], bytes.NewReader(log), rrconv.ConvertOptions{Read: read, Write: o}); err != nil {
		t.Fatalf("%s to %s: %v", from, o.Format, err)
	}
	return files, notices
}

// unpacked returns all the bytes of some files, and of each zip member and zstd frame in them. It leaves
// out zeros, so that text is also found in NumPy's four bytes to a letter.
func unpacked(files []*bytes.Buffer) string {
	var text bytes.Buffer
	frames, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1))
	defer frames.Close()
	for _, file := range files {
		data := file.Bytes()
		text.Write(data)
		if archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data))); err == nil {
			for _, member := range archive.File {
				content, _ := member.Open()
				_, _ = text.ReadFrom(content)
			}
		}
		for at := range data {
			if bytes.HasPrefix(data[at:], []byte("\x28\xb5\x2f\xfd")) && frames.Reset(bytes.NewReader(data[at:])) == nil {
				_, _ = text.ReadFrom(frames) // it fails at whatever follows the frame
			}
		}
	}
	return strings.ReplaceAll(text.String(), "\x00", "")
}

// checkRemoved also converts without removing, to prove that the search would find the secrets.
func checkRemoved(t *testing.T, log []byte, from string, o rrconv.WriteOptions, notice string, secrets ...string) {
	t.Helper()
	before, _ := written(t, log, from, rrconv.WriteOptions{Format: o.Format})
	after, notices := written(t, log, from, o)
	// A new sink need not hold text, but must not give any away.
	f, _ := all.Formats().Lookup(o.Format)
	holdsText := f.NewEncoder != nil || slices.Contains([]string{"csv", "parquet", "npz", "mcap"}, f.Name)
	for _, secret := range secrets {
		isBlankByDefault := f.NewDecoder == nil && slices.Contains(passwords, secret)
		was, is := strings.Contains(unpacked(before), secret), strings.Contains(unpacked(after), secret)
		if is || holdsText && was == isBlankByDefault {
			t.Errorf("%s to %s: %s is found before: %t, and after: %t", from, o.Format, secret, was, is)
		}
	}
	if !strings.Contains(notices, notice) {
		t.Errorf("%s to %s: the notices are %q", from, o.Format, notices)
	}
}

var passwords = []string{"first-secret-41", "second-secret-42"}

func TestDroppedDataIsAbsentFromEveryFormat(t *testing.T) {
	t.Parallel()
	tap := testutil.Corpus(t, "rr/session.robtap")
	for _, f := range all.Formats() {
		if f.CanWrite() && f.Name != "png" && f.Name != "svg" { // which hold no text
			o := rrconv.WriteOptions{Format: f.Name, Redact: true, Drop: []string{"username"}}
			checkRemoved(t, tap, "v4", o, "credentials of 2 logins", append(passwords, "operator")...)
		}
	}
}

func TestCredentialsAreFoundInEveryFormat(t *testing.T) {
	t.Parallel()
	logins := testutil.Encode(t, "v4", testutil.Decode(t, "v4", testutil.Corpus(t, "rr/session.robtap"))[:4]...)
	for _, f := range all.Formats() {
		for _, plain := range []bool{false, true} {
			if f.NewDecoder != nil && f.CanWrite() {
				log, _ := written(t, logins, "v4", rrconv.WriteOptions{Format: f.Name, Plain: plain})
				checkRemoved(t, log[0].Bytes(), f.Name, rrconv.WriteOptions{Format: f.Name, Redact: true}, "2 logins", passwords...)
			}
		}
	}
}

func TestRedactCaptureAddresses(t *testing.T) {
	t.Parallel()
	capture := testutil.Corpus(t, "captures/session.pcap")
	for _, format := range []string{"v2", "flex", "jsonl"} {
		checkRemoved(t, capture, "", rrconv.WriteOptions{Format: format, Redact: true}, "addresses of 99 messages", ":48653", passwords[0])
	}
}

func TestRedactPVAccessLoginKeepsNativeEncoding(t *testing.T) {
	t.Parallel()
	client := func(member string, elements ...model.Element) *model.Message {
		return model.NewMessage(model.EventReq, "client", member, elements...)
	}
	logins := func(user, host, token string) []*model.Message {
		return []*model.Message{
			client("connection_validation", model.Numbers[uint32]("bufferSize", 65536), model.Numbers[uint16]("cacheSize", 32767),
				model.Numbers[uint16]("qos", 0), model.String("method", "ca"),
				model.Struct("credentials", "structure", model.String("user", user), model.String("host", host))),
			client("authnz", model.Numbers("data", []byte(token)...)),
			client("authnz_payload", model.Numbers("payload", []byte(token)...)),
		}
	}
	messages := logins("alice", "console01", "ticket")
	messages[1].Entries[0].Metadata = model.Metadata("rrconv1.pva: surplus=70696e\n")
	log := testutil.Encode(t, "pva", messages...)
	o := rrconv.WriteOptions{Format: "pva", Redact: true}
	checkRemoved(t, log, "pva", o, "3 logins", "alice", "console01", "ticket", "pin")
	files, _ := written(t, log, "pva", o)
	if expected := testutil.Encode(t, "pva", logins("", "", "")[0]); !bytes.HasPrefix(files[0].Bytes(), expected) || slices.Contains(expected, '_') {
		t.Errorf("the stream is %q, and should start with %q", files[0], expected)
	}
}
