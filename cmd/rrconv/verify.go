package main

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/migrate"
)

type verifyCommand struct {
	options migrate.Options
	json    bool
}

// verifyReport is what --json prints.
type verifyReport struct {
	OK         bool     `json:"ok"`
	Outputs    int      `json:"outputs"`
	Bytes      int64    `json:"bytes"`
	Missing    []string `json:"missing"`
	Changed    []string `json:"changed"`
	Unreadable []string `json:"unreadable"`
	Unlisted   []string `json:"unlisted"`
}

func newVerifyCommand() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify DST",
		Short: "Check a migrated directory against its manifest",
		Long: `Read every output that migrate wrote into the directory DST, and compare it with
the checksum in the manifest. SRC is not needed, and nothing is written.

Files that are missing, changed, unreadable or not listed are named. The exit
code is 0 if every listed output is as it was written, and 1 if not.`,
		Example: `  rrconv verify recordings-v4
  rrconv verify --json recordings-v4 | jq -r '.missing[]'`,
		Args: requireArgs("DST"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args[0]) },
	}
	cmd.Flags().BoolVar(&c.json, "json", false, "print the report as JSON")
	addCountFlag(cmd, &c.options.Jobs, "jobs", "files to read at once (default: one for each core)")
	return cmd
}

func (c *verifyCommand) run(ctx context.Context, dst string) error {
	defer exitIfStuck(ctx, exitFailed)()
	bar := lazyBar{label: "verifying"}
	c.options.Progress = bar.show
	audit, err := migrate.Verify(ctx, dst, c.options)
	bar.stop()
	if err != nil {
		return err
	}
	report := newVerifyReport(audit)
	if err := c.print(dst, audit, report); err != nil && !outfile.IsClosedPipe(err) {
		return err
	}
	if audit.Torn {
		printNoticef("%s: a line of the manifest is cut short or holds zeros, so what it listed is not checked", dst)
	}
	if audit.Failed > 0 {
		printNoticef("%s: the manifest lists %s that failed to migrate", dst, humanize.Count(audit.Failed, "file"))
	}
	if !report.OK {
		adviseOnLostOutputs(dst)
		return exitWith(exitFailed)
	}
	return nil
}

func newVerifyReport(audit migrate.Audit) verifyReport {
	with := func(decodeErr migrate.Fault) []string {
		names := []string{}
		for _, f := range audit.Findings {
			if f.Fault == decodeErr {
				names = append(names, f.Name)
			}
		}
		return names
	}
	r := verifyReport{
		Outputs: audit.Outputs, Bytes: audit.Bytes, Missing: with(migrate.Missing), Changed: with(migrate.Changed),
		Unreadable: with(migrate.Unreadable), Unlisted: with(migrate.Unlisted),
	}
	r.OK = len(r.Unlisted) == len(audit.Findings)
	return r
}

func (c *verifyCommand) print(dst string, audit migrate.Audit, r verifyReport) error {
	out := newPrinter()
	if c.json {
		line, _ := json.Marshal(r) // strings and integers always encode
		out.linef("%s", line)
		return out.Flush()
	}
	for _, f := range audit.Findings {
		out.linef("%s", describeFinding(dst, f))
	}
	status := "ok"
	if len(audit.Findings) > 0 {
		validCount := r.Outputs - len(audit.Findings) + len(r.Unlisted)
		status = formatCounts([]int{validCount, len(r.Missing), len(r.Changed), len(r.Unreadable), len(r.Unlisted)},
			"ok", "missing", "changed", "unreadable", "unlisted")
	}
	out.linef("%s: %s, %s: %s", dst, humanize.Count(r.Outputs, "output"), humanize.FormatSize(r.Bytes), status)
	return out.Flush()
}

func describeFinding(dst string, f migrate.Finding) string {
	text := fmt.Sprintf("%s: %s", filepath.Join(dst, filepath.FromSlash(f.Name)), f.Fault)
	if f.Detail != "" {
		text += ": " + f.Detail
	}
	return text
}

func adviseOnLostOutputs(dst string) {
	stderr.Linef("  Restore such an output from a backup, or migrate its source again.")
	stderr.Linef("  If it was deleted on purpose, retire its record: remove its line from %s.", filepath.Join(dst, migrate.ManifestName))
}
