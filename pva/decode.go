package pva

import (
	"errors"
	"fmt"
	"io"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
	"github.com/rrconv/rrconv/pva/internal/pvdata"
)

// Decoder decodes the frames of one stream in order, reusing its memory.
type Decoder struct {
	forkableDecoder
	connector
	session *session
	tables  *tables
	limits  model.Limits
	// joined is the first header and the payloads so far of an incomplete segmented message.
	joined []byte
}

// NewDecoder returns a Decoder.
func NewDecoder(o Options) *Decoder {
	limits := o.Limits.WithDefaults()
	s := newSession(limits, o.Warn)
	d := &Decoder{session: s, tables: s.tables, limits: limits}
	d.forkableDecoder, d.connector = codec.NewForkHook(d, d.fork), d.newConnection
	return d
}

// FrameSize returns the size of the frame at the start of data, or 0 if more bytes are needed.
func (*Decoder) FrameSize(data []byte, _ bool) (int64, error) { return pvdata.FrameSize(data) }

// Decode fills m from frame, which is exactly one frame. It returns [model.ErrNoMessage] for a
// segment before the last, and for the synthetic messages that an Encoder writes for a real peer.
// m points into frame and into the Decoder, and is valid until frame changes or Decode is called
// again; Clone it to keep it.
func (d *Decoder) Decode(frame []byte, m *model.Message) error {
	size, err := pvdata.FrameSize(frame)
	if err := codec.CheckFrameSize(frame, size, err); err != nil {
		return err
	}
	switch h := pvdata.ParseHeader(frame); {
	case h.Segment == pvdata.Middle || h.Segment == pvdata.Last:
		return d.join(frame, h, m)
	case h.Control || len(d.joined) == 0:
		return d.start(frame, h, m)
	default:
		// The frame itself is valid, and later frames may need the state that it sets up.
		d.joined = d.joined[:0]
		_ = d.start(frame, h, m)
		return codec.ErrorAt(0, "the message in segments before this one has no last segment")
	}
}

// Finish returns an error if the stream so far ends inside a message in segments.
func (d *Decoder) Finish() error {
	if len(d.joined) == 0 {
		return nil
	}
	return fmt.Errorf("the log is cut short after %d bytes of a message in segments: %w",
		len(d.joined)-pvdata.HeaderSize, io.ErrUnexpectedEOF)
}

func (d *Decoder) start(frame []byte, h pvdata.Header, m *model.Message) error {
	if h.Segment == pvdata.Unsegmented {
		return d.decodeComplete(frame, m)
	}
	d.joined = append(d.joined, frame...)
	return model.ErrNoMessage
}

func (d *Decoder) join(frame []byte, h pvdata.Header, m *model.Message) error {
	joined, isLast := d.joined, h.Segment == pvdata.Last
	d.joined, h.Segment = joined[:0], pvdata.First
	switch {
	case len(joined) == 0 && len(frame) == pvdata.HeaderSize: // pvAccessCPP skips such a frame too
		return model.ErrNoMessage
	case len(joined) == 0 || h != pvdata.ParseHeader(joined):
		return codec.ErrorAt(0, "this segment continues a message whose first segment is missing")
	case len(frame)-pvdata.HeaderSize > d.limits.MaxMessageSize-len(joined):
		return codec.LimitErrorAt(0, model.LimitMessageSize, d.limits.MaxMessageSize)
	}
	joined = append(joined, frame[pvdata.HeaderSize:]...)
	if !isLast {
		d.joined = joined
		return model.ErrNoMessage
	}
	d.joined = joined[:0]
	err := d.decodeComplete(joined, m)
	if located, ok := errors.AsType[*model.DecodeError](err); ok {
		located.Offset, located.Err = 0, fmt.Errorf("at byte %d of the segments that end here, %w", located.Offset, located.Err)
	}
	return err
}

func (d *Decoder) decodeComplete(frame []byte, m *model.Message) error {
	d.session.tables = d.tables
	return d.session.decode(frame, m)
}
