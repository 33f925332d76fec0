package migrate

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
	"github.com/rrconv/rrconv/model"
)

func TestRerunRegeneratesChangedAndMissingOutputs(t *testing.T) {
	t.Parallel()
	state := corpus(t, "state.rr2")
	a := newArchive(t, files{"a.rr2": state, "b.rr2": state, "c.rr2": state, "d.rr2": state, "e.rr2": state, "f.txt": {}})
	logsOnly := Options{LogsOnly: true}
	a.run(logsOnly, "a.rr2 converted", "b.rr2 converted", "c.rr2 converted", "d.rr2 converted", "e.rr2 converted", "f.txt left: not a")
	manifest, kept := a.output(ManifestName), a.stat(a.dst, "a.rr4")
	a.run(logsOnly, "a.rr2 skipped", "b.rr2 skipped", "c.rr2 skipped", "d.rr2 skipped", "e.rr2 skipped", "f.txt left: not a")
	testutil.SameBytes(t, a.output(ManifestName), manifest)

	// Neither change shows in a size or a time.
	flip := func(directory, name string) {
		when, data := a.stat(directory, name).ModTime(), testutil.ReadFile(t, filepath.Join(directory, name))
		data[20]++
		a.put(directory, files{name: data})
		a.must(os.Chtimes(filepath.Join(directory, name), when, when))
	}
	flip(a.src, "b.rr2")
	flip(a.dst, "c.rr4")
	for _, gone := range []string{filepath.Join(a.dst, "d.rr4"), filepath.Join(a.src, "e.rr2"), filepath.Join(a.src, "f.txt")} {
		a.must(os.Remove(gone))
	}
	a.put(a.dst, files{".rrconv-KILLED.partial": state, lockName: {}})
	a.run(Options{}, "a.rr2 skipped", "b.rr2 failed: is kept", "c.rr2 converted: output had changed", "d.rr2 converted: missing")
	a.holds("a.rr4", "b.rr4", "c.rr4", "d.rr4", "e.rr4")
	a.gives("b.rr4", state)
	a.gives("c.rr4", state)
	if lines := a.manifest(); len(lines) != 6 || lines[5]["source"] != "e.rr2" || !os.SameFile(kept, a.stat(a.dst, "a.rr4")) {
		t.Errorf("a.rr4 was written again, or the manifest is wrong: %v", lines)
	}
}

func TestUnlistedOutputIsAdoptedOnlyIfVerified(t *testing.T) {
	t.Parallel()
	state, conflictInfo := corpus(t, "state.rr2"), corpus(t, "state.table.rr4")
	found := files{"a.rr4": conflictInfo, "b.rr4": corpus(t, "camera.table.rr4"), "c.rr4": state, "d.rr4": conflictInfo[:len(conflictInfo)-1],
		"e.rr4": slices.Concat(conflictInfo, conflictInfo), "f.rr4": {}, "g.rr4": slices.Concat(conflictInfo, make([]byte, 9))}
	a := newArchive(t, files{"a.rr2": state, "b.rr2": state, "c.rr2": state, "d.rr2": state, "e.rr2": state, "f.rr2": state, "g.rr2": state})
	a.put(a.dst, found)
	for _, first := range []string{"a.rr2 adopted", "a.rr2 skipped"} {
		a.run(Options{Recover: true}, first, "b.rr2 failed: message 1 differs", "c.rr2 failed: not v4", "d.rr2 failed: cut short",
			"e.rr2 failed: has messages after", "f.rr2 failed: ends before", "g.rr2 failed: zeros")
		for name, data := range found {
			testutil.SameBytes(t, a.output(name), data)
		}
	}
	if !a.stat(a.dst, "a.rr4").ModTime().Equal(a.stat(a.src, "a.rr2").ModTime()) {
		t.Error("the adopted output does not have its source's time")
	}
}

