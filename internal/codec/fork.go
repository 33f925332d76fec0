package codec

import (
	"errors"

	"github.com/rrconv/rrconv/model"
)

// MaxWorkers is the maximum number of concurrent forks of one codec.
const MaxWorkers = 8

// ErrRequiresSequential is returned by a fork, or other code on a worker, for a message that must be processed in log order.
var ErrRequiresSequential = errors.New("the message must be processed sequentially")

// ForkedDecoder is the fork of a decoder.
type ForkedDecoder interface {
	Decode(frame []byte, m *model.Message) error
	// Join applies the fork's state changes since the previous Join to the parent.
	Join()
}

// Splitter is a ForkedDecoder for a text format whose parent cannot compute the size of a frame without consuming it.
type Splitter interface {
	// FrameSize returns the size of the frame at the start of data, or 0 if more bytes are needed.
	FrameSize(data []byte) (int, error)
}

// ForkedEncoder is the fork of an encoder.
type ForkedEncoder interface {
	Append(dst []byte, m *model.Message) ([]byte, error)
	// Join is the same as [ForkedDecoder.Join].
	Join()
}

// ForkHook is embedded in a codec that has forks of type F. It adds no exported names to the codec.
//
// Forks let a stateful codec run on several goroutines while its frames do not depend on each other, which is true of
// most of a long log, such as the updates of open monitors. A fork starts from its parent's state, and returns
// ErrRequiresSequential for input that would change that state or need more of it. The fork is then discarded, and the
// parent processes the same input. While forks exist, the parent is modified only by their calls of Join, which are
// serialized in log order.
type ForkHook[F any] struct {
	codec any
	fork  func(warn func(string)) F
}

// NewForkHook returns the ForkHook to embed in codec. fork returns nil if a fork would be useless.
func NewForkHook[F any](codec any, fork func(warn func(string)) F) ForkHook[F] {
	return ForkHook[F]{codec, fork}
}

func (h *ForkHook[F]) forkHook() *ForkHook[F] { return h }

// Fork returns a fork of codec that reports notices to warn, or nil. A wrapper that embeds a forkable codec has no
// forks, because it must see every message.
func Fork[F any](codec any, warn func(string)) (none F) {
	if hooked, ok := codec.(interface{ forkHook() *ForkHook[F] }); ok && hooked.forkHook().codec == codec {
		return hooked.forkHook().fork(warn)
	}
	return none
}
