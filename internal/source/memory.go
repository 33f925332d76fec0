package source

import (
	"unsafe"

	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/model"
)

// memoryEstimator estimates the memory that the reader of one log holds. Readers keep their buffers, so that follows
// the largest message so far.
type memoryEstimator struct {
	fixed, message int
	maxSize        int64
}

// newScale returns a scale for a log with this compression. A source, such as a capture, has streams to keep.
func newScale(compression compress.Kind, isSource bool) memoryEstimator {
	const buffers, gzipState, usualWindow, streams = 96 << 10, 1 << 20, 10 << 20, 4 << 20
	s := memoryEstimator{fixed: buffers}
	if compression == compress.Gzip {
		s.fixed += gzipState
	} else if compression != compress.None {
		s.fixed += usualWindow
	}
	if isSource {
		s.fixed += streams
	}
	return s
}

// add takes into account a message that had so many bytes in its log.
func (s *memoryEstimator) add(m *model.Message, size int64) {
	if size <= s.maxSize {
		return
	}
	held := 0
	for i := range m.Entries {
		held += footprint(m.Entries[i].Elements)
	}
	s.maxSize, s.message = size, max(s.message, int(size)+held)
}

// weight returns the estimate.
func (s *memoryEstimator) weight() int { return s.fixed + s.message }

func footprint(elements []model.Element) (bytes int) {
	for i := range elements {
		bytes += 2*int(unsafe.Sizeof(elements[i])) + len(elements[i].Data) + footprint(elements[i].Children)
	}
	return bytes
}
