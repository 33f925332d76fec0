package logfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// CloseBetweenReads closes a regular file that has not been read yet, and reopens it for each read, to save a file descriptor.
func (f *Input) CloseBetweenReads() {
	if _, isPlain := f.file.(*os.File); !isPlain || f.IsPipe() || f.name == Stdin || !f.Info.Mode().IsRegular() {
		return
	}
	_ = f.file.Close() // nothing was written
	f.file = &reopeningFile{name: f.name, info: f.Info}
}

type reopeningFile struct {
	name   string
	info   fs.FileInfo
	offset int64
}

var errReplaced = errors.New("the file was replaced while it was read")

func (r *reopeningFile) ReadAt(p []byte, offset int64) (int, error) {
	file, err := os.Open(r.name)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	if _, err := r.checkSameFile(file.Stat()); err != nil {
		return 0, err
	}
	return file.ReadAt(p, offset)
}

func (r *reopeningFile) Read(p []byte) (int, error) {
	n, err := r.ReadAt(p, r.offset)
	r.offset += int64(n)
	if n > 0 && errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}

func (r *reopeningFile) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += r.offset
	case io.SeekEnd:
		info, err := r.Stat()
		if err != nil {
			return 0, err
		}
		offset += info.Size()
	}
	r.offset = offset
	return offset, nil
}

func (r *reopeningFile) Stat() (fs.FileInfo, error) { return r.checkSameFile(os.Stat(r.name)) }

func (r *reopeningFile) checkSameFile(now fs.FileInfo, err error) (fs.FileInfo, error) {
	if err == nil && !os.SameFile(now, r.info) {
		return nil, errReplaced
	}
	return now, err
}

func (*reopeningFile) Close() error { return nil }
