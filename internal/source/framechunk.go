package source

import (
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
)

const (
	// maxChunkFrameSize keeps the workers' buffers small.
	maxChunkFrameSize = 2 << 20
	// worthReadingApart is how much of a frame must be unread for its worker to read it out of turn.
	worthReadingApart = 128 << 10
	// lookedAt is more than the Scanner needs of a frame to trust the one before it.
	lookedAt = 128
)

// cutFrames is the state of the chunks that are out.
type cutFrames struct {
	chunks  []*frameChunk
	buffers [][]byte    // of earlier chunks
	file    io.ReaderAt // nil unless the input can be read at any offset
	taken   int64       // the number of the last message in a chunk

	isPutBack bool
	putBackAt int64  // the offset of the first frame that was not committed
	unread    []byte // all from there on, if there is no file to read it from again
}

// frameChunk takes frames from under the Scanner, as far as each is followed by a valid header.
type frameChunk struct {
	from      *frames
	family    *multiVersionDecoder
	fork      codec.ForkedDecoder // replaces family, if the format has state
	hasNotice bool

	buffer  []byte // the allocation that data is part of
	data    []byte
	missing int   // how many bytes at the end of data are still to be read from the file
	ends    []int // where each frame ends
	first   int64 // the number of the first frame's message
	offset  int64 // where data starts in the input
}

func (f *frames) newChunk() format.Chunk {
	if c := f.newFrameChunk(); c != nil {
		return c
	}
	return nil
}

func (f *frames) newFrameChunk() *frameChunk {
	if !f.scanner.IsSynchronized() || f.log.input.IsLive() && (f.live == nil || f.log.Start.Text) {
		return nil
	}
	c, o := &frameChunk{from: f, family: f.family}, f.log.options
	o.Notify = func(n format.Notice) { c.hasNotice = c.hasNotice || f.log.notices.IsNew(n.Text) }
	if start := f.log.Start; start.Stateless && !start.Text {
		c.family = newMultiVersionDecoder(start, o)
	} else if c.fork = codec.Fork[codec.ForkedDecoder](f.family.decoders[0], o.Warn); c.fork == nil || len(f.family.decoders) > 1 {
		return nil
	}
	out := &f.out
	if len(out.chunks) == 0 {
		out.file, out.taken = f.in.ReaderAt(), f.scanner.Position().Message
	}
	if last := len(out.buffers) - 1; last >= 0 {
		c.buffer, out.buffers = out.buffers[last], out.buffers[:last]
	}
	out.chunks = append(out.chunks, c)
	return c
}

// takeBack has the Scanner go on at the first frame that no worker has committed.
func (f *frames) takeBack() {
	out := &f.out
	if len(out.chunks) == 0 {
		return
	}
	if out.isPutBack && out.file != nil {
		f.in.Jump(out.putBackAt)
	}
	f.in.Unread(out.unread)
	for _, c := range out.chunks {
		out.buffers = append(out.buffers, c.buffer)
	}
	*out = cutFrames{buffers: out.buffers}
}

func (c *frameChunk) Read(size int) int {
	c.begin()
	if splitter, isText := c.fork.(codec.Splitter); isText {
		c.splitText(splitter, size)
	} else if c.split(size) {
		return len(c.ends)
	}
	return c.detach()
}

func (c *frameChunk) begin() {
	c.offset, c.first, c.ends, c.missing = c.from.in.Offset(), c.from.out.taken+1, c.ends[:0], 0
}

// end returns where the frames that have been noted so far end.
func (c *frameChunk) end() int { return c.start(len(c.ends)) }

func (c *frameChunk) start(frame int) int {
	if frame == 0 {
		return 0
	}
	return c.ends[frame-1]
}

// buffered reads until n bytes are there, and reports false if they are not to be had without a wait.
func (f *frames) buffered(n int) bool {
	for f.live != nil && len(f.in.Bytes()) < n && f.in.Err() == nil {
		if !f.live.Ready() {
			return false
		}
		f.in.ReadOnce(n)
	}
	return true
}

