//go:build unix

package main

import (
	"bufio"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

// runDirectories points both directories of taps at new ones, whose paths are short enough for a socket.
func runDirectories(t *testing.T) (user, root string) {
	dir, err := os.MkdirTemp("", "tap") //nolint:usetesting // its paths are too long
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	t.Setenv("ROBOTRACONTEUR_USER_RUN_DIR", filepath.Join(dir, "user"))
	t.Setenv("ROBOTRACONTEUR_SYSTEM_RUN_DIR", dir)
	return filepath.Join(dir, "user"), filepath.Join(dir, "root")
}

func serveTap(t *testing.T, directory, name string) *net.UnixListener {
	path := filepath.Join(directory, "tap", "all", name+".sock")
	_ = os.MkdirAll(filepath.Dir(path), 0o700) // listening fails if this has
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	_ = listener.SetDeadline(time.Now().Add(time.Minute))
	return listener
}

// startAlone is startProcess for a test that has set the environment, and so cannot run beside others.
func startAlone(t *testing.T, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), "rrconv", args...), t: t}
	p.Dir, p.Stderr = t.TempDir(), &p.stderr
	var err error
	p.stdout, err = p.StdoutPipe()
	p.check(err)
	p.check(p.Start())
	return p
}

func (p *process) acceptAndSend(listener net.Listener, data []byte) net.Conn {
	conn, err := listener.Accept()
	p.check(err)
	p.t.Cleanup(func() { _ = conn.Close() })
	_, err = conn.Write(data)
	p.check(err)
	return conn
}

func TestRecorder(t *testing.T) {
	state := testutil.Corpus(t, "rr/state.rr2")
	user, root := runDirectories(t)
	robot := serveTap(t, root, "robot")
	for _, name := range []string{"robot", "crashed"} {
		dead := serveTap(t, user, name)
		dead.SetUnlinkOnClose(false)
		_ = dead.Close()
	}
	t.Run("Ctrl-C keeps every whole message", func(t *testing.T) {
		p := startAlone(t, "convert", "tap:robot", "run.rr4.zst")
		p.acceptAndSend(robot, state[:twoMessages+100])
		p.awaitOutput()
		p.check(p.Process.Signal(syscall.SIGINT))
		p.wantExit(exitDamaged, "run.rr4.zst: 2 messages")
		p.wantOnlyFile("run.rr4.zst", state[:twoMessages])
	})
	t.Run("a socket that closes is a clean end", func(t *testing.T) {
		p := startAlone(t, "convert", robot.Addr().String(), "run.rr4")
		p.check(p.acceptAndSend(robot, state).Close())
		p.wantExit(exitDone, "")
		p.wantOnlyFile("run.rr4", state)
	})
	t.Run("messages reach the disk while the tap is quiet", func(t *testing.T) {
		p := startAlone(t, "convert", "tap:robot", "run.rr4.zst")
		p.acceptAndSend(robot, state[:twoMessages])
		p.awaitOutput()
		for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
			if kept, _ := testutil.Read(testutil.ReadFile(t, p.files("*.partial")[0]), rrconv.ReadOptions{}); len(kept) == 2 {
				break
			} else if time.Since(start) > time.Minute {
				t.Fatalf("the disk has %d messages", len(kept))
			}
		}
		p.check(p.Process.Kill())
		_ = p.Wait()
	})
	t.Run("what is missing is named", func(t *testing.T) {
		startAlone(t, "cat", "tap:other").wantExit(exitFailed, "there is no such tap: choose from tap:crashed, tap:robot")
		startAlone(t, "cat", "tap:crashed").wantExit(exitFailed, "nothing listens on this socket")
	})
}

func TestFollow(t *testing.T) {
	state := testutil.Corpus(t, "rr/state.rr2")
	for expected, end := range map[string]func(p *process, path string) error{
		"interrupted": func(p *process, _ string) error { return p.Process.Signal(syscall.SIGINT) },
		"shrank":      func(_ *process, path string) error { return os.Truncate(path, 10) },
		"replaced":    func(p *process, path string) error { return os.Rename(testutil.TempFile(p.t, "new", state), path) },
	} {
		t.Run(expected, func(t *testing.T) {
			path := testutil.TempFile(t, "run.rr2", state[:twoMessages-100])
			p := startProcess(t, "cat", "--follow", "--to", "jsonl", path)
			lines := bufio.NewScanner(p.stdout)
			lines.Scan()
			file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
			p.check(err)
			defer file.Close()
			_, err = file.Write(state[twoMessages-100 : twoMessages+100])
			p.check(err)
			if !lines.Scan() || !strings.HasPrefix(lines.Text(), `{"message":2,`) {
				t.Fatalf("got %q", lines.Text())
			}
			p.check(end(p, path))
			p.wantExit(exitDamaged, expected)
		})
	}
}
