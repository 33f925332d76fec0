package outfile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/logfile"
)

func planFor(directory string) *Plan {
	return &Plan{Directory: directory, Format: rrconv.Format{Extensions: []string{".rr4"}}, Formats: rrconv.Formats()}
}

func logsIn(root string, names ...string) (logs []logfile.FoundLog) {
	for _, name := range names {
		logs = append(logs, logfile.FoundLog{Name: filepath.Join(root, name), Relative: name})
	}
	return logs
}

func create(t *testing.T, root string, names ...string) {
	t.Helper()
	for _, name := range names {
		name = filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestOutputNames(t *testing.T) {
	p := planFor("out")
	for input, expected := range map[string]string{
		"a.rr2": "a.rr4", "day/a.b.rr2.gz": "day/a.b.rr4", "a.2024": "a.2024.rr4", "a": "a.rr4", "day/.rr2": "day/.rr2.rr4",
	} {
		if got := p.outputName(input); got != expected {
			t.Errorf("%s becomes %s, want %s", input, got, expected)
		}
	}
	p.Format.Folder = true
	if got := p.outputName("a.rr2"); got != "a/" {
		t.Errorf("a directory is named %s", got)
	}
}

func TestCollidingOutputsAreRejected(t *testing.T) {
	root := t.TempDir()
	for expected, names := range map[string][]string{"would both become": {"a.rr2", "a.yaml.gz"}, "needs as a directory": {"a.rr2", "a.rr4/b.rr2"}} {
		jobs, _ := NewDirectoryJobs(root, logsIn(root, names...), "")
		if err := planFor(root).AssignOutputs(jobs); err == nil || !strings.Contains(err.Error(), expected) {
			t.Errorf("%q: got %v", names, err)
		}
	}
	create(t, root, "a.rr4")
	if err := planFor(root).AssignOutputs([]*Job{NewFileJob(filepath.Join(root, "a.rr4"))}); !errors.Is(err, errIsInput) {
		t.Errorf("an output that is its input: got %v", err)
	}
	if planFor(root).AssignOutputs([]*Job{NewFileJob(logfile.Stdin)}) == nil {
		t.Error("standard input got a name")
	}
}

func TestOutputDirectoryInsideInputIsExcluded(t *testing.T) {
	root := t.TempDir()
	create(t, root, "day/one/a.rr2", "out/day/old.rr4")
	logs, p := logsIn(root, "day/one/a.rr2", "out/day/old.rr4"), planFor(filepath.Join(root, "out"))
	jobs, excluded := NewDirectoryJobs(root, logs, p.Directory)
	if len(jobs) != 1 || !slices.Equal(excluded, []string{logs[1].Name}) {
		t.Fatalf("%d jobs, without %q", len(jobs), excluded)
	}
	if err := errors.Join(p.AssignOutputs(jobs), p.MakeDirectories(jobs[0]), os.WriteFile(jobs[0].Output, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	if filepath.Clean(jobs[0].Output) != filepath.Join(root, "out/day/one/a.rr4") {
		t.Errorf("the output is %s", jobs[0].Output)
	}
}

func TestFindStaleFiles(t *testing.T) {
	root := t.TempDir()
	create(t, root, "input.rr4", "new.rr4", "split.part0001.rr4", "directory/topic.rr4", "notes.txt", "old.rr4")
	written := []string{filepath.Join(root, "new.rr4"), filepath.Join(root, "split.rr4"), filepath.Join(root, "directory") + "/"}
	got := planFor(root).FindStaleFiles(t.Context(), []*Job{NewFileJob(filepath.Join(root, "input.rr4"))}, written)
	if len(got) != 1 || filepath.Base(got[0]) != "old.rr4" {
		t.Errorf("got %q", got)
	}
}
