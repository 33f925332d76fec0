package main

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
)

// formats is the table that every command works from.
var formats = all.Formats()

func newFormatsCommand() *cobra.Command {
	var names []string
	for _, f := range formats {
		names = append(names, f.Name)
	}
	return &cobra.Command{
		Use:   "formats [FORMAT]",
		Short: "List the formats, or one with its settings",
		Long: `List the formats and their extensions, or one format with its settings.

Names and extensions match in any letter case, and .gz or .zst may follow an
extension.`,
		Example: "  rrconv formats flex",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			if err := requireArgs("FORMAT")(cmd, args); err != nil {
				return err
			}
			_, err := formats.Lookup(args[0])
			return err
		},
		ValidArgsFunction: cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return printFormats(formats...)
			}
			f, _ := formats.Lookup(args[0])
			if err := printFormats(f); err != nil {
				return err
			}
			return printSettings(f)
		},
	}
}

func printFormats(list ...rrconv.Format) error {
	out := newPrinter()
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "FORMAT\tEXTENSIONS\tDESCRIPTION")
	for _, f := range list {
		description := f.Summary
		if !f.CanRead() {
			description += " (write only)"
		} else if !f.CanWrite() {
			description += " (read only)"
		}
		names := append([]string{f.Name}, f.Aliases...)
		fmt.Fprintf(table, "%s\t%s\t%s\n", strings.Join(names, ", "), strings.Join(f.Extensions, " "), description)
	}
	_ = table.Flush() // out retains any error
	return out.Flush()
}

func printSettings(f rrconv.Format) error {
	var flagOwner cobra.Command
	flagOwner.Flags().SortFlags = false
	for _, s := range f.Settings {
		addSettingFlag(&flagOwner, new(rrconv.Settings), s)
	}
	out := newPrinter()
	if len(f.Settings) > 0 {
		fmt.Fprintf(out, "\nSettings:\n%s", flagOwner.Flags().FlagUsagesWrapped(screenWidth))
	}
	return out.Flush()
}
