package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/report"
	"github.com/rrconv/rrconv/internal/terminal"
)

type fieldsCommand struct {
	conversion
	json    bool
	out     printer
	several bool
}

func newFieldsCommand() *cobra.Command {
	var c fieldsCommand
	cmd := &cobra.Command{
		Use:   "fields IN...",
		Short: "List the topics of logs, and the fields in each",
		Long: `List each topic with its rows, and each field with its type, its shape, the
share of rows that have it, and an example. The names are the columns of an
export, and can be given to --field. Damage is skipped, and the exit code is
then 3.`,
		Example: `  rrconv fields run.rr4
  rrconv fields run.rr4 --member robot_state --field '*.position'
  rrconv fields run.rr4 --json | jq '.topics[].name'`,
		Args: requireArgs("IN..."),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd.Context(), args) },
	}
	cmd.Flags().BoolVar(&c.json, "json", false, "print one line of JSON for each log")
	addTableFlags(cmd, &c.options.Write)
	c.addFlags(cmd, func(rrconv.Format) bool { return false })
	return cmd
}

func (c *fieldsCommand) run(ctx context.Context, args []string) error {
	names, code := expandDirectories(ctx, args)
	c.out, c.several, c.recover, c.isInspection = newPrinter(), len(names) > 1, true, true
	c.filter.AllowUnmatchedExclude = true // as in info, nothing is published
	return inspectLogs(ctx, "reading", names, code, c.options, func(name string, missing missingFields, bar *terminal.Bar) (int, error) {
		return c.list(ctx, name, missing, bar)
	})
}

func (c *fieldsCommand) list(ctx context.Context, name string, missing missingFields, bar *terminal.Bar) (int, error) {
	in, err := openInput(ctx, name, bar)
	if err != nil {
		return exitFailed, annotateError(err, name, "", true)
	}
	defer in.Close()
	var lister report.FieldLister
	result := c.copy(&destination{sink: lister.Format()}, in, name, missing)
	if result.code == exitFailed {
		return exitFailed, result.err
	}
	if c.json {
		c.out.linef("%s", lister.JSON(name))
	} else {
		if c.several {
			c.out.linef("%s:", inputName(name))
		}
		for _, line := range lister.Lines() {
			c.out.linef("%s", line)
		}
	}
	if err := c.out.Flush(); err != nil {
		return result.code, err
	}
	return result.code, result.err
}
