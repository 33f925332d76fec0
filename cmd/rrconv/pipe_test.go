//go:build unix

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// twoMessages is the length of the first two messages of state.rr2.
const twoMessages = 2615

// process is a running rrconv, in a directory of its own, whose standard input stays open.
type process struct {
	*exec.Cmd
	t      *testing.T
	stdin  io.WriteCloser
	stdout io.ReadCloser
	stderr watched
}

// watched is text that also signals each write, as far as anybody keeps up.
type watched struct {
	text    bytes.Buffer
	written chan string
}

func (w *watched) Write(p []byte) (int, error) {
	select {
	case w.written <- string(p):
	default:
	}
	return w.text.Write(p)
}

func (w *watched) String() string { return w.text.String() }
func (w *watched) Len() int       { return w.text.Len() }

func startProcess(t *testing.T, args ...string) *process {
	t.Helper()
	t.Parallel()
	p := &process{Cmd: exec.CommandContext(t.Context(), "rrconv", args...), t: t}
	p.Dir, p.Stderr, p.stderr.written = t.TempDir(), &p.stderr, make(chan string, 16)
	var err error
	p.stdin, err = p.StdinPipe()
	p.check(err)
	p.stdout, err = p.StdoutPipe()
	p.check(err)
	p.check(p.Start())
	hang := time.AfterFunc(time.Minute, func() {
		_ = p.Process.Kill()
	})
	t.Cleanup(func() { hang.Stop() })
	return p
}

func (p *process) check(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) send(data []byte) {
	p.t.Helper()
	_, err := p.stdin.Write(data)
	p.check(err)
}

func (p *process) files(pattern string) []string {
	names, err := filepath.Glob(filepath.Join(p.Dir, pattern))
	p.check(err)
	return names
}

// awaitOutput returns once the temporary file is there, by when signals are being caught.
func (p *process) awaitOutput() {
	p.t.Helper()
	for start := time.Now(); len(p.files("*.partial")) == 0; time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute {
			p.t.Fatal("no temporary file appeared")
		}
	}
}

func (p *process) wantExit(code int, inStderr string) {
	p.t.Helper()
	_ = p.Wait()
	if got := p.ProcessState.ExitCode(); got != code || !strings.Contains(p.stderr.String(), inStderr) {
		p.t.Fatalf("%v, want exit code %d and %q in:\n%s", p.ProcessState, code, inStderr, &p.stderr)
	}
}

func (p *process) wantNoFile() {
	p.t.Helper()
	if names := p.files("*"); len(names) > 0 {
		p.t.Errorf("%q is left", names)
	}
}

func (p *process) wantOnlyFile(name string, expected []byte) {
	p.t.Helper()
	path := filepath.Join(p.Dir, name)
	if names := p.files("*"); !slices.Equal(names, []string{path}) {
		p.t.Fatalf("the files are %q, want only %s", names, name)
	}
	testutil.SameMessages(p.t, testutil.Decode(p.t, "", testutil.ReadFile(p.t, path)), testutil.Decode(p.t, "", expected))
}

func TestInterruptKeepsPipedInput(t *testing.T) {
	state := testutil.Corpus(t, "rr/state.rr2")
	for signal, name := range map[syscall.Signal]string{syscall.SIGINT: "out.rr4", syscall.SIGTERM: "out.rr4.zst"} {
		t.Run(signal.String(), func(t *testing.T) {
			p := startProcess(t, "convert", "-", name)
			p.awaitOutput()
			p.send(state[:twoMessages+100])
			p.check(p.Process.Signal(signal))
			p.wantExit(exitDamaged, "rrconv: interrupted\n"+name+": 2 messages")
			p.wantOnlyFile(name, state[:twoMessages])
		})
	}
}

func TestInterruptBeforeAnyInputLeavesNothing(t *testing.T) {
	p := startProcess(t, "convert", "-", "out.rr4")
	p.awaitOutput()
	p.check(p.Process.Signal(syscall.SIGINT))
	p.wantExit(exitFailed, "interrupted")
	p.wantNoFile()
}

func TestInterruptWithAFileLeavesNothing(t *testing.T) {
	// The zeros take no room on the disk, and far longer to read than a signal takes to arrive.
	endless := testutil.TempFile(t, "in.rr2", testutil.Corpus(t, "rr/state.rr2"))
	if err := os.Truncate(endless, 16<<30); err != nil {
		t.Fatal(err)
	}
	p := startProcess(t, "convert", endless, "out.rr4")
	p.awaitOutput()
	p.check(p.Process.Signal(syscall.SIGTERM))
	p.wantExit(exitFailed, "interrupted\n  out.rr4 was not written.")
	p.wantNoFile()
}

