package sink

import (
	"cmp"
	"errors"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// writeWhenBuffered sees to it that a borrowed array is written before its owner has it back.
const writeWhenBuffered = codec.MinBorrowedSize

var errFull = errors.New("the part is full")

// encoder writes a sequence of frames.
type encoder struct {
	options *Options
	target  *outputTarget
	frames  *notedFrames
}

func newEncoder(out *Output, at *outputTarget) *encoder {
	e := &encoder{options: &out.options, target: at}
	e.frames = e.newFrames(out.options.Notices.Report)
	return e
}

// newFrames returns a buffer with an encoder of its own, which reports notices to warn.
func (e *encoder) newFrames(warn func(string)) *notedFrames {
	o := e.options.WriteOptions
	o.FileName, o.Notify = e.target.name, notice.ToText(warn)
	return newNotedFrames(e.options.OutputFormat.NewEncoder(o), e.target.stream)
}

func (e *encoder) Process(r *format.Record) error {
	if err := e.add(r); err != nil || e.frames.Len() < writeWhenBuffered {
		return err
	}
	return e.drain()
}

func (e *encoder) add(r *format.Record) error {
	if err := e.target.failure(); err != nil {
		return err
	}
	return e.frames.Add(r)
}

// takeWithin is Process, but returns errFull if the file might then have more bytes than a limit that is not 0.
func (e *encoder) takeWithin(r *format.Record, limit int64) error {
	before, stream := e.frames.Len(), e.target.stream
	if err := e.add(r); err != nil {
		return err
	}
	if limit > 0 && !stream.Fits(e.frames.Len(), limit) {
		e.frames.Truncate(before)
		return errFull
	}
	// With compression, only the next message's size then has to be guessed.
	if stream.Compresses() || e.frames.Len() >= writeWhenBuffered {
		return e.drain()
	}
	return nil
}

func (e *encoder) drain() error     { return e.frames.Drain(e.target.stream) }
func (e *encoder) flush() error     { return cmp.Or(e.drain(), e.target.flush()) }
func (e *encoder) close(bool) error { return cmp.Or(e.drain(), e.target.close()) }

type encoderWorker struct {
	main      *encoder
	frames    *notedFrames
	fork      codec.ForkedEncoder // of the main encoder, for a format with state
	hasNotice bool
}

func (e *encoder) NewWorker() pipeline.Worker {
	s, f := &encoderWorker{main: e}, e.options.OutputFormat
	warn := func(text string) { s.hasNotice = s.hasNotice || e.options.Notices.IsNew(text) }
	if f.Stateless {
		s.frames = e.newFrames(warn)
		return s
	}
	s.fork = codec.Fork[codec.ForkedEncoder](e.frames.Encoder(), warn)
	if s.fork == nil {
		return nil
	}
	s.frames = newNotedFrames(s.fork, e.target.stream)
	return s
}

func (s *encoderWorker) Process(r *format.Record) error {
	if s.frames.IsFull() || s.frames.Add(r) != nil || s.hasNotice {
		return codec.ErrRequiresSequential
	}
	return nil
}

func (s *encoderWorker) Commit() error {
	if s.fork != nil {
		s.fork.Join()
	}
	return cmp.Or(s.main.drain(), s.frames.Drain(s.main.target.stream))
}
