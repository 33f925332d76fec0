package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
	"github.com/rrconv/rrconv/migrate"
	"github.com/rrconv/rrconv/model"
)

type migrateCommand struct {
	options  migrate.Options
	src, dst string
}

func newMigrateCommand() *cobra.Command {
	var c migrateCommand
	cmd := &cobra.Command{
		Use:   "migrate SRC DST",
		Short: "Turn a file or tree of Robot Raconteur logs into verified v4",
		Long: `Turn the Robot Raconteur logs in SRC, a directory or one file, into v4 under the
same paths in the directory DST, and copy the other files. SRC is not modified.

Each output is read back and compared with its source before it gets its name.
DST/rrconv-manifest.jsonl lists every file, with checksums and any loss.

Run it again to resume after an interruption, or to check DST against SRC.
An output is never replaced by one that lacks any of its messages.
The exit code is 1 if a file failed or an output is lost, and otherwise 3 if a
log was damaged. Without --logs-only, 0 means that SRC can be deleted.`,
		Example: `  rrconv migrate --dry-run recordings recordings-v4
  rrconv migrate recordings recordings-v4
  rrconv migrate --recover recordings recordings-v4`,
		Args: requireArgs("SRC", "DST"),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.src, c.dst = args[0], args[1]
			return c.run(cmd.Context())
		},
	}
	addCountFlag(cmd, &c.options.Jobs, "jobs", "files to work on at once (default: one for each core)")
	cmd.Flags().BoolVar(&c.options.DryRun, "dry-run", false, "print the plan and write nothing")
	cmd.Flags().BoolVar(&c.options.LogsOnly, "logs-only", false, "do not copy the files that are not Robot Raconteur logs")
	cmd.Flags().BoolVar(&c.options.Recover, "recover", false, "skip damage and keep every whole message")
	cmd.Flags().StringVar(&c.options.Compress, "compress", "", "write each new log as an indexed .zst; the only `KIND` is zstd")
	kinds := cobra.FixedCompletions([]string{"zstd"}, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc("compress", kinds) // the flag exists
	addStringTableFlag(cmd, &c.options.StringTable)
	addLimitFlags(cmd, &c.options.Limits)
	return cmd
}

func (c *migrateCommand) run(ctx context.Context) error {
	if c.src == "-" || c.dst == "-" {
		return usageErrorf("migrate works on files and directories; convert reads and writes pipes")
	}
	o, bar := c.options, lazyBar{label: "migrating"}
	if o.Compress != "" && o.Compress != "zstd" {
		return usageErrorf("--compress takes only zstd, not %q", o.Compress)
	}
	o.Progress = bar.show
	o.Notify = func(n rrconv.Notice) { printNotice("", n) }
	if !o.DryRun {
		o.Finished = c.reporter()
	}
	report, err := migrate.Run(ctx, c.src, c.dst, o)
	if bar.bar == nil {
		return err
	}
	bar.stop()
	for _, f := range report.Findings {
		printNoticef("%s", describeFinding(c.dst, f))
	}
	summary, lost := summarize(report), len(report.Findings)
	if o.DryRun && err == nil {
		err = c.printPlan(report.Results, summary)
	} else if !o.DryRun {
		c.printSummary(summary, err == nil)
	}
	if lost > 0 {
		stderr.Linef("  %s of earlier runs missing or changed", humanize.Count(lost, "output"))
		adviseOnLostOutputs(c.dst)
	}
	switch {
	case err != nil && !o.DryRun:
		return withHint(err, "The migration is not complete. Run the same command again to resume.")
	case err != nil:
		return err
	case summary.Failed > 0, lost > 0:
		return exitWith(exitFailed)
	case summary.Damaged > 0 && !o.DryRun:
		return exitWith(exitDamaged)
	}
	return nil
}

// lazyBar starts a progress bar once the size of the work is known.
type lazyBar struct {
	label string
	bar   *terminal.Bar
	done  int64
}

