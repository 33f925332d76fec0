package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/fields"
)

// The exit codes. A command that returns any other error than those below exits with exitFailed.
const (
	exitDone    = 0
	exitFailed  = 1
	exitUsage   = 2
	exitDamaged = 3
)

// exitError sets the exit code of a command that has already printed its errors.
type exitError int

func (e exitError) Error() string { return fmt.Sprintf("exit code %d", int(e)) }

// exitWith returns an error that prints nothing and sets the exit code.
func exitWith(code int) error { return exitError(code) }

// usageError reports an invalid command line.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// hintError is an error with additional lines that suggest a remedy.
type hintError struct {
	error
	hints []string
}

func (e hintError) Unwrap() error { return e.error }

// withHint replaces any hints of err with hint.
func withHint(err error, hint string) error { return hintError{err, []string{hint}} }

func addHint(err error, hint string) error {
	earlier, _ := errors.AsType[hintError](withDefaultHint(err))
	return hintError{err, append(earlier.hints, hint)}
}

// combineExitCodes returns the exit code of a run with two parts. exitFailed takes precedence over exitDamaged.
func combineExitCodes(a, b int) int {
	if a == exitFailed || b == exitFailed {
		return exitFailed
	}
	return max(a, b)
}

func isOutputError(err error) bool {
	_, ok := errors.AsType[*outfile.Error](err)
	return ok
}

// isUsage also reports true for an invalid selection that only the log's content reveals.
func isUsage(err error) bool {
	_, isWrongLine := errors.AsType[usageError](err)
	_, isWrongChoice := errors.AsType[*fields.ChoiceError](err)
	return isWrongLine || isWrongChoice || errors.Is(err, rrconv.ErrNoSuchName)
}

// finish prints the error that a command has returned, and returns the exit code.
func finish(cmd *cobra.Command, err error) int {
	if err == nil || outfile.IsClosedPipe(err) {
		return exitDone
	}
	err = withDefaultHint(err)
	if code, ok := errors.AsType[exitError](err); ok {
		return int(code)
	}
	if isUsage(err) {
		if _, hinted := errors.AsType[hintError](err); !hinted {
			err = withHint(err, fmt.Sprintf("Run \"%s --help\" for usage.", cmd.CommandPath()))
		}
		printError(err)
		return exitUsage
	}
	printError(err)
	return exitFailed
}

// printError prints an error and its hint on standard error.
func printError(err error) {
	if errors.Is(err, context.Canceled) {
		printNoticef("interrupted")
	} else {
		printNoticef("%v", err)
	}
	hinted, _ := errors.AsType[hintError](withDefaultHint(err))
	for _, hint := range hinted.hints {
		stderr.Linef("  %s", hint)
	}
}
