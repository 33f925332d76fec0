package format

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/rrconv/rrconv/model"
)

func TestKinds(t *testing.T) {
	t.Parallel()
	cause := errors.New("bad")
	for kind, want := range map[DamageKind]struct{ isEOF, isTail bool }{DamageCut: {true, true}, DamageZeros: {true, true}, DamageMissing: {false, true}, DamageCorrupt: {}} {
		err := fmt.Errorf("wrapped: %w", &DamageError{Kind: kind, Err: &model.DecodeError{Err: cause}})
		if errors.Is(err, io.ErrUnexpectedEOF) != want.isEOF || IsTailOrNil(err) != want.isTail || !errors.Is(err, cause) || errors.Is(err, io.EOF) {
			t.Errorf("%s is not %+v, or has lost its cause", kind, want)
		}
	}
	if !IsTailOrNil(nil) || IsTailOrNil(io.ErrUnexpectedEOF) {
		t.Error("what is no damage leaves a whole log only if it is nil")
	}
}

func TestTheTextNamesTheInputAndTheSuspect(t *testing.T) {
	t.Parallel()
	first := &model.DecodeError{Offset: 9, Err: errors.New("bad")}
	got := (&DamageError{Err: first, Input: "a.rr2", Suspect: 3}).Error()
	if got != "a.rr2: "+first.Error()+"; the end of message 3 may be damaged too" {
		t.Errorf("got %q", got)
	}
}