func (l *lazyBar) show(done, total int64) {
	if l.bar == nil {
		l.bar = stderr.StartBar(l.label, total)
	}
	l.bar.Add(done - l.done)
	l.done = done
}

func (l *lazyBar) stop() {
	if l.bar != nil {
		l.bar.Stop()
	}
}

// migrationSummary holds the totals of a run.
type migrationSummary struct {
	migrate.Report
	// Each log with an output is counted in one of these.
	Converted, Copied, Adopted, Skipped int
	Left                                int
	// OtherCount and OtherSize are of the outputs that are not logs. OtherSkipped counts those that were there already.
	OtherCount, OtherSkipped int
	OtherSize                int64
	// The rest is of the logs with an output, but for LeftSize.
	Messages, SourceSize, OutputSize, LostBytes, LeftSize int64
}

func summarize(report migrate.Report) migrationSummary {
	s := migrationSummary{Report: report}
	counts := map[migrate.Status]int{}
	for _, r := range report.Results {
		if r.IsOtherFile {
			s.OtherCount, s.OtherSize = s.OtherCount+1, s.OtherSize+r.SourceSize
			if r.Skipped {
				s.OtherSkipped++
			}
			continue
		}
		if r.Skipped {
			s.Skipped++
		} else {
			counts[r.Status]++
		}
		if r.Status == migrate.Left {
			s.LeftSize += r.SourceSize
		} else if r.Output != "" {
			s.Messages, s.LostBytes = s.Messages+r.Messages, s.LostBytes+r.LostBytes
			s.SourceSize, s.OutputSize = s.SourceSize+r.SourceSize, s.OutputSize+r.OutputSize
		}
	}
	s.Converted, s.Copied = counts[migrate.Converted], counts[migrate.Copied]
	s.Adopted, s.Left = counts[migrate.Adopted], counts[migrate.Left]
	return s
}

func (s migrationSummary) logs() int { return s.Converted + s.Copied + s.Adopted + s.Skipped }

// reporter returns a function that prints the errors, notices and losses of one file.
func (c *migrateCommand) reporter() func(migrate.Result) {
	directory := c.src
	if info, err := os.Stat(c.src); err == nil && !info.IsDir() {
		directory = filepath.Dir(c.src)
	}
	return func(r migrate.Result) {
		name := filepath.Join(directory, filepath.FromSlash(r.Source))
		if r.Err != nil {
			printError(withMigrateHint(fmt.Errorf("%s: %w", name, r.Err)))
		}
		if r.Redone != "" {
			printNoticef("%s: migrated again, since %s", name, r.Redone)
		}
		for _, notice := range r.Notices {
			printNoticef("%s: %s", name, notice)
		}
		for _, loss := range r.Loss {
			printNoticef("%s: %s", name, loss.Reason)
			stderr.Linef("  Skipped %s.", skippedRange(&rrconv.DamageError{Offset: loss.Offset, Length: loss.Length}))
		}
		if more := r.LostRanges - int64(len(r.Loss)); more > 0 {
			printNoticef("%s: damage was skipped in %s", name, humanize.Count(more, "more place"))
		}
	}
}

func withMigrateHint(err error) error {
	if _, kept := errors.AsType[*migrate.KeptError](err); kept {
		return withHint(err, "If the source is a new log, rename it. If it is damaged, restore or remove it. "+
			"To migrate it as it is, move the output away.")
	}
	_, isDamage := errors.AsType[*rrconv.DamageError](err)
	if _, isLimit := errors.AsType[*model.LimitError](err); isLimit {
		return withHint(err, "If the message is not meant to be so, it is damage, which --recover skips.")
	} else if isDamage && !errors.Is(err, errors.ErrUnsupported) {
		return withHint(err, "To skip the damage and keep every whole message, migrate with --recover.")
	}
	return err
}

