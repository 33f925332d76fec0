package logfile

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/rrconv/rrconv/internal/window"
)

// After an interrupt, a pipe is drained of more bytes than it can hold, with a short wait for them: a recorder that got the
// same Ctrl-C may still be writing its last messages. Time spent on the output does not count towards the timeout.
const pipeDrainSize, pipeDrainTimeout = 4 << 20, time.Second

// pipe is a live input that is drained when its context is cancelled.
type pipe struct {
	*window.Prefetcher
	ctx          context.Context
	drainSize    int
	drainTimeout time.Duration
}

// newPipe passes capacity and onFull to [window.NewPrefetcher].
func newPipe(ctx context.Context, src io.Reader, capacity int, onFull func()) *pipe {
	return &pipe{window.NewPrefetcher(src, capacity, onFull), ctx, pipeDrainSize + capacity, pipeDrainTimeout}
}

func (p *pipe) Read(dst []byte) (int, error) {
	isDraining := p.ctx.Err() != nil || !p.Wait(p.ctx.Done(), nil)
	if isDraining {
		start := time.Now()
		if p.drainSize <= 0 || !p.Wait(nil, time.After(p.drainTimeout)) {
			p.Close(p.ctx.Err())
		}
		p.drainTimeout -= time.Since(start)
	}
	n, err := p.Prefetcher.Read(dst)
	if isDraining {
		p.drainSize -= n
	}
	// The interrupt may have ended the writer, so EOF does not prove that its output is complete.
	if errors.Is(err, io.EOF) && p.ctx.Err() != nil {
		err = p.ctx.Err()
	}
	return n, err
}
