package framing

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

const (
	// maxFieldSize is how far before the first zero an error caused by zeros may be located, since errors point to the start of
	// their field.
	maxFieldSize = 8
	// typicalTrailingZeros is the number of zeros that a valid message often ends in, as with empty names and a count of 0.
	typicalTrailingZeros = 12
	// maxLookahead limits the bytes that are buffered, or zero-filled, to diagnose an unreadable frame.
	maxLookahead = 8 << 20
)

// diagnose opens damage for the frame at the start of the window, and chooses the next state.
// size is 0 unless the frame's header is valid.
func (s *Scanner) diagnose(size int, cause error) {
	cut, isCut := errors.AsType[truncationError](cause)
	over, isOversize := errors.AsType[oversizeError](cause)
	// Text has no sizes, so only its decoder can detect that the last frame is truncated.
	if s.format.Text && !isCut && (!errors.Is(cause, io.ErrUnexpectedEOF) || s.in.Fill(size+1)) {
		s.stop(s.locateError(cause))
		return
	}
	s.openDamage(cause)
	switch {
	case s.format.Text:
		s.endWithTail(format.DamageCut)
	case isCut:
		s.diagnoseTruncation(cut)
	case isOversize:
		s.diagnoseOversize(over)
	case size == 0:
		s.diagnoseHeader()
	default:
		s.diagnoseFrame(size, cause)
	}
}

// setCause replaces the cause of damage that the frame at the start of the window has opened.
func (s *Scanner) setCause(format string, args ...any) {
	if !s.damage.final {
		s.damage.Err = s.locateError(fmt.Errorf(format, args...))
	}
}

func (s *Scanner) diagnoseTruncation(cut truncationError) {
	if inner, ok := s.findMessageInTail(len(s.in.Bytes()), cut.expected); ok {
		s.setCause("its size field, %d, points past the end of the log, yet whole messages follow", cut.expected)
		s.resumeAt(inner)
		return
	}
	s.endWithTail(format.DamageCut)
}

// findMessageInTail returns the offset of a complete message inside a frame of size bytes, of which only actual bytes, possibly
// ending in zeros, are present. It ignores a message that is known to be a value in that frame.
func (s *Scanner) findMessageInTail(actual int, size int64) (int, bool) {
	inner, ok := s.findFirstInner(actual)
	if !ok {
		return 0, false
	}
	written := lengthWithoutZeros(s.in.Bytes()[:actual])
	if _, ok := s.findRunReaching(written, func(run) bool { return true }); ok {
		return inner, true
	}
	return inner, size-int64(actual) > maxLookahead || !s.isValidPrefix(written, int(size))
}

// diagnoseOversize distinguishes a message that a higher limit would accept from a corrupt size field.
func (s *Scanner) diagnoseOversize(over oversizeError) {
	within := int(min(maxLookahead, over.size))
	s.in.Fill(within + maxHeaderSize)
	isConfirmed, isKnown := s.endsOnFrame(over.size)
	if isConfirmed {
		s.resume(reading)
		if s.state == reading {
			s.in.Skip(over.size)
		}
		return
	}
	inner, ok := s.findFirstInner(min(within, len(s.in.Bytes())))
	switch {
	case !ok:
		s.searchInside()
		return
	case isKnown:
		s.setCause("its size field, %d, is wrong: another message starts %d bytes into it", over.size, inner)
	default:
		s.setCause("%w, or its size field is wrong: another message starts %d bytes into it", over, inner)
	}
	s.resumeAt(inner)
}

// searchInside looks for the next message from just after the start of the frame that failed.
func (s *Scanner) searchInside() {
	s.in.Discard(s.afterOwnMagic())
	s.resume(searching)
}

func (s *Scanner) diagnoseHeader() {
	if !s.damage.final {
		s.damage.Suspect = s.messageEndingAt(s.damage.Offset)
	}
	validSize := 0
	for data := s.in.Bytes(); validSize < min(len(data), maxHeaderSize); validSize++ {
		if size, err := s.decoder.FrameSize(data[:validSize+1], false); err != nil || size > 0 {
			break
		}
	}
	if inner, ok := s.findFirstInner(validSize); ok {
		s.resumeAt(inner)
		return
	}
	s.expectZeros(validSize, 1)
}

// diagnoseFrame handles a complete frame that does not decode.
func (s *Scanner) diagnoseFrame(size int, cause error) {
	s.prober.wasted += int64(size)
	_, overLimit := errors.AsType[*model.LimitError](cause)
	isConfirmed, _ := s.endsOnFrame(int64(size))
	written := lengthWithoutZeros(s.in.Bytes()[:size])
	isPadded, zeros := s.isPadding(size), int64(size-written)
	isBetweenFrames := isConfirmed && !isPadded && s.in.Fill(size+1)

	inner, containsMessage := 0, false
	switch {
	case overLimit && (isConfirmed || isPadded):
	case isBetweenFrames:
		inner, containsMessage = s.findRunReaching(size, func(run) bool { return true })
	case isConfirmed || isPadded:
		inner, containsMessage = s.findMessageInTail(size, int64(size))
	default:
		inner, containsMessage = s.findFirstInner(size)
	}

	switch {
	case containsMessage:
		s.setCause("%w", overrunError(inner))
		s.resumeAt(inner)
	case isBetweenFrames:
		s.resumeAt(size)
	case zeros == 0 || overLimit && zeros <= typicalTrailingZeros:
		s.expectZeros(written, math.MaxInt64) // zeros cannot be why it failed
	case !overLimit && s.locateError(cause).Offset-s.in.Offset() > int64(written-maxFieldSize):
		s.expectZeros(written, min(zeros, typicalTrailingZeros)+1)
	default:
		s.expectZeros(written, zeros+1)
	}
}

// lengthWithoutZeros returns the length of data without its trailing zeros.
func lengthWithoutZeros(data []byte) int { return len(bytes.TrimRight(data, "\x00")) }

// expectZeros skips n bytes. The damage is a lost tail if the remaining input is all zeros, and at least minZeros long.
func (s *Scanner) expectZeros(n int, minZeros int64) {
	s.in.Discard(n)
	s.state, s.minZeros = skippingZeros, minZeros
}

// skipZeros consumes a run of zeros, except for as many as could start a frame.
func (s *Scanner) skipZeros() {
	start := s.in.Offset()
	for more := true; more; more = s.in.FillMore() {
		data := s.in.Bytes()
		zeros := len(data) - len(bytes.TrimLeft(data, "\x00"))
		s.in.Discard(max(zeros-s.format.MagicOffset, 0))
		if zeros < len(data) {
			s.resume(searching)
			return
		}
	}
	s.in.Discard(len(s.in.Bytes()))
	d := s.damage
	if d.final || s.in.Offset()-start < s.minZeros {
		s.resume(ending)
		return
	}
	cause := errors.New("the log ends in zeros")
	if over, ok := errors.AsType[*model.LimitError](d.Err); ok {
		cause = fmt.Errorf("%w, with which this message is %w", cause, over)
	}
	d.Err = (&model.DecodeError{Message: d.Err.Message, Offset: d.Offset, Err: cause})
	if !s.endsInZero {
		d.Suspect = 0
	}
	s.endWithTail(format.DamageZeros)
}

// search consumes the input up to the next complete message, or all of it if there is none.
func (s *Scanner) search() {
	s.state = ending
	if s.skipToMessage() {
		s.state = reading
	}
}
