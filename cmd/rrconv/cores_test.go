package main

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

func TestReportsAreDeterministicForAnyWorkerCount(t *testing.T) {
	piece := slices.Concat(testutil.Corpus(t, "rr/session.robtap"), testutil.Corpus(t, "rr/types.rr2"), testutil.Corpus(t, "rr/sizes.rr2"))
	log := testutil.TempFile(t, "long.rr4", slices.Concat(bytes.Repeat(piece, 3), piece[5000:], bytes.Repeat(piece, 3)))
	for command, words := range map[string]string{"info --calls --json": `"member":"jog"`, "check": "the key is not an int32", "fields": "joint_position"} {
		var outputs []string
		for _, cores := range []string{"1", "4"} {
			cmd := exec.Command("rrconv", append(strings.Fields(command), log)...)
			cmd.Env = append(os.Environ(), "GOMAXPROCS="+cores, "GORACE=atexit_sleep_ms=0")
			output, _ := cmd.CombinedOutput() // the log is damaged
			outputs = append(outputs, string(output))
		}
		if outputs[0] != outputs[1] || !strings.Contains(outputs[0], words) {
			t.Errorf("%s prints on one core\n%s\nand on four\n%s", command, outputs[0], outputs[1])
		}
	}
}
