package framing

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/model"
)

// labelled writes a message's label, position and metadata, and then fails if that starts with '!'.
type labelled struct {
	codec.BorrowHook
	label    string
	position int64
}

func (e *labelled) AppendRecord(dst []byte, r *format.Record) ([]byte, error) {
	e.label, e.position = r.Label, r.SourceMessageNumber-1
	return e.Append(dst, r.Message)
}

func (e *labelled) Append(dst []byte, m *model.Message) ([]byte, error) {
	dst = codec.AppendBorrowed(&e.BorrowHook, fmt.Appendf(dst, "%s%d:", e.label, e.position), m.Metadata)
	if m.Metadata[0] == '!' {
		return dst, errors.New("unfit")
	}
	return dst, nil
}

func newTestBuffer() *Buffer {
	e := &labelled{}
	e.BorrowHook = codec.NewBorrowHook(e)
	return NewBuffer(e)
}

func recordOf(number int64, text string, repeats int) *format.Record {
	return &format.Record{Message: &model.Message{Metadata: bytes.Repeat([]byte(text), repeats)}, Label: "f", SourceMessageNumber: number}
}

func drained(t *testing.T, f *Buffer) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := f.Drain(&out); err != nil || f.Len() != 0 {
		t.Fatalf("%d bytes are left, and the error is %v", f.Len(), err)
	}
	return out.Bytes()
}

func TestFailedOrTruncatedMessageLeavesNoBytes(t *testing.T) {
	t.Parallel()
	f := newTestBuffer()
	err := errors.Join(f.Add(recordOf(1, "a", 1)), f.Add(recordOf(2, "!", codec.MinBorrowedSize)))
	if got, ok := errors.AsType[*model.EncodeError](err); !ok || got.Message != 2 {
		t.Fatalf("got %v", err)
	}
	before := f.Len()
	err = f.Add(recordOf(3, "b", codec.MinBorrowedSize))
	f.Truncate(before)
	err = errors.Join(err, f.Add(recordOf(4, "c", 1)))
	if got := drained(t, f); err != nil || string(got) != "f0:af3:c" {
		t.Errorf("got %.40q and %v", got, err)
	}
}

func TestWorkerCopiesShortLivedArray(t *testing.T) {
	t.Parallel()
	for _, isValid := range []bool{false, true} {
		f, r := newTestBuffer(), recordOf(1, "a", codec.MinBorrowedSize)
		r.IsSpeculative, r.ValidUntilCommit = true, isValid
		err := f.Add(r)
		r.Message.Metadata[0] = 'b'
		if got := drained(t, f); err != nil || bytes.HasPrefix(got, []byte("f0:ba")) != isValid {
			t.Errorf("lasts: %v; got %.10q and %v", isValid, got, err)
		}
	}
}
