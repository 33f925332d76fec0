package migrate

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rrconv/rrconv/internal/testutil"
)

// assertFindings runs Verify on DST, and compares the name and error of each finding.
func (a archive) assertFindings(expected string) {
	a.Helper()
	audit, err := Verify(a.Context(), a.dst, Options{})
	a.must(err)
	var actual []string
	for _, finding := range audit.Findings {
		actual = append(actual, finding.Name+" "+string(finding.Fault))
	}
	if fmt.Sprint(actual) != expected {
		a.Errorf("findings are %v, expected %s", actual, expected)
	}
}

func TestOtherFilesAndEmptyDirectoriesAreCopied(t *testing.T) {
	t.Parallel()
	content := files{".git/HEAD": []byte("ref"), "day1/empty.txt": {}, "day1/other.rflx": testutil.Corpus(t, "roboflex/cpp.rflx")}
	a := newArchive(t, content)
	a.must(os.MkdirAll(filepath.Join(a.src, "day2/empty"), 0o777))
	modified, datedNames := time.Date(2019, 5, 4, 3, 2, 1, 0, time.UTC), []string{"day1/other.rflx", "day1", "day2/empty"}
	for _, name := range datedNames {
		a.must(os.Chtimes(filepath.Join(a.src, name), modified, modified))
	}
	expected := []string{".git/HEAD copied", "day1/empty.txt copied", "day1/other.rflx copied", "day2/empty created"}
	a.run(Options{DryRun: true}, expected...)
	if _, err := os.Stat(a.dst); err == nil {
		t.Fatal("the dry run created DST")
	}
	a.run(Options{Compress: "zstd"}, expected...)
	a.holds(".git/HEAD", "day1/empty.txt", "day1/other.rflx")
	for name, data := range content {
		testutil.SameBytes(t, a.output(name), data)
	}
	for _, name := range datedNames {
		if actual := a.stat(a.dst, name).ModTime(); !actual.Equal(modified) {
			t.Errorf("%s was modified at %v, expected %v", name, actual, modified)
		}
	}
	a.run(Options{}, ".git/HEAD skipped", "day1/empty.txt skipped", "day1/other.rflx skipped", "day2/empty skipped")
	a.assertFindings("[]")
	a.put(a.dst, files{".git/HEAD": []byte("REF")})
	a.must(os.Remove(filepath.Join(a.dst, "day2/empty")))
	a.assertFindings("[.git/HEAD changed day2/empty missing]")
}

func TestRerunKeepsEveryVersionOfACopy(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"edited": []byte("one"), "grown": []byte("one"), "truncated": []byte("two")})
	a.run(Options{}, "edited copied", "grown copied", "truncated copied")
	a.put(a.src, files{"grown": []byte("one more"), "truncated": []byte("t")})
	a.put(a.dst, files{"edited": []byte("ONE")})
	a.run(Options{}, "edited copied: previous copy is kept", "grown copied: source has changed", "truncated copied: previous copy is kept")
	editedBackup, truncatedBackup := "edited.replaced-"+sum([]byte("ONE"))[:12], "truncated.replaced-"+sum([]byte("two"))[:12]
	a.run(Options{}, "edited skipped", "grown skipped", "truncated skipped")
	a.holds("edited", editedBackup, "grown", "truncated", truncatedBackup)
	for name, expected := range map[string]string{"edited": "one", editedBackup: "ONE", "grown": "one more", truncatedBackup: "two"} {
		testutil.SameBytes(t, a.output(name), []byte(expected))
	}
	a.assertFindings("[]")
}

func TestCopyNeverReplacesAnUnlistedFileOrALog(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"different": []byte("one"), "equal": []byte("one"), "log": camera, "log.zst": []byte("text")})
	a.put(a.dst, files{"different": []byte("two"), "equal": []byte("one")})
	a.run(Options{Compress: "zstd"}, "different failed: does not verify", "equal adopted", "log converted", "log.zst failed: it and log")
	testutil.SameBytes(t, a.output("different"), []byte("two"))

	a = newArchive(t, files{"log": camera})
	a.run(Options{}, "log converted")
	a.put(a.src, files{"log": camera[100:]})
	a.run(Options{}, "log failed: no longer a Robot Raconteur log")
	a.gives("log", camera)
}

func TestManifestInSourceIsCopiedUnderAnotherName(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{ManifestName: []byte("one"), "source." + ManifestName: []byte("two")})
	a.run(Options{}, ManifestName+" copied", "source."+ManifestName+" copied")
	testutil.SameBytes(t, a.output("source."+ManifestName), []byte("one"))
	testutil.SameBytes(t, a.output("source.source."+ManifestName), []byte("two"))
}
