//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestMergeExceedsOpenFileLimit(t *testing.T) {
	t.Parallel()
	const logs = 150
	dir, expected := t.TempDir(), make([]*model.Message, 2*logs)
	for i := range expected {
		expected[i] = testutil.Event("arm", float64(i+1), model.Numbers("n", int32(i)))
	}
	for i := range logs {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".rr2")), testutil.Encode(t, "v2", expected[i], expected[logs+i]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	merged := testutil.Run(t, nil, "sh", "-c", `ulimit -n 64 && exec rrconv merge "$0" - --to v2`, dir)
	testutil.SameMessages(t, testutil.Decode(t, "v2", merged), expected)
}
