package migrate

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

func TestLinksWorkAfterSourceIsDeleted(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"day1/notes": []byte("inside")})
	parent := filepath.Dir(a.src)
	a.dst = filepath.Join(parent, "deeper/dst")
	a.put(parent, files{"outside/notes": []byte("outside")})
	a.link(a.src, map[string]string{
		"absolute": a.src + "/day1", "file": "../outside/notes", "out": "../outside", "reentrant": "../src/day1", "relative": "day1",
	})
	a.run(Options{}, "absolute linked", "day1/notes copied", "file copied", "out linked", "reentrant linked", "relative linked")
	a.must(os.RemoveAll(a.src))
	a.holds("day1/notes", "file")
	for name, expected := range map[string]string{"absolute": "inside", "out": "outside", "reentrant": "inside", "relative": "inside"} {
		testutil.SameBytes(t, a.output(name+"/notes"), []byte(expected))
	}
	a.assertFindings("[]")
	a.must(os.Remove(filepath.Join(a.dst, "out")))
	a.must(os.Remove(filepath.Join(a.dst, "relative")))
	a.link(a.dst, map[string]string{"relative": "day2"})
	a.assertFindings("[out missing relative changed]")
}

func TestRerunReplacesOnlyAListedLink(t *testing.T) {
	t.Parallel()
	a := newArchive(t, nil)
	a.link(a.src, map[string]string{"latest": "day1", "unlisted": "day1"})
	a.link(a.dst, map[string]string{"unlisted": "day0"})
	a.run(Options{}, "latest linked", "unlisted failed: is not replaced")
	a.must(os.Remove(filepath.Join(a.src, "latest")))
	a.link(a.src, map[string]string{"latest": "day2"})
	a.run(Options{}, `latest linked: was a link to "day1"`, "unlisted failed: is not replaced")
	if target, err := os.Readlink(filepath.Join(a.dst, "latest")); target != "day2" {
		t.Errorf("the target is %q (%v), expected day2", target, err)
	}
}

func TestCopyKeepsExecutePermission(t *testing.T) {
	t.Parallel()
	a := newArchive(t, nil)
	a.must(os.WriteFile(filepath.Join(a.src, "run.sh"), []byte("true"), 0o700))
	a.run(Options{}, "run.sh copied")
	if mode := a.stat(a.dst, "run.sh").Mode(); mode != 0o700 {
		t.Errorf("the mode is %v, expected 0700", mode)
	}
}

// testdata/logs-only was written by a release that copied only logs. It must never be changed.
func TestRerunCompletesTheOutputOfAnEarlierRelease(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"day1/run.rr2": corpus(t, "camera.rr2"), "day1/notes.txt": []byte("notes")})
	a.link(a.src, map[string]string{"latest": "day1"})
	a.must(os.CopyFS(a.dst, os.DirFS("testdata/logs-only")))
	a.run(Options{}, "day1/notes.txt copied", "day1/run.rr2 skipped", "latest linked")
	a.holds("day1/notes.txt", "day1/run.rr4")
	a.assertFindings("[]")
	if records := a.manifest(); len(records) != 3 || records[0]["status"] != "copied" || records[2]["link_target"] != "day1" {
		t.Errorf("the manifest is %v", records)
	}
}
