//go:build unix

package suite

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// shell plans one case, from v4 to v2, for a script.
func shell(t *testing.T, script string, timeout time.Duration, messages ...*model.Message) Plan {
	t.Helper()
	command, err := NewCommand(fmt.Sprintf("sh '%s'", testutil.TempFile(t, "a subject.sh", []byte(script))), timeout)
	if err != nil {
		t.Fatal(err)
	}
	input := Encoding{Format: "v4", Origin: Specification, Data: testutil.Encode(t, "v4", messages...)}
	v := Vector{Name: "v", Kind: Valid, Messages: messages, Encodings: []Encoding{input}}
	return Exec([]Vector{v}, command).Matching(regexp.MustCompile(":v4:v2$"))
}

func prints(t *testing.T, parts ...[]byte) string {
	return fmt.Sprintf("cat '%s'", testutil.TempFile(t, "output", slices.Concat(parts...)))
}

func number(n int32, metadata string) *model.Message {
	m := model.NewMessage(model.EventReq, "s", "m", model.Numbers("x", n))
	m.Metadata = model.Metadata(metadata)
	return m
}

func TestExecCaseStatus(t *testing.T) {
	t.Parallel()
	m := number(1, "")
	inV2, inV4 := testutil.Encode(t, "v2", m), testutil.Encode(t, "v4", m)
	for _, c := range []struct {
		script string
		status Status
		reason string
	}{
		{`test "$*" = "v4 v2" && ` + prints(t, inV2, inV2), Passed, ""},
		{prints(t, inV2, inV4), Failed, "the output is not v2: message 2"},
		{prints(t, inV2, inV2, []byte("\n")), Failed, "the output is not v2"},
		{prints(t, inV2, inV2) + " | gzip", Failed, "compressed"},
		{prints(t, inV2), Failed, "number of messages: want 2, got 1"},
		{prints(t, inV2, testutil.Encode(t, "v2", number(2, ""))), Failed, "message 2, entries[0]/x, value: want 1, got 2"},
		{prints(t, inV2, inV2) + "; exit 2", Failed, "crashed with exit status 2"},
		{"cat", Failed, "the output is not v2"},
		{"true", Failed, "no output"},
		{`printf 'no\033[2J\nway' >&2; exit 1`, Failed, `refused: no\x1b[2J way`},
		{"kill -KILL $$", Failed, "crashed with signal"},
		{"cat /dev/zero", Failed, "MiB of output"},
		{"exit 77", Skipped, "not supported"},
	} {
		got := run(t, shell(t, c.script, time.Minute, m, m), Options{}).Cases[0]
		if got.Status != c.status || !strings.Contains(got.Reason, c.reason) || got.Carried {
			t.Errorf("%s: want %s with %q, got %+v", c.script, c.status, c.reason, got)
		}
	}
}

func TestOnlyCarriedDataFailuresAreTolerated(t *testing.T) {
	t.Parallel()
	marked, urgent := number(1, "rrconv1.note\n"), number(1, "")
	urgent.Priority = 1
	bare, wrong := prints(t, testutil.Encode(t, "v2", number(1, ""))), prints(t, testutil.Encode(t, "v2", number(2, "")))
	for i, c := range []struct {
		meaning  *model.Message
		script   string
		required bool
		status   Status
		carried  bool
	}{
		{marked, bare, false, Passed, false},
		{marked, bare, true, Failed, true},
		{marked, wrong, false, Failed, false},
		{urgent, prints(t, testutil.Encode(t, "v2", urgent)), false, Passed, true},
		{urgent, bare, false, Failed, true},
		{urgent, "exit 1", false, Failed, true},
		{urgent, "cat", false, Failed, false},
		{urgent, "exit 2", false, Failed, false},
	} {
		got := run(t, shell(t, c.script, time.Minute, c.meaning), Options{RequireCarried: c.required}).Cases[0]
		if got.Status != c.status || got.Carried != c.carried {
			t.Errorf("row %d: want %s, carried %v; got %+v", i, c.status, c.carried, got)
		}
	}
}

func TestTimeoutKillsChildren(t *testing.T) {
	t.Parallel()
	fifo := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	// The pipe ends only when the child that holds it open is dead.
	heard := make(chan []byte)
	go func() {
		f, _ := os.Open(fifo)
		defer f.Close()
		data, _ := io.ReadAll(f)
		heard <- data
	}()
	script := fmt.Sprintf("(sleep 20; echo alive) >'%s' & wait", fifo)
	got := run(t, shell(t, script, time.Second, number(1, "")), Options{}).Cases[0]
	if data := <-heard; got.Reason != "timed out after 1s" || len(data) > 0 {
		t.Errorf("the case ended with %q, and the child said %q", got.Reason, data)
	}
}

func TestRunAbortsAfterRepeatedTimeouts(t *testing.T) {
	t.Parallel()
	var plan Plan
	for range maxTimeouts + 2 {
		plan = append(plan, shell(t, "sleep 20", time.Millisecond, number(1, ""))...)
	}
	if report := run(t, plan, Options{Jobs: 1}); report.OK || report.Counts != (Counts{Failed: maxTimeouts, Skipped: 2}) {
		t.Error(report.Totals())
	}
}
