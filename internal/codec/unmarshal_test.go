package codec

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/rrconv/rrconv/model"
)

// lines has a message on each line, but for those that start with '#'. A '!' is an error.
type lines struct{}

func (lines) FrameSize(data []byte, _ bool) (int64, error) {
	return int64(bytes.IndexByte(data, '\n') + 1), nil
}

func (lines) Decode(frame []byte, m *model.Message) error {
	if pos := bytes.IndexByte(frame, '!'); pos >= 0 {
		return ErrorAt(pos, "bad")
	}
	if frame[0] == '#' {
		return model.ErrNoMessage
	}
	m.Metadata = frame
	return nil
}

func TestTheOneMessageIsACopy(t *testing.T) {
	t.Parallel()
	data := []byte("#\nab\n#\n")
	m, err := Unmarshal(lines{}, data)
	clear(data)
	if err != nil || string(m.Metadata) != "ab\n" {
		t.Errorf("got %v and %v", m, err)
	}
}

func TestUnmarshalErrorOffsetIsAbsolute(t *testing.T) {
	t.Parallel()
	for data, want := range map[string]struct {
		offset int64
		isCut  bool
	}{"": {0, true}, "#\n": {2, true}, "#\nab": {4, true}, "#\na!\n": {3, false}, "a\nb\n": {2, false}} {
		m, err := Unmarshal(lines{}, []byte(data))
		got, ok := errors.AsType[*model.DecodeError](err)
		if m != nil || !ok || got.Offset != want.offset || errors.Is(err, io.ErrUnexpectedEOF) != want.isCut {
			t.Errorf("%q: got %v", data, err)
		}
	}
}
