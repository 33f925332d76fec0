package window

// OrderedQueue belongs to one goroutine, on which it calls Done. A job is whatever T the caller makes, and is used again.
type OrderedQueue[T any] struct {
	// Workers is how many jobs may run at once. With fewer than 2, each runs when it is given.
	Workers int
	// Work runs beside that of other jobs.
	Work func(*T)
	// Done takes a job's result. After its first error, it is not called again.
	Done func(*T) error

	running  []runningJob[T]
	freeList []*T
	err      error
}

type runningJob[T any] struct {
	job  *T
	done chan struct{}
}

// NewJob returns a job to fill in. It is an earlier one, with its buffers, or else zero.
func (q *OrderedQueue[T]) NewJob() *T {
	if last := len(q.freeList) - 1; last >= 0 {
		job := q.freeList[last]
		q.freeList = q.freeList[:last]
		return job
	}
	return new(T)
}

// Start starts a job, once there is a core for it, and returns the first error so far.
func (q *OrderedQueue[T]) Start(job *T) error {
	if q.Workers < 2 {
		q.Work(job)
		q.deliver(job)
		return q.err
	}
	q.waitUntil(q.Workers - 1)
	finished := make(chan struct{})
	q.running = append(q.running, runningJob[T]{job, finished})
	go func() {
		q.Work(job)
		close(finished)
	}()
	return q.err
}

// Wait returns the first error, once every job is done.
func (q *OrderedQueue[T]) Wait() error {
	q.waitUntil(0)
	return q.err
}

func (q *OrderedQueue[T]) waitUntil(maxRunning int) {
	for ; len(q.running) > maxRunning; q.running = q.running[1:] {
		<-q.running[0].done
		q.deliver(q.running[0].job)
	}
}

func (q *OrderedQueue[T]) deliver(job *T) {
	if q.err == nil {
		q.err = q.Done(job)
	}
	q.freeList = append(q.freeList, job)
}
