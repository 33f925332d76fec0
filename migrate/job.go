package migrate

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/logfile"
)

// job is the work on one regular file.
type job struct {
	*run
	ctx     context.Context
	source  *source
	in      *logfile.Input
	formats rrconv.Table
	counted atomic.Int64 // the bytes of the source that were reported to Progress
}

// migrateFile migrates one file. conflicts were migrated before it, and may own its output name.
func (r *run) migrateFile(ctx context.Context, s *source, conflicts []*source) Result {
	formats, release := r.largeJobs.limit(ctx, r.formats)
	defer release()
	j := &job{run: r, ctx: ctx, source: s, formats: formats}
	defer j.count(s.size)
	result, err := j.execute(conflicts)
	if err != nil && j.in != nil && j.checkUnchanged() != nil {
		err = errChanged // which explains whatever else went wrong
	}
	if err != nil {
		return r.newFailure(s, err)
	}
	s.fileVersion = getFileVersion(j.in.Info)
	return result
}

func (j *job) count(bytes int64) {
	before := j.counted.Add(bytes) - bytes
	j.progressMeter.add(max(min(bytes, j.source.size-before), 0))
}

func (j *job) execute(conflicts []*source) (Result, error) {
	existing, err := j.statExistingFile(j.source.output)
	if err != nil {
		return Result{}, err
	}
	// A log is read to convert it, and again to compare.
	j.in, err = openFile(j.ctx, j.sourcePath(j.source.name), func(bytes int64) { j.count(bytes / 2) })
	if err != nil {
		return Result{}, err
	}
	defer j.in.Close()
	if existing == nil && j.source.kind == logFile {
		if result, ok := j.adoptAlternate(conflicts); ok {
			return result, nil
		}
	}
	for _, conflict := range conflicts {
		conflictInfo, err := os.Lstat(j.outputPath(conflict.output))
		if conflict.output == j.source.output || err == nil && os.SameFile(conflictInfo, existing) {
			return Result{}, fmt.Errorf("it and %s would both become %s; rename one", conflict.name, j.displayPath(conflict.output))
		}
	}
	listed := j.listed(j.source.output)
	switch {
	case existing != nil:
		return j.updateExisting(existing, listed)
	case listed.Source == j.source.name:
		return j.writeOutput(regeneration{reason: "its output was missing", lostSource: listed.sourceSum})
	}
	return j.writeOutput(regeneration{})
}

// adoptAlternate adopts an unlisted output under the log's alternate name. A run with the other Compress setting leaves one if it
// is killed just before it updates the manifest.
func (j *job) adoptAlternate(conflicts []*source) (Result, bool) {
	s, original := j.source, j.source.output
	isClaimed := j.listed(original).Source == s.name || j.listed(s.alternateName).Source != "" ||
		s.alternateName == compressedName(s.name) && j.plainOutputs[s.alternateName] ||
		slices.ContainsFunc(conflicts, func(conflict *source) bool { return conflict.output == s.alternateName })
	existing, err := j.statExistingFile(s.alternateName)
	if isClaimed || existing == nil || err != nil || os.SameFile(existing, j.in.Info) {
		return Result{}, false
	}
	s.output = s.alternateName
	result, err := j.adopt(existing, "")
	if err != nil {
		s.output = original // it is some other file
	}
	return result, err == nil
}

// updateExisting handles a source whose output already exists.
func (j *job) updateExisting(existing fs.FileInfo, listed Result) (Result, error) {
	if listed.Source != j.source.name || listed.outputSum == "" {
		return j.adopt(existing, "the manifest does not list it for this source")
	}
	source, err := newHashingReader(j.in).finish()
	if err != nil {
		return Result{}, err
	}
	output, err := hashFile(j.ctx, j.outputPath(j.source.output), nil)
	if err != nil {
		return Result{}, wrapWithName(j.displayPath(j.source.output), err)
	}
	regen := regeneration{replaces: existing}
	switch {
	case source != listed.sourceSum && listed.sourceRoot != j.root:
		return j.adopt(existing, "it was migrated from another directory, "+listed.sourceRoot)
	case source != listed.sourceSum:
		regen.reason = "the source has changed"
	case output != listed.outputSum:
		regen.reason = "its output had changed"
	case j.StringTable != "" && listed.stringTable != "" && j.StringTable != listed.stringTable:
		regen.reason = "another string table is asked for"
	case j.canRecoverMore(listed):
		regen.reason = "more of it can be read"
	default:
		listed.sourceRoot, listed.Skipped, listed.Redone = j.root, true, ""
		j.narrowAccess(existing)
		return listed, j.preserveModTime(existing)
	}
	if os.SameFile(existing, j.in.Info) {
		return j.adopt(existing, "it is the source under another name")
	}
	switch {
	case listed.IsOtherFile:
		regen.backup, err = j.planBackup(listed, existing, output)
	case j.source.kind == otherFile:
		err = keptError(j.displayPath(j.source.output), "the source is no longer a Robot Raconteur log")
	default:
		err = j.checkReplaceable(source == listed.sourceSum && output != listed.outputSum)
	}
	if err != nil {
		return Result{}, err
	}
	return j.writeOutput(regen)
}

// canRecoverMore reports whether what was skipped as damage can now be read, as under higher limits.
func (j *job) canRecoverMore(listed Result) bool {
	if listed.LostRanges == 0 || !j.Recover {
		return false
	}
	messages := int64(0)
	log, err := j.readSource(nil)
	for ; err == nil; messages++ {
		_, err = log.next()
	}
	return messages-1 > listed.Messages
}

// adopt records an existing output in the manifest if it verifies. protected is the reason why it may not be replaced.
func (j *job) adopt(existing fs.FileInfo, protected string) (Result, error) {
	final, display := j.outputPath(j.source.output), j.displayPath(j.source.output)
	if !j.DryRun {
		if err := disk.SyncFile(final); err != nil {
			return Result{}, wrapWithName(display, err)
		}
		uncache(final)
	}
	record, err := j.verify(final)
	if differs, ok := errors.AsType[mismatch](err); ok {
		return Result{}, fmt.Errorf("%s exists and does not verify (%w); it is not replaced, since %s", display, differs, protected)
	} else if err != nil {
		return Result{}, err
	}
	record.Status = Adopted
	j.narrowAccess(existing)
	return record, j.preserveModTime(nil)
}

// preserveModTime gives the output, which is known to be right, the source's modification time.
func (j *job) preserveModTime(output fs.FileInfo) error {
	if err := j.checkUnchanged(); err != nil || j.DryRun || output != nil && output.ModTime().Equal(j.in.Info.ModTime()) {
		return err
	}
	j.setModTime(j.outputPath(j.source.output))
	j.copyExecuteBits(j.outputPath(j.source.output))
	return nil
}

// setModTime only warns if it fails: some network mounts refuse, and the messages matter more.
func (j *job) setModTime(name string) {
	if err := os.Chtimes(name, time.Time{}, j.in.Info.ModTime()); err != nil {
		j.warn(fmt.Sprintf("modification times cannot all be kept in %s: %v", j.dstName, disk.WithoutPath(err)))
	}
}

// checkUnchanged fails if the source is not as it was when it was opened.
func (j *job) checkUnchanged() error {
	now, err := os.Stat(j.sourcePath(j.source.name))
	if err != nil || !os.SameFile(now, j.in.Info) || getFileVersion(now) != getFileVersion(j.in.Info) {
		return errChanged
	}
	return nil
}
