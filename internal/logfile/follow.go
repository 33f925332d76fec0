package logfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"
)

const (
	pollInterval = 50 * time.Millisecond
	// tailSize is the number of most recently read bytes that are compared to detect that the file was rewritten.
	tailSize = 256
)

// follower reads a file that is still being written. It ends when ctx is cancelled, or when the file is truncated, rewritten or
// replaced.
type follower struct {
	ctx    context.Context
	file   *os.File
	name   string
	info   fs.FileInfo
	offset int64
	tail   []byte
}

func (f *follower) Read(p []byte) (int, error) {
	for {
		// These checks come first, so that the read below returns everything written before them.
		replaced, ended := f.checkIdentity(), f.ctx.Err() != nil
		n, err := f.file.ReadAt(p, f.offset)
		if changed := f.checkContent(); changed != nil {
			return 0, changed
		}
		switch {
		case n > 0:
			f.offset += int64(n)
			f.tail = append(f.tail, p[max(n-tailSize, 0):n]...)
			f.tail = f.tail[max(len(f.tail)-tailSize, 0):]
			return n, nil
		case !errors.Is(err, io.EOF) || ended:
			return 0, err
		case replaced != nil:
			return 0, replaced
		}
		time.Sleep(pollInterval)
	}
}

func (f *follower) checkContent() error {
	var now [tailSize]byte
	n, err := f.file.ReadAt(now[:len(f.tail)], f.offset-int64(len(f.tail)))
	switch {
	case errors.Is(err, io.EOF) && n < len(f.tail):
		return fmt.Errorf("the file shrank while it was followed, after %d bytes were read", f.offset)
	case err == nil && !bytes.Equal(now[:n], f.tail):
		return errors.New("the file was overwritten while it was followed")
	}
	return nil
}

func (f *follower) checkIdentity() error {
	switch now, err := Stat(f.name); {
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("the file was removed or renamed while it was followed")
	case err == nil && !os.SameFile(now, f.info):
		return errors.New("the file was replaced while it was followed")
	}
	return nil
}
