package framing

import (
	"errors"
	"fmt"
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/compress"
)

// end handles the end of the input: EOF, a decompression error or an I/O error.
func (s *Scanner) end() {
	streamErr, isStreamErr := errors.AsType[*compress.Error](s.in.Err())
	switch {
	case isStreamErr:
		s.skipStreamError(streamErr)
		return
	case !errors.Is(s.in.Err(), io.EOF):
		s.stop(s.in.Err())
		return
	case s.damage == nil && s.options.Finish != nil:
		if err := s.options.Finish(); err != nil {
			s.openDamage(err)
			s.endWithTail(format.DamageCut)
		}
	}
	s.finish()
}

func (s *Scanner) finish() {
	s.stop(io.EOF)
	if s.damage != nil {
		s.reportDamage()
	}
}

// skipStreamError records a decompression error as damage, and searches the later streams for a complete message.
func (s *Scanner) skipStreamError(streamErr *compress.Error) {
	if s.damage == nil {
		s.openDamage(streamErr)
		s.endWithTail(format.DamageCut)
	}
	d := s.damage
	if !streamErr.Truncated || d.Kind != format.DamageCorrupt {
		d.Err.Err = streamErr
	}
	if streamErr.Padded && s.endsInZero {
		d.Suspect = s.messageEndingAt(d.Offset)
	}
	found, err := false, error(nil)
	if streamErr.Truncated || s.options.Recover != nil {
		found, err = s.skipToLaterStream()
	}
	if found && streamErr.Truncated {
		d.Err.Err = fmt.Errorf("%w, yet another with whole messages follows it", streamErr)
	}
	if found || !streamErr.Truncated {
		d.Kind, d.unknownLength = format.DamageCorrupt, true
	}
	switch {
	case err != nil:
		s.stop(err)
	case found && !s.format.Text:
		s.resume(reading)
	default:
		s.finish()
	}
}

func (s *Scanner) skipToLaterStream() (found bool, err error) {
	for {
		if _, isStreamErr := errors.AsType[*compress.Error](s.in.Err()); !isStreamErr {
			err = s.in.Err()
		} else {
			err = s.options.NextStream()
		}
		if errors.Is(err, io.EOF) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		// Text cannot be searched, so any of it after the break counts.
		s.in.ClearErr()
		if s.format.Text && s.in.Fill(1) || !s.format.Text && s.skipToMessage() {
			return true, nil
		}
	}
}
