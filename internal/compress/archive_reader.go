package compress

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/window"
)

// maxReadAhead limits the bytes that are decompressed before they are needed.
const maxReadAhead = 32 << 20

// ArchiveReader decompresses the frames of an index in parallel. It returns no byte of a frame before verifying its checksum.
type ArchiveReader struct {
	// Skip, if not nil, reports whether to skip a frame. It is called again before a queued frame is read.
	Skip func(Frame) bool
	// StopsAtGaps makes Read return [io.EOF] at a skipped or damaged frame, until [ArchiveReader.SkipGap] is called. Otherwise
	// Read returns an [*Error] for a damaged frame.
	StopsAtGaps bool

	raw          *window.Window
	frames       []Frame // those not yet in the queue
	workers      int
	queue        []*frameDecompressor
	idle         []*frameDecompressor
	rest         []byte // the unread bytes of queue[0], if started
	started      bool
	isSequential bool // the previous frame was read and was not the first, so read-ahead is enabled
}

// frameDecompressor decompresses one frame at a time.
type frameDecompressor struct {
	Gap
	decoder                  *zstd.Decoder
	compressed, uncompressed []byte
	done                     chan struct{} // nil once it has been waited for
	readErr                  error
}

// Gap is a frame that is not read.
type Gap struct {
	Frame
	IsSkipped bool
	// Err is the reason why the frame is lost, if it is not skipped.
	Err error
}

// NewArchiveReader returns a reader of the archive that starts at raw. If workers <= 0, it uses GOMAXPROCS.
func NewArchiveReader(raw *window.Window, frames []Frame, workers int) *ArchiveReader {
	return &ArchiveReader{raw: raw, frames: frames, workers: clampWorkers(workers)}
}

// Head returns the first valid frame, for format detection. It must be called before Read.
func (r *ArchiveReader) Head() []byte {
	const maxAttempts = 16
	for i := 0; i < maxAttempts && len(r.frames) > 0; i++ {
		if u := r.enqueue(false); u.Err == nil && len(u.uncompressed) > 0 || u.readErr != nil {
			return u.uncompressed
		}
	}
	return nil
}

