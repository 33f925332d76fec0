package window

import (
	"context"
	"io"
	"time"
)

// Received data is flushed once the input has been idle for idleTimeout, and at the latest after maxFlushDelay.
const idleTimeout, maxFlushDelay = 100 * time.Millisecond, 500 * time.Millisecond

// Live reads a stream whose reads may block indefinitely, and calls hooks so that received messages are not delayed by that.
type Live struct {
	// BeforeRead is called before each read that Ready has not announced, and Flush when a read is slow. Either may be nil.
	BeforeRead, Flush func()

	src       pollingReader
	unflushed time.Time // the arrival of the oldest byte since the last Flush
	isReady   bool
}

// pollingReader can report whether its next Read will return without blocking, after waiting up to timeout for that.
type pollingReader interface {
	io.Reader
	Ready(timeout time.Duration) bool
}

// NewLive returns a reader of src whose reads fail once ctx is cancelled. A blocked read of src is then abandoned.
func NewLive(ctx context.Context, src io.Reader) *Live {
	if polling, ok := src.(pollingReader); ok && ctx.Done() == nil {
		return &Live{src: polling}
	}
	return &Live{src: cancellableReader{ctx, NewPrefetcher(src, 0, nil)}}
}

// Ready reports whether the next Read will return at once, and call no hook. It waits only for a writer that is keeping up.
func (l *Live) Ready() bool {
	const pollTimeout = 5 * time.Millisecond
	l.isReady = !l.isFlushDue() && l.src.Ready(pollTimeout)
	return l.isReady
}

func (l *Live) Read(p []byte) (int, error) {
	if !l.isReady {
		l.flushPending()
	}
	l.isReady = false
	n, err := l.src.Read(p)
	if l.unflushed.IsZero() {
		l.unflushed = time.Now()
	}
	return n, err
}

// flushPending calls the hooks before a read that may block.
func (l *Live) flushPending() {
	if l.BeforeRead != nil {
		l.BeforeRead()
	}
	if l.isFlushDue() || !l.unflushed.IsZero() && !l.src.Ready(idleTimeout) {
		l.unflushed = time.Time{}
		if l.Flush != nil {
			l.Flush()
		}
	}
}

func (l *Live) isFlushDue() bool {
	return !l.unflushed.IsZero() && time.Since(l.unflushed) >= maxFlushDelay
}

// cancellableReader returns the error of ctx instead of blocking, once ctx is cancelled.
type cancellableReader struct {
	ctx context.Context
	src *Prefetcher
}

func (r cancellableReader) Ready(timeout time.Duration) bool {
	return r.src.Wait(r.ctx.Done(), time.After(timeout)) || r.ctx.Err() != nil
}

func (r cancellableReader) Read(p []byte) (int, error) {
	if !r.src.Wait(r.ctx.Done(), nil) {
		r.src.Close(r.ctx.Err())
	}
	return r.src.Read(p)
}
