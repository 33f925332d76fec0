package main

import (
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// commands returns the commands in the order in which help lists them.
func commands() []*cobra.Command {
	return []*cobra.Command{
		newConvertCommand(),
		newMergeCommand(),
		newMigrateCommand(),
		newVerifyCommand(),
		newCatCommand(),
		newInfoCommand(),
		newFieldsCommand(),
		newDiffCommand(),
		newCheckCommand(),
		newConformanceCommand(),
		newFormatsCommand(),
		newVersionCommand(),
		newCompletionCommand(),
	}
}

// arguments are those of the command that runs, as they were typed.
var arguments []string

// run carries out a command line and returns its exit code.
func run(args []string) int {
	tuneGC()
	ctx, stop := interruptContext()
	defer stop()
	root := newRootCommand()
	root.SetArgs(args)
	started := false
	root.PersistentPreRun = func(_ *cobra.Command, args []string) { started, arguments = true, args }
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usageError{suggestFlag(cmd, args, err)} // cobra has refused a flag or an argument
	}
	return finish(cmd, err)
}

func newRootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "rrconv",
		Short: "Convert, show, compare and check logs of robot messages",
		Long: `rrconv converts logs of robot messages between formats without losing
anything, and shows, compares and checks them. "rrconv formats" lists the
formats.

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 output written but damaged
input skipped.`,
		Example: `  rrconv convert run.rr2 run.rr4
  rrconv info run.rr4
  rrconv cat run.rr4 --member robot_state --first 1`,
		Version:                    versionText(),
		Args:                       knownCommand,
		SuggestionsMinimumDistance: 2,
		SilenceErrors:              true,
		SilenceUsage:               true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			cmd.SetOut(os.Stderr)
			cmd.HelpFunc()(cmd, nil)
			return exitWith(exitUsage)
		},
	}
	root.SetUsageFunc(printUsage)
	root.AddCommand(commands()...)
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Args = func(_ *cobra.Command, args []string) error {
			_, unknown, _ := root.Find(args)
			return knownCommand(root, unknown)
		}
	}
	return root
}

func knownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		return usageErrorf("unknown command %q: did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return usageErrorf("unknown command %q", args[0])
}
