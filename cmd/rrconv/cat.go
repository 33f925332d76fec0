package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/terminal"
)

type catCommand struct {
	conversion
	written int64
	// hasSkipped is also true of damage in a log that lacks a field, which ends with another error.
	hasSkipped bool
}

func newCatCommand() *cobra.Command {
	var c catCommand
	cmd := &cobra.Command{
		Use:   "cat IN...",
		Short: "Print logs as YAML or JSON Lines",
		Long: `Print logs as YAML, which converts back exactly, or as JSON Lines for jq and
pandas. "-" is standard input. On a terminal, only the start of a long array is
shown and credentials are hidden; a pipe or a file gets all of the YAML.

Filters but --since and --until may be repeated. A message keeps only its
matching entries.`,
		Example: `  rrconv cat run.rr4 --first 1
  rrconv cat run.rr4 --member robot_state --since 10s --until 11s
  rrconv cat run.rr4 --message 41
  rrconv cat run.rr4 run.robtap --to jsonl | jq -r '[.file, .member] | @tsv'
  rrconv cat run.rr4 --to jsonl | jq .values.packet.joint_position`,
		Args: requireArgs("IN..."),
		RunE: func(cmd *cobra.Command, args []string) error {
			return c.run(cmd.Context(), logfile.ExpandWildcards(args))
		},
	}
	c.options.Write.Format, c.options.Write.OmitDefinitions, c.filter.Joined = "yaml", true, true
	printable := func(f rrconv.Format) bool { return f.Text && f.NewEncoder != nil }
	inGroup(cmd, groupOutput, func() { addFormatFlag(cmd, &c.options.Write.Format, "to", "output format (default yaml)", printable) })
	c.addFlags(cmd, printable)
	return cmd
}

func (c *catCommand) run(ctx context.Context, names []string) error {
	defer exitIfStuck(ctx, exitFailed)()
	if err := c.checkExclusions(ctx, names); err != nil {
		return err
	}
	out := outfile.Standard()
	bar := startBar("printing", !out.IsTerminal() && !out.IsPipe(), names...)
	to, screen := &destination{file: out}, terminal.TruncatingWriter{Out: &terminal.EscapingWriter{Out: out}}
	if out.IsTerminal() {
		to.screen = &screen
	}
	first, complete := c.options.First, true
	queue := retryQueue{options: &c.options.Write, isPrinted: map[string]bool{}}
	code := queue.runSequentially(names, bar, func(name string, missing missingFields, bar *terminal.Bar) (int, error) {
		if first > 0 && c.written == first {
			return exitDone, nil
		}
		c.options.First = max(first-c.written, 0)
		if len(names) > 1 {
			c.options.Read.Label = name
		}
		before := c.written
		code, err := c.print(ctx, to, name, missing, bar)
		queue.isPrinted[name] = c.written > before
		complete = complete && err == nil
		return code, err
	})
	if code == exitDone && c.hasSkipped {
		code = exitDamaged
	}
	if screen.Truncated {
		printNoticef(`long arrays are shortened on a terminal; to see them whole, add "| less" or "> FILE"`)
	}
	if complete {
		printFilterNotices(&c.filter)
	}
	if err := out.Commit(); err != nil {
		return err
	}
	return exitWith(code)
}

func (c *catCommand) print(ctx context.Context, to *destination, name string, missing missingFields, bar *terminal.Bar) (int, error) {
	in, err := openInput(ctx, name, bar)
	if err != nil {
		return exitFailed, annotateError(err, name, "", c.recover)
	}
	defer in.Close()
	result := c.copy(to, in, name, missing)
	c.written, c.hasSkipped = c.written+result.MessagesWritten, c.hasSkipped || result.ranges+result.unwritten > 0
	if outfile.IsClosedPipe(result.err) {
		return exitDone, result.err
	}
	return result.code, result.err
}
