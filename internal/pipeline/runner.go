package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
)

// These keep all workers together within a few tens of megabytes.
const (
	maxWorkers = codec.MaxWorkers - 2
	chunkSize  = 256 << 10
)

// Between two parallel runs, the main workers process this many bytes sequentially, so that a log with frequent
// rollbacks does not pay for a restart at each. The pause doubles while the runs are shorter than it.
const firstPause, shortestPause, maxPause = chunkSize / 4, 2 * chunkSize, 64 << 20

// Runner is one pass of records through stages into a sink.
type Runner struct {
	stages []Stage
	sink   Sink
	main   *chain
}

// NewRunner makes the main workers. A nil stage is none.
func NewRunner(stages []Stage, sink Sink) *Runner {
	return &Runner{stages, sink, newChain(stages, sink)}
}

// Process passes r to the main workers, and commits them.
func (p *Runner) Process(r *format.Record) error {
	err := p.main.head.Process(r)
	if len(p.main.committers) == 0 {
		return err
	}
	return cmp.Or(p.main.commit(), err)
}

// Run processes the remaining records of src with up to cores goroutines, or GOMAXPROCS if cores <= 0. It returns nil at
// a clean end, and otherwise the error of ctx, src or a worker, which may be [ErrLimitReached].
func (p *Runner) Run(ctx context.Context, src Source, cores int) error {
	if cores <= 0 {
		cores = runtime.GOMAXPROCS(0)
	}
	for pause, alone := int64(0), int64(firstPause); ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		r, err := src.Next()
		if err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
		size := max(r.At.Size, 1)
		if err := p.Process(r); err != nil {
			return err
		}
		alone -= size
		if alone > 0 || cores == 1 {
			continue
		}
		done, err := p.runWorkers(ctx, src, workersFor(cores, size))
		if err != nil {
			return err
		}
		if done > pause {
			pause = 0
		}
		pause = min(max(2*pause, shortestPause), maxPause)
		alone = pause
	}
}

// workersFor adds a spare worker, which keeps every core busy while one waits for its turn. Large messages hardly wait.
func workersFor(cores int, messageSize int64) int {
	workers := min(cores, maxWorkers)
	if workers == runtime.GOMAXPROCS(0) && messageSize < chunkSize/2 {
		workers++
	}
	return workers
}

// End has the stages pass on what they hold, and returns the first error but for [ErrLimitReached].
func (p *Runner) End() (err error) {
	for _, s := range p.main.workers {
		ender, ok := s.(Ender)
		if !ok {
			continue
		}
		if failure := cmp.Or(ender.End(), p.main.commit()); !errors.Is(failure, ErrLimitReached) {
			err = cmp.Or(err, failure)
		}
	}
	return err
}
