package tangence

import (
	"math"

	"github.com/rrconv/rrconv/internal/carry"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/tangence/internal/native"
)

// Decoder decodes the messages of one stream in order, reusing its memory.
type Decoder struct {
	forkableDecoder
	reader   *native.Reader
	restorer *carry.Restorer
	carries  bool // the last frame was a carrier event, so the next is likely to be
}

// NewDecoder returns a Decoder.
func NewDecoder(o Options) *Decoder {
	limits := o.Limits.WithDefaults()
	d := &Decoder{
		reader:   native.NewReader(limits, eventLimits(limits), o.Warn),
		restorer: carry.NewRestorer(dialect, limits, o.Warn),
	}
	d.reader.Recorder = d.restorer.Recorder()
	d.forkableDecoder = codec.NewForkHook(d, func(warn func(string)) codec.ForkedDecoder {
		o.Warn = warn
		return d.fork(o)
	})
	return d
}

// eventLimits adds an allowance for what an event has in addition to its message: its arguments, "_rr", and a list with
// a map for each entry. Restoring enforces the original limits.
func eventLimits(limits model.Limits) model.Limits {
	const overhead = native.EventArguments + 2 + math.MaxUint16
	limits = carry.ViewLimits(limits)
	limits.MaxElements = min(limits.MaxElements, math.MaxInt-overhead) + overhead
	return limits
}

// FrameSize returns the size of the message at the start of data, or 0 if more bytes are needed.
func (*Decoder) FrameSize(data []byte, _ bool) (int64, error) { return native.CheckedFrameSize(data) }

// Decode fills m from frame, which is exactly one message. m then aliases frame and the
// Decoder, and is valid until frame changes or Decode is called again; Clone it to keep it.
// A synthetic message, which an [Encoder] writes for a real peer, gives [model.ErrNoMessage].
func (d *Decoder) Decode(frame []byte, m *model.Message) error {
	size, err := native.CheckedFrameSize(frame)
	if err := codec.CheckFrameSize(frame, size, err); err != nil {
		return err
	}
	if d.carries {
		if d.restorer.RestoreEventFromTemplate(frame, m, nil) {
			return nil
		}
		d.restorer.Record(frame)
	}
	carries, err := d.reader.Read(frame, m)
	d.carries = carries
	if err != nil || !carries {
		d.reader.Recorder.Abort()
		return err
	}
	if _, err = d.restorer.RestoreEvent(m, d.reader.Event(m)); err == nil {
		d.restorer.StoreEventTemplate(frame, m, nil)
	}
	return err
}
