package logfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/disk"
)

// Walk calls visit, in order, for each non-directory below directory, and for each unreadable directory with its error. Names are
// relative and slash-separated. Links are not followed.
func Walk(ctx context.Context, directory string, visit func(name string, err error)) {
	WalkWithEmpty(ctx, directory, visit, func(string) {})
}

// WalkWithEmpty is [Walk] that also calls visitEmpty for each subdirectory that has no file, link or directory.
func WalkWithEmpty(ctx context.Context, directory string, visit func(name string, err error), visitEmpty func(name string)) {
	isStorable := func(entry fs.DirEntry) bool { return entry.Type()&(fs.ModeNamedPipe|fs.ModeSocket|fs.ModeDevice) == 0 }
	var walk func(name string)
	walk = func(name string) {
		entries, err := os.ReadDir(JoinPath(directory, name))
		if err != nil {
			visit(name, disk.WithoutPath(err))
		} else if name != "." && !slices.ContainsFunc(entries, isStorable) {
			visitEmpty(name)
		}
		for i := 0; i < len(entries) && ctx.Err() == nil; i++ {
			child := path.Join(name, entries[i].Name())
			if entries[i].IsDir() {
				walk(child)
			} else {
				visit(child, nil)
			}
		}
	}
	walk(".")
}

// JoinPath joins a directory and a relative name. It does not clean the path, since ".." after
// a linked directory is not that link's parent.
func JoinPath(directory, name string) string {
	if name == "." {
		return directory
	}
	if !os.IsPathSeparator(directory[len(directory)-1]) {
		directory += string(filepath.Separator)
	}
	return directory + filepath.FromSlash(name)
}

// HeadSize is the number of leading bytes that format detection needs.
const HeadSize = 64 << 10

// ReadHead returns the start of a file's content, after any decompression, in buf.
func ReadHead(name string, buf []byte) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	n, err := io.ReadFull(file, buf)
	if kind := compress.Detect(buf[:n]); kind != compress.None {
		n, err = io.ReadFull(compress.NewReader(io.MultiReader(bytes.NewReader(bytes.Clone(buf[:n])), file), kind), buf)
	}
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, err
	}
	return buf[:n], nil
}

// IsAppleDouble reports whether head starts the attributes that macOS keeps in "._NAME" beside a file.
func IsAppleDouble(head []byte) bool { return bytes.HasPrefix(head, []byte("\x00\x05\x16\x07")) }
