package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/terminal"
	"github.com/rrconv/rrconv/model"
)

// opener opens the inputs of every command, as its flags say.
var opener = logfile.Opener{Warn: func(name, text string) { printNoticef("%s: %s", name, text) }}

// addInputFlags adds the flags of a command that opens its inputs with opener.
func addInputFlags(cmd *cobra.Command, o *rrconv.ReadOptions) {
	inGroup(cmd, groupInput, func() {
		cmd.Flags().BoolVar(&opener.Follow, "follow", false, "wait for more at the end of a file, until Ctrl-C")
	})
	addReadFlags(cmd, o)
}

// inputName returns what to call an input in a message.
func inputName(name string) string {
	if name == logfile.Stdin {
		return "standard input"
	}
	return name
}

// inputPrefix returns the prefix of a message about an input, or "" if name is empty.
func inputPrefix(name string) string {
	if name == "" {
		return ""
	}
	return inputName(name) + ": "
}

// readOptionsFor returns o for one input, with its notices going to standard error.
func readOptionsFor(name string, o rrconv.ReadOptions) rrconv.ReadOptions {
	o.FileName, o.Formats, o.Reuse = name, formats, true
	if name != "" {
		o.Shifts = shiftsFor(o.Shifts, []string{name}, func(name string) string { return name })
	}
	o.Notify = func(n rrconv.Notice) { printNotice(inputPrefix(name), n) }
	return o
}

// startBar returns a progress bar over the inputs, or a hidden one unless isEnabled. Callers disable it if text goes to a pipe,
// whose reader may be using the terminal.
func startBar(label string, isEnabled bool, names ...string) *terminal.Bar {
	if !isEnabled {
		return new(terminal.Bar)
	}
	if opener.Follow {
		return stderr.StartBar(label, 0)
	}
	return stderr.StartBar(label, logfile.TotalSize(names...))
}

// checkStdoutNotInput returns an error if standard output is one of the inputs.
func checkStdoutNotInput(names ...string) error {
	for _, name := range names {
		if info, err := logfile.Stat(name); err == nil {
			if err := outfile.Standard().CheckNotInput(info); err != nil {
				return err
			}
		}
	}
	return nil
}

// openInput opens an input, and counts it on a bar.
func openInput(ctx context.Context, name string, bar *terminal.Bar) (*logfile.Input, error) {
	in, err := opener.Open(ctx, name)
	if err != nil {
		return nil, err
	}
	in.OnRead, in.OnMessage = bar.Add, bar.AddMessage
	return in, nil
}

// logInput is a log that a command reads message by message. Its errors are explained.
type logInput struct {
	*rrconv.Reader
	file *logfile.Input
	name string
}

// openLog returns a log whose file the caller must close.
func openLog(ctx context.Context, name string, o rrconv.ReadOptions, bar *terminal.Bar) (*logInput, error) {
	in, err := openInput(ctx, name, bar)
	if err != nil {
		return nil, annotateError(err, name, "", false)
	}
	o = readOptionsFor(name, o)
	notify := o.Notify
	o.Notify = func(n rrconv.Notice) {
		if n.Kind != notice.LeftOut { // nothing is converted
			notify(n)
		}
	}
	reader, err := rrconv.NewReader(in, o)
	if err != nil {
		in.Close()
		return nil, annotateError(err, name, "", o.Recover != nil)
	}
	return &logInput{reader, in, name}, nil
}

// Next returns the next message, which is valid until the next call, or io.EOF.
func (l *logInput) Next() (*model.Message, error) {
	m, err := l.Reader.Next()
	if err == nil {
		err = l.file.Context().Err()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, annotateError(err, l.name, l.Format().Name, false)
	}
	return m, err
}

// scan passes every record to one worker from each constructor, in parallel where the log allows. It returns nil at a clean end.
func (l *logInput) scan(constructors ...func() format.Committer) error {
	sink := &scanSink{constructors: constructors}
	sink.main = sink.newGroup()
	if err := l.Scan(l.file.Context(), sink); err != nil {
		return annotateError(err, l.name, l.Format().Name, false)
	}
	return nil
}

type scanSink struct {
	constructors []func() format.Committer
	main         workerGroup
}

func (s *scanSink) newGroup() (group workerGroup) {
	for _, newWorker := range s.constructors {
		group = append(group, newWorker())
	}
	return group
}

func (s *scanSink) NewWorker() format.Worker { return s.newGroup() }

func (s *scanSink) Process(r *format.Record) error {
	if err := s.main.Process(r); err != nil {
		return err
	}
	return s.main.Commit()
}

// workerGroup passes each record to all of its workers.
type workerGroup []format.Committer

func (g workerGroup) Process(r *format.Record) error {
	for _, w := range g {
		if err := w.Process(r); err != nil {
			return err
		}
	}
	return nil
}

func (g workerGroup) Commit() error {
	for _, w := range g {
		if err := w.Commit(); err != nil {
			return err
		}
	}
	return nil
}

// annotateError prefixes err with the name of its file, and adds a hint. format is the input's format, if known.
func annotateError(err error, input, format string, recovering bool) error {
	if isOutputError(err) {
		if errors.Is(err, outfile.ErrExists) {
			return withHint(err, "Use --force to replace it.")
		}
		return err
	}
	err = fmt.Errorf("%s%w", inputPrefix(input), err)
	damage, isDamage := errors.AsType[*rrconv.DamageError](err)
	_, isLimit := errors.AsType[*model.LimitError](err)
	switch {
	case errors.Is(err, rrconv.ErrUnknownFormat) && recovering:
		return withHint(err, "Name the format with --from.")
	case errors.Is(err, rrconv.ErrUnknownFormat):
		return withHint(err, "Name it with --from, or if the log's start is damaged, convert with --recover.")
	case !isDamage || damage.IsTail() || isLimit || errors.Is(err, errors.ErrUnsupported):
		return err
	}
	if lacksMagic(format) {
		return withHint(err, format+" has no magic to recover by, so convert --recover may keep only the messages before the damage.")
	}
	return withHint(err, "To skip the damage and keep every whole message, convert with --recover.")
}

func lacksMagic(format string) bool {
	f, err := formats.Lookup(format)
	return err == nil && f.NewDecoder != nil && f.Magic == ""
}

// skippedRange describes which bytes some damage covers.
func skippedRange(d *rrconv.DamageError) string {
	if d.Kind == rrconv.DamageMissing {
		return "the messages that this touches"
	}
	if d.Length == 0 {
		return fmt.Sprintf("an unknown number of bytes from byte %d", d.Offset)
	}
	return fmt.Sprintf("%s from byte %d", humanize.Count(d.Length, "byte"), d.Offset)
}
