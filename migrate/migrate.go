// Package migrate turns a file or a tree of Robot Raconteur logs into verified v4, copies the other files, and keeps a
// manifest of what it did. A run may be killed at any moment and started again.
package migrate

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// Options configures [Run]. The zero value is ready to use. Each function may be nil, and is called one call at a time.
type Options struct {
	// Jobs is the maximum number of cores to use; 0 means all.
	Jobs int
	// DryRun finds what would be done, and writes nothing.
	DryRun bool
	// LogsOnly lists every file that is not a Robot Raconteur log as [Left], instead of copying it.
	LogsOnly bool
	// Recover skips damage in the middle of a log, which otherwise makes that log fail.
	Recover bool
	// Compress is "zstd" to write each new output as an indexed ".zst". If it is empty, a log keeps its own compression.
	Compress string
	// StringTable selects v4's string codes. Empty means both tables, except in a ".robtap".
	StringTable v4.StringTable
	Limits      model.Limits

	// Progress receives the number of bytes processed in all files, starting with 0.
	Progress func(done, total int64)
	// Finished receives each file's Result as soon as it is known, and again if the file then changes.
	Finished func(Result)
	// Notify receives each distinct notice about the run, once.
	Notify func(rrconv.Notice)

	formats rrconv.Table // tests replace these to inject errors
}

func (o *Options) applyDefaults() (err error) {
	if o.Jobs <= 0 {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	if o.formats == nil {
		o.formats = rrconv.Formats()
	}
	if o.Compress != "" && o.Compress != string(compress.Zstd) {
		return fmt.Errorf("cannot compress with %q: the only choice is zstd", o.Compress)
	}
	if o.StringTable != "" {
		o.StringTable, err = v4.ParseStringTable(string(o.StringTable))
	}
	return err
}

// run is the state that the jobs share.
type run struct {
	Options
	*directories
	largeJobs     largeJobSlots
	workers       int // for each log
	progressMeter *progressMeter
	plainOutputs  map[string]bool // the names that the logs have without Compress

	mu       sync.Mutex
	manifest *manifest
	results  map[string]Result // by source
	notices  notice.Once
	findings []Finding
}

// Run migrates the file or directory src into the directory dst, and never writes to src. Each output is read back and compared
// before it is renamed to its final name. Outputs of an earlier run are verified and kept. If no file has failed or is damaged,
// and o.LogsOnly is false, dst has all the data of src.
//
// A file that fails does not stop the run or cause an error: see [Report.Failed] and [Report.Findings]. An error means that the
// run was refused or is incomplete. The Report then covers the files that were processed.
func Run(ctx context.Context, src, dst string, o Options) (Report, error) {
	directories, err := resolveDirectories(src, dst)
	if err == nil {
		err = o.applyDefaults()
	}
	if err != nil {
		return Report{}, err
	}
	r := &run{
		Options: o, directories: directories, largeJobs: newLargeJobSlots(), results: map[string]Result{},
		notices: notice.Once{Notify: o.Notify},
	}
	if !o.DryRun {
		release, err := directories.lockDestination(r.warn)
		if err != nil {
			return Report{}, err
		}
		defer release()
	}
	if r.manifest, err = openManifest(directories.dst, o.DryRun); err != nil {
		return Report{}, err
	}
	err = r.migrate(ctx)
	if err == nil && directories.singleFile == "" {
		r.manifest.pruneOthers(directories.root, r.results)
	}
	report := r.report()
	if o.DryRun {
		return report, err
	}
	// An interrupted run also syncs its completed outputs.
	for _, failure := range []error{directories.syncDirectories(report.Results, !o.LogsOnly), r.manifest.close()} {
		if failure != nil && (err == nil || errors.Is(err, context.Canceled)) {
			err = failure
		}
	}
	return report, err
}

func (r *run) migrate(ctx context.Context) error {
	sources, err := r.scan(ctx, nil)
	if err != nil {
		return err
	}
	if !r.DryRun {
		r.manifest.restrict(r.listingAccess(sources))
	}
	byKind := map[sourceKind][]*source{}
	var size int64
	for _, s := range sources {
		if s.scanResult == nil {
			byKind[s.kind], size = append(byKind[s.kind], s), size+s.size
		} else if err := r.record(*s.scanResult); err != nil {
			return err
		}
	}
	r.progressMeter = newProgressMeter(size, r.Progress)
	r.workers = max(r.Jobs/max(len(byKind[logFile]), 1), 1)
	if err := r.migrateFiles(ctx, slices.Concat(byKind[logFile], byKind[otherFile])); err != nil {
		return err
	}
	// Links come last, so that no output is written through one.
	for _, s := range slices.Concat(byKind[emptyDirectory], byKind[symbolicLink]) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.record(r.recreate(s)); err != nil {
			return err
		}
	}
	if err := r.checkUnvisitedOutputs(ctx); err != nil || r.DryRun {
		return err
	}
	return r.recordChanges(ctx, sources)
}

func (r *run) migrateFiles(ctx context.Context, files []*source) error {
	r.chooseOutputs(files)
	groups := groupCollisions(files, func(s *source) bool { return r.manifest.outputs[s.output].Source == s.name })
	jobs, jobsCtx := errgroup.WithContext(ctx)
	jobs.SetLimit(r.Jobs)
	for i := 0; i < len(groups) && jobsCtx.Err() == nil; i++ {
		jobs.Go(func() error { return r.migrateCollisionGroup(jobsCtx, groups[i]) })
	}
	if err := jobs.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// migrateCollisionGroup migrates files whose output names may collide sequentially, so that the first one keeps the name.
func (r *run) migrateCollisionGroup(ctx context.Context, conflicts []*source) error {
	for i, s := range conflicts {
		result := r.migrateFile(ctx, s, conflicts[:i])
		if result.Err != nil && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := r.record(result); err != nil {
			return err
		}
	}
	return nil
}

// recordChanges fails each file that has appeared or changed since it was migrated, as one does that
// is still being recorded.
func (r *run) recordChanges(ctx context.Context, before []*source) error {
	known := make(map[string]fileVersion, len(before))
	for _, s := range before {
		known[s.name] = s.fileVersion
	}
	changed, err := r.scan(ctx, known)
	for i := 0; err == nil && i < len(changed); i++ {
		result := r.newFailure(changed[i], errChanged)
		if changed[i].scanResult != nil {
			result = *changed[i].scanResult
		}
		if earlier := r.results[result.Source]; earlier.Status != Failed {
			err = r.record(result)
		}
	}
	return err
}

// record fails only if the manifest cannot be written, which ends the run.
func (r *run) record(result Result) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.results[result.Source] = result
	if r.Finished != nil {
		r.Finished(result)
	}
	if r.DryRun {
		return nil
	}
	return r.manifest.add(result)
}

// listed returns the manifest's record of an output, or a zero Result.
func (r *run) listed(output string) Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.manifest.outputs[output]
}

func (r *run) notify(n rrconv.Notice) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.notices.Send(n)
}

func (r *run) warn(text string) { r.notify(rrconv.Notice{Kind: notice.Other, Text: text}) }
