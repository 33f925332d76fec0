package main

import (
	"errors"
	"os"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/expr"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/rowstage"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/internal/terminal"
)

// The library does not know about flags. These hints name the flag that resolves each kind of notice and each error.
var (
	noticeHints = map[notice.Kind]string{
		notice.Credentials: "Before you share it, convert it with --redact.",
		notice.Definitions: "Keep them with --latch, or give the whole log to --robdef when you export.",
		notice.LongArrays:  "Name them with --field, or write Parquet or npz.",
		notice.Undefined:   "Give a definition, or a log that has one, with --robdef.",
		notice.IsTopic:     "Give a topic's name to --topic.",
		notice.EmptyRange:  emptyRangeAdvice,
	}
	errorHints = []struct {
		cause  error
		advice string
	}{
		{stage.ErrEmptyRange, emptyRangeAdvice},
		{rrconv.ErrChooseTopic, "Choose with --topic, --path, --member, --type or --field. " +
			"For all of them, name a directory, as in OUT/, or use --align."},
		{rrconv.ErrChooseFields, "Choose with --field or --topic."},
		{rrconv.ErrChooseFrame, "Name a directory, as in OUT/, or choose one with --topic, --field and --first 1."},
		{fields.ErrUndecodedPayload, "Drop that field too, --exclude the topic, or name another topic as in --drop TOPIC:FIELD."},
		{rrconv.ErrNothingDropped, "A --drop or --exclude that matches nothing may leave a secret in, so no output is given its name."},
		{stage.ErrSeveralTopics, "To compare topics, put them in one table with --align."},
		{rowstage.ErrNoTable, "--align writes CSV, Parquet, npz or SVG."},
	}
)

const emptyRangeAdvice = "Here --since is later than --until, which also counts from the start. For a length, use --for."

// printNotice prints a notice after a prefix, with its advice.
func printNotice(prefix string, n rrconv.Notice) {
	switch n.Kind {
	case notice.Unmatched:
		prefix += "--" // the text starts with the name of the flag
	case notice.IsOneWay:
		if !terminal.IsTerminal(os.Stderr) {
			return
		}
	}
	printNoticef("%s%s", prefix, n.Text)
	if advice := noticeHints[n.Kind]; advice != "" {
		stderr.Linef("  %s", advice)
	}
}

// withDefaultHint returns err with the hint for its cause, unless it already has one.
func withDefaultHint(err error) error {
	if _, hinted := errors.AsType[hintError](err); hinted {
		return err
	}
	if typedErr, ok := errors.AsType[*expr.SyntaxError](err); ok {
		return hintError{err, typedErr.FormatCaret()}
	}
	for _, row := range errorHints {
		if errors.Is(err, row.cause) {
			return withHint(err, row.advice)
		}
	}
	return err
}
