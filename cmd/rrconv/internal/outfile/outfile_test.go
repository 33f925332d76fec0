//go:build unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/disk"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func written(t *testing.T, name string, force bool) *File {
	t.Helper()
	f, err := Create(name, force)
	check(t, err)
	_, err = f.Write([]byte("new"))
	check(t, err)
	return f
}

func assertContent(t *testing.T, name, expected string, filesInDirectory int) {
	t.Helper()
	if got, err := os.ReadFile(name); string(got) != expected {
		t.Errorf("%s holds %q (%v), want %q", name, got, err, expected)
	}
	if entries, _ := os.ReadDir("."); len(entries) != filesInDirectory {
		t.Errorf("the directory holds %v", entries)
	}
}

func TestFileAppearsOnlyOnCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	name := strings.Repeat("é", 127)
	f := written(t, name, false)
	if _, err := os.Lstat(name); err == nil {
		t.Error("the file is there before Commit")
	}
	check(t, f.Commit())
	f.Discard()
	assertContent(t, name, "new", 1)
}

func TestConcurrentlyCreatedFileIsKept(t *testing.T) {
	t.Chdir(t.TempDir())
	f := written(t, "out", false)
	check(t, os.WriteFile("out", []byte("theirs"), 0o666))
	if err := f.Commit(); !errors.Is(err, ErrExists) {
		t.Errorf("Commit gives %v", err)
	}
	f.Discard()
	assertContent(t, "out", "theirs", 1)
}

func TestFailedCommitNamesTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	f := written(t, "out", false)
	check(t, f.file.Close())
	if err := f.Commit(); err == nil || err.Error() != "out: file already closed" {
		t.Errorf("Commit gives %v", err)
	}
	f.Discard()
	assertContent(t, "out", "", 0)
}

func TestReplacingKeepsPermissions(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("out", []byte("old"), 0o600))
	check(t, os.Chmod("out", 0o660))
	check(t, written(t, "out", true).Commit())
	assertContent(t, "out", "new", 1)
	if info, _ := os.Stat("out"); info.Mode() != 0o660 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestLinksAreFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.MkdirAll("a/b", 0o777))
	check(t, os.Symlink("a/b", "directory"))
	check(t, os.Symlink("../real", "a/b/link"))
	for _, force := range []bool{false, true} { // the link dangles only the first time
		check(t, written(t, "directory/link", force).Commit())
		assertContent(t, "a/real", "new", 2)
		_, err := os.Readlink("a/b/link")
		check(t, err)
	}
	check(t, os.Symlink("loop", "loop"))
	if _, err := Create("loop", true); err == nil {
		t.Error("a loop gives no error")
	}
}

func TestEveryInputIsProtectedAndNarrowsAccess(t *testing.T) {
	t.Chdir(t.TempDir())
	var inputs []fs.FileInfo
	for name, mode := range map[string]fs.FileMode{"a": 0o664, "b": 0o646, "out": 0o660} {
		check(t, os.WriteFile(name, nil, 0o600))
		check(t, os.Chmod(name, mode))
		info, _ := os.Stat(name)
		if name != "out" {
			inputs = append(inputs, info)
		}
	}
	for _, name := range []string{"a", "b"} {
		if _, err := Create(name, true, inputs...); !errors.Is(err, errIsInput) {
			t.Errorf("%s gives %v", name, err)
		}
	}
	f, err := Create("out", true, inputs...)
	check(t, err)
	check(t, f.Commit())
	if info, _ := os.Stat("out"); info.Mode() != 0o640 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestCloudPlaceholderIsFile(t *testing.T) {
	t.Chdir(t.TempDir())
	disk.ModeOf = func(info fs.FileInfo) fs.FileMode { return info.Mode() | fs.ModeIrregular }
	defer func() { disk.ModeOf = fs.FileInfo.Mode }()
	check(t, os.WriteFile("out", []byte("old and longer"), 0o666))
	if _, err := Create("out", false); !errors.Is(err, ErrExists) {
		t.Errorf("without force: %v", err)
	}
	check(t, written(t, "out", true).Commit())
	assertContent(t, "out", "new", 1)
}

func TestBlockedDiskCountsAsProgress(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, expected := range map[string]bool{"out": true, os.DevNull: false} {
		f, advanced := written(t, name, false), WatchProgress()
		f.beginStep()
		if advanced() != expected {
			t.Errorf("a write to %s that blocks: advanced is not %v", name, expected)
		}
		f.endStep()
		if !advanced() || advanced() {
			t.Errorf("a finished write to %s does not count just once", name)
		}
		f.Discard()
	}
}
