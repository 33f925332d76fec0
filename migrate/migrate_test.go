package migrate

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/testutil"
	v4 "github.com/rrconv/rrconv/v4"
)

func TestMigrateTreePreservesPaths(t *testing.T) {
	t.Parallel()
	state, camera := corpus(t, "state.rr2"), corpus(t, "camera.rr2")
	content := files{
		"2019/día 1/state.rr2": state, "CAMERA.RR2": camera, "capture.bin": camera, "empty.rr2": {},
		"mixed.rr4": slices.Concat(corpus(t, "camera.table.rr4"), camera), "new.rr4": corpus(t, "state.table.rr4"),
		"notes.txt": []byte("RRAC starts a message"), "old.rr2": corpus(t, "legacy107.rr2"),
		"other.rflx": testutil.Corpus(t, "roboflex/cpp.rflx"), "void": {},
	}
	a := newArchive(t, content)
	when := time.Date(2019, 5, 4, 3, 2, 1, 0, time.UTC)
	for name := range content {
		a.must(os.Chtimes(filepath.Join(a.src, name), when, when))
	}
	var total, done, size int64
	results := a.run(Options{LogsOnly: true, Progress: func(d, t int64) { done, total = d, t }},
		"2019/día 1/state.rr2 converted", "CAMERA.RR2 converted", "capture.bin converted", "empty.rr2 copied", "mixed.rr4 converted",
		"new.rr4 copied", "notes.txt left: not a", "old.rr2 converted", "other.rflx left: not a", "void left: not a")
	a.holds("2019/día 1/state.rr4", "CAMERA.RR4", "capture.bin", "empty.rr4", "mixed.rr4", "new.rr4", "old.rr4")
	a.gives("2019/día 1/state.rr4", state)
	a.gives("mixed.rr4", slices.Concat(camera, camera))
	a.gives("old.rr4", corpus(t, "legacy107-upgraded.rr2"))
	testutil.SameBytes(t, a.output("new.rr4"), content["new.rr4"])
	for i, line := range a.manifest() {
		r := results[i]
		if r.Output != "" {
			size += r.SourceSize
		}
		if line["source"] != r.Source || line["source_size"] != float64(len(content[r.Source])) {
			t.Errorf("line %d is %v", i+1, line)
		}
		if r.Output != "" && r.Source != "old.rr2" && r.Source != "empty.rr2" && len(r.Notices) > 0 {
			t.Errorf("%s is sound, and has the notices %q", r.Source, r.Notices)
		}
		if r.Output != "" && (line["source_sha256"] != sum(content[r.Source]) || !a.stat(a.dst, r.Output).ModTime().Equal(when) ||
			line["messages"] != float64(len(testutil.Decode(t, "v2", content[r.Source])))) {
			t.Errorf("%s was modified at %v, and is listed as %v", r.Output, a.stat(a.dst, r.Output).ModTime(), line)
		}
	}
	if total != size || done != size {
		t.Errorf("progress is %d in %d, of %d", done, total, size)
	}
	if diff := cmp.Diff(content, a.tree(a.src)); diff != "" {
		t.Errorf("SRC has changed:\n%s", diff)
	}
}

func TestTapDefaultsToNoStringTable(t *testing.T) {
	t.Parallel()
	state := corpus(t, "state.rr2")
	a := newArchive(t, files{"a.robtap": state, "b.ROBTAP": state})
	var notices []string
	a.run(Options{Notify: func(n rrconv.Notice) { notices = append(notices, n.Text) }}, "a.robtap converted", "b.ROBTAP converted")
	for _, name := range []string{"a.robtap", "b.ROBTAP"} {
		testutil.SameBytes(t, a.output(name), corpus(t, "state.plain.rr4"))
	}
	if len(notices) != 1 || !strings.Contains(notices[0], "TapFileReader") {
		t.Errorf("the notices are %q", notices)
	}
	a.run(Options{StringTable: v4.TableAll}, "a.robtap converted: string table", "b.ROBTAP converted: string table")
	testutil.SameBytes(t, a.output("a.robtap"), testutil.Through(t, state, "v2", "v4"))
	a.run(Options{}, "a.robtap skipped", "b.ROBTAP skipped")
}

