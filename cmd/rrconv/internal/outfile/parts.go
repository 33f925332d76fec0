package outfile

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/sink"
)

// IsStream reports whether an output would be written directly, as standard output, a pipe or a device is.
func IsStream(name string) bool {
	info, err := os.Stat(name)
	return name == Stdout || isStdout(name) || err == nil && !info.IsDir() && !disk.IsFile(info)
}

// Parts is an output of numbered files or directories. Its errors are of type [*Error].
type Parts struct {
	*Directory
	// Eager publishes each part as soon as the next one begins.
	Eager bool

	first, last string
	count       int
	stale       map[string]bool // the parts of an earlier run that are not yet replaced
}

// CreateParts opens the parts that an output's name represents, under the rules of [CreateDirectory]. They count
// as one output, so without force none may exist.
func CreateParts(name string, names sink.Names, force bool, inputs ...fs.FileInfo) (*Parts, error) {
	directory, _ := filepath.Split(name)
	entries, err := os.ReadDir(directory + ".")
	if errors.Is(err, fs.ErrNotExist) && !IsDirectoryName(name) {
		return nil, &Error{name, errors.New("its directory does not exist")}
	}
	p := &Parts{first: names.Of(1), stale: map[string]bool{}}
	for _, entry := range entries {
		if !names.Has(entry.Name()) {
			continue
		}
		info, _ := os.Stat(directory + entry.Name()) // nil for a broken link
		if err := checkReplaceable(directory+entry.Name(), info, force, inputs); err != nil {
			return nil, &Error{directory + entry.Name(), err}
		}
		p.stale[entry.Name()] = true
	}
	if p.Directory, err = CreateDirectory(filepath.Clean(directory), force, inputs...); err != nil {
		return nil, err
	}
	p.isShared = true
	return p, nil
}

// Name returns what to call the parts in a message.
func (p *Parts) Name() string {
	if p.count < 2 {
		return filepath.Join(p.name, p.first)
	}
	return filepath.Join(p.name, p.first) + " to " + p.last
}

// Create starts a part, or a file in one.
func (p *Parts) Create(name string) (io.WriteCloser, error) {
	if part, _, _ := strings.Cut(name, string(filepath.Separator)); part != p.last {
		if p.Eager && p.count > 0 {
			if err := p.publish(); err != nil {
				return nil, err
			}
		}
		p.last, p.count = part, p.count+1
		delete(p.stale, part)
	}
	return p.Directory.Create(name)
}

// Commit publishes every part. It removes any further parts of an earlier run, which would be read as part of this log. A
// non-empty directory is kept.
func (p *Parts) Commit() (StaleFiles, error) {
	stale, err := p.Directory.Commit()
	if err != nil {
		return stale, err
	}
	for _, name := range slices.Sorted(maps.Keys(p.stale)) {
		stale.remove(filepath.Join(p.name, name))
	}
	return stale, nil
}

// HasUnpublishedPart reports whether a complete part has not been published yet.
func (p *Parts) HasUnpublishedPart() bool { return !p.Eager && p.count > 1 }

// FindConflictingOutputs returns the existing files that are the split form of the output name, or its unsplit form if isSplit is true.
func FindConflictingOutputs(name string, names sink.Names, isSplit bool) (found []string) {
	directory, base := filepath.Split(name)
	entries, _ := os.ReadDir(directory + ".") // an unreadable directory has no conflicts to report
	for _, entry := range entries {
		if isSplit && entry.Name() == base || !isSplit && names.Has(entry.Name()) {
			found = append(found, directory+entry.Name())
		}
	}
	return found
}
