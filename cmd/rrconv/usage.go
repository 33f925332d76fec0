package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rrconv/rrconv/internal/humanize"
)

const screenWidth = 80

// printUsage is cobra's usage text, wrapped to the screen and with the flags in their own order.
func printUsage(cmd *cobra.Command) error {
	var text strings.Builder
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "Usage:\n  %s COMMAND [flags]\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(&text, "  %-13s%s\n", sub.Name(), sub.Short)
			}
		}
	} else {
		fmt.Fprintf(&text, "Usage:\n  %s\n", cmd.UseLine())
	}
	if cmd.HasExample() {
		fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)
	}
	printFlags(&text, cmd)
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "\nRun \"%s COMMAND --help\" for more on a command.\n", cmd.CommandPath())
	}
	_, err := io.WriteString(cmd.OutOrStderr(), text.String())
	return err
}

// The headings under which help lists flags. Those of no group come first.
const (
	groupOutput    = "Output"
	groupSelection = "Selection"
	groupTime      = "Time"
	groupInput     = "Input"
	groupSettings  = "Settings"
)

const groupKey = "group"

// inGroup puts the flags that add adds under a heading.
func inGroup(cmd *cobra.Command, group string, add func()) {
	cmd.Flags().SortFlags = false
	before := map[*pflag.Flag]bool{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) { before[f] = true })
	add()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !before[f] {
			_ = cmd.Flags().SetAnnotation(f.Name, groupKey, []string{group}) // fails only for a flag that is missing
		}
	})
}

func flagsIn(cmd *cobra.Command, group string) *pflag.FlagSet {
	set := pflag.NewFlagSet(group, pflag.ContinueOnError)
	set.SortFlags, cmd.Flags().SortFlags = false, false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if strings.Join(f.Annotations[groupKey], "") == group {
			set.AddFlag(f)
		}
	})
	return set
}

func printFlags(text io.Writer, cmd *cobra.Command) {
	for _, group := range []string{"", groupOutput, groupSelection, groupTime, groupInput} {
		if set := flagsIn(cmd, group); set.HasAvailableFlags() {
			fmt.Fprintf(text, "\n%s:\n%s", cmp.Or(group, "Flags"), set.FlagUsagesWrapped(screenWidth))
		}
	}
	// Settings get only their names here, so that help does not grow with the table of formats.
	heading, last := "\nSettings of single formats, which \"rrconv formats FORMAT\" explains:", ""
	for _, f := range formats {
		for _, s := range f.Settings {
			owners := formatsWith(s.Name)
			if flagsIn(cmd, groupSettings).Lookup(s.Name) == nil || owners[0] != f.Name {
				continue
			}
			if label := strings.Join(owners, ", "); label != last {
				fmt.Fprintf(text, "%s\n  %s:", heading, label)
				heading, last = "", label
			}
			fmt.Fprintf(text, " --%s", s.Name)
		}
	}
	if last != "" {
		fmt.Fprintln(text)
	}
}

// suggestFlag adds the closest flag name to an error about an unknown flag.
func suggestFlag(cmd *cobra.Command, args []string, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	dashes, typed := "--", unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" { // a long flag with one dash
		for _, arg := range args {
			if strings.HasPrefix(arg, "-") && strings.HasSuffix(arg, letters) {
				dashes, typed = "-", strings.Split(arg[1:], "=")[0]
			}
		}
	}
	var names, longer []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		names = append(names, f.Name)
		if strings.HasPrefix(f.Name, typed) {
			longer = append(longer, f.Name)
		}
	})
	if near, found := humanize.ClosestMatch(typed, names); found && len(longer) == 0 {
		longer = []string{near}
	}
	if len(longer) == 0 {
		return err
	}
	return usageErrorf("unknown flag: %s%s: did you mean --%s?", dashes, typed, strings.Join(longer, " or --"))
}

// requireArgs accepts exactly the arguments that it names, or more if one of them ends in "...".
func requireArgs(names ...string) cobra.PositionalArgs {
	repeats := strings.Contains(strings.Join(names, ""), "...")
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < len(names) {
			return usageErrorf("%s needs %s", cmd.Name(), strings.ReplaceAll(strings.Join(names, " and "), "...", ""))
		}
		if len(args) > len(names) && !repeats {
			return usageErrorf("%q is one argument too many for %s", args[len(names)], cmd.Name())
		}
		for _, arg := range args {
			if arg == "" {
				return usageErrorf("an argument is empty")
			}
		}
		return nil
	}
}
