package source

import (
	"cmp"
	"errors"
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

// streams numbers the messages of an input that is not a sequence of frames, and applies the rules on damage to it.
type streams struct {
	log    *Log
	source format.Source
	last   format.Position
	taken  int64 // the number of the last message in a chunk
	// skipped has the length of each run that was passed over, by its first number.
	skipped map[int64]int64
}

func newStreams(l *Log, in *window.Window) (*streams, error) {
	if other, found := l.options.Formats.Detect(in.Bytes()); found && other.Name != l.Start.Name {
		l.other = other.Name
	}
	source, err := l.Start.NewSource(in, l.options.ReadOptions)
	if err != nil {
		return nil, err
	}
	s := &streams{log: l, source: source, skipped: map[int64]int64{}}
	if skipper, ok := source.(format.Skipper); ok && l.options.Skip != nil && l.Compression == compress.None && l.input.CanReread() {
		skipper.SkipWhere(l.input.section(), s.skip)
	}
	if reporter, ok := source.(interface{ LimitWarnings(func(*model.Entry) bool) }); ok {
		reporter.LimitWarnings(l.options.IsSelected)
	}
	if unordered, ok := source.(format.Unordered); ok {
		if !l.options.Log.Started { // otherwise an earlier pass, or the log that this one continues, has set the start
			l.options.Log.StartsAtEarliest = true
		}
		if l.options.NeedsStart {
			l.options.Last = 0
		}
		if l.options.OnlyEarliest {
			unordered.SkipLaterMessages()
		}
	}
	return s, nil
}

func (s *streams) skip(span format.Span) bool {
	if !s.log.options.Skip(span) {
		return false
	}
	if span.Messages > 0 {
		s.skipped[span.First] = span.Messages
	}
	return true
}

// after returns the number of the message that the source yields after the one with this number.
func (s *streams) after(number int64) int64 {
	for number++; len(s.skipped) > 0 && s.skipped[number] > 0; {
		number += s.skipped[number]
	}
	return number
}

func (s *streams) next(r *format.Record) error {
	l, o := s.log, &s.log.options
	for {
		at, err := s.source.Next(r.Message)
		s.last.Message = s.after(s.last.Message) - 1
		if err == nil {
			at.Message = s.last.Message + 1
			s.last, r.At, r.Format = at.Position, at.Position, cmp.Or(at.Format, l.Start.Name)
			return nil
		}
		d, isDamage := errors.AsType[*format.DamageError](err)
		if isDamage && d.Err.Message == 0 {
			d.Err.Message = s.last.Message + 1
		}
		switch err = window.MaskWrappedEOF(err); {
		case errors.Is(err, io.EOF):
			return cmp.Or(l.missing, err)
		case !isDamage && l.other != "" && s.last.Message == 0:
			return otherFormatError{err, l.other}
		case !isDamage:
			return err
		case d.Kind == format.DamageMissing && o.Missing != nil:
			o.Missing(d)
		case o.Recover != nil:
			o.Recover(d)
		case d.Kind == format.DamageMissing:
			l.missing = cmp.Or(l.missing, err)
		default:
			return err
		}
	}
}

func (s *streams) position() format.Position { return s.last }
func (s *streams) getFormat() format.Format  { return s.log.Start }

// streamChunk numbers the messages of the source's own Chunk.
type streamChunk struct {
	format.Chunk
	from      *streams
	numbers   []int64
	last      format.Position
	hasNotice bool
}

func (s *streams) newChunk() format.Chunk {
	if s.log.input.IsLive() {
		return nil
	}
	c := &streamChunk{from: s}
	c.Chunk = codec.Fork[format.Chunk](s.source, func(text string) { c.hasNotice = c.hasNotice || s.log.notices.IsNew(text) })
	if c.Chunk == nil {
		return nil
	}
	s.taken = s.last.Message
	return c
}

func (c *streamChunk) Read(size int) int {
	s := c.from
	c.numbers = c.numbers[:0]
	for range c.Chunk.Read(size) {
		s.taken = s.after(s.taken)
		c.numbers = append(c.numbers, s.taken)
	}
	return len(c.numbers)
}

func (c *streamChunk) Decode(i int, r *format.Record) error {
	r.Format = c.from.log.Start.Name
	if c.Chunk.Decode(i, r) != nil || c.hasNotice {
		return codec.ErrRequiresSequential
	}
	err := c.from.log.completeRecord(r, c.numbers[i])
	c.last = r.At
	return err
}

func (c *streamChunk) Commit() {
	c.Chunk.Commit()
	c.from.last = c.last
}
