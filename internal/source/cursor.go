package source

import (
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// FrameCursor lets a merge fill chunks with a log's frames one at a time, by their times, and before they are decoded.
type FrameCursor struct {
	// Time and Timed are those of the next frame, if Peek has reported true.
	Time  time.Time
	Timed bool

	from    *frames
	family  *multiVersionDecoder
	scratch model.Message
	size    int // of the next frame, or 0 if that has not been looked at
}

// CanFeed reports whether the log's frames can be decoded apart, and do not have to be waited for.
func (l *Log) CanFeed() bool {
	f, ok := l.reader.(*frames)
	return ok && l.err == nil && l.Start.Stateless && !l.Start.Text && !l.input.IsLive() && f.scanner.IsSynchronized()
}

// Unread takes back the record that Next has just returned, from a log that CanFeed.
func (l *Log) Unread() { l.reader.(*frames).scanner.Unread() }

// NewFeed returns a Feed that is valid until the next call of Next.
func (l *Log) NewFeed() *FrameCursor {
	f := l.reader.(*frames)
	return &FrameCursor{from: f, family: f.quietFamily(l.options.Limits)}
}

// InputChunk is one log's part of a merge's chunk. Begin, any number of Adds, and End stand in for Take.
type InputChunk struct {
	*frameChunk
	feed *FrameCursor
}

// NewInputChunk returns a Portion for one worker.
func (d *FrameCursor) NewInputChunk() InputChunk { return InputChunk{d.from.newFrameChunk(), d} }

// Begin starts an empty run.
func (p InputChunk) Begin() { p.begin() }

// Peek reports whether the frame after the run is a valid one, and if so gives the Feed its time.
func (p InputChunk) Peek() bool {
	d, f, start := p.feed, p.from, p.end()
	if d.size > 0 {
		return true
	}
	size, ok := f.scanner.PeekNextFrame(start)
	end := start + int(size)
	if !ok || !f.fits(size) || !f.in.Fill(end) {
		return false
	}
	if _, ok = f.scanner.PeekNextFrame(end); ok {
		d.Time, d.Timed, ok = d.family.timeOf(f.in.Bytes()[start:end], &d.scratch)
	}
	if ok {
		d.size = int(size)
	}
	return ok
}

// Add extends the run by the frame that Peek has looked at, and returns its size.
func (p InputChunk) Add() int {
	size := p.feed.size
	p.ends, p.feed.size = append(p.ends, p.end()+size), 0
	return size
}

// End takes the run from the log.
func (p InputChunk) End() { p.detach() }

// Chunk returns what decodes, joins and puts back the run, or nil if that is empty.
func (p InputChunk) Chunk() format.Chunk {
	if len(p.ends) == 0 {
		return nil
	}
	return p.frameChunk
}
