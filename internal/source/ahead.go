package source

import (
	"io"
	"os"
	"sync"

	"github.com/rrconv/rrconv/internal/disk"
)

// Ahead reads a pipe as fast as it is written, into a temporary file. While a merge waits for a quiet
// input, the others would otherwise back up into their writers, and a tap's node queues without limit.
type Ahead struct {
	file *disk.Scratch

	mu       sync.Mutex
	changed  sync.Cond
	from, to int64 // the part of the file that is not yet read
	err      error
}

// ReadAhead starts to read src. The caller must call Close, which leaves behind a read that blocks.
func ReadAhead(src io.Reader, tempDir string) (*Ahead, error) {
	file, err := disk.NewScratch(tempDir)
	if err != nil {
		return nil, err
	}
	a := &Ahead{file: file}
	a.changed.L = &a.mu
	go func() {
		for buf := make([]byte, 64<<10); ; {
			if n, err := src.Read(buf); !a.add(buf[:n], err) {
				return
			}
		}
	}()
	return a, nil
}

// add reports whether more is wanted.
func (a *Ahead) add(data []byte, err error) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.err != nil {
		return false
	}
	if a.from == a.to {
		a.from, a.to = 0, 0 // so the file is only as long as the longest wait
	}
	n, failure := a.file.WriteAt(data, a.to)
	a.to, a.err = a.to+int64(n), err
	if failure != nil {
		a.err = disk.WrapTempError(failure)
	}
	a.changed.Broadcast()
	return a.err == nil
}

func (a *Ahead) Read(p []byte) (int, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for a.from == a.to && a.err == nil {
		a.changed.Wait()
	}
	if a.from == a.to {
		return 0, a.err
	}
	n, err := a.file.ReadAt(p[:min(int64(len(p)), a.to-a.from)], a.from)
	a.from += int64(n)
	return n, disk.WrapTempError(err)
}

// Close removes the file.
func (a *Ahead) Close() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.from, a.to, a.err = 0, 0, os.ErrClosed
	a.changed.Broadcast()
	a.file.Remove()
}
