// Package logfile finds and opens inputs: files, directories, ROS bags, pipes and taps. It also recognizes foreign formats.
package logfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/humanize"
)

// Bag is an open bag. It holds one of its files open at a time, since there may be thousands.
type Bag struct {
	*io.SectionReader
	// Files describes its files.
	Files []fs.FileInfo

	paths []string
	ends  []int64

	mu   sync.Mutex
	open *os.File
}

// Open opens the bag in a directory.
func (l *BagList) Open(directory string) (*Bag, error) {
	if l.Err != nil {
		return nil, l.Err
	}
	b, size := new(Bag), int64(0)
	for _, name := range l.Files {
		file := JoinPath(directory, name)
		info, err := os.Stat(file)
		if err == nil && (!disk.IsFile(info) || info.Size() == 0) {
			err = errors.New("it is empty or not a regular file")
		}
		if err != nil {
			return nil, fmt.Errorf("%s, which the bag lists: %w; its other files can be read alone", humanize.QuoteName(name),
				disk.WithoutPath(err))
		}
		size += info.Size()
		b.Files, b.paths, b.ends = append(b.Files, info), append(b.paths, file), append(b.ends, size)
	}
	b.SectionReader = io.NewSectionReader((*bagReader)(b), 0, size)
	return b, nil
}

// OpenLog opens a file, or a bag's directory.
func OpenLog(name string) (io.ReadCloser, error) {
	list := ReadBagList(name)
	if list == nil {
		return os.Open(name)
	}
	b, err := list.Open(name)
	if err != nil {
		return nil, &os.PathError{Op: "open", Path: name, Err: err}
	}
	return b, nil
}

// Close releases the file that is open.
func (b *Bag) Close() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.open == nil {
		return nil
	}
	return b.open.Close()
}

// bagReader implements the io.ReaderAt under a Bag's SectionReader.
type bagReader Bag

func (f *bagReader) ReadAt(p []byte, offset int64) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	i, _ := slices.BinarySearch(f.ends, offset+1)
	for ; n < len(p) && err == nil; i++ {
		if i == len(f.ends) {
			return n, io.EOF
		}
		at := offset + int64(n)
		part := p[n:][:min(int64(len(p)-n), f.ends[i]-at)]
		if err = f.readFrom(f.paths[i], part, at-f.ends[i]+f.Files[i].Size()); err == nil {
			n += len(part)
		}
	}
	return n, err
}

func (f *bagReader) readFrom(name string, p []byte, offset int64) (err error) {
	if f.open == nil || f.open.Name() != name {
		if f.open != nil {
			_ = f.open.Close() // nothing was written
		}
		f.open, err = os.Open(name)
	}
	if err == nil {
		_, err = f.open.ReadAt(p, offset)
	}
	if errors.Is(err, io.EOF) {
		err = errors.New("the file shrank while it was read")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", humanize.QuoteName(filepath.Base(name)), disk.WithoutPath(err))
	}
	return nil
}
