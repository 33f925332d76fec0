package migrate

import (
	"io"
	"path/filepath"

	"github.com/rrconv/rrconv/internal/disk"
)

// partialFile is the interface of [disk.Pending] that migrate uses.
type partialFile interface {
	io.Writer
	Name() string
	Finish() error
	Publish(name string, replace bool) error
	Discard()
}

// createPartial is a variable so that tests can make the disk fail.
var createPartial = func(name string, access disk.Access) (partialFile, error) {
	return disk.NewPending(name, access, nil)
}

// writePartial writes and finishes a new file at the top of DST, where the next run finds it if this
// one is killed. After an error it leaves nothing.
func writePartial(dst string, access disk.Access, write func(io.Writer) error) (partialFile, error) {
	file, err := createPartial(filepath.Join(dst, partialStem), access)
	if err != nil {
		return nil, err
	}
	if err = write(file); err == nil {
		err = file.Finish()
	}
	if err != nil {
		file.Discard()
		return nil, err
	}
	return file, nil
}
