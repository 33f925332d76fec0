package main

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// destination is where one conversion goes: a file, a directory for a format that can fill one, or parts.
type destination struct {
	file      *outfile.File
	directory *outfile.Directory
	parts     *outfile.Parts
	// fileName is the output name from the command line.
	fileName string
	// sink is the format of a command that consumes the messages itself, and has no file or directory.
	sink rrconv.Format
	// screen, if not nil, filters the data written to file.
	screen io.Writer
	// keepsInput indicates that live input is left in replayFiles after a failure.
	keepsInput  bool
	replayFiles []string
	// conflictingOutputs are existing files that are the split form of this output, or its unsplit form.
	conflictingOutputs []string
}

// createDestination follows the rules of [outfile.Create]. The caller must call discard.
func createDestination(name string, format rrconv.Format, force bool, inputs ...fs.FileInfo) (*destination, error) {
	d := destination{fileName: name}
	var err error
	if format.Folder && outfile.IsDirectoryName(name) {
		d.directory, err = outfile.CreateDirectory(name, force, inputs...)
	} else {
		d.file, err = outfile.Create(name, force, inputs...)
	}
	return &d, err
}

// writer points o at the destination, and returns what to give [rrconv.Convert] with it.
func (d *destination) writer(o *rrconv.WriteOptions) io.Writer {
	o.FileName, o.BlankCredentials = d.fileName, d.isTerminal()
	if d.keepsInput {
		// The library removes a file that it no longer needs, as after each part.
		o.KeepSpool = func(path string) { d.replayFiles = append(slices.DeleteFunc(d.replayFiles, isRemoved), path) }
	}
	if d.parts != nil {
		o.Create, o.TempDir = d.parts.Create, d.parts.Parent()
		return nil
	}
	if d.sink.NewSink != nil {
		o.Formats, o.Format = append(rrconv.Table{d.sink}, o.Formats...), d.sink.Name
		return io.Discard
	}
	if d.directory != nil {
		o.Create, o.TempDir = d.directory.Create, d.directory.Parent()
		return nil
	}
	o.TempDir = d.file.Parent()
	if d.screen != nil {
		return d.screen
	}
	if d.isTerminal() {
		return &terminal.EscapingWriter{Out: d.file}
	}
	return d.file
}

func isRemoved(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// allowPublishing publishes each part of live input as soon as it is finished.
func (d *destination) allowPublishing() {
	if d.parts != nil {
		d.parts.Eager = true
	}
}

func (d *destination) name() string {
	if d.parts != nil {
		return d.parts.Name()
	}
	if d.directory != nil {
		return d.directory.Name()
	}
	return d.file.Name()
}

func (d *destination) isDirect() bool   { return d.file != nil && d.file.IsDirect() }
func (d *destination) isTerminal() bool { return d.file != nil && d.file.IsTerminal() }
func (d *destination) isPipe() bool     { return d.file != nil && d.file.IsPipe() }

func (d *destination) commit() (err error) {
	var left outfile.StaleFiles
	switch {
	case d.parts != nil:
		left, err = d.parts.Commit()
		printEach(left.Removed, "removed %s, which was a further part of the log that is replaced")
	case d.directory != nil:
		left, err = d.directory.Commit()
		if len(left.Removed) > 0 {
			printNoticef("removed %s of the earlier run from %s", humanize.Count(len(left.Removed), "frame"), d.name())
		}
	default:
		err = d.file.Commit()
	}
	if err == nil {
		printStaleFiles(append(left.Kept, d.conflictingOutputs...))
	}
	return err
}

func printStaleFiles(names []string) {
	printEach(names, "%s is from an earlier run, and is not part of this output")
}

// discard removes all temporary files.
func (d *destination) discard() {
	switch {
	case d.parts != nil:
		d.parts.Discard()
	case d.directory != nil:
		d.directory.Discard()
	default:
		d.file.Discard()
	}
	for _, path := range d.replayFiles {
		_ = os.Remove(path) // the input is still there, or the output is complete
	}
}

// failure returns the error for a conversion whose output is not published. If fromPipe is true, the written data is the only
// copy, and is kept.
func (d *destination) failure(err error, fromPipe bool) error {
	var kept []string
	if fromPipe {
		kept = d.keepWrittenData()
	}
	isSecret := errors.Is(err, rrconv.ErrNothingDropped)
	hint := "What came through the pipe is kept in " + strings.Join(kept, " and ")
	switch {
	case len(kept) > 0 && isSecret && restrictToOwner(kept):
		return addHint(err, hint+" where only you can read it. It may contain the data that was to be dropped.")
	case len(kept) > 0:
		if cause, ok := errors.AsType[*outfile.Error](err); ok {
			err = cause
		}
		return addHint(err, hint)
	case errors.Is(err, context.Canceled) && !d.isDirect():
		return withHint(err, d.name()+" was not written.")
	}
	return err
}

// keepReplayFile protects the copy of live input from discard, and returns its path, or "" if there is none.
func (d *destination) keepReplayFile() (path string) {
	// If there are two, the first is a backup of the input, and the second has only the selected messages.
	index := slices.IndexFunc(d.replayFiles, func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 0
	})
	if index >= 0 {
		path = d.replayFiles[index]
		d.replayFiles = slices.Delete(d.replayFiles, index, index+1)
	}
	return path
}

// keepWrittenData protects all data that has been read from discard, and returns its paths.
func (d *destination) keepWrittenData() (kept []string) {
	replayFile := d.keepReplayFile()
	isReplayed := replayFile != ""
	switch {
	case d.parts != nil && (!isReplayed || d.parts.HasUnpublishedPart()):
		kept = append(kept, d.parts.Keep())
	case d.file != nil && !isReplayed:
		kept = append(kept, d.file.Keep())
	}
	return slices.DeleteFunc(append(kept, replayFile), func(name string) bool { return name == "" })
}

// restrictToOwner removes the permissions of group and others from names, and reports whether that succeeded.
func restrictToOwner(names []string) bool {
	return runtime.GOOS != "windows" && !slices.ContainsFunc(names, func(name string) bool {
		info, err := os.Stat(name)
		return err != nil || os.Chmod(name, info.Mode()&0o700) != nil
	})
}
