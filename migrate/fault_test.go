package migrate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/model"
)

// faultyEncoder spoils the bytes of each camera frame.
type faultyEncoder struct {
	rrconv.Encoder
	spoil func(frame []byte) []byte
}

func (e faultyEncoder) Append(dst []byte, m *model.Message) ([]byte, error) {
	frame, err := e.Encoder.Append(nil, m)
	if m.Entries[0].Type.String() == "PipePacket" {
		frame = e.spoil(frame)
	}
	return append(dst, frame...), err
}

func withEncoder(spoil func(frame []byte) []byte) rrconv.Table {
	formats := rrconv.Formats()
	for i, f := range formats {
		formats[i].NewEncoder = func(o rrconv.WriteOptions) rrconv.Encoder { return faultyEncoder{f.NewEncoder(o), spoil} }
	}
	return formats
}

func TestVerificationDetectsEncoderBug(t *testing.T) {
	t.Parallel()
	for name, spoil := range map[string]func([]byte) []byte{
		"one bit":  func(frame []byte) []byte { frame[len(frame)-200] ^= 1; return frame },
		"dropped":  func([]byte) []byte { return nil },
		"repeated": func(frame []byte) []byte { return bytes.Repeat(frame, 2) },
		"cut":      func(frame []byte) []byte { return frame[:len(frame)-1] },
		"padded":   func(frame []byte) []byte { return append(frame, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			a := newArchive(t, files{"camera.rr2": corpus(t, "camera.rr2"), "state.rr2": corpus(t, "state.rr2")})
			a.run(Options{formats: withEncoder(spoil), Recover: true}, "camera.rr2 failed: did not read back", "state.rr2 converted")
			a.holds("state.rr4")
		})
	}
}

// faultyFile fails at one step, or with no step given, writes a wrong byte in silence.
type faultyFile struct {
	partialFile
	step string
}

func (f faultyFile) fault(step string) error {
	if step != f.step {
		return nil
	}
	return &fs.PathError{Op: step, Path: "a partial file", Err: errors.New("no space left on device")}
}

func (f faultyFile) Write(p []byte) (int, error) {
	p = bytes.Clone(p)
	if f.step == "" {
		p[len(p)-1]++
	}
	n, err := f.partialFile.Write(p)
	return n, errors.Join(err, f.fault("write"))
}

func (f faultyFile) Finish() error { return errors.Join(f.partialFile.Finish(), f.fault("finish")) }

// onCreate passes each new partial file, with its number, through a function.
func onCreate(t *testing.T, wrap func(number int64, file partialFile) partialFile) {
	create := createPartial
	t.Cleanup(func() { createPartial = create })
	var count atomic.Int64
	createPartial = func(name string, access disk.Access) (partialFile, error) {
		file, err := create(name, access)
		return wrap(count.Add(1), file), err
	}
}

func TestDiskErrorNamesFile(t *testing.T) {
	for _, step := range []string{"write", "finish", ""} {
		t.Run(step, func(t *testing.T) {
			a := newArchive(t, files{"a.rr2": corpus(t, "camera.rr2"), "b.rr4": corpus(t, "camera.table.rr4"), "c.rr2": corpus(t, "camera.rr2")})
			onCreate(t, func(number int64, file partialFile) partialFile {
				if number > 2 {
					return file
				}
				return faultyFile{file, step}
			})
			cause := ": no space left"
			if step == "" {
				cause = " did not read back"
			}
			a.run(Options{Jobs: 1}, "a.rr2 failed: a.rr4"+cause, "b.rr4 failed: b.rr4"+cause, "c.rr2 converted")
			a.holds("c.rr4")
		})
	}
}

func TestManifestWriteErrorFailsRun(t *testing.T) {
	a := newArchive(t, files{"a.rr2": corpus(t, "camera.rr2")})
	onCreate(t, func(number int64, file partialFile) partialFile {
		if number == 2 {
			return faultyFile{file, "finish"}
		}
		return file
	})
	a.refused(ManifestName + ": no space left")
	a.run(Options{}, "a.rr2 skipped")
}

func TestSourceModifiedDuringRunFails(t *testing.T) {
	t.Parallel()
	camera := corpus(t, "camera.rr2")
	longer := slices.Concat(corpus(t, "state.rr2"), camera)
	a := newArchive(t, files{"a.rr2": corpus(t, "state.rr2"), "b.rr2": camera, "c.txt": {}})
	record := sync.OnceFunc(func() { a.put(a.src, files{"a.rr2": longer, "b.rr2": longer, "c.txt": {1}, "d.rr2": camera}) })
	a.run(Options{Jobs: 1, formats: withEncoder(func(frame []byte) []byte { record(); return frame })},
		"a.rr2 failed: changed during", "b.rr2 failed: changed during", "c.txt copied", "d.rr2 failed: appeared")
	a.holds("a.rr4", "c.txt")
	a.run(Options{}, "a.rr2 converted: source has changed", "b.rr2 converted", "c.txt skipped", "d.rr2 converted")
	a.gives("a.rr4", longer)
}

