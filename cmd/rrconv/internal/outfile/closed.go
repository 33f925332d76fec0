package outfile

import (
	"errors"
	"runtime"
	"syscall"
)

// IsClosedPipe reports whether err means that the reader of the output has exited, as head does.
func IsClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	outputErr, ok := errors.AsType[*Error](err)
	if ok && runtime.GOOS == "windows" {
		return errors.Is(outputErr, windowsBrokenPipe) || errors.Is(outputErr, windowsNoData)
	}
	return ok && errors.Is(outputErr, syscall.EPIPE)
}
