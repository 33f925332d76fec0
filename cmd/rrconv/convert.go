package main

import (
	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/logfile"
)

func newConvertCommand() *cobra.Command {
	var w writeCommand
	cmd := &cobra.Command{
		Use:   "convert IN... OUT",
		Short: "Convert logs to another format",
		Long: `Convert a log to another format, or many logs into a directory.

IN is known by its content, and OUT by --to or its extension, which .gz or .zst
may follow. "-" is standard input or output. IN may also be a packet capture, a
Unix socket, or tap:NAME to record a running node until Ctrl-C.

If OUT is a directory, as in DIR/, there may be many inputs, and directories
among them. Each log keeps its path below its directory, and one that fails does
not stop the rest.

OUT appears whole or not at all. If IN is cut short, its whole messages are
written and the exit code is 3. If IN is a pipe, Ctrl-C or damage does the same.`,
		Example: `  rrconv convert run.rr2 run.rr4
  rrconv convert run.robtap run.rflx.zst
  rrconv convert run.rr4 part.rr4 --member robot_state --since 10s --until 20s
  rrconv convert run.robtap few.yaml --sender rig --message 10-20
  rrconv convert run.robtap shared.rr4 --redact --drop username
  rrconv convert recordings run.rr2 converted/ --to v4
  rrconv convert run.rr2 parts.rr4 --split 500MB
  rrconv convert --recover damaged.rr2 saved.rr2
  recorder | rrconv convert - - --to v4 > run.rr4
  recorder | rrconv convert - day.rr4.zst --split 10min`,
		Args: requireArgs("IN...", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			inNames, outName := logfile.ExpandWildcards(args[:len(args)-1]), args[len(args)-1]
			many := len(inNames) > 1 || logfile.IsSearchDirectory(inNames[0])
			format, err := formats.Lookup(w.options.Write.Format)
			switch toDirectory := outfile.IsDirectoryName(outName); {
			case toDirectory && (many || err == nil && !format.Folder && inNames[0] != logfile.Stdin):
				return w.convertAll(cmd.Context(), inNames, outName)
			case len(inNames) > 1:
				return withHint(usageErrorf("several inputs need a directory, but %q is not one", outName),
					`End a directory's name with "/". To make one log of them, use "rrconv merge".`)
			}
			return w.run(cmd.Context(), inNames, outName)
		},
	}
	inGroup(cmd, groupOutput, func() { cmd.Flags().BoolVarP(&w.force, "force", "f", false, "replace OUT if it exists") })
	w.addFlags(cmd)
	return cmd
}
