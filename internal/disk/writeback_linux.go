package disk

import (
	"os"

	"golang.org/x/sys/unix"
)

// startWriteback starts to write the dirty pages of file, so that a later Sync has less to wait for. Sync reports any error.
func startWriteback(file *os.File) {
	if conn, err := file.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { _ = unix.SyncFileRange(int(fd), 0, 0, unix.SYNC_FILE_RANGE_WRITE) })
	}
}
