// Package testutil has test helpers, and generates the benchmark workloads.
package testutil

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

// Root returns the top directory of the module.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// CorpusPath returns the path of a file under testdata/corpus, such as "rr/state.rr2".
func CorpusPath(name string) string { return filepath.Join(Root(), "testdata", "corpus", name) }

// Corpus returns the bytes of a file under testdata/corpus.
func Corpus(t testing.TB, name string) []byte {
	t.Helper()
	return ReadFile(t, CorpusPath(name))
}

// OutsidePath returns the path of a file of other people's traffic, which is not part of the project.
// It skips the test unless RRCONV_OUTSIDE names the directory that holds those files.
func OutsidePath(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("RRCONV_OUTSIDE")
	if dir == "" {
		t.Skip("RRCONV_OUTSIDE is not set, so other people's traffic is not available")
	}
	return filepath.Join(dir, name)
}

// Glob returns the files that match a pattern, and fails if there are none.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files match %s (%v)", pattern, err)
	}
	return paths
}

// EachFile runs a subtest for every file that matches a pattern, under testdata/corpus and then
// under RRCONV_OUTSIDE. An empty pattern leaves that place out.
func EachFile(t *testing.T, corpusPattern, outsidePattern string, test func(t *testing.T, path string)) {
	t.Helper()
	run := func(t *testing.T, pattern string) {
		for _, path := range Glob(t, pattern) {
			t.Run(filepath.Base(path), func(t *testing.T) { test(t, path) })
		}
	}
	if corpusPattern != "" {
		run(t, CorpusPath(corpusPattern))
	}
	if outsidePattern != "" {
		t.Run("outside", func(t *testing.T) { run(t, OutsidePath(t, outsidePattern)) })
	}
}

// ReadFile returns the bytes of a file.
func ReadFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// TempFile writes data to a new file with this base name, and returns its path.
func TempFile(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// pythons caches the interpreter for each module, since probing takes as long as most uses.
var pythons sync.Map

// Python returns a Python 3 that can import a module, or skips the test. RRCONV_PYTHON names one to try first.
func Python(t testing.TB, module string) string {
	t.Helper()
	if python, known := pythons.Load(module); known {
		return python.(string)
	}
	// The first Python on the path may be one of its own, without the distribution's packages.
	candidates := []string{os.Getenv("RRCONV_PYTHON")}
	for _, directory := range filepath.SplitList(os.Getenv("PATH")) {
		candidates = append(candidates, filepath.Join(directory, "python3"))
	}
	for _, python := range candidates {
		// Python would take a directory where the test runs, such as export/png, for a module.
		if exec.Command(python, "-c", "import sys; del sys.path[0]; import "+module).Run() == nil {
			pythons.Store(module, python)
			return python
		}
	}
	t.Skipf("no python3 with module %s is installed", module)
	return ""
}

// NodeScript returns the path of one of the scripts around other people's JavaScript readers, or skips the test.
func NodeScript(t testing.TB, name string) string {
	t.Helper()
	directory := filepath.Join(Root(), "export", "testdata", "readers")
	_, errNode := exec.LookPath("node")
	if _, err := os.Stat(filepath.Join(directory, "node_modules")); err != nil || errNode != nil {
		t.Skip("the readers are not installed: run npm install in export/testdata/readers")
	}
	return filepath.Join(directory, name)
}

// Run returns what a command prints, given its standard input. It fails the test if the command fails.
func Run(t testing.TB, input []byte, command string, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(command, args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &stderr
	cmd.Env = append(os.Environ(), "PYTHONDONTWRITEBYTECODE=1", "PYTHONUTF8=1")
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}