func TestInterruptEndsBlockedWrite(t *testing.T) {
	p := startProcess(t, "cat", testutil.CorpusPath("rr/sizes.rr2"))
	_, err := p.stdout.Read(make([]byte, 1))
	p.check(err)
	p.check(p.Process.Signal(syscall.SIGTERM))
	p.wantExit(exitFailed, "interrupted")
}

func TestConcurrentlyCreatedOutputKeepsBothFiles(t *testing.T) {
	sent := testutil.Corpus(t, "rr/state.rr2")[:twoMessages]
	p := startProcess(t, "convert", "-", "out.rr2")
	p.awaitOutput()
	theirs := filepath.Join(p.Dir, "out.rr2")
	p.check(os.WriteFile(theirs, []byte("theirs"), 0o666))
	p.send(sent)
	p.check(p.stdin.Close())
	p.wantExit(exitFailed, "out.rr2: the file exists\n  What came through the pipe is kept in out.rr2.")
	testutil.SameBytes(t, testutil.ReadFile(t, theirs), []byte("theirs"))
	testutil.SameBytes(t, testutil.ReadFile(t, p.files("*.partial")[0]), sent)
}

func TestLiveMessagesAreFlushed(t *testing.T) {
	sent := testutil.Corpus(t, "rr/state.rr2")[:twoMessages]
	p := startProcess(t, "convert", "-", "-", "--to", "v2")
	p.send(sent)
	got := make([]byte, len(sent))
	_, err := io.ReadFull(p.stdout, got)
	p.check(err)
	testutil.SameBytes(t, got, sent)
	p.check(p.stdin.Close())
	p.wantExit(exitDone, "2 messages")
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	state := testutil.Corpus(t, "rr/state.rr2")[:twoMessages]
	for name, c := range map[string]struct {
		args []string
		code int
	}{
		"convert": {[]string{"convert", "-", "-", "--to", "v4"}, exitDone},
		"cat":     {[]string{"cat", "-"}, exitDone},
		"info":    {[]string{"info", "-"}, exitDone},
		"check":   {[]string{"check", "-"}, exitDone},
		"diff":    {[]string{"diff", "-", testutil.CorpusPath("rr/camera.rr2")}, exitDiffer},
	} {
		t.Run(name, func(t *testing.T) {
			p := startProcess(t, c.args...)
			p.check(p.stdout.Close())
			p.send(state)
			p.check(p.stdin.Close())
			p.wantExit(c.code, "")
			if p.stderr.Len() > 0 {
				t.Errorf("it said %q", &p.stderr)
			}
		})
	}
}

func TestInterruptWaitsForASlowOutput(t *testing.T) {
	sent := testutil.Corpus(t, "rr/state.rr2")
	p := startProcess(t, "convert", "-", "-", "--to", "yaml") // which is more than a pipe holds
	p.send(sent)
	first := make([]byte, 1)
	_, err := p.stdout.Read(first)
	p.check(err)
	p.check(p.Process.Signal(syscall.SIGINT))
	for said := ""; !strings.Contains(said, "its reader has 15 s"); {
		select {
		case said = <-p.stderr.written:
		case <-time.After(time.Minute):
			t.Fatal("it never said that it waits")
		}
	}
	rest, err := io.ReadAll(p.stdout)
	p.check(err)
	p.wantExit(exitDamaged, "50 messages")
	testutil.SameBytes(t, testutil.Through(t, append(first, rest...), "yaml", "v2"), sent)
}

func TestAroundOnLiveInput(t *testing.T) {
	p := startProcess(t, "cat", "-", "--to", "jsonl", "--where", "force > 50", "--around", "1s")
	for second, force := range []float64{1, 2, 3, 99, 4} {
		p.send(testutil.Encode(t, "v4", testutil.Event("wrist", float64(second+1), model.Numbers("force", force))))
	}
	lines := bufio.NewScanner(p.stdout)
	for _, number := range []int{3, 4, 5} { // while the pipe is still open
		if !lines.Scan() || !strings.HasPrefix(lines.Text(), fmt.Sprintf(`{"message":%d,`, number)) {
			t.Fatalf("got %q, want message %d", lines.Text(), number)
		}
	}
	p.check(p.stdin.Close())
	p.wantExit(exitDone, "")
}
