package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

// wantRun runs rrconv, which must exit with a code and print some text on either stream.
func wantRun(t *testing.T, code int, text string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "rrconv", args...)
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code || !strings.Contains(string(output), text) {
		t.Fatalf("rrconv %q: %v, want exit code %d and %q in:\n%s", args, err, code, text, output)
	}
}

func TestEveryCommandReadsEveryFormat(t *testing.T) {
	original := testutil.CorpusPath("rr/camera.rr2")
	for _, f := range formats {
		if !f.CanRead() || f.NewEncoder == nil {
			continue
		}
		t.Run(f.Name, func(t *testing.T) {
			t.Parallel()
			log := filepath.Join(t.TempDir(), "log"+f.Extensions[0])
			wantRun(t, exitDone, "3 messages, v2 3.2 kB -> "+f.Name, "convert", original, log)
			wantRun(t, exitDone, "", "diff", original, log)
			wantRun(t, exitDone, "ok, 3 messages", "check", log)
			wantRun(t, exitDone, "camera  frame_stream      3  30 Hz", "info", log)
			wantRun(t, exitDone, `{"message":3,`, "cat", log, "--to", "jsonl", "--since", "50ms")

			if err := os.Truncate(log, int64(len(testutil.ReadFile(t, log))-100)); err != nil {
				t.Fatal(err)
			}
			wantRun(t, exitDamaged, ": 2 messages", "convert", log, log+".rr2")
			wantRun(t, exitDamaged, "in 1 place", "info", log)
			wantRun(t, exitFailed, "1 problem, 2 messages", "check", log)
			wantRun(t, exitDiffFailed, "equal for their first 2 messages", "diff", original, log)
		})
	}
}

func TestRealTrafficMatchesReferenceV2(t *testing.T) {
	for from, expected := range map[string]string{
		"server.robtap": "server.rr2", "tcp-v4-server.bin": "tcp-v4-server.rr2", "tcp-v2-client.bin": "tcp-v2-client.bin",
	} {
		through, out := filepath.Join(t.TempDir(), "through.rr4"), filepath.Join(t.TempDir(), "out.rr2")
		wantRun(t, exitDone, "", "convert", testutil.OutsidePath(t, "rr/"+from), through)
		wantRun(t, exitDone, "", "convert", through, out)
		testutil.SameBytes(t, testutil.ReadFile(t, out), testutil.ReadFile(t, testutil.OutsidePath(t, "rr/"+expected)))
	}
}
