package logfile

import (
	"os"
	"slices"
	"testing"
)

func TestExpand(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.rr2", "run[1].rr2", "run1.rr4"} {
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	got := expandWildcards([]string{"*.rr2", "-", "run[1].*", "*.none"})
	if expected := []string{"a.rr2", "run[1].rr2", "-", "run[1].rr2", "*.none"}; !slices.Equal(got, expected) {
		t.Errorf("got %q, want %q", got, expected)
	}
}
