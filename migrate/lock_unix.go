//go:build unix

package migrate

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lock acquires a lock that is released when the process exits. The file's content is unused, and release removes it.
func lock(name string, warn func(string)) (release func(), err error) {
	for {
		file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|unix.O_NOFOLLOW, 0o666)
		if err != nil {
			return nil, err
		}
		switch err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); {
		case errors.Is(err, unix.EWOULDBLOCK), errors.Is(err, unix.EACCES):
			_ = file.Close()
			return nil, errLocked
		case err != nil:
			warn("DST cannot be locked (" + err.Error() + "), so start no second run into it")
		case !isStillAt(file, name):
			_ = file.Close()
			continue
		}
		return func() {
			_ = os.Remove(name)
			_ = file.Close()
		}, nil
	}
}

// isStillAt is false if the last holder removed the file between our opening and locking it.
func isStillAt(file *os.File, name string) bool {
	held, errHeld := file.Stat()
	current, err := os.Stat(name)
	return errHeld == nil && err == nil && os.SameFile(held, current)
}
