package yamlview_test

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/yamlview"
)

func read(text string, limits model.Limits) (messages []*model.Message, warnings []string, err error) {
	warn := func(s string) { warnings = append(warnings, s) }
	messages, err = testutil.Read([]byte(text), rrconv.ReadOptions{Format: "yaml", Limits: limits, Notify: notice.ToText(warn)})
	return messages, warnings, err
}

func readFrom(t *testing.T, src io.Reader) (messages []*model.Message, err error) {
	t.Helper()
	r, err := rrconv.NewReader(src, rrconv.ReadOptions{Format: "yaml", Limits: testutil.FuzzLimits})
	if err != nil {
		t.Fatal(err)
	}
	for m, err := range r.All() {
		if err != nil {
			return messages, err
		}
		messages = append(messages, m)
	}
	return messages, nil
}

func checkSameByteByByte(t *testing.T, text string) {
	t.Helper()
	want, _, wantErr := read(text, testutil.FuzzLimits)
	got, err := readFrom(t, iotest.OneByteReader(strings.NewReader(text)))
	testutil.SameMessages(t, got, want)
	if fmt.Sprint(err) != fmt.Sprint(wantErr) {
		t.Fatalf("byte by byte: %v\nat once: %v", err, wantErr)
	}
	if strings.ContainsFunc(fmt.Sprint(err), func(r rune) bool { return !strconv.IsGraphic(r) }) {
		t.Fatalf("the error is not safe to print: %q", err)
	}
}

func TestAMessageNeedsNothingAfterItsEnd(t *testing.T) {
	t.Parallel()
	stalled := errors.New("the pipe has nothing more yet")
	text := string(testutil.Encode(t, "yaml", everyKey()))
	got, err := readFrom(t, io.MultiReader(strings.NewReader(text), iotest.ErrReader(stalled)))
	if len(got) != 1 || !errors.Is(err, stalled) {
		t.Errorf("got %d messages and %v", len(got), err)
	}
}

func TestEveryTruncationIsDetected(t *testing.T) {
	t.Parallel()
	m := everyKey()
	m.SenderName = "größe"
	for _, lineBreak := range []string{"\n", "\r\n"} {
		one := strings.ReplaceAll(string(testutil.Encode(t, "yaml", m)), "\n", lineBreak)
		for complete := range 2 {
			for size := 1; size < len(one)-len(lineBreak); size++ {
				if strings.TrimSpace(one[:size]) == "---" {
					continue // an empty document
				}
				got, _, err := read(strings.Repeat(one, complete)+one[:size], model.Limits{})
				if len(got) != complete || !errors.Is(err, io.ErrUnexpectedEOF) {
					t.Fatalf("cut after %q: got %d messages and %v", one[:size], len(got), err)
				}
			}
		}
	}
}

func TestFileWithoutEndMarkersIsNotTruncated(t *testing.T) {
	t.Parallel()
	complete := string(testutil.Encode(t, "yaml", &model.Message{ID: 1}))
	open := strings.TrimSuffix(complete, "...\n")
	for text, want := range map[string]int{
		open + open + open:                              1,
		complete + complete + "---\nrrconv: 1\n":        0,
		strings.ReplaceAll(open+open+open, "  #", " #"): 0,
	} {
		if got, warnings, err := read(text, model.Limits{}); len(got) != 3 || err != nil || len(warnings) != want {
			t.Errorf("%q: got %d messages, %v and warnings %q", text, len(got), err, warnings)
		}
	}
}

func TestEveryTruncationIsDetectedAfterAppend(t *testing.T) {
	t.Parallel()
	one := string(testutil.Encode(t, "yaml", everyKey()))
	for complete := range 2 {
		for size := 1; size < len(one); size++ {
			if one[:size] == "---\n" {
				continue // an empty document
			}
			got, _, err := read(strings.Repeat(one, complete)+one[:size]+one, model.Limits{})
			if len(got) != complete || err == nil || !strings.Contains(err.Error(), "more was appended") || errors.Is(err, io.ErrUnexpectedEOF) {
				t.Fatalf("cut after %q: got %d messages and %v", one[:size], len(got), err)
			}
		}
	}
	open := strings.TrimSuffix(one, "...\n")
	for _, text := range []string{open + "---\nid: 1\n", open + open + one, one + open + open} {
		if _, _, err := read(text, model.Limits{}); err == nil {
			t.Errorf("%q is accepted", text)
		}
		checkSameByteByByte(t, text)
	}
}

func TestJSONIsRead(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		`{"sender_name": "a\/b \ud83d\ude00\uD83D\uDE00/"}`:            "a/b 😀😀/",
		`{"sender_name": "\\/ \\\/ \\ud83d\\ude00"}`:                   `\/ \/ \ud83d\ude00`,
		`{sender_name: a\/b\ud83d\ude00, receiver_name: "\/"}`:         `a\/b\ud83d\ude00`,
		`{sender_name: 'a\/b', receiver_name: "\/"}`:                   `a\/b`,
		`{"sender_name": "\/\U0010FFD0` + "\U0010ffd1" + `"}`:          "/\U0010ffd0\U0010ffd1",
		"---\n{\"sender_name\": \"a \u2028 \u0085\x7f\uffff\"}\n...\n": "a \u2028 \u0085\x7f\uffff",
	} {
		if m, err := yamlview.Unmarshal([]byte(text)); err != nil || m.SenderName != want {
			t.Errorf("%s: got %v, %v; want %q", text, m, err, want)
		}
	}
	if _, err := yamlview.Unmarshal([]byte(`{"sender_name": "\ud83d!"}`)); err == nil || !strings.Contains(err.Error(), "surrogate") {
		t.Errorf("half a pair gives %v", err)
	}
}

func TestUnmarshalRequiresOneMessage(t *testing.T) {
	t.Parallel()
	for text, ok := range map[string]bool{"---\n---\nid: 1\n---\n": true, "# none\n": false, "id: 1\n---\nid: 2\n": false} {
		if m, err := yamlview.Unmarshal([]byte(text)); (err == nil) != ok || ok && m.ID != 1 {
			t.Errorf("%q: got %v, %v", text, m, err)
		}
	}
}

func TestTheManualsExampleIsRead(t *testing.T) {
	t.Parallel()
	page := string(testutil.ReadFile(t, "../docs/reference/yaml.md"))
	blocks := strings.Split(page, "```yaml")[1:]
	if len(blocks) == 0 {
		t.Fatal("the page has no example")
	}
	for _, block := range blocks {
		text, _, _ := strings.Cut(block, "```")
		if m, err := yamlview.Unmarshal([]byte(text)); err != nil || m.Validate() != nil {
			t.Errorf("%s: error %v, message %v", text, err, m)
		}
	}
}
