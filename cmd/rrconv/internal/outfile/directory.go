package outfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/rrconv/rrconv/internal/disk"
)

// IsDirectoryName reports whether an output's name ends in a separator, or is that of a directory.
func IsDirectoryName(name string) bool {
	info, err := os.Stat(name)
	return name != "" && os.IsPathSeparator(name[len(name)-1]) || err == nil && info.IsDir()
}

// Directory is an output of several files, which are published together or not at all. They are written to a temporary directory
// until Commit. Its errors are of type [*Error].
type Directory struct {
	name, temp string
	existed    bool
	force      bool
	isShared   bool // the directory also has files that are unrelated to this output
	inputs     []fs.FileInfo

	mu          sync.Mutex
	files       []string // created and not yet published
	staleFinder staleFileFinder
}

// CreateDirectory opens the output name, and applies the rules of [Create] to each of its files. Other files in it are unchanged.
// The caller must call Discard, which does nothing after Commit.
func CreateDirectory(name string, force bool, inputs ...fs.FileInfo) (*Directory, error) {
	f := &Directory{name: name, force: force, inputs: inputs}
	parent, base := filepath.Split(filepath.Clean(name))
	info, err := os.Stat(filepath.Clean(name))
	f.existed = err == nil
	if f.existed && !info.IsDir() {
		return nil, &Error{name, errors.New("is a file, not a directory")}
	} else if f.existed {
		parent, base = name, "rrconv"
	}
	f.temp = filepath.Join(parent, disk.NewPartialName(base))
	if err := disk.AccessOf(inputs...).MkdirAll(f.temp); err != nil {
		return nil, &Error{name, disk.WithoutPath(err)}
	}
	return f, nil
}

// Name returns what to call the output in a message.
func (f *Directory) Name() string { return f.name }

// Parent returns the directory that the temporary one is in.
func (f *Directory) Parent() string { return filepath.Dir(f.temp) }

// Create starts a file in the directory, which Close syncs.
func (f *Directory) Create(name string) (io.WriteCloser, error) {
	member := &member{File{name: filepath.Join(f.name, name), onDisk: true}}
	access, temp := disk.AccessOf(f.inputs...), filepath.Join(f.temp, name)
	replaced, err := f.statReplaced(name)
	if err == nil {
		err = access.MkdirAll(filepath.Dir(temp))
	}
	if err == nil {
		member.file, err = access.Create(temp, replaced)
	}
	if err != nil {
		return nil, member.wrapError(err)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.files = append(f.files, name)
	return member, nil
}

// statReplaced describes the existing file that name will replace, or returns nil. It fails if that file must not be replaced.
func (f *Directory) statReplaced(name string) (fs.FileInfo, error) {
	existing, err := os.Stat(filepath.Join(f.name, name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !disk.IsFile(existing) && !overwrites(existing, f.inputs):
		return nil, errors.New("exists and is not a regular file")
	}
	return existing, checkReplaceable(filepath.Join(f.name, name), existing, f.force, f.inputs)
}

type member struct{ File }

func (m *member) Close() error { return m.wrapError(errors.Join(disk.Sync(m.file), m.file.Close())) }

// Commit publishes every file, and returns the stale files of an earlier run.
func (f *Directory) Commit() (StaleFiles, error) {
	_ = disk.SyncDirectory(f.temp) // the files are complete either way
	if !f.existed && os.Rename(f.temp, filepath.Clean(f.name)) == nil {
		_ = disk.SyncDirectory(f.Parent())
		return StaleFiles{}, nil
	}
	if err := f.publish(); err != nil {
		return StaleFiles{}, err
	}
	f.Discard()
	return f.staleFinder.removeStale(f.inputs), nil
}

// publish moves the files that have been created so far out of the temporary directory.
func (f *Directory) publish() error {
	// Check every file before the first one is moved.
	for _, name := range f.files {
		if _, err := f.statReplaced(name); err != nil {
			return &Error{filepath.Join(f.name, name), disk.WithoutPath(err)}
		}
	}
	for _, name := range f.files {
		target := filepath.Join(f.name, name)
		if f.force && (!f.isShared || filepath.Dir(name) != ".") {
			f.staleFinder.observe(target)
		}
		err := disk.AccessOf(f.inputs...).MkdirAll(filepath.Dir(target))
		if err == nil {
			err = os.Rename(filepath.Join(f.temp, name), target)
		}
		if err != nil {
			return &Error{target, disk.WithoutPath(err)}
		}
	}
	f.files, f.existed = nil, true
	_ = disk.SyncDirectory(f.name)
	return nil
}

// Keep protects the written files from Discard, and returns their path. It returns "" if they are empty.
func (f *Directory) Keep() string {
	kept := f.temp
	if len(f.files) == 1 {
		kept = filepath.Join(f.temp, f.files[0])
	}
	if info, err := os.Stat(kept); err != nil || len(f.files) == 0 || len(f.files) == 1 && info.Size() == 0 {
		return ""
	}
	f.temp = ""
	return kept
}

// Discard removes the temporary directory, if there still is one.
func (f *Directory) Discard() {
	_ = os.RemoveAll(f.temp) // the caller reports the original error
}
