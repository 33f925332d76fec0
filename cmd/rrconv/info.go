package main

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/capture"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/report"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

type infoCommand struct {
	options rrconv.ReadOptions
	filter  rrconv.Filter
	selects bool
	json    bool
	calls   bool
	out     printer
	printed bool
}

func newInfoCommand() *cobra.Command {
	var c infoCommand
	cmd := &cobra.Command{
		Use:   "info IN...",
		Short: "Summarize logs: counts, times, senders, members and damage",
		Long: `Summarize logs: formats, counts, sizes, times, senders and damage, then a row
for each path and member. A directory stands for the logs in it. For a packet
capture, it also lists the connections, and counts the traffic that is not read.

To show a dropout, a member with several senders has a row for each, gaps in
roboflex counters and pipe packet numbers are counted, and so is time that steps
backwards. To show a slow call, --calls pairs requests with their replies.

The timeline is the log's time in 16 equal parts: "#" has entries, ":" has under
half as many as usual, and "." has none. Damage is skipped and listed, and the
exit code is then 3.`,
		Example: `  rrconv info run.rr4
  rrconv info --calls run.robtap
  rrconv info run.robtap --topic 'robot/*' --since -1s
  rrconv info --json run.robtap | jq '[.missing, .steps_back]'
  rrconv info --json *.rr4 | jq '[.file, .messages, .duration]'`,
		Args: requireArgs("IN..."),
		RunE: func(cmd *cobra.Command, args []string) error {
			flagsIn(cmd, groupSelection).VisitAll(func(f *pflag.Flag) { c.selects = c.selects || f.Changed })
			return c.run(cmd.Context(), args)
		},
	}
	cmd.Flags().BoolVar(&c.json, "json", false, "print one line of JSON for each log")
	cmd.Flags().BoolVar(&c.calls, "calls", false, "list calls with their errors and latencies, in place of the members")
	c.options.Filter = &c.filter
	inGroup(cmd, groupSelection, func() { addFilterFlags(cmd, &c.options) })
	addTimeFlags(cmd, &c.options)
	addInputFlags(cmd, &c.options)
	return cmd
}

func (c *infoCommand) run(ctx context.Context, args []string) error {
	names, code := expandDirectories(ctx, args)
	c.out = newPrinter()
	o := rrconv.ConvertOptions{Read: c.options}
	return inspectLogs(ctx, "reading", names, code, o, func(name string, _ missingFields, bar *terminal.Bar) (int, error) {
		return c.describe(ctx, name, bar)
	})
}

func (c *infoCommand) describe(ctx context.Context, name string, bar *terminal.Bar) (code int, err error) {
	collector := report.Collector{IsFiltered: c.selects || c.options.Sort}
	o, corrupt := c.options, false
	o.Recover = func(d *rrconv.DamageError) {
		collector.AddDamage(d)
		code, corrupt = exitDamaged, corrupt || !d.IsTail()
	}
	log, err := openLog(ctx, name, o, bar)
	if err != nil {
		return exitFailed, err
	}
	defer log.file.Close()
	collector.Capture, _ = log.Source().(*capture.Source)
	collector.MCAP, _ = log.Source().(report.MCAPSource)
	var pairer *report.CallMatcher
	var logins loginCount
	defer logins.warn(name)
	kinds := []func() format.Committer{collector.NewWorker, logins.newBatch}
	if c.calls {
		pairer = new(report.CallMatcher)
		kinds = append(kinds, pairer.NewWorker)
	}
	err = log.scan(kinds...)
	logStats := collector.Report()
	switch {
	case err == nil:
	case errors.Is(err, capture.ErrNothingToRead):
		code = exitFailed
	case log.file.IsPipe() && logStats.Messages > 0:
		code = exitDamaged // a pipe cannot be read again, so print the partial result
	default:
		return exitFailed, err
	}
	if corrupt && logStats.Messages == 0 {
		code = exitFailed
	}
	if printErr := c.print(log, logStats, pairer); printErr != nil {
		return code, printErr
	}
	return code, err
}

func (c *infoCommand) print(log *logInput, logStats report.LogStats, pairer *report.CallMatcher) error {
	logStats.File, logStats.FileBytes = log.name, log.file.BytesRead()
	if kind := log.Compression(); kind != "" {
		logStats.Compression = &kind
	}
	table := logStats.Table
	var pairs *report.CallSummary
	if pairer != nil {
		pairs = pairer.Summary()
		table = pairs.Table
	}
	if c.json {
		line, err := json.Marshal(struct {
			report.LogStats
			*report.CallSummary
		}{logStats, pairs})
		if err != nil {
			return err
		}
		c.out.lines(humanize.EscapeJSON(line))
		return c.out.Flush()
	}
	if c.printed {
		c.out.linef("")
	}
	logStats.File, c.printed = inputName(log.name), true
	c.out.lines(logStats.Lines(c.out.screen)...)
	c.out.lines(table(c.out.screen)...)
	return c.out.Flush()
}
