package logfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// enlargePipeBuffer reduces the context switches between the writer and the reader of pipe.
func enlargePipeBuffer(pipe *os.File) {
	if conn, err := pipe.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) { _, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, 1<<20) }) // a narrow one works too
	}
}
