package migrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"

	"golang.org/x/sync/errgroup"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/logfile"
)

// Fault is the way in which a file in DST differs from the manifest.
type Fault string

// The kinds of Fault. Only Unlisted is not an error.
const (
	Missing    Fault = "missing"
	Changed    Fault = "changed"
	Unreadable Fault = "unreadable"
	Unlisted   Fault = "unlisted"
)

// Finding is a file that differs from the manifest. Name is its slash-separated path below DST.
type Finding struct {
	Name   string
	Fault  Fault
	Detail string
}

// Audit is what [Verify] found.
type Audit struct {
	// Outputs and Bytes count all that the manifest lists.
	Outputs int
	Bytes   int64
	// Failed counts the files whose last migration failed.
	Failed int
	// Torn is true if the manifest has a line that is truncated or contains zeros.
	Torn     bool
	Findings []Finding
}

// Verify checks every output in dst against the manifest, and writes nothing. Of the Options it uses
// Jobs and Progress. An output that is not as it was written is a Finding, and no error.
func Verify(ctx context.Context, dst string, o Options) (Audit, error) {
	if info, err := os.Stat(dst); err != nil {
		return Audit{}, wrapWithName(dst, err)
	} else if !info.IsDir() {
		return Audit{}, fmt.Errorf("%s: DST must be the directory that migrate wrote; check reads one log", dst)
	}
	if _, err := os.Lstat(filepath.Join(dst, ManifestName)); errors.Is(err, fs.ErrNotExist) {
		return Audit{}, fmt.Errorf("%s: it has no %s, so it is not the top of a directory that migrate wrote", dst, ManifestName)
	}
	m, err := openManifest(dst, true)
	if err != nil {
		return Audit{}, err
	}
	audit := Audit{Outputs: len(m.outputs), Torn: m.isTorn}
	for _, r := range m.outputs {
		audit.Bytes += r.OutputSize
	}
	for _, r := range m.others {
		if r.Status == Failed {
			audit.Failed++
		}
	}
	records, progress := slices.Collect(maps.Values(m.outputs)), newProgressMeter(audit.Bytes, o.Progress)
	audit.Findings, err = checkOutputs(ctx, dst, records, o.Jobs, progress, func(Result) bool { return true })
	if err == nil {
		audit.Findings = append(audit.Findings, findUnlisted(ctx, dst, m)...)
		err = ctx.Err()
	}
	return audit, err
}

// checkUnvisitedOutputs checks the listed outputs that this run has not processed, as when their sources are deleted. Outputs of
// another SRC may be numerous, so only their sizes are compared.
func (r *run) checkUnvisitedOutputs(ctx context.Context) (err error) {
	var others []Result
	for output, listed := range r.manifest.outputs {
		if result := r.results[listed.Source]; result.Output != output {
			others = append(others, listed)
		}
	}
	isFromSource := func(listed Result) bool { return r.singleFile == "" && listed.sourceRoot == r.root }
	r.findings, err = checkOutputs(ctx, r.dst, others, r.Jobs, new(progressMeter), isFromSource)
	return err
}

// checkOutputs returns its findings by name. It takes the checksums of the outputs that shouldHash selects.
func checkOutputs(ctx context.Context, dst string, records []Result, maxJobs int, progress *progressMeter,
	shouldHash func(Result) bool) ([]Finding, error) {
	slices.SortFunc(records, func(a, b Result) int { return cmp.Compare(a.Output, b.Output) })
	findings := make([]Finding, len(records))
	var jobs errgroup.Group
	jobs.SetLimit(cmp.Or(max(maxJobs, 0), runtime.GOMAXPROCS(0)))
	for i := 0; i < len(records) && ctx.Err() == nil; i++ {
		jobs.Go(func() error {
			findings[i].Name = records[i].Output
			findings[i].Fault, findings[i].Detail = checkOutput(ctx, dst, records[i], shouldHash(records[i]), progress.add)
			return nil
		})
	}
	_ = jobs.Wait() // the jobs return no error
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(findings, func(f Finding) bool { return f.Fault == "" }), nil
}

func checkOutput(ctx context.Context, dst string, listed Result, shouldHash bool, progress func(int64)) (Fault, string) {
	if !filepath.IsLocal(filepath.FromSlash(listed.Output)) {
		return Unreadable, "the manifest gives a path outside DST"
	}
	name := filepath.Join(dst, filepath.FromSlash(listed.Output))
	stat := os.Stat
	if listed.Status == Linked {
		stat = os.Lstat
	}
	switch info, err := stat(name); {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		return Missing, ""
	case err != nil:
		return Unreadable, disk.WithoutPath(err).Error()
	case listed.Status == Linked:
		if target, _ := os.Readlink(name); target != listed.LinkTarget {
			return Changed, fmt.Sprintf("it is no longer a link to %q", listed.LinkTarget)
		}
		return "", ""
	case listed.Status == Created:
		if !info.IsDir() {
			return Changed, "it is no longer a directory"
		}
		return "", ""
	case !disk.IsFile(info):
		return Changed, "it is no longer a file"
	case info.Size() != listed.OutputSize:
		return Changed, fmt.Sprintf("it has %d bytes, and had %d", info.Size(), listed.OutputSize)
	case !shouldHash:
		return "", ""
	}
	uncache(name)
	if sum, err := hashFile(ctx, name, progress); err != nil {
		return Unreadable, err.Error()
	} else if sum != listed.outputSum {
		return Changed, "its checksum differs"
	}
	return "", ""
}

func findUnlisted(ctx context.Context, dst string, m *manifest) (findings []Finding) {
	logfile.Walk(ctx, dst, func(name string, err error) {
		_, listed := m.outputs[name]
		if err != nil {
			findings = append(findings, Finding{name, Unlisted, "the directory cannot be read: " + err.Error()})
		} else if !listed && !isReserved(name) {
			findings = append(findings, Finding{Name: name, Fault: Unlisted})
		}
	})
	return findings
}
