package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// exampleFiles are the inputs of the examples in help. Each script runs before the examples that have its word.
var exampleFiles = []struct{ word, script string }{
	{"run.rr2", "cp $CORPUS/rr/state.rr2 run.rr2"},
	{".rr4", "cp $CORPUS/rr/state.table.rr4 run.rr4"},
	{"convert run.rr2 run.rr4", "rm run.rr4"},
	{"run.robtap", "cp $CORPUS/rr/session.robtap run.robtap"},
	{"traffic.pcap", "cp $CORPUS/captures/session.pcap traffic.pcap"},
	{"damaged.rr2", "slice damaged.rr2 $CORPUS/rr/state.rr2 :2000 3000:"},
	{"edited.yaml", "exits 0 rrconv convert $CORPUS/rr/state.rr2 edited.yaml --first 49"},
	{" archive", "mkdir archive\ncp $CORPUS/rr/camera.rr2 $CORPUS/rr/types.rr2 archive"},
	{" recordings", "mkdir recordings\ncp $CORPUS/rr/camera.rr2 recordings"},
	{"verify", "exits 0 rrconv migrate recordings recordings-v4"},
}

// exampleCodes are the exit codes of the examples that have these words. Any other must end with 0.
var exampleCodes = map[string]int{"damaged.rr2": 3, "edited.yaml": 1, "check archive": 1}

// examplesNotRun need another shell or the user's own program, or take seconds. Scripts cover their flags.
var examplesNotRun = []string{"completion zsh", "completion fish", "completion powershell", "--exec", "--export"}

// TestExamples runs each line of each command's examples in bash, in a directory of its own.
func TestExamples(t *testing.T) {
	dir, root := t.TempDir(), newRootCommand()
	for _, cmd := range append(root.Commands(), root) {
		for i, line := range strings.Split(cmd.Example, "\n") {
			name := filepath.Join(dir, fmt.Sprintf("%s_%d.txtar", cmd.Name(), i+1))
			if script := exampleScript(strings.TrimSpace(line)); script != "" {
				if err := os.WriteFile(name, []byte(script), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	runScripts(t, dir)
}

func exampleScript(line string) string {
	for _, words := range examplesNotRun {
		if strings.Contains(line, words) {
			return ""
		}
	}
	if line == "" || line == "rrconv conformance" {
		return ""
	}
	script, code := []string{"[!unix] skip 'the examples are for a Unix shell'", "[!exec:bash] skip 'bash is not installed'"}, 0
	if strings.Contains(line, "| jq") {
		script = append(script, "[!exec:jq] skip 'jq is not installed'")
	}
	for _, file := range exampleFiles {
		if strings.Contains(line, file.word) {
			script = append(script, file.script)
		}
	}
	for words, searchCode := range exampleCodes {
		if strings.Contains(line, words) {
			code = searchCode
		}
	}
	return fmt.Sprintf("%s\nexits %d bash -o pipefail example.sh\n-- example.sh --\nrecorder() { cat \"$CORPUS/rr/state.rr2\"; }\n%s\n",
		strings.Join(script, "\n"), code, line)
}
