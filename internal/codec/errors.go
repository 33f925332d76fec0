// Package codec provides what the codecs share: errors with positions, arenas, zero-copy output, forks for parallel
// work, and the framing that Robot Raconteur's message versions have in common.
package codec

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// ErrorAt returns a decoding error at an offset in the frame.
func ErrorAt(offset int, format string, args ...any) error {
	return &model.DecodeError{Offset: int64(offset), Err: fmt.Errorf(format, args...)}
}

// LimitErrorAt returns a decoding error for a limit that was exceeded at an offset in the frame.
func LimitErrorAt(offset int, limit model.Limit, maxValue int) error {
	return &model.DecodeError{Offset: int64(offset), Err: &model.LimitError{Limit: limit, Max: maxValue}}
}

// EncodeErrorf returns an encoding error.
func EncodeErrorf(format string, args ...any) error {
	return &model.EncodeError{Err: fmt.Errorf(format, args...)}
}

// Malformed returns the encoding error for an element that is not WellFormed.
func Malformed(e *model.Element) error {
	return EncodeErrorf("type %v cannot hold %d bytes and %d children", e.Type, len(e.Data), len(e.Children))
}

// InElement prepends an element name to the path of err. Paths are built while an error propagates, so successful calls
// pay nothing.
func InElement(err error, name string) error { return prependPath(err, humanize.QuoteName(name)) }

// InEntry prepends the entry at index to the path of err.
func InEntry(err error, index int) error { return prependPath(err, "entries["+strconv.Itoa(index)+"]") }

func prependPath(err error, component string) error {
	if decode, ok := errors.AsType[*model.DecodeError](err); ok {
		decode.Path = strings.TrimSuffix(component+"/"+decode.Path, "/")
	} else if encode, ok := errors.AsType[*model.EncodeError](err); ok {
		encode.Path = strings.TrimSuffix(component+"/"+encode.Path, "/")
	}
	return err
}

// CheckFrameSize checks that the length of frame equals size. size and err are the results of a decoder's FrameSize.
func CheckFrameSize(frame []byte, size int64, err error) error {
	switch {
	case err != nil:
		return err
	case size == 0 || size > int64(len(frame)):
		return ErrorAt(len(frame), "the message is cut short: %w", io.ErrUnexpectedEOF)
	case size < int64(len(frame)):
		return ErrorAt(int(size), "%d more bytes follow the message", int64(len(frame))-size)
	}
	return nil
}
