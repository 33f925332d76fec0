package migrate

import (
	"os"

	"golang.org/x/sys/unix"
)

// uncache makes the next read of a synced file come from the disk. It is only advice, and may fail.
func uncache(name string) {
	if file, err := os.Open(name); err == nil {
		_ = unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED)
		_ = file.Close()
	}
}
