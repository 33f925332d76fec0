//go:build unix

package disk

import (
	"io/fs"
	"os"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func stat(t *testing.T, name string) fs.FileInfo {
	t.Helper()
	info, err := os.Stat(name)
	must(t, err)
	return info
}

func TestAccessIsIntersectionOfSources(t *testing.T) {
	defer func(mask int, known fs.FileMode) { umask = known; syscall.Umask(mask) }(syscall.Umask(0o022), umask)
	umask = 0o022
	for _, c := range []struct {
		sources         []fs.FileMode
		file, directory fs.FileMode
	}{
		{nil, 0o644, 0o755},
		{[]fs.FileMode{0o666}, 0o644, 0o755},
		{[]fs.FileMode{0o400}, 0o600, 0o700},
		{[]fs.FileMode{0o644, 0o660}, 0o640, 0o750},
		{[]fs.FileMode{0o640, 0o604}, 0o600, 0o700},
	} {
		t.Chdir(t.TempDir())
		var access Access
		for _, mode := range c.sources {
			must(t, os.WriteFile(mode.String(), nil, 0o600))
			must(t, os.Chmod(mode.String(), mode))
			access = access.And(stat(t, mode.String()))
		}
		must(t, access.MkdirAll("a/b/"))
		file, err := access.Create("a/b/out", nil)
		must(t, err)
		must(t, file.Close())
		if file, directory := stat(t, "a/b/out").Mode(), stat(t, "a/b").Mode().Perm(); file != c.file || directory != c.directory {
			t.Errorf("%v gives a file %v and a directory %v", c.sources, file, directory)
		}
	}
}

func TestOtherGroupGetsPermissionsOfOthers(t *testing.T) {
	t.Parallel()
	const lab, staff = 1, 2
	for source, expected := range map[fs.FileMode]fs.FileMode{0o740: 0o700, 0o704: 0o700, 0o764: 0o744} {
		if a := (Access{[]permissions{{group: lab, mode: source}}}); a.allowedMode(lab) != source || a.allowedMode(staff) != expected {
			t.Errorf("%v allows %v in its group, and %v in another", source, a.allowedMode(lab), a.allowedMode(staff))
		}
	}
}

func TestAccessIgnoresPipes(t *testing.T) {
	t.Parallel()
	name := t.TempDir() + "/pipe"
	must(t, syscall.Mkfifo(name, 0o600))
	if got := AccessOf(stat(t, name), nil).allowedMode(noGroup); got != fs.ModePerm {
		t.Errorf("it allows %v", got)
	}
}
