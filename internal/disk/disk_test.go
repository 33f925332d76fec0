package disk

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"testing"
)

type failingFile struct{ cause error }

func (f failingFile) Sync() error { return &fs.PathError{Op: "sync", Err: f.cause} }

func TestSyncIgnoresUnsupportedFileSystem(t *testing.T) {
	t.Parallel()
	for cause, fails := range map[error]bool{syscall.ENOTTY: false, syscall.EINVAL: false, syscall.ENOTSUP: false, syscall.EIO: true, syscall.ENOSPC: true} {
		if err := Sync(failingFile{cause}); (err != nil) != fails {
			t.Errorf("%v gives %v", cause, err)
		}
	}
}

func TestRenameNoReplace(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("a", []byte("a"), 0o666), os.WriteFile("b", nil, 0o666)); err != nil {
		t.Fatal(err)
	}
	if err := renameNoReplace("b", "a"); !errors.Is(err, ErrExists) {
		t.Errorf("a name that is taken gives %v", err)
	}
	err := renameNoReplace("a", "c")
	if data, _ := os.ReadFile("c"); err != nil || string(data) != "a" {
		t.Errorf("c holds %q (%v)", data, err)
	}
}
