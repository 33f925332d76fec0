package main

import (
	"strings"
	"testing"
)

func TestHelpFitsTheScreen(t *testing.T) {
	root := newRootCommand()
	for _, cmd := range append(root.Commands(), root) {
		var help strings.Builder
		cmd.SetOut(&help)
		cmd.InitDefaultHelpFlag()
		cmd.HelpFunc()(cmd, nil)
		if !strings.Contains(help.String(), "Usage:") {
			t.Errorf("the help of %s is %q", cmd.Name(), help.String())
		}
		for line := range strings.SplitSeq(help.String(), "\n") {
			if len(line) > screenWidth {
				t.Errorf("the help of %s has a line of %d columns: %s", cmd.Name(), len(line), line)
			}
		}
	}
}
