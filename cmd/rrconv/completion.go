package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
)

func newCompletionCommand() *cobra.Command {
	shells := []string{"bash", "zsh", "fish", "powershell"}
	return &cobra.Command{
		Use:   "completion SHELL",
		Short: "Print a shell's completion script",
		Long: `Print the completion script for bash, zsh, fish or powershell.

It completes commands, flags, format names and other flag values.`,
		Example: `  source <(rrconv completion bash)
  rrconv completion zsh > "${fpath[1]}/_rrconv"
  rrconv completion fish > ~/.config/fish/completions/rrconv.fish
  rrconv completion powershell | Out-String | Invoke-Expression`,
		Args:      requireArgs("SHELL"),
		ValidArgs: shells,
		RunE: func(cmd *cobra.Command, args []string) error {
			root, out := cmd.Root(), outfile.Standard()
			switch strings.ToLower(args[0]) {
			case "bash":
				return root.GenBashCompletionV2(out, true)
			case "zsh":
				return root.GenZshCompletion(out)
			case "fish":
				return root.GenFishCompletion(out, true)
			case "powershell":
				return root.GenPowerShellCompletionWithDesc(out)
			}
			return usageErrorf("unknown shell %q: choose from %s", args[0], strings.Join(shells, ", "))
		},
	}
}
