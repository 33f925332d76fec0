package window

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
)

// sampleSize is the number of bytes at each end of a file that are compared to detect overwriting.
const sampleSize = 4 << 10

type statter interface{ Stat() (fs.FileInfo, error) }

// File is a seekable input, as it was when reading began.
type File struct {
	// Size is the number of bytes from the initial offset to the end.
	Size int64

	stream  io.Seeker
	start   int64
	info    fs.FileInfo
	samples uint32 // their checksum
}

// AsFile returns nil if stream is not seekable.
func AsFile(stream any) *File {
	seeker, ok := stream.(io.Seeker)
	if !ok {
		return nil
	}
	f := &File{stream: seeker}
	var err error
	// On some systems Seek succeeds on a terminal or a pipe.
	if file, ok := stream.(statter); ok {
		if f.info, err = file.Stat(); err != nil || f.info.Mode()&(fs.ModeType&^fs.ModeIrregular) != 0 {
			return nil
		}
	}
	if f.start, f.Size, err = getSeekRange(seeker); err != nil {
		return nil
	}
	f.Size = max(f.Size-f.start, 0)
	return f
}

func getSeekRange(s io.Seeker) (position, end int64, err error) {
	if position, err = s.Seek(0, io.SeekCurrent); err != nil {
		return 0, 0, err
	}
	end, err = s.Seek(0, io.SeekEnd)
	_, errBack := s.Seek(position, io.SeekStart)
	return position, end, errors.Join(err, errBack)
}

// Section returns the first n bytes to be read again, or nil if they cannot be.
func (f *File) Section(n int64) *io.SectionReader {
	if file, ok := f.stream.(io.ReaderAt); ok {
		return io.NewSectionReader(file, f.start, n)
	}
	return nil
}

// Snapshot records the state that CheckUnchanged compares. Only a file on disk is sampled, since only that can be modified
// externally.
func (f *File) Snapshot() { f.samples, _ = f.sample() }

func (f *File) sample() (sum uint32, isComplete bool) {
	section := f.Section(f.Size)
	if section == nil || f.info == nil {
		return 0, true
	}
	n := min(sampleSize, f.Size)
	samples := make([]byte, 2*n)
	// Unreadable bytes stay zero, and the Window will report the error.
	first, _ := section.ReadAt(samples[:n], 0)
	last, _ := section.ReadAt(samples[n:], f.Size-n)
	return crc32.ChecksumIEEE(samples), first+last == len(samples)
}

// CheckUnchanged returns an error if the file has changed since Snapshot, other than by growing. read is the number of bytes read
// from it.
func (f *File) CheckUnchanged(read int64) error {
	_, end, err := getSeekRange(f.stream)
	if size := end - f.start; err == nil && size < max(f.Size, read) && f.Size+read > 0 {
		return fmt.Errorf("the file shrank from %d to %d bytes while it was read", max(f.Size, read), max(size, 0))
	}
	if f.info == nil {
		return nil
	}
	now, err := f.stream.(statter).Stat()
	samples, isComplete := f.sample()
	if err == nil && now.Size() == f.info.Size() && !now.ModTime().Equal(f.info.ModTime()) || isComplete && samples != f.samples {
		return errors.New("the file was written over while it was read")
	}
	return nil
}