func (c *migrateCommand) printSummary(s migrationSummary, complete bool) {
	switch {
	case s.logs() > 0:
		stderr.Linef("%s: %s, %s, %s -> %s (%s)", c.dst, humanize.Count(s.logs(), "log"), humanize.Count(s.Messages, "message"),
			humanize.FormatSize(s.SourceSize), humanize.FormatSize(s.OutputSize), spaceSaved(s.SourceSize, s.OutputSize))
		stderr.Linef("  %s", formatCounts([]int{s.Converted, s.Copied, s.Adopted, s.Skipped}, "converted", "copied", "adopted",
			"already done"))
	case s.Failed == 0 && complete:
		stderr.Linef("%s: no Robot Raconteur log was found in %s", c.dst, c.src)
	default:
		stderr.Linef("%s: no log was migrated", c.dst)
	}
	if s.Damaged > 0 && s.LostBytes > 0 {
		stderr.Linef("  %s damaged, with %s skipped", humanize.Count(s.Damaged, "log"), humanize.FormatSize(s.LostBytes))
	} else if s.Damaged > 0 {
		stderr.Linef("  %s damaged", humanize.Count(s.Damaged, "log"))
	}
	if s.OtherCount > 0 {
		stderr.Linef("  %s (%s): %s", humanize.Count(s.OtherCount, "other file"), humanize.FormatSize(s.OtherSize),
			formatCounts([]int{s.OtherCount - s.OtherSkipped, s.OtherSkipped}, "copied", "already done"))
	}
	if s.Left > 0 && c.options.LogsOnly {
		stderr.Linef("  %s (%s) left behind, not copied", humanize.Count(s.Left, "other file"), humanize.FormatSize(s.LeftSize))
	} else if s.Left > 0 {
		stderr.Linef("  %s not copied: a pipe, a socket or a device stores no data", humanize.Count(s.Left, "special file"))
	}
	if s.Failed > 0 {
		stderr.Linef("  %d failed: keep %s", s.Failed, c.src)
	}
	stderr.Linef("  manifest: %s", filepath.Join(c.dst, migrate.ManifestName))
}

func spaceSaved(before, after int64) string {
	if after > before {
		return humanize.FormatSize(after-before) + " larger"
	}
	return fmt.Sprintf("%s saved, %.0f%%", humanize.FormatSize(before-after), 100*float64(before-after)/float64(max(before, 1)))
}

// formatCounts lists each count that is not 0, with its label.
func formatCounts(counts []int, labels ...string) string {
	var parts []string
	for i, n := range counts {
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, labels[i]))
		}
	}
	if len(parts) == 0 {
		return "nothing to do"
	}
	return strings.Join(parts, ", ")
}

func (c *migrateCommand) printPlan(results []migrate.Result, s migrationSummary) error {
	verbs := map[migrate.Status]string{
		migrate.Converted: "convert", migrate.Copied: "copy", migrate.Adopted: "adopt", migrate.Left: "leave", migrate.Failed: "fail",
		migrate.Linked: "link", migrate.Created: "mkdir",
	}
	out := newPrinter()
	for _, r := range results {
		switch {
		case r.Output == "":
			out.linef("%-8s%s: %s", verbs[r.Status], r.Source, r.Reason)
		case r.Skipped:
			out.linef("%-8s%s -> %s", "skip", r.Source, r.Output)
		case r.Redone != "":
			out.linef("%-8s%s -> %s: %s", "redo", r.Source, r.Output, r.Redone)
		default:
			out.linef("%-8s%s -> %s", verbs[r.Status], r.Source, cmp.Or(r.LinkTarget, r.Output))
		}
	}
	err := out.Flush()
	stderr.Linef("dry run: %s", formatCounts(
		[]int{s.Converted, s.Copied + s.OtherCount - s.OtherSkipped, s.Adopted, s.Skipped + s.OtherSkipped, s.Left, s.Failed},
		"to convert", "to copy", "to adopt", "already done", "to leave behind", "would fail"))
	return err
}
