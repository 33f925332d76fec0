package migrate

import (
	"encoding/base64"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/testutil"
)

func (a archive) link(directory string, targets map[string]string) {
	a.Helper()
	for name, target := range targets {
		a.must(os.MkdirAll(filepath.Dir(filepath.Join(directory, name)), 0o777))
		a.must(os.Symlink(target, filepath.Join(directory, name)))
	}
}

func TestLinksAndSpecialFilesInSrc(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": camera})
	a.link(a.src, map[string]string{"b.rr2": "a.rr2", "c.rr2": "missing", "d": "missing", "e": "e", "f/loop": ".."})
	a.must(syscall.Mkfifo(filepath.Join(a.src, "g.rr2"), 0o666))
	a.run(Options{LogsOnly: true}, "a.rr2 converted", "b.rr2 converted", "c.rr2 failed: no such file", "d left: nowhere", "e left: nowhere",
		"f/loop left: link to a directory", "g.rr2 left: not a regular")
	a.run(Options{}, "a.rr2 skipped", "b.rr2 skipped", "c.rr2 failed: no such file", "d linked", "e linked", "f/loop linked",
		"g.rr2 left: not a regular")
	a.must(os.RemoveAll(a.src))
	a.holds("a.rr4", "b.rr4")
	a.gives("b.rr4", camera)
}

func TestLinksInDstAreNotFollowed(t *testing.T) {
	t.Parallel()
	coded := corpus(t, "camera.table.rr4")
	a := newArchive(t, files{"a.rr4": coded, "b/c.rr2": corpus(t, "camera.rr2"), "d.rr4": coded, "e/f.rr4": coded})
	a.link(a.dst, map[string]string{"a.rr4": "../src/a.rr4", "b": "../src/b"})
	a.put(a.dst, files{"d.rr4/mine": {}, "e": {}})
	a.run(Options{}, "a.rr4 failed: conflicts with", "b/c.rr2 failed: conflicts with", "d.rr4 failed: conflicts with", "e/f.rr4 failed: conflicts with")
	if len(a.tree(a.src)) != 4 {
		t.Error("SRC was written to")
	}
}

func TestDstInsideSrcIsDetectedThroughLink(t *testing.T) {
	a := newArchive(t, files{"sub/deep/a.rr2": corpus(t, "camera.rr2")})
	top := filepath.Dir(a.src)
	a.link(top, map[string]string{"deep": "src/sub/deep", "alias": "src"})
	archive{t, a.src, top + "/deep/new"}.refused("inside it")
	archive{t, a.src, top + "/deep/../new"}.refused("inside it")
	archive{t, a.src, top + "/missing/../deep/new"}.refused("no such file")
	archive{t, top + "/alias", a.src + "/new"}.refused("inside it")
	t.Chdir(top + "/deep")
	archive{t, a.src, "../new"}.refused("inside it")
	archive{t, top + "/alias/", "../../../dst/"}.run(Options{}, "sub/deep/a.rr2 converted")
	a.holds("sub/deep/a.rr4")
}

func TestNamesThatDifferInCase(t *testing.T) {
	t.Parallel()
	state, camera := corpus(t, "state.rr2"), corpus(t, "camera.rr2")
	a := newArchive(t, files{"A.rr2": state, "a.rr2": camera})
	a.run(Options{}, "A.rr2 converted", "a.rr2 converted")
	// A hard link makes the two names one file, as they are where case is ignored.
	a.must(os.Remove(filepath.Join(a.dst, "A.rr4")))
	a.must(os.Link(filepath.Join(a.dst, "a.rr4"), filepath.Join(a.dst, "A.rr4")))
	a.must(os.Remove(filepath.Join(a.dst, ManifestName)))
	a.run(Options{}, "A.rr2 failed: does not verify", "a.rr2 failed: it and A.rr2")
	a.gives("a.rr4", camera)
}

