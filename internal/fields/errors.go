package fields

import (
	"errors"
	"fmt"

	"github.com/rrconv/rrconv/internal/humanize"
)

// What a caller may need to tell apart, with [errors.Is].
var (
	ErrChooseTopic    = errors.New("choose a topic")
	ErrChooseFields   = errors.New("choose fewer fields")
	ErrChooseFrame    = errors.New("choose a frame")
	ErrNoSuchField    = errors.New("no field matches")
	ErrNothingDropped = errors.New("nothing was dropped")
	// ErrUndecodedPayload is the Choice of the error for a field to drop that may be inside bytes.
	ErrUndecodedPayload = errors.New("a payload could not be decoded")
)

// ChoiceError reports that an output cannot take all that was selected for it.
type ChoiceError struct {
	Text string
	// Choice is ErrChooseTopic, ErrChooseFields, ErrChooseFrame or ErrUndecodedPayload, or nil if Text says what to do.
	Choice error
}

// Choosef returns a [*ChoiceError].
func Choosef(choice error, format string, args ...any) error {
	return &ChoiceError{fmt.Sprintf(format, args...), choice}
}

func (e *ChoiceError) Error() string { return e.Text }

// Is makes the error both its Choice and [errors.ErrUnsupported].
func (e *ChoiceError) Is(target error) bool {
	return target == errors.ErrUnsupported || target == e.Choice
}

// NoSuchFieldError reports that some patterns have matched nothing.
type NoSuchFieldError struct {
	Patterns []string
	advice   string // on the first
}

func (e *NoSuchFieldError) Error() string {
	return fmt.Sprintf("%v %s: %s", ErrNoSuchField, humanize.Quote(e.Patterns[0]), e.advice)
}

// Unwrap returns ErrNoSuchField.
func (e *NoSuchFieldError) Unwrap() error { return ErrNoSuchField }

// NotDroppedError reports that some patterns of Drop have matched nothing, in an output that is otherwise whole.
type NotDroppedError struct {
	Patterns []string
	first    error
}

// NewNotDroppedError returns the error that pattern matches nothing, because of cause.
func NewNotDroppedError(pattern string, cause error) error {
	return &NotDroppedError{Patterns: []string{pattern}, first: cause}
}

func (e *NotDroppedError) Error() string { return ErrNothingDropped.Error() + ": " + e.first.Error() }

// Unwrap returns ErrNothingDropped.
func (e *NotDroppedError) Unwrap() error { return ErrNothingDropped }
