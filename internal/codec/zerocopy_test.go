package codec

import (
	"bytes"
	"slices"
	"testing"
)

type encoder struct{ BorrowHook }

func newEncoder() *encoder {
	e := &encoder{}
	e.BorrowHook = NewBorrowHook(e)
	return e
}

// encode appends an array that is too small for a hole, between two that are not.
func (e *encoder) encode() (buf, want, large []byte) {
	large = bytes.Repeat([]byte{'L'}, MinBorrowedSize)
	for _, data := range [][]byte{large, bytes.Repeat([]byte{'s'}, MinBorrowedSize-1), large} {
		buf, want = append(AppendBorrowed(&e.BorrowHook, buf, data), ','), append(append(want, data...), ',')
	}
	return buf, want, large
}

func TestLargeArraysAreNotCopied(t *testing.T) {
	t.Parallel()
	var list BorrowList
	e := newEncoder()
	list.Attach(e)
	buf, want, large := e.encode()
	pieces := slices.Collect(list.Segments(buf))
	if len(buf) != len(want) || len(pieces) != 5 || &pieces[1][0] != &large[0] || !bytes.Equal(slices.Concat(pieces...), want) {
		t.Fatalf("got %d bytes in %d pieces", len(buf), len(pieces))
	}
	list.Fill(buf)
	if pieces = slices.Collect(list.Segments(buf)); len(pieces) != 1 || !bytes.Equal(pieces[0], want) {
		t.Errorf("after Fill there are %d pieces, or other bytes", len(pieces))
	}
}

func TestAWrappedEncoderLeavesNoHoles(t *testing.T) {
	t.Parallel()
	e := newEncoder()
	new(BorrowList).Attach(struct{ *encoder }{e})
	if buf, want, _ := e.encode(); !bytes.Equal(buf, want) {
		t.Error("the wrapper does not get all the bytes")
	}
}

func TestGrowReallocatesOnlyWithoutCapacity(t *testing.T) {
	t.Parallel()
	buf := append(make([]byte, 0, 4), 'a')
	if got := Grow(buf, 3); &got[0] != &buf[0] {
		t.Error("moved in spite of room")
	}
	if got := Grow(buf, 4); string(got) != "a" || cap(got) < 5 {
		t.Errorf("got %q, with room for %d", got, cap(got))
	}
}
