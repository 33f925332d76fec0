// Package outfile writes a command's outputs atomically, and assigns output paths to the logs of a batch conversion.
package outfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/logfile"
)

// Stdout is the name that represents standard output.
const Stdout = "-"

// The reasons for rejecting an output. Each is wrapped in an [*Error].
var (
	ErrExists      = disk.ErrExists
	errIsInput     = errors.New("this is the input, which is never overwritten")
	errIsRecording = errors.New("it is an MCAP file that rrconv did not write, and is never replaced; to replace it, remove it first")
)

// Error is a failure of the output, under the name that the user gave it.
type Error struct {
	Name string
	Err  error
}

func (e *Error) Error() string { return e.Name + ": " + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// File is an open output. Standard output, devices and pipes are written directly, and anything
// else to a temporary file until Commit. Its errors are of type [*Error].
type File struct {
	name   string
	file   *os.File
	temp   *disk.Pending // nil if the output is written directly
	target string        // name, with symbolic links resolved
	force  bool
	onDisk bool // false for a pipe, a socket or a terminal
}

// Standard returns standard output.
func Standard() *File {
	return &File{name: "standard output", file: os.Stdout, onDisk: isOnDisk(os.Stdout)}
}

func isOnDisk(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && (disk.IsFile(info) || info.Mode().Type() == fs.ModeDevice)
}

// Create opens the output name. It rejects any of inputs under any name, any MCAP recording, and unless force is true any
// existing file. A new file is no more permissive than the inputs or the file that it replaces; for directories, see
// [disk.Access.MkdirAll]. The caller must call Discard, which does nothing after Commit.
func Create(name string, force bool, inputs ...fs.FileInfo) (*File, error) {
	if name == Stdout || isStdout(name) {
		f := Standard()
		return f, f.CheckNotInput(inputs...)
	}
	f := &File{name: name, force: force}
	existing, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = f.createTemp(disk.AccessOf(inputs...), nil)
	case err != nil:
	case overwrites(existing, inputs):
		err = errIsInput
	case existing.IsDir():
		err = errors.New("is a directory; expected a file name")
	case !disk.IsFile(existing):
		f.file, err = os.OpenFile(name, os.O_WRONLY, 0)
		f.onDisk = err == nil && isOnDisk(f.file)
	default:
		if err = checkReplaceable(name, existing, force, inputs); err == nil {
			err = f.createTemp(disk.AccessOf(inputs...), existing)
		}
	}
	return f, f.wrapError(err)
}

// checkReplaceable returns the reason why the existing file name must not be replaced, or nil. info may be nil.
func checkReplaceable(name string, info fs.FileInfo, force bool, inputs []fs.FileInfo) error {
	switch {
	case info != nil && overwrites(info, inputs):
		return errIsInput
	case info != nil && disk.IsFile(info) && logfile.IsRecording(name):
		return errIsRecording
	case !force:
		return ErrExists
	}
	return nil
}

// isStdout recognises /dev/stdout and its like, which may lead to a file that the shell has opened.
func isStdout(name string) bool {
	if !strings.HasPrefix(filepath.Clean(name), "/dev/") && !strings.HasPrefix(name, "/proc/") {
		return false
	}
	named, err := os.Stat(name)
	stdout, errStdout := os.Stdout.Stat()
	return err == nil && errStdout == nil && os.SameFile(named, stdout)
}

// overwrites reports whether output is one of inputs. Terminals and sockets are excluded, since they are legitimately read and
// written at once.
func overwrites(output fs.FileInfo, inputs []fs.FileInfo) bool {
	return output.Mode()&(fs.ModeCharDevice|fs.ModeSocket) == 0 &&
		slices.ContainsFunc(inputs, func(input fs.FileInfo) bool { return os.SameFile(output, input) })
}

// CheckNotInput returns an error if writing to f would change one of the inputs.
func (f *File) CheckNotInput(inputs ...fs.FileInfo) error {
	if info, err := f.file.Stat(); err == nil && disk.IsFile(info) && overwrites(info, inputs) {
		return f.wrapError(errIsInput)
	}
	return nil
}

// Name returns what to call the output in a message.
func (f *File) Name() string { return f.name }

// Parent returns the directory that the file is in, or "" if it is written directly.
func (f *File) Parent() string {
	if f.IsDirect() {
		return ""
	}
	return filepath.Dir(f.target)
}

// IsDirect reports whether bytes reach the output as they are written, so that they cannot be rolled back.
func (f *File) IsDirect() bool { return f.target == "" }

// IsTerminal reports whether the output is a terminal.
func (f *File) IsTerminal() bool { return term.IsTerminal(int(f.file.Fd())) }

// IsPipe reports whether another program reads the output as it is written.
func (f *File) IsPipe() bool {
	info, err := f.file.Stat()
	return err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0
}

func (f *File) Write(p []byte) (written int, err error) {
	var dst io.Writer = f.file
	if f.temp != nil {
		dst = f.temp // it starts writeback
	}
	for written < len(p) && err == nil {
		part, n := p[written:], 0
		if !f.onDisk {
			part = part[:min(len(part), maxPipeWrite)]
		}
		f.beginStep()
		n, err = dst.Write(part)
		f.endStep()
		written += n
	}
	return written, f.wrapError(err)
}

// Seek fails unless the output is a file, which lets a writer detect that a reader may be waiting.
func (f *File) Seek(offset int64, whence int) (int64, error) {
	if f.IsDirect() {
		if info, err := f.file.Stat(); err != nil || !disk.IsFile(info) {
			return 0, f.wrapError(errors.ErrUnsupported)
		}
	}
	position, err := f.file.Seek(offset, whence)
	return position, f.wrapError(err)
}

// Commit closes the output. A file is synced, and then renamed to its final name.
func (f *File) Commit() error {
	f.beginStep()
	defer f.endStep()
	if f.IsDirect() {
		return f.wrapError(f.file.Close())
	}
	err := f.temp.Finish()
	if err == nil {
		err = f.temp.Publish(f.target, f.force)
	}
	if err == nil {
		directory, _ := filepath.Split(f.target)
		_ = disk.SyncDirectory(directory + ".") // the file is complete either way
	}
	return f.wrapError(err)
}

// Discard removes the temporary file, if there still is one.
func (f *File) Discard() {
	if f.temp != nil {
		f.temp.Discard()
	} else if f.file != nil && f.file != os.Stdout {
		_ = f.file.Close() // its content is discarded
	}
}

// Keep protects the temporary file from Discard, and returns its name. It returns "" if there is none, or it is empty.
func (f *File) Keep() string {
	if f.temp == nil {
		return ""
	}
	return f.temp.Keep()
}

// wrapError wraps a non-nil err in an [*Error], without the name of the temporary file.
func (f *File) wrapError(err error) error {
	if err == nil {
		return nil
	}
	return &Error{f.name, disk.WithoutPath(err)}
}
