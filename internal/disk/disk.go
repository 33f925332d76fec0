// Package disk creates temporary files, publishes files atomically and copies access permissions.
package disk

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"syscall"

	"golang.org/x/text/unicode/norm"
)

// ErrExists reports that the target name is in use.
var ErrExists = errors.New("the file exists")

// NameKey returns equal keys for any two names that some file system treats as equal.
func NameKey(name string) string { return strings.ToLower(strings.ToUpper(norm.NFD.String(name))) }

// renameNoReplace is a rename that never replaces a file.
func renameNoReplace(from, to string) error {
	if err := os.Link(from, to); err == nil {
		_ = os.Remove(from) // the file has its new name, whether or not the old one goes
		return nil
	}
	// Either the name is taken, or the file system has no hard links.
	if _, err := os.Lstat(to); err == nil {
		return ErrExists
	}
	return os.Rename(from, to)
}

// Sync syncs an open file. It ignores file systems that do not support it, such as some network mounts and some external disks on
// macOS.
func Sync(file interface{ Sync() error }) error {
	err := file.Sync()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) || errors.Is(err, syscall.ENOTTY) {
		return nil
	}
	return err
}

// SyncDirectory makes the entries of a directory durable, if the system supports that.
func SyncDirectory(name string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	return syncPath(name, os.O_RDONLY)
}

// SyncFile syncs a file that something else has written.
func SyncFile(name string) error {
	if runtime.GOOS != "windows" {
		return syncPath(name, os.O_RDONLY)
	}
	// Windows syncs only what is open for writing.
	if err := syncPath(name, os.O_RDWR); !errors.Is(err, fs.ErrPermission) {
		return err
	}
	return nil
}

func syncPath(name string, flag int) error {
	file, err := os.OpenFile(name, flag, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	return Sync(file)
}

// WithoutPath drops the paths from a system error, for a caller that has a better name for the file.
func WithoutPath(err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return cause.Err
	}
	if cause, ok := errors.AsType[*os.LinkError](err); ok {
		return cause.Err
	}
	return err
}
