package migrate

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/testutil"
)

type files = map[string][]byte

// archive is a SRC and a DST to test on.
type archive struct {
	*testing.T
	src, dst string
}

func newArchive(t *testing.T, content files) archive {
	t.Helper()
	top := t.TempDir()
	a := archive{t, filepath.Join(top, "src"), filepath.Join(top, "dst")}
	a.must(os.Mkdir(a.src, 0o777))
	a.put(a.src, content)
	return a
}

func corpus(t *testing.T, name string) []byte { return testutil.Corpus(t, "rr/"+name) }

// compressed returns a log in a format and compression that a file name selects.
func compressed(t *testing.T, name string, log []byte) []byte {
	data, err := testutil.Write(rrconv.WriteOptions{FileName: name}, testutil.Decode(t, "", log)...)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (a archive) must(err error) {
	a.Helper()
	if err != nil {
		a.Fatal(err)
	}
}

func (a archive) put(directory string, content files) {
	a.Helper()
	for name, data := range content {
		name = filepath.Join(directory, name)
		a.must(os.MkdirAll(filepath.Dir(name), 0o777))
		a.must(os.WriteFile(name, data, 0o666))
	}
}

// tree returns the regular files under a directory.
func (a archive) tree(directory string) files {
	a.Helper()
	found := files{}
	a.must(filepath.WalkDir(directory, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			found[filepath.ToSlash(name[len(directory)+1:])], err = os.ReadFile(name)
		}
		return err
	}))
	return found
}

func (a archive) output(name string) []byte {
	return testutil.ReadFile(a.T, filepath.Join(a.dst, name))
}

func (a archive) stat(directory, name string) fs.FileInfo {
	a.Helper()
	info, err := os.Stat(filepath.Join(directory, name))
	a.must(err)
	return info
}

// run migrates, and wants these outcomes, each the source's name and the start of what became of it.
func (a archive) run(o Options, expected ...string) []Result {
	a.Helper()
	report, err := Run(a.Context(), a.src, a.dst, o)
	a.must(err)
	results := report.Results
	var got []string
	for i, r := range results {
		text := r.Source + " " + string(r.Status)
		if r.Skipped {
			text = r.Source + " skipped"
		}
		if r.Output != "" && r.LostRanges > 0 {
			text += " lossy"
		}
		if why := r.Redone + r.Reason; why != "" {
			text += ": " + why
		}
		if i < len(expected) {
			if start, part, _ := strings.Cut(expected[i], ": "); strings.HasPrefix(text, start+": ") && strings.Contains(text, part) {
				text = expected[i]
			}
		}
		got = append(got, text)
	}
	if diff := cmp.Diff(expected, got); diff != "" {
		a.Fatalf("outcomes (-want +got):\n%s", diff)
	}
	return results
}

// refused wants the whole run to fail, for a reason.
func (a archive) refused(reason string) {
	a.Helper()
	if _, err := Run(a.Context(), a.src, a.dst, Options{}); err == nil || !strings.Contains(err.Error(), reason) {
		a.Fatalf("%s into %s: got %v, want %q", a.src, a.dst, err, reason)
	}
}

// holds wants DST to be just these outputs and a manifest with their true sizes and sums.
func (a archive) holds(outputs ...string) {
	a.Helper()
	tree := a.tree(a.dst)
	if diff := cmp.Diff(slices.Sorted(slices.Values(append(outputs, ManifestName))), slices.Sorted(maps.Keys(tree))); diff != "" {
		a.Fatalf("DST (-want +got):\n%s", diff)
	}
	for _, line := range a.manifest() {
		if name, ok := line["output"].(string); ok && line["output_base64"] == nil {
			if line["output_sha256"] != sum(tree[name]) || line["output_size"] != float64(len(tree[name])) {
				a.Errorf("the manifest is wrong about %s: %v", name, line)
			}
		}
	}
}

// manifest reads the manifest as another program would.
func (a archive) manifest() (lines []map[string]any) {
	a.Helper()
	for text := range bytes.Lines(a.output(ManifestName)) {
		var line map[string]any
		a.must(json.Unmarshal(text, &line))
		lines = append(lines, line)
	}
	return lines
}

// gives wants an output to turn back into a v2 log.
func (a archive) gives(output string, v2 []byte) {
	a.Helper()
	testutil.SameBytes(a, testutil.Through(a, a.output(output), "v4", "v2"), v2)
}

func sum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }
