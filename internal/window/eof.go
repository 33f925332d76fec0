package window

import (
	"errors"
	"io"
)

// MaskWrappedEOF returns err in a form that does not match [io.EOF], unless it is io.EOF itself. An I/O error may wrap it, as in
// "connection lost: EOF".
func MaskWrappedEOF(err error) error {
	if err != io.EOF && errors.Is(err, io.EOF) { //nolint:errorlint // only the bare value is a clean end
		return maskedError{err}
	}
	return err
}

// maskedError matches every target that its cause matches, except [io.EOF].
type maskedError struct{ error }

func (f maskedError) Is(target error) bool { return target != io.EOF && errors.Is(f.error, target) }
func (f maskedError) As(target any) bool   { return errors.As(f.error, target) }