func TestNamesThatAreNotUTF8(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("x", 251)
	a := newArchive(t, files{"caf\xe8.rr2": corpus(t, "state.rr2"), "caf\xe9.rr2": corpus(t, "camera.rr2"), long + ".rr2": {}})
	a.run(Options{}, "caf\xe8.rr2 converted", "caf\xe9.rr2 converted", long+".rr2 copied")
	a.run(Options{}, "caf\xe8.rr2 skipped", "caf\xe9.rr2 skipped", long+".rr2 skipped")
	if line := a.manifest()[1]; line["source"] != "caf\ufffd.rr2" || line["output_base64"] != base64.StdEncoding.EncodeToString([]byte("caf\xe9.rr4")) {
		t.Errorf("the manifest says %v", line)
	}
}

// Permissions do not stop root, but a path that is too long stops everyone.
func TestUnreadableSourceFails(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"a.rr2": corpus(t, "camera.rr2")})
	root, err := os.OpenRoot(a.src)
	a.must(err)
	defer root.Close()
	step := strings.Repeat("x", 200)
	innermost := strings.Repeat(step+"/", (syscall.PathMax-len(a.src)-2)/(len(step)+1))
	a.must(root.MkdirAll(innermost+step+"d", 0o777))
	a.must(root.WriteFile(innermost+step+"f", nil, 0o666))
	a.run(Options{}, "a.rr2 converted", innermost+step+"d failed: may hold logs", innermost+step+"f failed: too long")
}

func TestFilePermissionsArePreserved(t *testing.T) {
	t.Parallel()
	a := newArchive(t, nil)
	a.must(os.WriteFile(filepath.Join(a.src, "a.rr2"), testutil.Corpus(t, "rr/camera.rr2"), 0o400))
	a.run(Options{}, "a.rr2 converted")
	if a.stat(a.dst, "a.rr4").Mode() != 0o600 {
		t.Errorf("the mode is %v", a.stat(a.dst, "a.rr4").Mode())
	}
}

func TestDirectoryPermissionsArePreserved(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"open/a.rr2": camera, "private/deep/b.rr2": camera})
	a.must(os.Chmod(a.src, 0o750))
	a.must(os.Chmod(a.src+"/private", 0o700))
	keepsOut := func(denied map[string]fs.FileMode) {
		t.Helper()
		for name, bits := range denied {
			if mode := a.stat(a.dst, name).Mode(); mode&bits != 0 {
				t.Errorf("%s is %v", name, mode)
			}
		}
	}
	a.run(Options{}, "open/a.rr2 converted", "private/deep/b.rr2 converted")
	keepsOut(map[string]fs.FileMode{".": 0o027, "open/a.rr4": 0o007, "private": 0o077, "private/deep/b.rr4": 0o077, ManifestName: 0o077})
	a.must(os.Chmod(a.src+"/open", 0o700))
	a.run(Options{}, "open/a.rr2 skipped", "private/deep/b.rr2 skipped")
	keepsOut(map[string]fs.FileMode{"open": 0o077, "open/a.rr4": 0o077})
}

// likeWindows makes every file a cloud placeholder, and every link a junction.
func likeWindows(t *testing.T) {
	t.Cleanup(func() { disk.ModeOf, evalSymlinks = fs.FileInfo.Mode, filepath.EvalSymlinks })
	disk.ModeOf = func(info fs.FileInfo) fs.FileMode { return info.Mode()&^fs.ModeSymlink | fs.ModeIrregular }
	evalSymlinks = func(name string) (string, error) { return name, nil }
}

func TestPlaceholdersAreFilesAndJunctionsAreLinks(t *testing.T) {
	likeWindows(t)
	a := newArchive(t, files{"sub/deep/a.rr2": corpus(t, "camera.rr2"), "b.rr2": corpus(t, "camera.rr2")})
	top := filepath.Dir(a.src)
	a.link(top, map[string]string{"junction": "src/sub/deep", "dst/b.rr4": "../src", "outside": "dst"})
	archive{t, a.src, top + "/junction"}.refused("inside it")
	archive{t, a.src, top + "/junction/new"}.refused("inside it")
	a.run(Options{}, "b.rr2 failed: conflicts with", "sub/deep/a.rr2 converted")
	archive{t, a.src, top + "/outside"}.run(Options{}, "b.rr2 failed: conflicts with", "sub/deep/a.rr2 skipped")
}
