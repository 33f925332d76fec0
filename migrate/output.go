package migrate

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/disk"
	v4 "github.com/rrconv/rrconv/v4"
)

// regeneration describes the output of an earlier run that is being written again.
type regeneration struct {
	reason     string
	replaces   fs.FileInfo // its output, if that is there
	lostSource string      // if not, the checksum that the source had
	backup     *Result     // if not nil, the output is first renamed to backup.Output
}

// writeOutput writes the output, verifies it, and then renames it to its final name.
func (j *job) writeOutput(regen regeneration) (Result, error) {
	status, compression, err := j.chooseAction()
	if err != nil {
		return Result{}, err
	}
	if j.DryRun {
		return Result{
			Status: status, IsOtherFile: j.source.kind == otherFile, Source: j.source.name, SourceSize: j.source.size,
			Output: j.source.output, Redone: regen.reason,
		}, nil
	}
	display := j.displayPath(j.source.output)
	access, err := j.getSourceAccess(j.source.name)
	if err != nil {
		return Result{}, err
	}
	partial, err := writePartial(j.dst, access.And(regen.replaces), func(out io.Writer) error {
		return j.write(out, status, compression)
	})
	if _, onDisk := errors.AsType[*fs.PathError](err); onDisk { // the source's errors have no path
		return Result{}, wrapWithName(display, err)
	} else if err != nil {
		return Result{}, err
	}
	defer partial.Discard()
	j.setModTime(partial.Name())
	j.copyExecuteBits(partial.Name())
	record, err := j.verifyWritten(partial.Name(), status)
	if err != nil {
		return Result{}, err
	}
	if regen.lostSource != "" && regen.lostSource != record.sourceSum {
		regen.reason += "; the source has changed too, so what that output held may be lost"
	}
	if err := j.checkUnchanged(); err != nil {
		return Result{}, err
	}
	if err := j.makeDirectory(path.Dir(j.source.output)); err != nil {
		return Result{}, wrapWithName(display, err)
	}
	if regen.backup != nil {
		if err := j.moveToBackup(*regen.backup); err != nil {
			return Result{}, err
		}
		regen.reason += "; the previous copy is kept as " + j.displayPath(regen.backup.Output)
	}
	err = partial.Publish(j.outputPath(j.source.output), regen.replaces != nil)
	if errors.Is(err, disk.ErrExists) {
		err = errors.New("another file was created at this path during the run")
	}
	record.Redone = regen.reason
	return record, wrapWithName(display, err)
}

func (j *job) verifyWritten(partial string, status Status) (Result, error) {
	uncache(partial)
	record, err := j.verify(partial)
	if err == nil && status == Copied && record.outputSum != record.sourceSum {
		err = mismatchf("the copy's bytes differ")
	}
	if _, differs := errors.AsType[mismatch](err); differs {
		err = fmt.Errorf("%s did not read back as written, and is not kept: %w", j.displayPath(j.source.output), err)
	}
	record.Status = status
	if err == nil && status == Converted {
		record.stringTable = j.stringTable()
	}
	return record, err
}

// chooseAction selects copying only if the log is undamaged, entirely v4, and already has the output's compression. A dry run
// examines only the first message.
func (j *job) chooseAction() (Status, compress.Kind, error) {
	if j.source.kind == otherFile {
		return Copied, "", nil
	}
	log, err := j.readSource(nil)
	if err != nil {
		return "", "", err
	}
	original := compress.Kind(log.Compression())
	compression, mustCompress := original.WritableKind(), original.WritableKind() != original
	if j.source.output == compressedName(j.source.name) && (j.Compress != "" || j.source.output != outputName(j.source.name)) {
		compression, mustCompress = compress.Zstd, true
	}
	for err == nil {
		_, err = log.next()
		if err == nil && (log.Format().Name != "v4" || log.found.LostRanges > 0 || mustCompress) {
			return Converted, compression, nil
		}
		if err == nil && j.DryRun {
			err = io.EOF
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", "", err
	}
	if log.found.LostRanges > 0 || mustCompress {
		return Converted, compression, nil
	}
	return Copied, "", nil
}

func (j *job) stringTable() v4.StringTable {
	switch {
	case j.StringTable != "":
		return j.StringTable
	case isTap(j.source.name):
		return v4.TableNone
	}
	return v4.TableAll
}

func (j *job) write(out io.Writer, status Status, compression compress.Kind) error {
	if _, err := j.in.Seek(0, io.SeekStart); err != nil {
		return disk.WithoutPath(err)
	}
	if status == Copied {
		_, err := io.Copy(out, j.in)
		return err
	}
	name := ".rr4" + compression.Extension()
	if isTap(j.source.name) {
		name = ".robtap" + compression.Extension()
	}
	o := rrconv.ConvertOptions{Read: j.readOptions(), Workers: j.workers, Write: rrconv.WriteOptions{
		Format: "v4", FileName: name, Formats: j.run.formats, Notify: j.notify,
	}}
	if j.StringTable != "" {
		o.Write.Settings = rrconv.Settings{"string-table": {string(j.StringTable)}}
	}
	if j.Recover {
		o.Read.Recover = func(*rrconv.DamageError) {} // verify meets the same damage, and records it
	}
	_, err := rrconv.Convert(j.ctx, out, j.in, o)
	if d, ok := errors.AsType[*rrconv.DamageError](err); ok && d.IsTail() {
		return nil
	}
	return err
}
