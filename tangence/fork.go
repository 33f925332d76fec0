package tangence

import (
	"errors"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence/internal/native"
)

// After the handshake, a carrier event neither reads nor changes any state. Forks therefore process only carrier
// events, and have nothing to join.

type (
	forkableDecoder = codec.ForkHook[codec.ForkedDecoder]
	forkableEncoder = codec.ForkHook[codec.ForkedEncoder]
)

type forkedDecoder struct{ *Decoder }

func (d *Decoder) fork(o Options) codec.ForkedDecoder {
	if !d.carries {
		return nil
	}
	return forkedDecoder{NewDecoder(o)}
}

func (f forkedDecoder) Decode(frame []byte, m *model.Message) error {
	if f.Decoder.Decode(frame, m) != nil || !f.carries || f.reader.HasUsedTables() {
		return codec.ErrRequiresSequential
	}
	return nil
}

func (forkedDecoder) Join() {}

type forkedEncoder struct{ *Encoder }

func (e *Encoder) fork(o Options) codec.ForkedEncoder {
	if !e.carries {
		return nil
	}
	forked := NewEncoder(o)
	forked.writer.SkipHandshake()
	return forkedEncoder{forked}
}

func (f forkedEncoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	if _, err := f.writer.Append(dst, m); !errors.Is(err, native.ErrNotNative) {
		return dst, codec.ErrRequiresSequential
	}
	return f.appendCarried(dst, m)
}

func (forkedEncoder) Join() {}
