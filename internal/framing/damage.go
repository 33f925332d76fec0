package framing

import (
	"errors"
	"fmt"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// pendingDamage is a damaged range between its first error and its report.
type pendingDamage struct {
	format.DamageError
	// resumed is true if a message was read after the range.
	resumed bool

	// final is true if the damage can no longer be classified as a lost tail.
	final bool
	// unknownLength is true if the range spans a decompression error.
	unknownLength bool
}

// truncationError reports that the input ends inside a frame. expected is 0 if it ends inside the header.
type truncationError struct{ actual, expected int64 }

func (e truncationError) Error() string {
	if e.expected == 0 {
		return "the log is cut short inside a message"
	}
	return fmt.Sprintf("the log is cut short after %d of the message's %d bytes", e.actual, e.expected)
}

// oversizeError reports that a frame's header declares a size over the limit.
type oversizeError struct {
	size  int64
	limit *model.LimitError
}

func (e oversizeError) Error() string {
	return fmt.Sprintf("a message of %d bytes is %v", e.size, e.limit)
}
func (e oversizeError) Unwrap() error { return e.limit }

func overrunError(inner int) error {
	return fmt.Errorf("the message is cut short: another starts %d bytes into it", inner)
}

// openDamage starts a damaged range at the start of the window, unless one is already open.
func (s *Scanner) openDamage(cause error) {
	if s.damage == nil {
		s.damage = &pendingDamage{DamageError: format.DamageError{
			Kind: format.DamageCorrupt, Offset: s.in.Offset(), Err: s.locateError(cause),
		}}
	}
}

// locateError adds the message number and stream offset of the frame at the start of the window to err.
func (s *Scanner) locateError(err error) *model.DecodeError {
	located := model.DecodeError{Err: err}
	if inner, ok := errors.AsType[*model.DecodeError](err); ok {
		located = *inner
	}
	located.Message = s.last.Message + 1
	located.Offset += s.in.Offset()
	return &located
}

// resume marks the open damage as not being a lost tail. It enters the state next if recovery is enabled, and otherwise stops.
func (s *Scanner) resume(next state) {
	s.state, s.damage.final = next, true
	if s.options.Recover == nil {
		s.stop(&s.damage.DamageError)
	}
}

// resumeAt resumes reading at the buffered offset at.
func (s *Scanner) resumeAt(at int) {
	s.in.Discard(at)
	s.resume(reading)
}

// endWithTail classifies the open damage as a lost tail of the given kind, unless it is final, and consumes the buffered input.
func (s *Scanner) endWithTail(kind format.DamageKind) {
	if !s.damage.final {
		s.damage.Kind = kind
	}
	s.in.Discard(len(s.in.Bytes()))
	s.state = ending
}

// reportDamage closes the open damage at the start of the window.
func (s *Scanner) reportDamage() {
	d := s.damage
	s.damage = nil
	if !d.unknownLength {
		d.Length = s.in.Offset() - d.Offset
	}
	if s.options.Recover == nil {
		s.stop(&d.DamageError)
	} else {
		s.options.Recover(&d.DamageError, d.resumed)
	}
}

// messageEndingAt returns the number of the last message if it ends at an offset, and otherwise 0.
func (s *Scanner) messageEndingAt(offset int64) int64 {
	if s.last.Offset+s.last.Size != offset {
		return 0
	}
	return s.last.Message
}
