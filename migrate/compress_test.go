package migrate

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rrconv/rrconv/internal/compress"
)

var packing = Options{Compress: "zstd"}

func TestCompressAppliesToEveryLog(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": camera, "b.rr2.gz": compressed(t, "a.rr2.gz", camera), "c.rr4": corpus(t, "camera.table.rr4"),
		"d.robtap": camera, "e.rr2.zstd": compressed(t, "a.rr2.zst", camera), "f.rr2": {}})
	a.run(packing, "a.rr2 converted", "b.rr2.gz converted", "c.rr4 converted", "d.robtap converted", "e.rr2.zstd converted", "f.rr2 converted")
	outputs := []string{"a.rr4.zst", "b.rr4.zst", "c.rr4.zst", "d.robtap.zst", "e.rr4.zstd", "f.rr4.zst"}
	for _, name := range outputs[:5] {
		a.gives(name, camera)
		if compress.Detect(a.output(name)) != compress.Zstd {
			t.Errorf("%s is not packed", name)
		}
	}
	a.run(Options{}, "a.rr2 skipped", "b.rr2.gz skipped", "c.rr4 skipped", "d.robtap skipped", "e.rr2.zstd skipped", "f.rr2 skipped")
	a.holds(outputs...)
	if _, err := Run(t.Context(), a.src, a.dst, Options{Compress: "xz"}); err == nil {
		t.Error("xz is taken")
	}
}

func TestRerunWithOtherCompressionCreatesNoDuplicate(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": camera})
	a.run(Options{}, "a.rr2 converted")
	a.put(a.src, files{"b.rr2": camera})
	a.run(packing, "a.rr2 skipped", "b.rr2 converted")

	// An output that is made again stays as it was named.
	a.put(a.src, files{"a.rr2": slices.Concat(camera, camera), "b.rr2": slices.Concat(camera, camera)})
	a.run(Options{}, "a.rr2 converted: changed", "b.rr2 converted: changed")
	a.must(os.Remove(filepath.Join(a.dst, "a.rr4")))
	a.run(packing, "a.rr2 converted: missing", "b.rr2 skipped")
	if compress.Detect(a.output("a.rr4")) != compress.None || compress.Detect(a.output("b.rr4.zst")) != compress.Zstd {
		t.Error("an output's name no longer tells its compression")
	}

	// So does one that a kill has kept out of the manifest.
	for _, o := range []Options{{}, packing} {
		a.must(os.Remove(filepath.Join(a.dst, ManifestName)))
		a.run(o, "a.rr2 adopted", "b.rr2 adopted")
		a.holds("a.rr4", "b.rr4.zst")
	}
}

func TestOutputOfOtherLogIsNotAdopted(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	a := newArchive(t, files{"a.rr2": camera, "a.rr2.zst": compressed(t, "a.rr2.zst", camera), "b.rr2": camera})
	a.put(a.dst, files{"a.rr4.zst": compressed(t, "a.rr4.zst", camera), "b.rr4.zst": []byte("mine")})
	a.run(Options{}, "a.rr2 converted", "a.rr2.zst adopted", "b.rr2 converted")
	a.run(packing, "a.rr2 skipped", "a.rr2.zst skipped", "b.rr2 skipped")
}
