//go:build unix

package logfile

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rrconv/rrconv/internal/disk"
)

func TestFindLogsSkipsLoopsAndPipes(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.MkdirAll("top/b", 0o777), os.WriteFile("top/b/c", []byte("LOG"), 0o666), os.WriteFile("top/text", nil, 0o666),
		os.Symlink("b/c", "top/a"), os.Symlink("..", "top/b/loop.log"), os.Symlink("gone", "top/d"), os.Symlink("gone", "top/e.log"),
		syscall.Mkfifo("top/pipe.log", 0o666)); err != nil {
		t.Fatal(err)
	}
	found := FindLogs(t.Context(), "top", func(name string, head []byte) bool {
		return string(head) == "LOG" || strings.HasSuffix(name, ".log")
	})
	expected := []FoundLog{{"top/a", "a", nil}, {"top/b/c", "b/c", nil}, {"top/e.log", "e.log", syscall.ENOENT}}
	if !slices.Equal(found.Logs, expected) || found.Others != 4 {
		t.Errorf("got %v, and %d others", found.Logs, found.Others)
	}
}

func TestCloudPlaceholderIsNotPipe(t *testing.T) {
	disk.ModeOf = func(info fs.FileInfo) fs.FileMode { return info.Mode() | fs.ModeIrregular }
	defer func() { disk.ModeOf = fs.FileInfo.Mode }()
	f, err := Opener{}.Open(t.Context(), "search_test.go")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if f.IsPipe() || TotalSize("search_test.go") == 0 {
		t.Error("it is taken for a pipe")
	}
}