func TestCompressionIsPreserved(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	gzipped, zstd := compressed(t, "a.rr2.gz", camera), compressed(t, "a.rr2.zst", camera)
	a := newArchive(t, files{"a.rr2.gz": gzipped, "b.rr2.zst": zstd, "c.rr2": gzipped, "d.rr2.gz": camera, "e.gz.gz": zstd,
		"f.rr4.gz": compressed(t, "a.rr4.gz", camera), "g.gz": gzipped[:5]})
	a.run(Options{}, "a.rr2.gz converted", "b.rr2.zst converted", "c.rr2 converted", "d.rr2.gz converted", "e.gz.gz converted",
		"f.rr4.gz copied", "g.gz copied")
	for name, expected := range map[string]compress.Kind{"a.rr4.gz": compress.Gzip, "b.rr4.zst": compress.Zstd, "c.rr4": compress.Gzip,
		"d.rr4.gz": compress.None, "e.gz.gz": compress.Zstd, "f.rr4.gz": compress.Gzip} {
		a.gives(name, camera)
		if compress.Detect(a.output(name)) != expected {
			t.Errorf("%s is not in %q", name, expected)
		}
	}
}

func TestDamageIsRecordedOrFailsTheFile(t *testing.T) {
	t.Parallel()
	state, coded := corpus(t, "state.rr2"), corpus(t, "state.table.rr4")
	a := newArchive(t, files{
		"bad/flex.rr2": testutil.Corpus(t, "roboflex/cpp.rflx"), "bad/stub.rr2": state[:100], "bad/zeros.robtap": make([]byte, 5000),
		"cut.rr2": state[:len(state)-10], "cut4.rr4": coded[:len(coded)-10], "headless.rr2": state[100:],
		"sound.rr2": state, "zeros.rr2": slices.Concat(state, make([]byte, 999)),
	})
	results := a.run(Options{}, "bad/flex.rr2 failed: no message starts", "bad/stub.rr2 failed: no whole message",
		"bad/zeros.robtap failed: no whole message", "cut.rr2 converted lossy", "cut4.rr4 converted lossy",
		"headless.rr2 failed: no message starts", "sound.rr2 converted", "zeros.rr2 converted lossy")
	a.holds("cut.rr4", "cut4.rr4", "sound.rr4", "zeros.rr4")
	if _, err := os.Stat(filepath.Join(a.dst, "bad")); err == nil {
		t.Error("failures left a directory behind")
	}
	if cut := results[3]; cut.Messages != 49 || cut.Loss[0].Kind != rrconv.DamageCut || cut.Loss[0].Offset+cut.LostBytes != cut.SourceSize {
		t.Errorf("the loss is recorded as %+v", cut)
	}
	testutil.SameMessages(t, testutil.Decode(t, "", a.output("cut4.rr4")), testutil.Decode(t, "", state)[:49])

	// What is lost stays reported, with or without the flag that allowed it.
	for _, run := range []struct {
		recover  bool
		headless string
	}{{true, "converted"}, {true, "skipped"}, {false, "skipped"}} {
		a.run(Options{Recover: run.recover}, "bad/flex.rr2 failed: no ", "bad/stub.rr2 failed: no whole", "bad/zeros.robtap failed: no whole",
			"cut.rr2 skipped lossy", "cut4.rr4 skipped lossy", "headless.rr2 "+run.headless+" lossy", "sound.rr2 skipped", "zeros.rr2 skipped lossy")
		if lines := a.manifest(); len(lines) != 8 || lines[5]["messages"] != 49.0 || lines[5]["loss"] == nil {
			t.Errorf("the manifest is %v", lines)
		}
	}
}

func TestEmbeddedMessagesCauseNotice(t *testing.T) {
	t.Parallel()
	state := corpus(t, "state.rr2")
	version3 := bytes.Clone(state)
	version3[8] = 3
	a := newArchive(t, files{"._a.rr2": []byte("\x00\x05\x16\x07 attributes"), "b.tar": slices.Concat(make([]byte, 512), state),
		"c.bin": version3, "d.rr2": version3, "e.pcap": testutil.Corpus(t, "captures/session.pcap")})
	results := a.run(Options{LogsOnly: true}, "._a.rr2 left: macOS", "b.tar left: not a", "c.bin left: version 3", "d.rr2 failed: version 3",
		"e.pcap left: not a")
	if len(results[1].Notices) != 1 || len(results[2].Notices) != 1 || !strings.Contains(results[4].Notices[0], "is a packet capture") {
		t.Errorf("got %+v", results)
	}
}

func TestOutputNameCollision(t *testing.T) {
	t.Parallel()
	state, camera := corpus(t, "state.rr2"), corpus(t, "camera.table.rr4")
	a := newArchive(t, files{"a.rr2": state, "a.rr4": camera, "b.rr4": camera})
	a.run(Options{DryRun: true}, "a.rr2 converted", "a.rr4 failed: it and a.rr2", "b.rr4 copied")
	a.run(Options{}, "a.rr2 converted", "a.rr4 failed: it and a.rr2", "b.rr4 copied")
	a.put(a.src, files{"b.rr2": state})
	a.run(Options{}, "a.rr2 skipped", "a.rr4 failed: it and a.rr2", "b.rr2 failed: it and b.rr4", "b.rr4 skipped")
	a.gives("a.rr4", state)
	testutil.SameBytes(t, a.output("b.rr4"), camera)
}

