package sink

import (
	"cmp"
	"errors"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// Latch stores the records that are still in effect, to repeat them at the start of a part.
type Latch interface {
	Note(r *format.Record)
	// Repeat passes on what holds before a record.
	Repeat(before *format.Record, next pipeline.Worker) error
}

// parts cuts an output by size or by time.
type parts struct {
	out   *Output
	names Names
	clock Clock
	// uses reports whether a record gives any output. Only such a one starts a part, so that none is empty.
	uses func(*format.Record) bool

	count      int
	target     *outputTarget
	current    writer // nil after a failure
	err        error
	isPartSink bool  // one export writes all the parts
	used       bool  // of the current part
	isDue      bool  // its time is up
	input      int64 // the bytes that its messages had in their log
	// limit is SplitSize, or more if the part starts with repeated records that would leave little capacity.
	limit int64
}

// startParts begins the first, so that even an empty log has one.
func (out *Output) startParts() error {
	o := &out.options
	p := &parts{out: out, clock: Clock{Every: o.SplitEvery}, uses: func(*format.Record) bool { return true }}
	p.names = NamesFor(o.FileName, o.OutputFormat.Extensions, o.OutputFormat.Folder)
	if err := p.begin(); err != nil {
		return err
	}
	out.parts, out.writer = p, p
	_, p.isPartSink = out.Export().(PartSink)
	switch {
	case o.Align != "":
		out.writer = out.afterSchemaPass(p.current)
	case p.isPartSink && o.Passes != Live:
		p.uses, out.writer = out.Includes, out.afterSchemaPass(p)
	default:
		p.current = out.replayedTo(p.current)
	}
	return nil
}

// StartPartsBy has only the records for which uses is true start a part, where the export cannot tell yet.
func (out *Output) StartPartsBy(uses func(*format.Record) bool) {
	if p := out.parts; p != nil && uses != nil && (!p.isPartSink || out.options.Passes == Live) {
		p.uses = uses
	}
}

func (p *parts) openNextTarget() (err error) {
	p.count, p.used, p.isDue, p.input = p.count+1, false, false, 0
	p.limit = p.out.options.SplitSize
	p.target, err = p.out.openPartTarget(p.names.Of(p.count), p.names.AreDirectories, p.target)
	return err
}

// begin starts a part with a writer of its own.
func (p *parts) begin() (err error) {
	if err := p.openNextTarget(); err != nil {
		return err
	}
	if err := p.target.begin(); err != nil {
		return err
	}
	p.current, err = p.out.newWriter(p.target)
	return err
}

func (p *parts) advance() error {
	if p.isPartSink {
		if err := p.openNextTarget(); err != nil {
			return err
		}
		if err := p.current.(interface{ rotateTo(*outputTarget) error }).rotateTo(p.target); err != nil {
			return err
		}
		return p.target.begin()
	}
	done := p.current
	p.current = nil
	if err := done.close(true); err != nil {
		return err
	}
	if r, ok := done.(*replayed); ok && r.file != nil {
		r.file.Discard() // its part is whole
	}
	if err := p.begin(); err != nil {
		return err
	}
	p.current = p.out.replayedTo(p.current)
	return nil
}

func (p *parts) Process(r *format.Record) error {
	if p.err != nil {
		return p.err
	}
	// A repeated record belongs to the one that follows it, so it neither starts the clock nor makes a part.
	if p.clock.Every > 0 && !r.IsRepeated {
		t, timed := r.Time()
		p.isDue = timed && p.clock.Starts(t) || p.isDue
	}
	isUsed := !r.IsRepeated && p.uses(r)
	err := errFull
	if !isUsed || !p.used || !p.isDue && p.inputFits(r.At.Size) {
		err = p.write(r)
	}
	if errors.Is(err, errFull) {
		p.err = p.advance()
		if latch := p.out.options.Latch; latch != nil && p.err == nil {
			p.err = latch.Repeat(r, pipeline.Func(p.write))
		}
		if p.err != nil {
			return p.err
		}
		err = p.write(r)
	}
	if err != nil {
		return err
	}
	if isUsed {
		p.used, p.isDue = true, false
	}
	if latch := p.out.options.Latch; latch != nil {
		latch.Note(r)
	}
	return nil
}

// inputFits is for an export, of which it is not known ahead what it will write.
func (p *parts) inputFits(more int64) bool {
	return p.limit == 0 || p.out.export == nil || p.input+more <= p.limit
}

func (p *parts) write(r *format.Record) (err error) {
	e, isEncoder := p.current.(*encoder)
	switch {
	case !isEncoder || p.limit == 0:
		err = p.current.Process(r)
	case !p.used:
		err = e.takeWithin(r, 0)
	default:
		err = e.takeWithin(r, p.limit)
	}
	if err != nil {
		return err
	}
	p.input += r.At.Size
	// Without a quarter of the part for new messages, the repeated ones would multiply the size of the output.
	for r.IsRepeated && !p.used && p.limit > 0 && p.target.failure() == nil {
		if capacity := p.limit - p.limit/4; isEncoder && e.target.stream.Fits(e.frames.Len(), capacity) || !isEncoder && p.input <= capacity {
			break
		}
		p.limit *= 2
	}
	return nil
}

// partWorker has its chunk rolled back unless all of that belongs in the current part.
type partWorker struct {
	parts  *parts
	next   pipeline.Worker
	input  int64
	latest time.Time
	timed  bool
}

func (p *parts) NewWorker() pipeline.Worker {
	o := &p.out.options
	if p.err != nil || !p.used || p.isDue || o.Latch != nil {
		return nil
	}
	if e, ok := p.current.(*encoder); ok && o.SplitSize > 0 && e.target.stream.Compresses() {
		return nil
	}
	if next := p.current.NewWorker(); next != nil {
		return &partWorker{parts: p, next: next}
	}
	return nil
}

func (s *partWorker) Process(r *format.Record) error {
	if r.IsRepeated {
		return codec.ErrRequiresSequential
	}
	s.input += r.At.Size
	if s.parts.clock.Every > 0 {
		if t, timed := r.Time(); timed && (!s.timed || t.After(s.latest)) {
			s.latest, s.timed = t, true
		}
	}
	return s.next.Process(r)
}

func (s *partWorker) Check() bool {
	p, limit := s.parts, s.parts.limit
	if e, ok := s.next.(*encoderWorker); ok && limit > 0 && !e.main.target.stream.Fits(e.main.frames.Len()+e.frames.Len(), limit) {
		return false
	}
	return p.inputFits(s.input) && (!s.timed || p.clock.Includes(s.latest))
}

func (s *partWorker) Commit() error {
	s.parts.input, s.input, s.timed = s.parts.input+s.input, 0, false
	return s.next.(pipeline.Committer).Commit()
}

func (p *parts) drain() error {
	if p.err != nil {
		return p.err
	}
	return p.current.drain()
}

func (p *parts) flush() error {
	if p.err != nil {
		return p.err
	}
	return p.current.flush()
}

func (p *parts) close(isComplete bool) error {
	if p.clock.Every > 0 && !p.clock.Started && p.used {
		p.out.options.Notices.Send(notice.Notice{Kind: notice.Untimed, Text: "no message has a time, so the log is not split by time"})
	}
	if p.current == nil {
		return p.err
	}
	return cmp.Or(p.err, p.current.close(isComplete && p.err == nil))
}
