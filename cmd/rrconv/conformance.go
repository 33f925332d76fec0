package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/conformance"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// conformanceRun is the command line of rrconv conformance.
type conformanceRun struct {
	suite            conformance.Suite
	export, known    string
	json, junit      bool
	force, isAdapter bool
}

func newConformanceCommand() *cobra.Command {
	var c conformanceRun
	cmd := &cobra.Command{
		Use:   "conformance [PATH...]",
		Short: "Test rrconv, your logs or another implementation",
		Long: `Send the built-in vectors along every pair and chain of three formats, and check
that nothing changes. With a PATH, send your own files or directories through
every other format and back instead.

--exec tests another implementation. Each case runs CMD FROM TO, with the input
on standard input and the output on standard output. CMD exits 0 if it has
converted, 1 if it refuses the input and 77 if it does not support the case.
CMD is split into words, with quotes as in a shell; no shell runs it.

The exit code is 0 if something passed and nothing failed, and 1 if not.`,
		Example: `  rrconv conformance
  rrconv conformance archive/
  rrconv conformance --exec 'python3 adapter.py' --run :v2:v2 --junit >out.xml
  rrconv conformance --exec 'rrconv conformance --subject'
  rrconv conformance --export vectors/`,
		Args: c.checkUsage,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case c.isAdapter:
				defer exitIfStuck(cmd.Context(), exitFailed)()
				return runAdapter(cmd.Context(), args[0], args[1])
			case c.export != "":
				return c.exportVectors()
			}
			return c.run(cmd.Context(), args)
		},
	}
	c.addFlags(cmd)
	return cmd
}

func (c *conformanceRun) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	valueFlag{
		name: "run", placeholder: "PATTERN", usage: "run only the cases whose names match this regular expression",
		set: func(text string) (err error) {
			c.suite.Match, err = regexp.Compile(text)
			return err
		},
	}.addTo(cmd)
	flags.BoolVar(&c.json, "json", false, "print the report as JSON")
	flags.BoolVar(&c.junit, "junit", false, "print the report as JUnit XML")
	flags.StringVar(&c.known, "known-failures", "", "read the cases that are expected to fail from `FILE`")
	addCountFlag(cmd, &c.suite.Jobs, "jobs", "maximum number of cases to run at once (default: one for each core)")
	flags.StringVar(&c.suite.Command, "exec", "", "test the implementation that `CMD` starts")
	flags.DurationVar(&c.suite.Timeout, "timeout", 10*time.Second, "the `TIME` that CMD has for each case")
	flags.BoolVar(&c.suite.RequireCarried, "require-carried", false, "CMD must keep rrconv's carried data too")
	flags.BoolVar(&c.isAdapter, "subject", false, "be such a CMD: take FROM and TO in place of paths")
	flags.StringVar(&c.export, "export", "", "write the vectors and an index into `DIR`")
	flags.BoolVar(&c.force, "force", false, "let --export replace files")
	addReadFlags(cmd, &c.suite.Read)
}

// checkUsage refuses the flags that would have no effect.
func (c *conformanceRun) checkUsage(cmd *cobra.Command, args []string) error {
	flags := cmd.Flags()
	switch {
	case c.isAdapter && (flags.NFlag() > 1 || len(args) != 2):
		return usageErrorf("--subject takes FROM and TO, and no other flag")
	case flags.Changed("export") && (c.export == "" || len(args) > 0 || flags.NFlag() > 2 || flags.NFlag() == 2 && !c.force):
		return usageErrorf("--export takes a directory, and nothing else but --force")
	case c.force && c.export == "":
		return usageErrorf("--force needs --export")
	case c.json && c.junit:
		return usageErrorf("--json and --junit both print on standard output: choose one")
	case flags.Changed("exec") && len(args) > 0:
		return usageErrorf("--exec runs the built-in vectors, and takes no PATH: put all of CMD in quotes")
	case !flags.Changed("exec") && (flags.Changed("timeout") || c.suite.RequireCarried):
		return usageErrorf("--timeout and --require-carried need --exec")
	case flags.Changed("exec") && c.suite.Command == "":
		return usageErrorf("--exec needs a command")
	case c.suite.Timeout <= 0:
		return usageErrorf("--timeout must be more than 0")
	case len(args) == 0 && (c.suite.Read.Format != "" || c.suite.Read.Settings != nil ||
		c.suite.Read.Limits != rrconv.ReadOptions{}.Limits):
		return usageErrorf("--from, the limits and the settings of formats need a PATH")
	case slices.Contains(args, "-"):
		return usageErrorf("a log is read once for each format, so it cannot come from standard input")
	}
	return nil
}

func (c *conformanceRun) run(ctx context.Context, paths []string) error {
	if c.known != "" {
		text, err := os.ReadFile(c.known)
		if err != nil {
			return err
		}
		c.suite.KnownFailures = string(text)
	}
	bar := new(terminal.Bar)
	c.suite.Formats, c.suite.Logs = formats, paths
	c.suite.Progress = func(total int64) func(int64) {
		bar = stderr.StartBar("testing", total)
		return bar.Add
	}
	report, err := c.suite.Run(ctx)
	bar.Stop()
	if _, ok := errors.AsType[*conformance.CommandError](err); ok {
		return usageErrorf("--exec: %w", err)
	} else if err != nil {
		return err
	}
	if err := c.print(report); err != nil && !outfile.IsClosedPipe(err) {
		return err
	}
	if !report.OK() {
		return exitWith(exitFailed)
	}
	return nil
}

func (c *conformanceRun) print(report *conformance.Report) error {
	if !c.json && !c.junit {
		return report.WriteText(outfile.Standard())
	}
	for line := range strings.Lines(report.String()) {
		stderr.Linef("%s", strings.TrimSuffix(line, "\n"))
	}
	if c.json {
		return report.WriteJSON(outfile.Standard())
	}
	return report.WriteJUnit(outfile.Standard())
}

func (c *conformanceRun) exportVectors() error {
	files, err := conformance.Vectors()
	if err != nil {
		return err
	}
	names, err := fs.Glob(files, "*/*")
	if err != nil {
		return err
	}
	names = append(names, "index.json") // last, so that it never lists a file that is missing
	for _, name := range names {
		path := filepath.Join(c.export, name)
		if _, err := os.Lstat(path); err == nil && !c.force {
			return withHint(&fs.PathError{Op: "write", Path: path, Err: fs.ErrExist}, "Give --force to replace it.")
		}
	}
	for _, name := range names {
		if err := exportFile(files, name, filepath.Join(c.export, name)); err != nil {
			return err
		}
	}
	printNoticef("wrote %s into %s", humanize.Count(int64(len(names)), "file"), c.export)
	return nil
}

func exportFile(files fs.FS, name, path string) error {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

// exitUnsupported is the exit code with which the implementation under test skips a case.
const exitUnsupported = 77

// runAdapter answers one case of --exec. Any error is a refusal, whose exit code is exitFailed.
func runAdapter(ctx context.Context, from, to string) error {
	source, _ := formats.Lookup(from)
	target, _ := formats.Lookup(to)
	if source.NewDecoder == nil || target.NewEncoder == nil {
		printNoticef("cannot convert from %q to %q", from, to)
		return exitWith(exitUnsupported)
	}
	out := outfile.Standard()
	if out.IsTerminal() && !target.Text {
		return usageErrorf("%s is binary, and standard output is a terminal", target.Name)
	}
	o := rrconv.ConvertOptions{Read: rrconv.ReadOptions{Format: from}, Write: rrconv.WriteOptions{Format: to}}
	_, err := rrconv.Convert(ctx, out, os.Stdin, o)
	return err
}
