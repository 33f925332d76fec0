package pipeline

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// workerState has one chunk at a time.
type workerState struct {
	chunk   format.Chunk
	chain   *chain
	message model.Message
	record  format.Record
	spacers spacers
}

// parallelRun is one run of the workers, which lasts until a chunk is rolled back or none is to be had.
type parallelRun struct {
	stopped atomic.Bool

	taking sync.Mutex
	turn   chan struct{} // signalled when the last chunk taken has been committed

	// The rest belongs to the worker whose turn it is to commit.
	returned []format.Chunk
	bytes    int64
	err      error
}

// runWorkers returns how many bytes of messages were committed. Its error is that of a Commit.
func (p *Runner) runWorkers(ctx context.Context, src Source, count int) (int64, error) {
	workers := make([]*workerState, count)
	for i := range workers {
		workers[i] = p.newWorker(src)
		if workers[i] == nil {
			return 0, nil
		}
	}
	s := &parallelRun{turn: make(chan struct{}, 1)}
	s.turn <- struct{}{}
	var group sync.WaitGroup
	for _, k := range workers {
		group.Go(func() { s.work(ctx, k) })
	}
	group.Wait()
	for _, chunk := range s.returned {
		chunk.Rollback()
	}
	return s.bytes, s.err
}

// newWorker returns nil if any part of the pipeline declines.
func (p *Runner) newWorker(src Source) *workerState {
	k, sink := new(workerState), p.sink.NewWorker()
	if sink == nil {
		return nil
	}
	k.chain = newChain(p.stages, sink)
	if k.chain == nil {
		return nil
	}
	k.chain.workers = append(k.chain.workers, sink)
	k.chain.note(sink)
	k.chunk, k.spacers = src.NewChunk(), newSpacers()
	if k.chunk == nil {
		return nil
	}
	return k
}

func (s *parallelRun) work(ctx context.Context, k *workerState) {
	for ctx.Err() == nil {
		messages, myTurn, nextTurn := s.take(k)
		if messages == 0 {
			return
		}
		bytes, ok := k.process(ctx, messages)
		<-myTurn
		if ok && s.returned == nil && s.err == nil && k.chain.check() {
			k.chunk.Commit()
			s.bytes, s.err = s.bytes+bytes, k.chain.commit()
		} else {
			s.returned = append(s.returned, k.chunk)
		}
		if s.returned != nil || s.err != nil {
			s.stopped.Store(true)
		}
		nextTurn <- struct{}{}
	}
}

// take gives k the next chunk and its turn to commit.
func (s *parallelRun) take(k *workerState) (messages int, myTurn, nextTurn chan struct{}) {
	s.taking.Lock()
	defer s.taking.Unlock()
	if !s.stopped.Load() {
		messages = k.chunk.Read(chunkSize)
	}
	if messages == 0 {
		s.stopped.Store(true)
		return 0, nil, nil
	}
	myTurn, s.turn = s.turn, make(chan struct{}, 1)
	return messages, myTurn, s.turn
}

// process reports whether every message simply went through.
func (k *workerState) process(ctx context.Context, messages int) (bytes int64, ok bool) {
	r := &k.record
	for i := range messages {
		r.Reset(&k.message, format.Position{})
		r.IsSpeculative, r.ValidUntilCommit = true, i == messages-1
		if ctx.Err() != nil || k.chunk.Decode(i, r) != nil {
			return 0, false
		}
		bytes += r.At.Size
		if k.chain.head.Process(r) != nil {
			return 0, false
		}
	}
	return bytes, true
}
