package terminal

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestLinesReplaceTheBar(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "screen"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	c := New(file)
	bar := c.StartBar("working", 10)
	if bar.stop != nil {
		t.Error("a bar runs on what is not a terminal")
	}
	bar.draw("50%")
	c.Linef("name: %s", "a\x1b\nb")
	c.Linef("next")
	const expected = "\r50%\r     \rname: a\\x1b\\nb\nnext\n"
	if got, _ := os.ReadFile(file.Name()); string(got) != expected {
		t.Errorf("the screen got %q, want %q", got, expected)
	}
}

func TestBarText(t *testing.T) {
	for total, expected := range map[int64]string{0: `^working 5.0 MB \(.*B/s\)$`, 10e6: `^working +50% \[=+>\.+\] \(.*B/s\) \[.*\]$`} {
		if got := newBarFormatter("working", total)(5e6); !regexp.MustCompile(expected).MatchString(got) {
			t.Errorf("with a total of %d the bar is %q", total, got)
		}
	}
}