func TestConcurrentlyCreatedOutputIsNotReplaced(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"a.rr2": corpus(t, "camera.rr2")})
	a.run(Options{formats: withEncoder(func(frame []byte) []byte { a.put(a.dst, files{"a.rr4": []byte("mine")}); return frame })},
		"a.rr2 failed: was created at this path")
	if string(a.output("a.rr4")) != "mine" {
		t.Error("it was replaced")
	}
}

func TestInterruptKeepsOnlyCompletedOutputs(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"a.rr2": corpus(t, "state.rr2"), "b.rr2": corpus(t, "camera.rr2"), "c.rr2": corpus(t, "state.rr2")})
	ctx, cancel := context.WithCancel(t.Context())
	report, err := Run(ctx, a.src, a.dst, Options{Jobs: 1, formats: withEncoder(func(frame []byte) []byte { cancel(); return frame })})
	if !errors.Is(err, context.Canceled) || len(report.Results) != 1 || len(a.manifest()) != 1 {
		t.Fatalf("got %+v, %v", report, err)
	}
	a.holds("a.rr4")
	a.run(Options{}, "a.rr2 skipped", "b.rr2 converted", "c.rr2 converted")
}

func TestConcurrentRunIsRejected(t *testing.T) {
	t.Parallel()
	a := newArchive(t, files{"a.rr2": corpus(t, "camera.rr2")})
	var second error
	a.run(Options{formats: withEncoder(func(frame []byte) []byte {
		_, second = Run(t.Context(), a.src, a.dst, Options{})
		return frame
	})}, "a.rr2 converted")
	a.holds("a.rr4")
	if !errors.Is(second, errLocked) {
		t.Errorf("the second run gave %v", second)
	}
}

func TestLargeJobsAreLimited(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		slots, finish := newLargeJobSlots(), make(chan struct{})
		var reading atomic.Int64
		for job := range 20 {
			go func() {
				formats, release := slots.limit(t.Context(), rrconv.Formats())
				defer release()
				header := codec.AppendRRHeader(nil, 2)
				header[6+job%2] = 2 // 128 KiB or 32 MiB
				for range 2 {
					if _, err := formats[0].NewDecoder(rrconv.ReadOptions{}).FrameSize(header, false); err != nil {
						t.Error(err)
					}
				}
				reading.Add(1)
				<-finish
			}()
		}
		synctest.Wait()
		if reading.Load() != 10+maxLargeJobs {
			t.Errorf("%d jobs are reading", reading.Load())
		}
		close(finish)
		synctest.Wait()
		if reading.Load() != 20 {
			t.Errorf("%d jobs got to read", reading.Load())
		}
	})
}

// smallLogs returns a tree of logs with spaces and accents in their names.
func smallLogs(log []byte, count int) files {
	content := files{}
	for i := range count {
		content[fmt.Sprintf("día %d/prueba número %d.rr2", i%7, i)] = log
	}
	return content
}

func TestWorkIsProportionalToTheTree(t *testing.T) {
	var created atomic.Int64
	onCreate(t, func(_ int64, file partialFile) partialFile { created.Add(1); return file })
	allocations := func(count int) float64 {
		a, runs := newArchive(t, smallLogs(corpus(t, "camera.rr2"), count)), 0
		created.Store(0)
		perRun := testing.AllocsPerRun(1, func() {
			runs++
			report, err := Run(t.Context(), a.src, fmt.Sprint(a.dst, runs), Options{})
			a.must(err)
			if len(report.Results)-report.Failed != count {
				t.Fatalf("got %+v", report)
			}
		})
		if created.Load() != int64(runs*(count+1)) {
			t.Errorf("%d runs over %d logs wrote %d files", runs, count, created.Load())
		}
		return perRun / float64(count)
	}
	if few, many := allocations(30), allocations(300); many > few*1.1 {
		t.Errorf("a log costs %.0f allocations among 30, and %.0f among 300", few, many)
	}
}

func BenchmarkSmallLogs(b *testing.B) {
	log, err := os.ReadFile("../testdata/corpus/rr/camera.rr2")
	for _, count := range []int{1000, 10_000} {
		src := b.TempDir()
		for name, data := range smallLogs(log, count) {
			name = filepath.Join(src, name)
			err = errors.Join(err, os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, data, 0o666))
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.SetBytes(int64(count * len(log))); b.Loop(); {
				if _, runErr := Run(b.Context(), src, b.TempDir(), Options{}); err != nil || runErr != nil {
					b.Fatal(err, runErr)
				}
			}
		})
	}
}
