package model

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// ErrNoMessage is returned by a decoder for a valid frame that yields no message, such as an empty YAML document or a
// pvAccess segment that is not the last.
var ErrNoMessage = errors.New("the frame holds no message")

// DecodeError is the position and cause of a decoding failure.
type DecodeError struct {
	// Message counts from 1. It is 0 from a decoder that was given one frame.
	Message int64
	// Offset is the byte at which the error was detected: in the log, after any decompression, or in the frame if Message is 0.
	Offset int64
	// Line counts from 1 in a text format, where it replaces Offset. Otherwise it is 0.
	Line int
	// Path is the entry or element being read, such as "entries[0]/packet/seqno", if any.
	Path string
	Err  error
}

func (e *DecodeError) Error() string {
	position := fmt.Sprintf("byte %d", e.Offset)
	if e.Line > 0 {
		position = fmt.Sprintf("line %d", e.Line)
	}
	return formatLocatedError(e.Message, position, e.Path, e.Err)
}

// Unwrap returns the cause.
func (e *DecodeError) Unwrap() error { return e.Err }

// EncodeError identifies a part of a message that a format can neither represent nor carry.
type EncodeError struct {
	// Message counts from 1. It is 0 from an encoder that was given one message.
	Message int64
	// Path is the entry or element, or empty for the header.
	Path string
	Err  error
}

func (e *EncodeError) Error() string { return formatLocatedError(e.Message, "", e.Path, e.Err) }

// Unwrap returns the cause.
func (e *EncodeError) Unwrap() error { return e.Err }

func formatLocatedError(message int64, position, path string, cause error) string {
	const maxPathLength = 160
	var parts []string
	if message > 0 {
		parts = append(parts, fmt.Sprintf("message %d", message))
	}
	if position != "" {
		parts = append(parts, position)
	}
	if len(path) > maxPathLength {
		path = humanize.Truncate(path, maxPathLength) + "..."
	}
	if path != "" {
		parts = append(parts, path)
	}
	if len(parts) == 0 {
		return cause.Error()
	}
	return strings.Join(parts, ", ") + ": " + cause.Error()
}
