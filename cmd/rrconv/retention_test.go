//go:build unix

package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// onlyLeftover returns the one temporary file or directory that p has left and named.
func (p *process) onlyLeftover() string {
	p.t.Helper()
	left := p.files("*")
	if len(left) != 1 || !strings.Contains(left[0], ".partial") || !strings.Contains(p.stderr.String(), "is kept in "+filepath.Base(left[0])) {
		p.t.Fatalf("%q is left, after:\n%s", left, &p.stderr)
	}
	return left[0]
}

func TestUnmatchedDropKeepsLiveInputPrivate(t *testing.T) {
	session := testutil.Corpus(t, "rr/session.robtap")
	for _, output := range []string{"out.rr4", "out.rr4 --split 20kB", "out.mcap", "out/ --to csv"} {
		t.Run(output, func(t *testing.T) {
			p := startProcess(t, append([]string{"convert", "--drop", "usrname", "-"}, strings.Fields(output)...)...)
			p.send(session)
			p.check(p.stdin.Close())
			p.wantExit(exitFailed, "where only you can read it")
			info, err := os.Stat(p.onlyLeftover())
			p.check(err)
			if info.Mode().Perm()&0o077 != 0 {
				t.Errorf("%s has the mode %v", info.Name(), info.Mode())
			}
		})
	}
}

func TestFailedExportKeepsLiveInput(t *testing.T) {
	state := testutil.Corpus(t, "rr/state.rr2")
	for _, output := range []string{"out.csv", "out.csv --split 50ms", "out.parquet --align 10ms"} {
		t.Run(output, func(t *testing.T) {
			p := startProcess(t, append([]string{"convert", "--field", "absent", "-"}, strings.Fields(output)...)...)
			p.send(state)
			p.check(p.stdin.Close())
			_ = p.Wait()
			testutil.SameMessages(t, testutil.Decode(t, "", testutil.ReadFile(t, p.onlyLeftover())), testutil.Decode(t, "", state))
		})
	}
}

func TestInterruptFinishesAnExportOfLiveInput(t *testing.T) {
	for _, flags := range []string{"--topic=*", "--align=4ms", "--sort"} {
		t.Run(flags, func(t *testing.T) {
			p := startProcess(t, "convert", "-", "out.csv", flags)
			p.awaitOutput()
			p.send(testutil.Corpus(t, "rr/state.rr2")[:twoMessages+100])
			p.check(p.Process.Signal(syscall.SIGINT))
			p.wantExit(exitDamaged, "out.csv: 2 rows")
			if left := p.files("*"); len(left) != 1 {
				t.Errorf("%q is left", left)
			}
		})
	}
}

// awaitBytes returns once some temporary file below a directory has content.
func awaitBytes(t *testing.T, dir string) {
	for start, found := time.Now(), false; !found; time.Sleep(time.Millisecond) {
		_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && strings.Contains(path, ".partial") {
				info, err := entry.Info()
				found = found || err == nil && info.Size() > 0
			}
			return nil
		})
		if time.Since(start) > time.Minute {
			t.Fatal("nothing was written")
		}
	}
}

func TestInterruptOfAnExportLeavesTheOldOutput(t *testing.T) {
	// Each run takes far longer than a signal: on zeros that take no room on the disk, or on the ticks between two rows.
	endless := testutil.TempFile(t, "in.rr2", testutil.Corpus(t, "rr/state.rr2"))
	if err := os.Truncate(endless, 64<<30); err != nil {
		t.Fatal(err)
	}
	var rows []*model.Message
	for i := range 50_000 {
		rows = append(rows, testutil.Event("arm", float64(i+1), model.Numbers("x", float64(i))))
	}
	sparse := testutil.TempFile(t, "in.rr4", testutil.Encode(t, "v4", rows...))
	for phase, c := range map[string]struct {
		name  string
		args  []string
		await func(*process)
	}{
		"first pass":      {"out.parquet", []string{endless}, (*process).awaitOutput},
		"sorting":         {"out.mcap", []string{endless, "--sort"}, (*process).awaitOutput},
		"finding a time":  {"out.npz", []string{endless, "--since", "-1s"}, (*process).awaitOutput},
		"finding matches": {"out.svg", []string{endless, "--where", "packet.seqno > 0", "--around", "1s"}, (*process).awaitOutput},
		"aligned rows":    {"out.csv", []string{sparse, "--align", "2ms"}, func(p *process) { awaitBytes(p.t, p.Dir) }},
	} {
		t.Run(phase, func(t *testing.T) {
			old := testutil.TempFile(t, c.name, []byte("old"))
			p := startProcess(t, slices.Concat([]string{"convert", "--force"}, c.args, []string{old})...)
			p.Dir = filepath.Dir(old)
			c.await(p)
			p.check(p.Process.Signal(syscall.SIGINT))
			p.wantExit(exitFailed, "interrupted")
			if left := p.files("*"); len(left) != 1 || string(testutil.ReadFile(t, old)) != "old" {
				t.Errorf("%q is left", left)
			}
		})
	}
}
