package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

func TestStoredVectorsAreFresh(t *testing.T) {
	t.Parallel()
	directory := filepath.Join(testutil.Root(), "conformance", "vectors")
	files := generate(corpus(testutil.CorpusPath("")))
	for name, want := range files {
		if got, err := os.ReadFile(filepath.Join(directory, name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("conformance/vectors/%s is stale: run `go generate ./conformance`", name)
		}
	}
	for _, path := range testutil.Glob(t, filepath.Join(directory, "*")) {
		if files[filepath.Base(path)] == nil {
			t.Errorf("%s is not generated any more: remove it", path)
		}
	}
}
