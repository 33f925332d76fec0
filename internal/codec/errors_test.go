package codec

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func TestErrorPathIsPrepended(t *testing.T) {
	t.Parallel()
	locate := func(err error) error {
		return InEntry(InElement(fmt.Errorf("wrapped: %w", InElement(err, "x")), "a/b"), 2)
	}
	const want = `entries[2]/"a/b"/x`
	if got, ok := errors.AsType[*model.DecodeError](locate(ErrorAt(7, "bad"))); !ok || got.Path != want || got.Offset != 7 {
		t.Errorf("got %#v", got)
	}
	if got, ok := errors.AsType[*model.EncodeError](locate(EncodeErrorf("bad"))); !ok || got.Path != want {
		t.Errorf("got %#v", got)
	}
	if InElement(nil, "x") != nil || InElement(io.EOF, "x").Error() != "EOF" {
		t.Error("an error without a place was changed")
	}
}

func TestLimitErrorNamesLimit(t *testing.T) {
	t.Parallel()
	if got, ok := errors.AsType[*model.LimitError](LimitErrorAt(1, model.LimitDepth, 9)); !ok || got.Limit != model.LimitDepth || got.Max != 9 {
		t.Errorf("got %#v", got)
	}
}

func TestAFrameIsExactlyItsSize(t *testing.T) {
	t.Parallel()
	frame := make([]byte, 4)
	if err := CheckFrameSize(frame, 4, nil); err != nil {
		t.Error(err)
	}
	if err := CheckFrameSize(frame, 4, io.ErrClosedPipe); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
	for size, offset := range map[int64]int64{0: 4, 5: 4, 3: 3} {
		got, ok := errors.AsType[*model.DecodeError](CheckFrameSize(frame, size, nil))
		if !ok || got.Offset != offset || errors.Is(got, io.ErrUnexpectedEOF) != (size != 3) {
			t.Errorf("a size of %d: got %v", size, got)
		}
	}
}
