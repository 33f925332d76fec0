// Package spool stores data in temporary files, so that memory use does not grow with the log: records to read again
// ([Replay], [Queue]), timed items to sort ([SortedFile]), and byte streams that grow side by side ([Store]).
package spool

import (
	"bufio"
	"cmp"
	"os"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/framing"
	"github.com/rrconv/rrconv/internal/pipeline"
	v4 "github.com/rrconv/rrconv/v4"
)

// ReplayOptions says where a File goes, and what becomes of it.
type ReplayOptions struct {
	Dir string
	// Output is the name of what is made from it.
	Output string
	// Keep, if not nil, receives the path of the log, which is then the caller's to remove.
	Keep func(path string)
	// ByTime has the records read in the order of their times. One without stays behind the one before it.
	ByTime bool
}

// Replay is a pipeline.Sink, and after Finish has Readers. The caller must call Close.
type Replay struct {
	options ReplayOptions
	log     *os.File // nil until there is a record
	out     *bufio.Writer
	size    int64
	own     *fileWorker

	index   Items // of entries
	key     time.Time
	origins originTable
	scratch []byte
}

// NewReplay returns an empty File.
func NewReplay(o ReplayOptions) *Replay {
	const beforeAllTimes = -1 << 50
	f := &Replay{options: o, index: Items{File: &SortedFile{Dir: o.Dir}}, key: time.Unix(beforeAllTimes, 0)}
	if !o.ByTime {
		f.index.Budget = 256 << 10
	}
	f.own = f.newShard()
	return f
}

// Process implements pipeline.Sink.
func (f *Replay) Process(r *format.Record) error {
	if err := f.own.Process(r); err != nil {
		return err
	}
	return f.own.Commit()
}

// NewWorker implements pipeline.Sink.
func (f *Replay) NewWorker() pipeline.Worker { return f.newShard() }

type fileWorker struct {
	file    *Replay
	frames  *framing.Buffer
	entries []entry
}

func (f *Replay) newShard() *fileWorker {
	return &fileWorker{file: f, frames: framing.NewBuffer(v4.NewEncoder(v4.Options{}))}
}

func (s *fileWorker) Process(r *format.Record) error {
	before := s.frames.Len()
	if r.IsSpeculative && s.frames.IsFull() {
		return codec.ErrRequiresSequential
	}
	if err := s.frames.Add(r); err != nil {
		return err
	}
	e := newEntry(r, int64(s.frames.Len()-before))
	if s.file.options.ByTime {
		e.setTime(r)
	}
	s.entries = append(s.entries, e)
	return nil
}

func (s *fileWorker) Commit() error {
	f, entries := s.file, s.entries
	s.entries = s.entries[:0]
	if f.log == nil && len(entries) > 0 {
		if err := f.create(); err != nil {
			return err
		}
	}
	if err := s.frames.Drain(f.out); err != nil {
		return disk.WrapTempError(err)
	}
	for i := range entries {
		if err := f.note(&entries[i]); err != nil {
			return err
		}
	}
	return nil
}

func (f *Replay) create() (err error) {
	f.log, err = disk.CreateTempLog(f.options.Dir, f.options.Output)
	if err != nil {
		return disk.WrapTempError(err)
	}
	if f.options.Keep != nil {
		f.options.Keep(f.log.Name())
	} else {
		_ = os.Remove(f.log.Name()) // where the system allows that, a killed process leaves nothing
	}
	f.out = bufio.NewWriterSize(f.log, 64<<10)
	return nil
}

func (f *Replay) note(e *entry) error {
	e.offset, f.size = f.size, f.size+e.size
	f.scratch = f.origins.appendEntry(f.scratch[:0], e)
	if e.flags&hasTime != 0 && f.options.ByTime {
		f.key = e.time
	}
	return f.index.Add(f.key, f.scratch)
}

// Flush puts all the records so far in the log.
func (f *Replay) Flush() error {
	if f.out == nil {
		return nil
	}
	return disk.WrapTempError(f.out.Flush())
}

// Finish comes between the last Process and the first Reader.
func (f *Replay) Finish() error {
	err := cmp.Or(f.Flush(), f.index.Finish())
	f.own, f.out = nil, nil
	return err
}

// Close removes the files, but for a log that is kept.
func (f *Replay) Close() error {
	f.index.File.Remove()
	if f.log == nil {
		return nil
	}
	err := cmp.Or(f.Flush(), disk.WrapTempError(f.log.Close()))
	if f.options.Keep == nil {
		_ = os.Remove(f.log.Name()) // nothing in it is wanted
	}
	return err
}

// Discard is Close for a log that is no longer needed, even if it was to be kept.
func (f *Replay) Discard() {
	f.options.Keep = nil
	_ = f.Close() // nothing in it is wanted
}
