package all_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/all"
	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

// job is one conversion, or a merge if it has several logs.
type job struct {
	name    string
	logs    [][]byte
	isPiped bool
	options func(*rrconv.ConvertOptions)
}

func jobs(t *testing.T) []job {
	states := testutil.Messages(testutil.State, 700)
	mixed := testutil.Encode(t, "v2", slices.Concat(states[:400], testutil.Messages(testutil.Pods, 2), states[400:])...)
	for _, m := range states {
		at, _ := m.Time()
		m.SenderName, m.Entries[0].Path = "other", "arm"
		m.SetTime(at.Add(time.Duration(at.Nanosecond()/1e6%7) * 3 * time.Millisecond))
	}
	jittered, tap := testutil.Encode(t, "v4", states...), testutil.Corpus(t, "rr/session.robtap")
	filtered := func(f func() *rrconv.Filter) func(*rrconv.ConvertOptions) {
		return func(o *rrconv.ConvertOptions) { o.Read.Filter = f() }
	}
	one := [][]byte{mixed}
	return []job{
		{name: "whole", logs: one},
		{name: "piped", logs: one, isPiped: true},
		{name: "tap", logs: [][]byte{tap}},
		{name: "capture", logs: [][]byte{testutil.Corpus(t, "captures/session.pcap")}},
		{name: "names", logs: one, options: filtered(func() *rrconv.Filter {
			return &rrconv.Filter{Paths: []string{"r*"}, Members: []string{"robot_*"}, Senders: []string{"lab_*"}, Types: []model.EntryType{model.WirePacket}}
		})},
		{name: "times", logs: one, options: filtered(func() *rrconv.Filter { return &rrconv.Filter{Since: "1s", Until: "2.5s"} })},
		{name: "numbers", logs: one, options: filtered(func() *rrconv.Filter { return &rrconv.Filter{Messages: []string{"3", "300-650"}} })},
		{name: "first", logs: one, options: func(o *rrconv.ConvertOptions) { o.First = 650 }},
		{name: "fields", logs: one, options: func(o *rrconv.ConvertOptions) { o.Write.Fields = []string{"packet.joint_*"} }},
		{name: "shared", logs: [][]byte{tap}, options: func(o *rrconv.ConvertOptions) { o.Write.Redact, o.Write.Drop = true, []string{"username"} }},
		{name: "edited", logs: one, options: func(o *rrconv.ConvertOptions) {
			o.Edit = func(m *model.Message) (bool, error) {
				at, _ := m.Time()
				m.SetTime(at.Add(time.Hour))
				return at.Nanosecond()%3 != 0, nil
			}
		}},
		{name: "by-size", logs: [][]byte{jittered}, options: func(o *rrconv.ConvertOptions) { o.Write.SplitSize = 450_000 }},
		{name: "by-time", logs: [][]byte{jittered}, options: func(o *rrconv.ConvertOptions) { o.Write.SplitEvery = 2 * time.Second }},
		{name: "merged", logs: [][]byte{mixed, jittered}},
		{name: "merged-cut", logs: [][]byte{jittered, tap, mixed}, options: func(o *rrconv.ConvertOptions) {
			o.Read.Filter, o.Write.OmitDefinitions = &rrconv.Filter{Since: "500ms", Messages: []string{"1-600"}}, true
		}},
	}
}

// digest runs the job, and returns its message counts and a hash of the names and bytes of its output files.
func (j job) digest(t *testing.T, f rrconv.Format, workers int) (string, error) {
	o := rrconv.ConvertOptions{Workers: workers}
	o.Read.Formats, o.Write.Formats, o.Write.Format, o.Write.TempDir = all.Formats(), all.Formats(), f.Name, t.TempDir()
	if j.options != nil {
		j.options(&o)
	}
	files := map[string]*bytes.Buffer{"": {}}
	if f.Folder || o.Write.SplitSize > 0 || o.Write.SplitEvery > 0 {
		o.Write.Create = func(name string) (io.WriteCloser, error) {
			file := new(bytes.Buffer)
			files[filepath.ToSlash(name)] = file
			return memoryFile{file}, nil
		}
	}
	var inputs []rrconv.Input
	for i, log := range j.logs {
		inputs = append(inputs, rrconv.Input{Name: fmt.Sprint("log", i), Log: bytes.NewReader(log)})
	}
	if j.isPiped {
		inputs[0].Log = io.MultiReader(inputs[0].Log)
	}
	var s rrconv.Summary
	var err error
	if len(inputs) > 1 {
		s, err = rrconv.Merge(t.Context(), files[""], inputs, o)
	} else {
		s, err = rrconv.Convert(t.Context(), files[""], inputs[0].Log, o)
	}
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(sum, "%q %d %s", name, files[name].Len(), files[name].Bytes())
	}
	return fmt.Sprintf("%d/%d:%x", s.MessagesWritten, s.MessagesRead, sum.Sum(nil)[:8]), nil
}

// expectedErrors lists the jobs that must fail in a format, with the error. Every other job must succeed.
var expectedErrors = map[string]struct {
	jobs []string
	text string
}{
	"svg": {
		strings.Fields("whole piped tap capture names times numbers first shared edited by-size by-time merged merged-cut"),
		"numeric fields",
	},
	"png": {strings.Fields("whole piped names times numbers first fields edited by-size by-time merged"), "no image"},
}

// The digests were made by commit d7ffe1a. One changes only together with an entry in CHANGELOG.md. Formats that compress
// their values have none: package export compares their values, and here they only agree on any number of cores.
func TestOutputMatchesReleaseForAnyWorkerCount(t *testing.T) {
	t.Parallel()
	released := map[string]string{}
	for line := range strings.Lines(string(testutil.ReadFile(t, "testdata/d7ffe1a.txt"))) {
		name, digest, _ := strings.Cut(strings.TrimSpace(line), " ")
		released[name] = digest
	}
	for _, j := range jobs(t) {
		for _, f := range all.Formats() {
			name := j.name + "." + f.Name
			if !f.CanWrite() {
				continue
			}
			expected, isPinned := released[name]
			delete(released, name)
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				for _, workers := range []int{1, 2, 8} {
					got, err := j.digest(t, f, workers)
					if expected := expectedErrors[f.Name]; slices.Contains(expected.jobs, j.name) {
						if err == nil || !strings.Contains(err.Error(), expected.text) {
							t.Errorf("%d workers: error is %v, expected %q", workers, err, expected.text)
						}
						continue
					} else if err != nil {
						t.Fatalf("%d workers: %v", workers, err)
					}
					if workers == 1 && !isPinned {
						expected = got
					}
					if got != expected {
						t.Errorf("on %d workers the digest is %s, not %s", workers, got, expected)
					}
				}
			})
		}
	}
	if len(released) > 0 {
		t.Errorf("no job makes %v", slices.Sorted(maps.Keys(released)))
	}
}
