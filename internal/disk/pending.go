package disk

import (
	"io/fs"
	"os"
	"sync/atomic"
)

// Pending is an atomic output: a temporary file that is renamed only once it is complete and synced.
type Pending struct {
	*os.File
	isRetained    bool
	dirtySize     int
	isWritingBack atomic.Bool
}

// NewPending creates a temporary file in the directory of name. replaced describes the file that it will replace, or is nil.
func NewPending(name string, access Access, replaced fs.FileInfo) (*Pending, error) {
	file, err := access.Create(NewPartialName(name), replaced)
	if err != nil {
		return nil, err
	}
	return &Pending{File: file}, nil
}

// Write writes data, and starts writeback every few megabytes, so that disk I/O overlaps with the conversion.
func (p *Pending) Write(data []byte) (int, error) {
	const writebackSize = 4 << 20
	n, err := p.File.Write(data)
	p.dirtySize += n
	if p.dirtySize >= writebackSize && p.isWritingBack.CompareAndSwap(false, true) {
		p.dirtySize = 0
		go func() {
			startWriteback(p.File)
			p.isWritingBack.Store(false)
		}()
	}
	return n, err
}

// Finish syncs and closes the file.
func (p *Pending) Finish() error {
	if err := Sync(p.File); err != nil {
		return err
	}
	return p.Close()
}

// Publish renames a finished file to name. Unless replace is true, it returns [ErrExists] if name exists.
func (p *Pending) Publish(name string, replace bool) error {
	rename := renameNoReplace
	if replace {
		rename = os.Rename
	}
	err := rename(p.Name(), name)
	p.isRetained = err == nil
	return err
}

// Keep retains the file under its temporary name, and returns that name. It returns "" if the file is empty.
func (p *Pending) Keep() string {
	if info, err := os.Stat(p.Name()); p.isRetained || err != nil || info.Size() == 0 {
		return ""
	}
	p.isRetained = true
	return p.Name()
}

// Discard closes the file, and removes it unless it has been published or kept.
func (p *Pending) Discard() {
	_ = p.Close() // it is already closed, or its content is discarded
	if !p.isRetained {
		_ = os.Remove(p.Name()) // the caller reports the original error
		p.isRetained = true
	}
}
