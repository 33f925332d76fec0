package outfile

import "sync/atomic"

// maxPipeWrite limits the size of one write to a pipe, so that the progress of a slow reader is observable.
const maxPipeWrite = 256 << 10

var (
	finishedSteps atomic.Int64
	stepsOnDisk   atomic.Int64 // those that have begun and not finished
)

// WatchProgress returns a function that reports whether any output has made progress since its last call. Waiting for a disk always
// counts as progress: unlike the reader of a pipe, a disk eventually responds.
func WatchProgress() (advanced func() bool) {
	seen := finishedSteps.Load()
	return func() bool {
		waiting, before := stepsOnDisk.Load() > 0, seen
		seen = finishedSteps.Load()
		return waiting || seen != before
	}
}

// beginStep is called before a call that may block, and endStep after it.
func (f *File) beginStep() {
	if f.onDisk {
		stepsOnDisk.Add(1)
	}
}

func (f *File) endStep() {
	finishedSteps.Add(1)
	if f.onDisk {
		stepsOnDisk.Add(-1)
	}
}
