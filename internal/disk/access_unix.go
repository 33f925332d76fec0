//go:build unix

package disk

import (
	"io/fs"
	"syscall"
)

// umask can be read only by setting it, so that is done before anything creates a file.
var umask = func() fs.FileMode {
	mask := syscall.Umask(0o077)
	syscall.Umask(mask)
	return fs.FileMode(mask)
}()

func groupOf(info fs.FileInfo) int {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return int(stat.Gid)
	}
	return noGroup
}
