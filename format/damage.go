package format

import (
	"errors"
	"fmt"
	"io"

	"github.com/rrconv/rrconv/model"
)

// DamageKind tells damage that costs no complete message from damage that may.
type DamageKind string

// The kinds of damage.
const (
	// DamageCut is a log that ends inside a message, as a killed recorder leaves it.
	DamageCut DamageKind = "cut"
	// DamageZeros is a log that ends in zeros, as a power cut leaves it.
	DamageZeros DamageKind = "zeros"
	// DamageMissing is a part that a source knows to be absent, such as a packet that was not captured.
	DamageMissing DamageKind = "missing"
	// DamageCorrupt is any other damage. Complete messages may follow it.
	DamageCorrupt DamageKind = "corrupt"
)

// DamageError is a range of a log that holds no complete message.
// For a lost tail, errors.Is(err, io.ErrUnexpectedEOF) is true.
type DamageError struct {
	Kind DamageKind
	// Offset and Length are in bytes, after any decompression. Length is 0 where it is not known:
	// in a compressed stream that broke, or for Corrupt unless damage is being skipped.
	Offset, Length int64
	// Suspect, if not 0, is the number of a message that was read, but whose end the damage may reach into.
	Suspect int64
	// Err is the first error.
	Err *model.DecodeError
	// Input is the name of the log, if it is one of a merge.
	Input string
}

func (e *DamageError) Error() string {
	text := e.Err.Error()
	if e.Input != "" {
		text = e.Input + ": " + text
	}
	if e.Suspect > 0 {
		text += fmt.Sprintf("; the end of message %d may be damaged too", e.Suspect)
	}
	return text
}

// Unwrap returns the first error.
func (e *DamageError) Unwrap() error { return e.Err }

// Is reports that a lost tail is an [io.ErrUnexpectedEOF].
func (e *DamageError) Is(target error) bool {
	return target == io.ErrUnexpectedEOF && (e.Kind == DamageCut || e.Kind == DamageZeros)
}

// IsTail reports whether every complete message is read in spite of the damage. As an error, such damage
// comes at the end of the log.
func (e *DamageError) IsTail() bool { return e.Kind != DamageCorrupt }

// IsTailOrNil reports whether every complete message came before err, which may be nil.
func IsTailOrNil(err error) bool {
	d, isDamage := errors.AsType[*DamageError](err)
	return err == nil || isDamage && d.IsTail()
}