// follower is the Scanner's Follower, for an input that must not be waited for.
func (f *frames) follower(at int) (size int64, ok bool) {
	if !f.buffered(at + lookedAt) {
		return 0, false
	}
	return f.scanner.PeekNextFrame(at)
}

func (f *frames) fits(size int64) bool {
	return size > 0 && size <= min(maxChunkFrameSize, f.scanner.MaxFrameSize())
}

// split notes the ends of about size bytes of frames. It reports true if it has also taken them.
func (c *frameChunk) split(want int) (taken bool) {
	f := c.from
	size, ok := f.follower(0)
	if size < worthReadingApart && f.buffered(want) {
		f.in.Fill(want)
	}
	for end := 0; ok && f.fits(size); {
		next := end + int(size)
		if f.out.file != nil && next-len(f.in.Bytes()) >= worthReadingApart {
			return c.takeUnread(next)
		}
		if end > 0 && (next >= len(f.in.Bytes()) || end >= want) || !f.buffered(next) || !f.in.Fill(next) {
			break
		}
		size, ok = f.follower(next)
		if ok {
			end, c.ends = next, append(c.ends, next)
		}
	}
	return false
}

// splitText notes the ends of the frames in about so many bytes of text.
func (c *frameChunk) splitText(splitter codec.Splitter, size int) {
	f := c.from
	for want, more := size, true; c.end() == 0 && more && want <= maxChunkFrameSize; want *= 2 {
		more = f.in.Fill(want)
		for c.end() < size {
			n, err := splitter.FrameSize(f.in.Bytes()[c.end():])
			if err != nil || int64(n) > f.scanner.MaxFrameSize() {
				return
			}
			if n == 0 {
				break
			}
			c.ends = append(c.ends, c.end()+n)
		}
	}
}

// detach takes the frames that have been noted, and returns their number.
func (c *frameChunk) detach() int {
	if len(c.ends) > 0 {
		c.data, c.buffer = c.from.in.Detach(c.end(), c.buffer)
		c.from.out.taken += int64(len(c.ends))
	}
	return len(c.ends)
}

// takeUnread ends the chunk with a large frame, and leaves it to the worker to read the rest of that.
func (c *frameChunk) takeUnread(end int) bool {
	f := c.from
	c.buffer = append(codec.Grow(c.buffer[:0], end), f.in.Bytes()...)
	c.data, c.missing, c.ends = c.buffer[:end], end-len(c.buffer), append(c.ends, end)
	f.in.Jump(c.offset + int64(end))
	if _, ok := f.scanner.PeekNextFrame(0); !ok {
		f.in.Jump(c.offset)
		c.ends = c.ends[:0]
	}
	f.out.taken += int64(len(c.ends))
	return true
}

func (c *frameChunk) Decode(i int, r *format.Record) error {
	if c.missing > 0 {
		at := len(c.data) - c.missing
		// The Scanner will meet any error again.
		if n, _ := c.from.out.file.ReadAt(c.data[at:], c.offset+int64(at)); n < c.missing {
			return codec.ErrRequiresSequential
		}
		c.missing = 0
	}
	start := c.start(i)
	frame := c.data[start:c.ends[i]]
	var err error
	if c.fork != nil {
		err = c.fork.Decode(frame, r.Message)
	} else {
		err = c.family.Decode(frame, r.Message)
	}
	if err != nil || c.hasNotice {
		return codec.ErrRequiresSequential
	}
	r.At.Offset, r.At.Size, r.Format = c.offset+int64(start), int64(len(frame)), c.family.getFormat().Name
	return c.from.log.completeRecord(r, c.first+int64(i))
}

func (c *frameChunk) Commit() {
	if c.fork != nil {
		c.fork.Join()
	}
	last := c.start(len(c.ends) - 1)
	c.from.scanner.Advance(int64(len(c.ends)), c.data[last:], c.offset+int64(last))
}

func (c *frameChunk) Rollback() {
	out := &c.from.out
	if !out.isPutBack {
		out.isPutBack, out.putBackAt = true, c.offset
	}
	if out.file == nil {
		out.unread = append(out.unread, c.data...)
	}
}
