package main

import (
	"archive/zip"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/testutil"
)

// bench is a temporary directory with the two binaries, and the inputs of one kind of log at a time.
type bench struct{ dir, binary, old string }

func newBench(old string) (b bench, err error) {
	if b.dir, err = os.MkdirTemp("", "rrconv-speed"); err != nil {
		return b, err
	}
	b.binary, b.old = b.path("new.exe"), old
	if old == "" {
		b.old = b.path("old.exe")
		if err := b.buildRelease(); err != nil {
			return b, fmt.Errorf("building commit %s, which -old avoids: %w", release, err)
		}
	}
	return b, build(".", b.binary)
}

func (b bench) close() { _ = os.RemoveAll(b.dir) }

func (b bench) path(names ...string) string { return filepath.Join(b.dir, filepath.Join(names...)) }

// build builds as a release is built.
func build(module, binary string) error {
	cmd := exec.Command("go", "build", "-o", binary, "./cmd/rrconv")
	cmd.Dir, cmd.Env, cmd.Stderr = module, append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	return cmd.Run()
}

func (b bench) buildRelease() error {
	if _, err := timeCommand(nil, []string{"git", "archive", "-o", b.path("release.zip"), release}); err != nil {
		return err
	}
	archive, err := zip.OpenReader(b.path("release.zip"))
	if err != nil {
		return err
	}
	defer archive.Close()
	if err := os.CopyFS(b.path("release"), archive); err != nil {
		return err
	}
	return build(b.path("release"), b.old)
}

// measure compares rows that are all on one kind of log. It returns those that fail.
func (b bench) measure(rows []row, results map[row]comparison) (failures []string) {
	defer os.RemoveAll(b.path("inputs"))
	for _, r := range rows {
		fmt.Fprintf(os.Stderr, "%s on %s\n", r.name, r.kind)
		switch c, err := b.compare(r); {
		case err == nil:
			results[r] = c
		case !errors.Is(err, exec.ErrNotFound):
			failures = append(failures, fmt.Sprintf("%s on %s fails: %v", r.name, r.kind, err))
		}
	}
	return failures
}

func (b bench) compare(r row) (comparison, error) {
	own, err := b.command(r.command, r.kind)
	if err != nil {
		return comparison{}, err
	}
	other, err := b.command(r.against, r.kind)
	if err != nil {
		return comparison{}, err
	}
	return runAlternately(max(*runs, 1), own, other, b.emptyOutput)
}

func (b bench) emptyOutput() error {
	return errors.Join(os.RemoveAll(b.path("out")), os.Mkdir(b.path("out"), 0o700))
}

var placeholder = regexp.MustCompile(`\{[^}]+\}`)

// command reads a command of a row, and makes the inputs that it names.
func (b bench) command(text string, kind testutil.Kind) (words []string, err error) {
	if text == "" {
		return nil, nil
	}
	words = strings.Fields(text)
	if program, isOther := strings.CutPrefix(words[0], "!"); isOther {
		words[0] = program
	} else if program == "old" {
		words[0] = b.old
	} else {
		words = slices.Insert(words, 0, b.binary)
	}
	for i := 1; i < len(words); i++ {
		words[i] = placeholder.ReplaceAllStringFunc(words[i], func(name string) string {
			path, failed := b.input(strings.Trim(name, "{}"), kind)
			err = errors.Join(err, failed)
			return path
		})
	}
	return words, err
}

// input generates the input in other processes, since a child's peak memory starts at its parent's.
func (b bench) input(name string, kind testutil.Kind) (path string, err error) {
	if name == "out" {
		return b.path("out"), nil
	}
	path = b.path("inputs", name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	if err := os.MkdirAll(b.path("inputs"), 0o700); err != nil {
		return "", err
	}
	if generators[name] != nil {
		self, err := os.Executable()
		if err != nil {
			return "", err
		}
		return path, saveOutput(path, []string{self, "-write", string(kind), "-as", name, "-mb", strconv.Itoa(*megabytes)})
	}
	v2, err := b.input("v2", kind)
	if err != nil {
		return "", err
	}
	if name != "parts" {
		return path, saveOutput(path, []string{b.binary, "convert", v2, "-", "--to", name})
	}
	if err = os.Mkdir(path, 0o700); err == nil {
		_, err = timeCommand(nil,
			[]string{b.binary, "convert", v2, filepath.Join(path, "part.rr2"), "--split", strconv.Itoa(*megabytes*1000/200) + "kB"})
	}
	return path, err
}

func saveOutput(path string, command []string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if _, err := timeCommand(file, command); err != nil {
		return err
	}
	return file.Sync() // or the kernel would write it out during the measurements
}
