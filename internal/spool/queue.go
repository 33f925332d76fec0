package spool

import (
	"bytes"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/framing"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// maxSpoolBuffer is the number of bytes that a Spool holds in memory. One that stays smaller creates no file.
const maxSpoolBuffer = 1 << 20

// Queue stores records for random access, in a temporary file that has no name. The caller must call Close.
type Queue struct {
	directory string
	origins   originTable
	frames    *framing.Buffer
	decoder   *v4.Decoder

	file     *disk.Scratch
	fileSize int64
	buffer   bytes.Buffer // the bytes that follow those of the file
}

// NewQueue returns an empty Spool whose file is created in directory.
func NewQueue(directory string) *Queue {
	return &Queue{directory: directory, frames: framing.NewBuffer(v4.NewEncoder(v4.Options{}))}
}

// Size returns the number of bytes stored, which is the offset of the next record.
func (s *Queue) Size() int64 { return s.fileSize + int64(s.buffer.Len()) }

// Append stores a copy of r. It must not be called after Flush.
func (s *Queue) Append(r *format.Record) error {
	if err := s.frames.Add(r); err != nil {
		return err
	}
	e := newEntry(r, int64(s.frames.Len()))
	s.buffer.Write(s.origins.appendEntry(s.buffer.AvailableBuffer(), &e))
	_ = s.frames.Drain(&s.buffer) // a bytes.Buffer does not fail
	if s.buffer.Len() < maxSpoolBuffer {
		return nil
	}
	return s.writeBuffer()
}

func (s *Queue) writeBuffer() (err error) {
	if s.file == nil {
		if s.file, err = disk.NewScratch(s.directory); err != nil {
			return err
		}
	}
	written, err := s.buffer.WriteTo(s.file)
	s.fileSize += written
	return disk.WrapTempError(err)
}

// Flush writes the buffered records to the file, and frees the memory for appending.
func (s *Queue) Flush() (err error) {
	if s.buffer.Len() > 0 {
		err = s.writeBuffer()
	}
	s.buffer, s.frames = bytes.Buffer{}, nil
	return err
}

// Read returns a new record from the size bytes at offset.
func (s *Queue) Read(offset, size int64) (*format.Record, error) {
	data := make([]byte, size)
	if offset >= s.fileSize {
		copy(data, s.buffer.Bytes()[offset-s.fileSize:])
	} else if _, err := s.file.ReadAt(data, offset); err != nil {
		return nil, disk.WrapTempError(err)
	}
	if s.decoder == nil {
		s.decoder = v4.NewDecoder(v4.Options{Limits: unlimited})
	}
	e, r := s.origins.parseEntry(data), &format.Record{Message: new(model.Message)}
	if err := s.decoder.Decode(data[size-e.size:], r.Message); err != nil {
		return nil, disk.WrapTempError(err)
	}
	e.restore(r)
	r.Message = r.Message.Clone() // the decoder reuses its memory
	return r, nil
}

// Close removes the file.
func (s *Queue) Close() { s.file.Remove() }
