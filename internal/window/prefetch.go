package window

import (
	"io"
	"sync"
	"time"
)

// PrefetchSize and minPrefetchSize bound the buffer that one read of the source gets.
const PrefetchSize, minPrefetchSize = 256 << 10, 64 << 10

// Prefetcher reads a stream on a separate goroutine, so that a consumer can wait for data with a timeout or be cancelled:
// no portable call interrupts a blocked read. Wait and Read belong to one goroutine.
type Prefetcher struct {
	src        io.Reader
	capacity   int
	onFull     func()
	arrived    chan struct{} // signalled after each read of src
	buffer     []byte        // the buffer that is being filled
	used       int           // its bytes that have been queued
	emptyReads int

	mu        sync.Mutex
	chunks    []chunk
	size      int
	err       error
	isReading bool
	freeList  [][]byte
}

// chunk is the unconsumed part of one read.
type chunk struct {
	data    []byte
	arrival time.Time
	buffer  []byte // if not nil, it is free once data is consumed
}

// NewPrefetcher returns a Prefetcher that reads src while it has fewer than capacity bytes queued. If capacity is 0,
// it reads only when the consumer waits. onFull, if not nil, is called on another goroutine whenever capacity is reached.
func NewPrefetcher(src io.Reader, capacity int, onFull func()) *Prefetcher {
	p := &Prefetcher{src: src, capacity: capacity, onFull: onFull, arrived: make(chan struct{}, 1)}
	if capacity > 0 {
		p.startReading()
	}
	return p
}

// startReading requires that p.mu is held, or that p is not yet shared.
func (p *Prefetcher) startReading() {
	if !p.isReading && p.err == nil {
		p.isReading = true
		go func() {
			for p.readOnce() {
			}
		}()
	}
}

// readOnce queues one read of the source, and reports whether to continue.
func (p *Prefetcher) readOnce() bool {
	if p.buffer == nil {
		p.buffer, p.used = p.allocateBuffer(), 0
	}
	n, err := p.src.Read(p.buffer[p.used:])
	if n > 0 || err != nil {
		p.emptyReads = 0
	} else if p.emptyReads++; p.emptyReads == maxEmptyReads {
		err = io.ErrNoProgress
	}

	p.mu.Lock()
	defer p.mu.Unlock()
	if n > 0 && p.err == nil {
		c := chunk{data: p.buffer[p.used:][:n], arrival: time.Now()}
		if p.used += n; PrefetchSize-p.used < minPrefetchSize {
			c.buffer, p.buffer = p.buffer, nil
		}
		p.chunks, p.size = append(p.chunks, c), p.size+n
	}
	if p.err == nil {
		p.err = err
	}
	p.isReading = p.err == nil && p.size < p.capacity
	if p.size >= p.capacity && p.err == nil && p.onFull != nil {
		go p.onFull()
	}
	select {
	case p.arrived <- struct{}{}:
	default:
	}
	return p.isReading
}

func (p *Prefetcher) allocateBuffer() []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	last := len(p.freeList) - 1
	if last < 0 {
		return make([]byte, PrefetchSize)
	}
	buffer := p.freeList[last]
	p.freeList = p.freeList[:last]
	return buffer
}

// Wait reports whether Read will return without blocking. It returns false once cancel or timeout is ready. Either may be nil.
func (p *Prefetcher) Wait(cancel <-chan struct{}, timeout <-chan time.Time) bool {
	for {
		p.mu.Lock()
		isReady := p.size > 0 || p.err != nil
		if !isReady {
			p.startReading()
		}
		p.mu.Unlock()
		if isReady {
			return true
		}
		select {
		case <-p.arrived:
		case <-cancel:
			return false
		case <-timeout:
			return false
		}
	}
}

// Read blocks until there is data. It returns the error of the source only after all data.
func (p *Prefetcher) Read(dst []byte) (n int, err error) {
	const maxFreeBuffers = 4
	p.Wait(nil, nil)
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.size == 0 {
		return 0, p.err
	}
	for n < len(dst) && len(p.chunks) > 0 {
		first := &p.chunks[0]
		copied := copy(dst[n:], first.data)
		if n, first.data = n+copied, first.data[copied:]; len(first.data) > 0 {
			break
		}
		if first.buffer != nil && len(p.freeList) < maxFreeBuffers {
			p.freeList = append(p.freeList, first.buffer)
		}
		*first, p.chunks = chunk{}, p.chunks[1:]
	}
	if p.size -= n; p.size < p.capacity {
		p.startReading()
	}
	return n, nil
}

// Lag returns how long the oldest queued byte has waited, and whether more data may still arrive.
func (p *Prefetcher) Lag() (lag time.Duration, isOpen bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.chunks) > 0 {
		lag = time.Since(p.chunks[0].arrival)
	}
	return lag, p.err == nil
}

// Close discards the queued data and makes Read return err. A read of the source that is in progress is abandoned.
func (p *Prefetcher) Close(err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.chunks, p.size, p.err = nil, 0, err
}
