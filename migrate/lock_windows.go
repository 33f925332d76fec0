package migrate

import (
	"errors"

	"golang.org/x/sys/windows"
)

// lock opens a file exclusively. The system deletes it when the process exits.
func lock(name string, _ func(string)) (release func(), err error) {
	wide, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return nil, err
	}
	handle, err := windows.CreateFile(wide, windows.GENERIC_WRITE|windows.DELETE, 0, nil,
		windows.OPEN_ALWAYS, windows.FILE_FLAG_DELETE_ON_CLOSE, 0)
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		return nil, errLocked
	}
	return func() { _ = windows.CloseHandle(handle) }, err
}