func TestNormalizedNamesCollide(t *testing.T) {
	t.Parallel()
	var logs []*source
	for _, name := range []string{"Día/a.rr4", "b.rr4", "di\u0301a/A.RR4", "dia/a.rr4"} {
		logs = append(logs, &source{output: name})
	}
	if groups := groupCollisions(logs, func(*source) bool { return false }); len(groups) != 3 || !slices.Equal(groups[0], []*source{logs[0], logs[2]}) {
		t.Errorf("got %v", groups)
	}
}

func TestReservedNamesAreRejected(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{".rrconv-1.partial": camera, "RRCONV-manifest.jsonl": camera, "x/" + ManifestName: camera})
	a.run(Options{}, ".rrconv-1.partial failed: of its own", "RRCONV-manifest.jsonl failed: of its own", "x/"+ManifestName+" converted")
}

func TestDstInsideSrcIsRefused(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"sub/a.rr2": corpus(t, "camera.rr2")})
	for _, inside := range []string{"", "/.", "/sub", "/new/deeper", "/sub/../new"} {
		archive{t, a.src, a.src + inside}.refused("inside it")
	}
	if entries, _ := os.ReadDir(a.src); len(entries) != 1 {
		t.Errorf("SRC holds %v", entries)
	}
	archive{t, a.src + "-missing", a.dst}.refused("src-missing")
}

func TestSrcInsideDstIsNeverWrittenTo(t *testing.T) {
	t.Parallel()
	content := files{"a.rr2": corpus(t, "camera.rr2"), "src/b.rr2": corpus(t, "camera.rr2")}
	a := newArchive(t, content)
	a.dst = filepath.Dir(a.src)
	a.run(Options{}, "a.rr2 converted", "src/b.rr2 failed: into SRC")
	a.holds("a.rr4", "src/a.rr2", "src/src/b.rr2")
}

func TestOneFileAsSrc(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": camera, "b.rr4": corpus(t, "camera.table.rr4"), "c.txt": []byte("text")})
	one := func(name, dst string) archive { return archive{t, filepath.Join(a.src, name), dst} }
	one("c.txt", a.dst).run(Options{}, "c.txt failed: no message starts")
	one("a.rr2", a.dst).run(Options{}, "a.rr2 converted")
	a.holds("a.rr4")
	if len(a.manifest()) != 2 {
		t.Errorf("the manifest is %v", a.manifest())
	}
	a.run(Options{}, "a.rr2 skipped", "b.rr4 copied", "c.txt copied")
	one("a.rr2", a.dst+".rr4").refused("must be a directory")
	one("a.rr2", filepath.Join(a.src, "c.txt")).refused("must be a directory")
	one("a.rr2", a.src).run(Options{}, "a.rr2 converted")
	one("b.rr4", a.src).run(Options{}, "b.rr4 failed: into SRC")
}

func TestDryRunWritesNothing(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": camera, "b.rr2": camera, "c.rr2": camera, "d.rr2": camera})
	a.run(Options{DryRun: true}, "a.rr2 converted", "b.rr2 converted", "c.rr2 converted", "d.rr2 converted")
	if _, err := os.Stat(a.dst); err == nil {
		t.Fatal("DST was made")
	}
	a.run(Options{}, "a.rr2 converted", "b.rr2 converted", "c.rr2 converted", "d.rr2 converted")
	a.put(a.src, files{"a.rr2": camera, "b.rr2": slices.Concat(camera, camera), "e.rr2": camera})
	a.put(a.dst, files{"e.rr4": a.output("a.rr4"), ".rrconv-1.partial": {}, ManifestName: append(a.output(ManifestName), "{"...)})
	a.must(os.Remove(filepath.Join(a.dst, "c.rr4")))
	times := func() (times []time.Time) {
		for _, name := range []string{".", "a.rr4", "e.rr4", ManifestName} {
			times = append(times, a.stat(a.dst, name).ModTime())
		}
		return times
	}
	before, timesBefore := a.tree(a.dst), times()
	a.run(Options{DryRun: true}, "a.rr2 skipped", "b.rr2 converted: changed", "c.rr2 converted: missing", "d.rr2 skipped", "e.rr2 adopted")
	if diff := cmp.Diff(before, a.tree(a.dst)) + cmp.Diff(timesBefore, times()); diff != "" {
		t.Errorf("DST has changed:\n%s", diff)
	}
}