func TestOtherSourceDoesNotReplaceOutputs(t *testing.T) {
	t.Parallel()
	state, camera := corpus(t, "state.rr2"), corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": state, "b.rr2": state})
	a.run(Options{}, "a.rr2 converted", "b.rr2 converted")
	other := newArchive(t, files{"a.rr2": camera, "b.rr2": state})
	other.dst = a.dst
	for range 2 {
		other.run(Options{}, "a.rr2 failed: from another directory", "b.rr2 skipped")
		a.gives("a.rr4", state)
		if lines := a.manifest(); len(lines) != 3 || lines[0]["source_sha256"] != sum(state) || lines[1]["status"] != "failed" {
			t.Errorf("the manifest is %v", lines)
		}
	}
}

func TestCorruptSourceDoesNotReplaceOutput(t *testing.T) {
	t.Parallel()
	state := corpus(t, "state.rr2")
	a := newArchive(t, files{"a.rr2": state, "b.rr2": state, "c.rr2": state, "d.rr2": state[:9000]})
	a.run(Options{}, "a.rr2 converted", "b.rr2 converted", "c.rr2 converted", "d.rr2 converted lossy")
	a.put(a.src, files{"a.rr2": state[:9000], "b.rr2": {}, "c.rr2": state[1:], "d.rr2": state[:20000]})
	a.run(Options{}, "a.rr2 failed: is kept", "b.rr2 failed: is kept", "c.rr2 failed: no message", "d.rr2 converted lossy: changed")
	for _, name := range []string{"a.rr4", "b.rr4", "c.rr4"} {
		a.gives(name, state)
	}
}

func TestReplacementMustContainAllMessages(t *testing.T) {
	t.Parallel()
	state, pods := corpus(t, "state.rr2"), corpus(t, "pods.rr2")
	const two = 2615
	rotten, packed := bytes.Clone(state), compressed(t, "a.rr2.gz", state)
	rotten[20]++
	badSum := compressed(t, "a.rr2.gz", rotten)
	copy(badSum[len(badSum)-8:], packed[len(packed)-8:])
	for name, c := range map[string]struct {
		then       []byte
		cutOutput  int
		isReplaced bool
	}{
		"it grew":                  {then: slices.Concat(state, pods), isReplaced: true},
		"more in the middle":       {then: slices.Concat(state[:two], pods, state[two:]), isReplaced: true},
		"it grew, output cut":      {then: slices.Concat(state, pods), cutOutput: 100, isReplaced: true},
		"same, output cut":         {then: state, cutOutput: 100, isReplaced: true},
		"a shorter log":            {then: pods},
		"a longer log":             {then: bytes.Repeat(pods, 30)},
		"a longer log, output cut": {then: bytes.Repeat(pods, 30), cutOutput: 100},
		"another order":            {then: slices.Concat(state[two:], state[:two])},
		"a rotten byte":            {then: rotten},
		"a failed checksum":        {then: badSum},
		"emptied, output cut":      {then: nil, cutOutput: 100},
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t, files{"a.rr2": state})
			a.run(Options{}, "a.rr2 converted")
			before := a.output("a.rr4")
			before = before[:len(before)-c.cutOutput]
			a.put(a.dst, files{"a.rr4": before})
			a.put(a.src, files{"a.rr2": c.then})
			if c.isReplaced {
				a.run(Options{Recover: true}, "a.rr2 converted: changed")
				a.gives("a.rr4", c.then)
				return
			}
			for _, dry := range []bool{true, false, false} {
				a.run(Options{Recover: true, DryRun: dry}, "a.rr2 failed: is kept")
			}
			testutil.SameBytes(t, a.output("a.rr4"), before)
		})
	}
}

func TestChangedOutputWithMoreMessagesIsKept(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"a.rr2": corpus(t, "pods.rr2")})
	a.run(Options{}, "a.rr2 converted")
	a.put(a.dst, files{"a.rr4": corpus(t, "state.table.rr4")})
	a.run(Options{}, "a.rr2 failed: is kept")
}