func (r *ArchiveReader) Read(p []byte) (int, error) {
	for len(r.rest) == 0 {
		if r.started {
			r.pop()
		}
		u := r.awaitFrame()
		switch {
		case u == nil:
			return 0, io.EOF
		case u.readErr != nil:
			return 0, u.readErr
		case u.Err != nil && !r.StopsAtGaps:
			return 0, &Error{Kind: Zstd, Err: u.Err}
		case u.Err != nil || u.IsSkipped:
			return 0, io.EOF
		}
		r.rest, r.started = u.uncompressed, true
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

// SkipGap moves past the frame that Read has stopped at, and reports false if that was the end.
func (r *ArchiveReader) SkipGap() (Gap, bool) {
	if len(r.queue) == 0 || r.started {
		return Gap{}, false
	}
	gap := r.queue[0].Gap
	r.pop()
	return gap, true
}

func (r *ArchiveReader) pop() {
	u := r.queue[0]
	if cap(u.uncompressed) > streamedSize {
		u.compressed, u.uncompressed = nil, nil
	}
	r.isSequential = r.started && u.Number > 1
	r.queue, r.idle, r.started = r.queue[1:], append(r.idle, u), false
}

// awaitFrame starts read-ahead, and waits for the next frame. It returns nil at the end.
func (r *ArchiveReader) awaitFrame() *frameDecompressor {
	if len(r.queue) > 0 && !r.queue[0].IsSkipped {
		r.queue[0].IsSkipped = r.isSkipped(r.queue[0].Frame) // the result of Skip may have changed since it was queued
	}
	for len(r.frames) > 0 && (len(r.queue) == 0 || r.canReadAhead()) {
		r.enqueue(r.workers > 1 && r.isSequential)
	}
	if len(r.queue) == 0 {
		r.idle = nil
		r.raw.Skip(r.raw.Size() - r.raw.Offset()) // the index
		return nil
	}
	u := r.queue[0]
	if u.done != nil {
		<-u.done
		u.done = nil
	}
	return u
}

func (r *ArchiveReader) canReadAhead() bool {
	next, last := r.frames[0], r.queue[len(r.queue)-1]
	return r.isSequential && r.workers > 1 && len(r.queue) <= r.workers && !last.IsSkipped && last.readErr == nil &&
		next.Offset+next.Size-r.queue[0].Offset <= maxReadAhead
}

func (r *ArchiveReader) isSkipped(f Frame) bool { return r.Skip != nil && !f.IsInexact && r.Skip(f) }

// enqueue reads the next frame, unless it is skipped, and decompresses it: on a new goroutine if async.
func (r *ArchiveReader) enqueue(async bool) *frameDecompressor {
	u := new(frameDecompressor)
	if last := len(r.idle) - 1; last >= 0 {
		u, r.idle = r.idle[last], r.idle[:last]
	}
	u.Gap, u.uncompressed, u.readErr = Gap{Frame: r.frames[0]}, u.uncompressed[:0], nil
	r.frames, r.queue = r.frames[1:], append(r.queue, u)
	u.IsSkipped = r.isSkipped(u.Frame)
	if u.IsSkipped {
		return u
	}
	u.readErr = r.fetch(u)
	switch {
	case u.readErr != nil:
	case async:
		done := make(chan struct{})
		u.done = done
		go func() {
			u.decompress()
			close(done)
		}()
	default:
		u.decompress()
	}
	return u
}

func (r *ArchiveReader) fetch(u *frameDecompressor) error {
	if gap := u.compressedOffset - r.raw.Offset(); gap > frameSize/64 && r.Skip != nil && r.raw.ReaderAt() != nil {
		r.raw.Jump(u.compressedOffset)
	} else {
		r.raw.Skip(gap)
	}
	if int64(cap(u.compressed)) < u.compressedSize {
		u.compressed = make([]byte, u.compressedSize, u.compressedSize+u.compressedSize/8)
	}
	u.compressed = u.compressed[:u.compressedSize]
	_, err := io.ReadFull(r.raw, u.compressed)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the file ends before zstd frame %d, which its index had", u.Number)
	}
	return err
}

func (u *frameDecompressor) decompress() {
	const slack = 64 << 10 // lets the decoder copy in whole words, and the next frame be a little larger
	if u.compressedSize == 0 {
		u.Err = fmt.Errorf("zstd frame %d is missing, which loses %s", u.Number, u.describe())
		return
	}
	if u.decoder == nil {
		// The options are constant and valid.
		u.decoder, _ = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
			zstd.WithDecoderMaxWindow(maxWindowSize))
	}
	if int64(cap(u.uncompressed)) < u.Size+slack/2 {
		u.uncompressed = make([]byte, 0, u.Size+slack)
	}
	uncompressed, err := u.decoder.DecodeAll(u.compressed, u.uncompressed)
	if err != nil || int64(len(uncompressed)) != u.Size {
		u.Err = fmt.Errorf("zstd frame %d is damaged, which loses %s", u.Number, u.describe())
		return
	}
	u.uncompressed = uncompressed
}

// describe names a frame's messages by their numbers and times.
func (f Frame) describe() string {
	text := humanize.Count(f.Messages, "message")
	if f.Messages > 0 {
		text = fmt.Sprintf("messages %d to %d", f.First, f.First+f.Messages-1)
	}
	return text + f.formatTimeRange()
}

func (t MessageStats) formatTimeRange() string {
	if !t.hasTime() {
		return ""
	}
	return fmt.Sprintf(", from %s to %s", t.MinTime.Format(time.RFC3339Nano), t.MaxTime.Format(time.RFC3339Nano))
}
