//go:build unix

package main

import (
	"encoding/json"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

var (
	codeBlock = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```")
	heading   = regexp.MustCompile(`(?m)^#{2,} `)
	exitNote  = regexp.MustCompile(`#.*exit (\d)`)
)

func manualPages(t *testing.T) []string {
	return slices.Concat(testutil.Glob(t, "../../docs/*.md"), testutil.Glob(t, "../../docs/reference/*.md"), []string{"../../README.md", "../../CONTRIBUTING.md"})
}

// TestManualCodeBlocks runs the code blocks of each section in a directory of its own. Those in Go are run with the examples.
func TestManualCodeBlocks(t *testing.T) {
	user, _ := runDirectories(t)
	go sendToAll(serveTap(t, user, "my_robot"), testutil.Corpus(t, "rr/session.robtap"))
	for _, page := range manualPages(t) {
		text := string(testutil.ReadFile(t, page))
		if line := regexp.MustCompile(`(?m)^    (rrconv|sudo|go) .*`).FindString(codeBlock.ReplaceAllString(text, "")); line != "" {
			t.Errorf("%s: a command is in no code block, and so is not run: %s", page, line)
		}
		for _, section := range heading.Split(text, -1) {
			title, _, _ := strings.Cut(section, "\n")
			if codeBlock.MatchString(section) {
				t.Run(filepath.Base(page)+"/"+title, func(t *testing.T) { runSection(t, section) })
			}
		}
	}
}

func sendToAll(listener net.Listener, data []byte) {
	for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
		_, _ = conn.Write(data) // the recorder tells if it fails
		_ = conn.Close()
	}
}

func runSection(t *testing.T, section string) {
	dir := t.TempDir()
	for _, block := range codeBlock.FindAllStringSubmatch(section, -1) {
		code := block[2]
		switch block[1] {
		case "sh":
			for line := range strings.Lines(code) {
				runLine(t, dir, line)
			}
		case "console":
			for _, shown := range strings.Split("\n"+code, "\n$ ")[1:] {
				checkOutput(t, dir, strings.TrimSuffix(shown, "\n")+"\n")
			}
		case "python":
			runLine(t, dir, testutil.Python(t, "pandas, pyarrow")+" <<'END'\n"+code+"END")
		case "sql":
			runLine(t, dir, "node '"+testutil.NodeScript(t, "query.js")+"' <<'END'\n"+code+"END")
		case "yaml":
			runLine(t, dir, "rrconv check - --from yaml <<'END'\n"+code+"END")
		case "json":
			if !json.Valid([]byte(code)) {
				t.Errorf("this is no JSON:\n%s", code)
			}
		}
	}
	for _, image := range regexp.MustCompile(`!\[.*\]\((.*)\)`).FindAllStringSubmatch(section, -1) {
		testutil.SameBytes(t, testutil.ReadFile(t, filepath.Join(dir, filepath.Base(image[1]))), testutil.ReadFile(t, "../../"+image[1]))
	}
}

func shell(t *testing.T, dir, line string) (output string, code int) {
	for _, program := range []string{"bash", "jq", "python3", "sha256sum"} {
		if _, err := exec.LookPath(program); err != nil && (program == "bash" || strings.Contains(line, program+" ")) {
			t.Skip(program, "is not installed")
		}
	}
	const script = `line=$1; . "$ROOT/cmd/rrconv/testdata/manual.sh"; set -f; provide "$line"; set +f; eval "$line"`
	cmd := exec.CommandContext(t.Context(), "bash", "-o", "pipefail", "-c", script, "bash", strings.TrimSpace(line))
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "ROOT="+testutil.Root(), "CORPUS="+testutil.CorpusPath(""), "GORACE=atexit_sleep_ms=0")
	text, _ := cmd.CombinedOutput() // the code tells
	return string(text), cmd.ProcessState.ExitCode()
}

// runLine wants exit code 0, unless a comment names another.
func runLine(t *testing.T, dir, line string) {
	expected := "0"
	if note := exitNote.FindStringSubmatch(line); note != nil {
		expected = note[1]
	}
	if output, code := shell(t, dir, line); strconv.Itoa(code) != expected {
		t.Fatalf("%s\nends with code %d:\n%s", line, code, output)
	}
}

// checkOutput runs the first line of a transcript, and wants the rest from it. "[...]" represents any lines.
func checkOutput(t *testing.T, dir, transcript string) {
	line, expected, _ := strings.Cut(transcript, "\n")
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(expected), `\[\.\.\.\]`+"\n", "(.*\n)+") + "$"
	if strings.HasPrefix(line, "go ") { // what that prints depends on its settings and its cache
		runLine(t, dir, line)
	} else if got, _ := shell(t, dir, line); !regexp.MustCompile(pattern).MatchString(got) {
		t.Errorf("%s prints\n%s\nand the manual shows\n%s", line, got, expected)
	}
}

func TestManualLinks(t *testing.T) {
	link, notInAnchor := regexp.MustCompile(`\]\(([^):#"]*)(?:#([^)]+))?\)`), regexp.MustCompile(`[^\w -]`)
	for _, page := range manualPages(t) {
		for _, found := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(string(testutil.ReadFile(t, page)), ""), -1) {
			target := page
			if found[1] != "" {
				target = filepath.Join(filepath.Dir(page), found[1])
			}
			text, err := os.ReadFile(target)
			anchors := []string{""}
			for line := range strings.Lines(string(text)) {
				if strings.HasPrefix(line, "#") {
					words := strings.TrimSpace(notInAnchor.ReplaceAllString(strings.ToLower(line), ""))
					anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
				}
			}
			if err != nil || !slices.Contains(anchors, found[2]) {
				t.Errorf("%s: %s leads nowhere", page, found[0])
			}
		}
	}
}
