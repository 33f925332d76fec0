package main

import (
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/logfile"
)

func newMergeCommand() *cobra.Command {
	w := writeCommand{merges: true}
	cmd := &cobra.Command{
		Use:   "merge IN... OUT",
		Short: "Interleave logs by time into one",
		Long: `Interleave logs of any formats by time into one. Each keeps its order, and a
message without a time stays behind the one before it. A directory stands for
the logs in it. Inputs, outputs and exit codes are otherwise those of convert.

An existing file is never replaced: if OUT were forgotten, that would be the
last input.`,
		Example: `  rrconv merge run.robtap run.rr2 all.rr4
  rrconv merge recordings run.robtap all.mcap --redact --until 20s`,
		Args: requireArgs("IN...", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			args, outName := args[:len(args)-1], args[len(args)-1]
			if info, err := os.Stat(outName); err == nil && disk.IsFile(info) && !outfile.IsStream(outName) {
				return withMergeHint(&outfile.Error{Name: outName, Err: outfile.ErrExists})
			}
			if i := slices.Index(args, logfile.Stdin); i >= 0 && slices.Contains(args[i+1:], logfile.Stdin) {
				return usageErrorf("standard input can be only one of the inputs")
			}
			inNames, code := expandDirectories(cmd.Context(), args)
			if code != exitDone {
				return exitWith(code)
			}
			return withMergeHint(w.run(cmd.Context(), inNames, outName))
		},
	}
	// The hidden flag lets the error explain why --force has no effect, instead of rejecting it as unknown.
	cmd.Flags().BoolP("force", "f", false, "")
	cmd.Flags().Lookup("force").Hidden = true
	w.addFlags(cmd)
	return cmd
}

func withMergeHint(err error) error {
	if errors.Is(err, outfile.ErrExists) {
		return withHint(err, "The last name is the output, which merge never replaces, even with --force.")
	}
	return err
}
