package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
	"github.com/rrconv/rrconv/model"
)

func newCheckCommand() *cobra.Command {
	var options rrconv.ReadOptions
	cmd := &cobra.Command{
		Use:   "check IN...",
		Short: "Find damage and broken value rules",
		Long: `Read every message, and print each place that is damaged or breaks a value rule,
such as dims that disagree with their array. The index of a .zst or an MCAP file
is compared with its messages. A directory stands for the logs in it.

The exit code is 0 if every log is valid, and 1 if not.`,
		Example: `  rrconv check run.rr4
  rrconv check archive | grep -v ': ok'`,
		Args: requireArgs("IN..."),
		RunE: func(cmd *cobra.Command, args []string) error {
			names, code := expandDirectories(cmd.Context(), args)
			out, o := newPrinter(), rrconv.ConvertOptions{Read: options}
			check := func(name string, _ missingFields, bar *terminal.Bar) (int, error) {
				c := checker{out: out, name: name}
				return c.check(cmd.Context(), options, bar)
			}
			return inspectLogs(cmd.Context(), "checking", names, code, o, check)
		},
	}
	addInputFlags(cmd, &options)
	return cmd
}

// checker prints the problems of one log as it finds them.
type checker struct {
	out      printer
	name     string
	problems int64
	err      error                // of the output
	index    *compress.IndexAudit // nil unless the log has one
}

func (c *checker) check(ctx context.Context, o rrconv.ReadOptions, bar *terminal.Bar) (int, error) {
	o.Recover = func(d *rrconv.DamageError) {
		if c.index != nil {
			c.index.MarkLost(d.Offset, d.Length)
		}
		if d.Kind == rrconv.DamageMissing {
			c.reportProblem("%v", d)
		} else {
			c.reportProblem("%v (%s)", d, skippedRange(d))
		}
	}
	log, err := openLog(ctx, c.name, o, bar)
	if err != nil {
		return exitFailed, err
	}
	defer log.file.Close()
	listMismatches := func() []string { return nil }
	if source, ok := log.Source().(interface{ VerifyIndexes() func() []string }); ok {
		listMismatches = source.VerifyIndexes()
	} else if log.Compression() == "zstd" && !log.file.IsPipe() {
		if c.index = compress.NewIndexAudit(io.NewSectionReader(log.file, 0, log.file.Info.Size())); c.index != nil {
			listMismatches = c.index.Problems
		}
	}
	isText := log.Format().Text
	var logins loginCount
	defer logins.warn(c.name)
	err = log.scan(logins.newBatch, func() format.Committer { return &validation{checker: c, isText: isText} })
	if decodeErr, ok := errors.AsType[*model.DecodeError](err); ok {
		c.reportProblem("%v (the rest is not checked)", decodeErr)
	} else if c.err == nil && err != nil {
		if log.file.IsPipe() && log.Position().Message > 0 { // a pipe cannot be read again, so print the partial result
			c.out.linef("%s: %s in the first %s", inputName(c.name), humanize.Count(c.problems, "problem"),
				humanize.Count(log.Position().Message, "message"))
			_ = c.out.Flush() // err is the one to report
		}
		return exitFailed, err
	}
	if err == nil {
		for _, problem := range listMismatches() {
			c.reportProblem("%s", problem)
		}
	}
	screen := c.out.screen
	code, status := exitDone, screen.ApplyStyle(terminal.Good, "ok")
	if c.problems > 0 {
		code, status = exitFailed, screen.ApplyStyle(terminal.Bad, humanize.Count(c.problems, "problem"))
	}
	c.out.lines(fmt.Sprintf("%s: %s, %s read", humanize.Escape(inputName(c.name)), status,
		humanize.Count(log.Position().Message, "message")))
	return code, c.out.Flush()
}

func (c *checker) reportProblem(format string, args ...any) {
	c.problems++
	c.out.linef("%s: %s", inputName(c.name), fmt.Sprintf(format, args...))
	c.err = c.out.Flush()
}

// validation validates messages on any goroutine, and prints the problems in log order.
type validation struct {
	checker  *checker
	isText   bool // a byte offset would be of no use
	problems []string
	times    []timeAt // for the index
}

type timeAt struct {
	offset  int64
	time    time.Time
	hasTime bool
}

func (v *validation) Process(r *format.Record) error {
	m, at := r.Message, r.Origin()
	if v.checker.index != nil {
		t, hasTime := m.Time()
		v.times = append(v.times, timeAt{at.Offset, t, hasTime})
	}
	for _, problem := range m.Validate() {
		if v.isText {
			v.problems = append(v.problems, fmt.Sprintf("message %d, %v", at.Message, problem))
		} else {
			v.problems = append(v.problems, fmt.Sprintf("message %d, byte %d, %v", at.Message, at.Offset, problem))
		}
	}
	return nil
}

func (v *validation) Commit() error {
	for _, problem := range v.problems {
		v.checker.reportProblem("%s", problem)
	}
	for _, t := range v.times {
		v.checker.index.Add(t.offset, t.time, t.hasTime)
	}
	v.problems, v.times = v.problems[:0], v.times[:0]
	return v.checker.err
}
