package logfile

import (
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestWalkOrder(t *testing.T) {
	t.Parallel()
	directory := t.TempDir()
	if err := os.CopyFS(directory, fstest.MapFS{"b": {}, "a/z": {}, "a/b/c": {}}); err != nil {
		t.Fatal(err)
	}
	var names []string
	Walk(t.Context(), directory, func(name string, _ error) { names = append(names, name) })
	if !slices.Equal(names, []string{"a/b/c", "a/z", "b"}) {
		t.Errorf("got %q", names)
	}
}

func TestReadHeadDecompresses(t *testing.T) {
	t.Parallel()
	plain, _ := os.ReadFile("../compress/testdata/plain")
	head, err := ReadHead("../compress/testdata/plain.xz", make([]byte, 100))
	if len(head) != 100 || !strings.HasPrefix(string(plain), string(head)) {
		t.Errorf("got %q, %v", head, err)
	}
}