func TestLowerLimitsDoNotReplaceAnOutput(t *testing.T) {
	t.Parallel()
	log := slices.Concat(corpus(t, "state.rr2"), corpus(t, "pods.rr2"))
	a := newArchive(t, files{"a.rr2": log})
	a.run(Options{}, "a.rr2 converted")
	a.run(Options{Limits: model.Limits{MaxMessageSize: 2000}, Recover: true, StringTable: "none"}, "a.rr2 failed: is kept")
	a.gives("a.rr4", log)
}

func TestHigherLimitsRecoverSkippedMessages(t *testing.T) {
	t.Parallel()
	log := slices.Concat(corpus(t, "state.rr2"), corpus(t, "pods.rr2"))
	a, low := newArchive(t, files{"a.rr2": log}), model.Limits{MaxMessageSize: 2000}
	a.run(Options{Limits: low}, "a.rr2 failed: --max-message-size")
	a.run(Options{Limits: low, Recover: true}, "a.rr2 converted lossy")
	a.run(Options{Recover: true}, "a.rr2 converted: more of it")
	a.gives("a.rr4", log)
}

func TestTruncatedManifestOpens(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": camera, "b.rr2": camera})
	a.run(Options{}, "a.rr2 converted", "b.rr2 converted")
	complete := a.output(ManifestName)
	firstEnd := bytes.IndexByte(complete, '\n')
	for cut := range len(complete) {
		a.put(a.dst, files{ManifestName: complete[:cut]})
		m, err := openManifest(a.dst, true)
		a.must(err)
		if len(m.outputs) != bytes.Count(complete[:cut+1], []byte("\n")) {
			t.Fatalf("cut at %d, it lists %d outputs", cut, len(m.outputs))
		}
	}
	for _, rest := range []string{"", "\n{\"version\":1,\"sta", "\n\x00\x00\x00\x00\"}\n"} {
		a.put(a.dst, files{ManifestName: slices.Concat(complete[:firstEnd], []byte(rest))})
		// The manifest must be valid during the run too, which may be killed.
		a.run(Options{Jobs: 1, Finished: func(Result) { a.manifest() }}, "a.rr2 skipped", "b.rr2 adopted")
		a.holds("a.rr4", "b.rr4")
	}
}

func TestInvalidManifestIsNotModified(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"a.rr2": corpus(t, "camera.rr2")})
	for text, reason := range map[string]string{
		`{"version":2,"source":{"path":"a.rr2"}}` + "\n": "needs a newer rrconv",
		"\nmy own notes\n":  "line 2: it is not a record",
		`{"note":1}` + "\n": "line 1: it is not a record",
	} {
		a.put(a.dst, files{ManifestName: []byte(text)})
		a.refused(reason)
		if tree := a.tree(a.dst); len(tree) != 1 || string(tree[ManifestName]) != text {
			t.Errorf("DST is now %q", tree)
		}
	}
}

// testdata/version1 is what the first release wrote. It must never be changed.
func TestVersion1ManifestOpens(t *testing.T) {
	t.Parallel()
	stored := testutil.ReadFile(t, "testdata/version1/"+ManifestName)
	m, err := openManifest("testdata/version1", true)
	if err != nil {
		t.Fatal(err)
	}
	if r := m.outputs["caf\xe9.rr4"]; len(m.outputs) != 6 || len(m.others) != 2 || r.Source != "caf\xe9.rr2" || r.Messages != 3 {
		t.Errorf("got %+v", m)
	}
	for text := range bytes.Lines(stored) {
		if r, _ := parseRecord(text); !bytes.Equal(r.marshal(), text) {
			t.Errorf("a rewrite turns\n%s into\n%s", text, r.marshal())
		}
	}
	a := newArchive(t, files{"new.rr4": corpus(t, "state.table.rr4")})
	for _, saved := range [][]byte{stored, append([]byte("\ufeff"), bytes.ReplaceAll(stored, []byte("\n"), []byte("\r\n"))...)} {
		a.put(a.dst, files{ManifestName: saved, "new.rr4": corpus(t, "state.table.rr4")})
		a.run(Options{}, "new.rr4 skipped")
		if len(a.manifest()) != 8 {
			t.Errorf("the manifest is now %v", a.manifest())
		}
	}
}
