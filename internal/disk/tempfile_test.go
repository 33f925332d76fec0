package disk

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestIsTemporary(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	log, err := CreateTempLog(dir, "out/run.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	scratch, err := NewScratch(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer scratch.Remove()
	for _, name := range []string{log.Name(), scratch.Name(), NewPartialName("a/run.rr4"), NewPartialName(strings.Repeat("n", 250))} {
		if base := filepath.Base(name); !IsTemporary(base) || len(base) > 255 {
			t.Errorf("%s is not recognised, or too long", base)
		}
	}
	for _, name := range []string{"run.rr4", "run.partial.rr4", "run.partial", "notes.tmp", "run.12345678.rr4"} {
		if IsTemporary(name) {
			t.Errorf("%s is taken for a temporary file", name)
		}
	}
}
