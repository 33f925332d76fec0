package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Access is the permissions that an output may grant to users other than its owner: the intersection of those of its sources. The
// zero value defers to the umask, as does every value on Windows.
type Access struct{ sources []permissions }

type permissions struct {
	group       int
	mode        fs.FileMode
	isDirectory bool
}

const ownerBits, noGroup = 0o700, -1

// AccessOf returns the intersection of the permissions of sources. Pipes, devices and nil are ignored.
func AccessOf(sources ...fs.FileInfo) Access { return Access{}.And(sources...) }

// And narrows a by more sources.
func (a Access) And(sources ...fs.FileInfo) Access {
	for _, info := range sources {
		if info != nil && (IsFile(info) || info.IsDir()) {
			a = a.with(info, info.Mode().Perm())
		}
	}
	return a
}

// Intersect returns the access that a and b share.
func (a Access) Intersect(b Access) Access { return Access{slices.Concat(a.sources, b.sources)} }

// WithTraversal restricts a to the users who can traverse directory.
func (a Access) WithTraversal(directory fs.FileInfo) Access {
	return a.with(directory, directory.Mode()&0o011*0o7)
}

func (a Access) with(info fs.FileInfo, mode fs.FileMode) Access {
	p := permissions{groupOf(info), mode | ownerBits, info.IsDir()}
	if p.group == noGroup || slices.Contains(a.sources, p) {
		return a
	}
	return Access{append(slices.Clip(a.sources), p)}
}

// allowedMode returns the most permissive mode for a file that belongs to group. If a source has another group, a user may or may
// not be a member of it, and gets only the permissions that both its group and others have.
func (a Access) allowedMode(group int) fs.FileMode {
	mode := fs.ModePerm
	for _, source := range a.sources {
		mode &= source.mode
		if source.group != group {
			mode &= ownerBits | source.mode>>3&source.mode&0o7*0o011
		}
	}
	return mode
}

// Create creates the file name for writing. If it will replace another file, replaced describes that one, whose mode is then
// used instead of the umask.
func (a Access) Create(name string, replaced fs.FileInfo) (*os.File, error) {
	mode := fs.FileMode(0o666)
	if replaced != nil {
		a, mode = a.And(replaced), replaced.Mode().Perm()
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode&a.allowedMode(noGroup))
	if err == nil {
		a.grantGroupAccess(file, mode, replaced != nil)
	}
	return file, err
}

// MkdirAll creates the directory name with this access, and its missing parents with the default mode. An existing directory is
// unchanged. Users who may read a source file may traverse the directory.
func (a Access) MkdirAll(name string) error {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(filepath.Clean(name)), 0o777); err != nil {
		return err
	}
	err := os.Mkdir(name, a.forDirectory().allowedMode(noGroup))
	if info, statErr := os.Stat(name); errors.Is(err, fs.ErrExist) && statErr == nil && info.IsDir() {
		return nil // another job created it first
	} else if err != nil {
		return err
	}
	if directory, err := os.Open(name); err == nil {
		defer directory.Close()
		a.forDirectory().grantGroupAccess(directory, fs.ModePerm, false)
	}
	return nil
}

func (a Access) forDirectory() Access {
	sources := slices.Clone(a.sources)
	for i, source := range sources {
		if !source.isDirectory {
			sources[i].mode |= source.mode & 0o044 >> 2
		}
	}
	return Access{sources}
}

// grantGroupAccess gives a new file the group of its sources and that group's permissions, if they exceed those of others. If a
// step fails, the file only remains more restricted than necessary.
func (a Access) grantGroupAccess(file *os.File, mode fs.FileMode, ignoreUmask bool) {
	if !ignoreUmask {
		mode &^= umask
	}
	narrowest := mode & a.allowedMode(noGroup)
	i := slices.IndexFunc(a.sources, func(p permissions) bool { return mode&a.allowedMode(p.group) != narrowest })
	if i >= 0 {
		_ = file.Chown(-1, a.sources[i].group)
	} else if !ignoreUmask {
		return
	}
	if info, err := file.Stat(); err == nil {
		_ = file.Chmod(mode&a.allowedMode(groupOf(info)) | info.Mode()&fs.ModeSetgid)
	}
}

// Narrow removes the permissions that a does not allow from an existing file or directory, and reports whether it had any.
func (a Access) Narrow(name string) (bool, error) {
	info, err := os.Stat(name)
	if err != nil {
		return false, err
	}
	excess := info.Mode().Perm() &^ a.allowedMode(groupOf(info))
	if excess == 0 {
		return false, nil
	}
	return true, os.Chmod(name, info.Mode()&^excess)
}
