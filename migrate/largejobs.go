package migrate

import (
	"context"
	"runtime"
	"sync"

	"github.com/rrconv/rrconv"
)

// A job holds several copies of its largest message, so at most maxLargeJobs jobs may exceed largeMessage at once.
const (
	largeMessage = 16 << 20
	maxLargeJobs = 2
)

// largeJobSlots keeps memory from growing with the number of jobs times the size of a message.
type largeJobSlots chan struct{}

func newLargeJobSlots() largeJobSlots { return make(largeJobSlots, maxLargeJobs) }

// limit returns the formats for one job, in which v2 and v4 wait for a slot before the first large
// message is read. The job calls release when it ends.
func (slots largeJobSlots) limit(ctx context.Context, all rrconv.Table) (limited rrconv.Table, release func()) {
	acquired := false
	acquire := sync.OnceFunc(func() {
		select {
		case slots <- struct{}{}:
			acquired = true
		case <-ctx.Done(): // the next read fails
		}
	})
	for _, f := range all {
		newDecoder := f.NewDecoder
		if isRobotRaconteur(f) {
			f.NewDecoder = func(o rrconv.ReadOptions) rrconv.Decoder {
				return limitedDecoder{newDecoder(o), sync.OnceFunc(func() {
					acquire()
					runtime.GC() // so that this pass over the log reuses the memory of the last
				})}
			}
		}
		limited = append(limited, f)
	}
	return limited, func() {
		if acquired {
			<-slots
		}
	}
}

type limitedDecoder struct {
	rrconv.Decoder
	acquire func()
}

func (d limitedDecoder) FrameSize(data []byte, atEOF bool) (int64, error) {
	size, err := d.Decoder.FrameSize(data, atEOF)
	if size > largeMessage {
		d.acquire()
	}
	return size, err
}
