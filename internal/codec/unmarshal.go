package codec

import (
	"errors"
	"io"

	"github.com/rrconv/rrconv/model"
)

// frameDecoder is implemented by the Decoder of each codec.
type frameDecoder interface {
	FrameSize(data []byte, atEOF bool) (int64, error)
	Decode(frame []byte, m *model.Message) error
}

// Unmarshal returns the one message in data. It shares no memory with data or d.
func Unmarshal(d frameDecoder, data []byte) (*model.Message, error) {
	var found *model.Message
	for pos := 0; pos < len(data); {
		size, err := d.FrameSize(data[pos:], true)
		if err != nil || size == 0 || size > int64(len(data)-pos) {
			return nil, addErrorOffset(CheckFrameSize(data[pos:], size, err), pos)
		}
		var m model.Message
		switch err := d.Decode(data[pos:pos+int(size)], &m); {
		case errors.Is(err, model.ErrNoMessage):
		case err != nil:
			return nil, addErrorOffset(err, pos)
		case found != nil:
			return nil, ErrorAt(pos, "a second message starts here; rrconv.NewReader reads a log of several messages")
		default:
			found = m.Clone()
		}
		pos += int(size)
	}
	if found == nil {
		return nil, ErrorAt(len(data), "no message: %w", io.ErrUnexpectedEOF)
	}
	return found, nil
}

func addErrorOffset(err error, delta int) error {
	if located, ok := errors.AsType[*model.DecodeError](err); ok {
		located.Offset += int64(delta)
	}
	return err
}
