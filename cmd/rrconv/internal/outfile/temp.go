package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/rrconv/rrconv/internal/disk"
)

// createTemp opens a file beside the target. replaced is the file that is there, or nil.
func (f *File) createTemp(access disk.Access, replaced fs.FileInfo) (err error) {
	f.onDisk = true
	f.beginStep()
	defer f.endStep()
	if f.target, err = followLinks(f.name); err != nil {
		return err
	}
	f.temp, err = disk.NewPending(f.target, access, replaced)
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("its directory does not exist")
	} else if err == nil {
		f.file = f.temp.File
	}
	return err
}

// followLinks resolves the symbolic links at name, even if the target does not exist. It does not clean the path, since ".."
// after a linked directory is not that link's parent.
func followLinks(name string) (string, error) {
	const maxLinks = 255
	for range maxLinks {
		if info, err := os.Lstat(name); err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return name, nil
		}
		next, err := os.Readlink(name)
		if err != nil {
			return "", err
		}
		directory, _ := filepath.Split(name)
		if !filepath.IsAbs(next) {
			next = directory + next
		}
		name = next
	}
	return "", syscall.ELOOP
}
