package tangence

import (
	"errors"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence/internal/native"
)

// Encoder encodes the messages of one stream in order, reusing its memory.
type Encoder struct {
	forkableEncoder
	carries bool // the last message was written as a carrier event
	writer  *native.Writer
	packer  *carry.Packer
	arena   codec.Arena
	notices notice.Once

	plain           bool
	direction       carry.NativeDirection
	hasWarnedOfEdit bool
}

// NewEncoder returns an Encoder.
func NewEncoder(o Options) *Encoder {
	e, adapted := &Encoder{writer: native.NewWriter(), notices: notice.Once{Warn: o.Warn}, plain: o.Plain}, dialect
	adapted.Adapt = e.adapt
	e.packer = carry.NewPacker(adapted, carry.Options{Plain: o.Plain, Arrays: o.Arrays, Warn: o.Warn})
	e.forkableEncoder = codec.NewForkHook(e, func(warn func(string)) codec.ForkedEncoder {
		o.Warn = warn
		return e.fork(o)
	})
	return e
}

// Append appends m to dst, preceded by any messages that a real client needs. On an error it returns dst unchanged, and
// the stream can continue. It retains neither argument.
func (e *Encoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	if err := e.direction.CheckSingleDirection(m); err != nil {
		return dst, err
	}
	out, notNative := e.appendNative(dst, m)
	e.carries = false
	if notNative == nil {
		return out, nil
	}
	dst, err := e.appendCarried(dst, m)
	e.carries = err == nil
	switch {
	case err != nil || errors.Is(notNative, native.ErrNotNative):
	case carry.IsCaptured(m):
		e.notices.Report(carry.CapturedNotice)
	case !e.hasWarnedOfEdit: // The text names the difference, so it varies from message to message.
		e.hasWarnedOfEdit = true
		e.notices.Report("a message that looks like Tangence's own is written as an event of rrconv1.Log: " + notNative.Error())
	}
	return dst, err
}

// appendNative appends m as the Tangence message that it came from. In plain output, that may be a captured one.
func (e *Encoder) appendNative(dst []byte, m *model.Message) ([]byte, error) {
	var stripped *model.Message
	if e.plain {
		stripped = e.direction.Strip(m)
	}
	if stripped == nil {
		return e.writer.Append(dst, m)
	}
	out, err := e.writer.Append(dst, stripped)
	if err == nil {
		e.direction.Set(m)
		e.notices.Report(carry.DroppedPrefix + "the times and addresses of captured messages")
	}
	return out, err
}
