package migrate

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/disk"
)

var (
	errLocked   = errors.New("another rrconv migrate is writing to this directory")
	errInSource = errors.New("its output would be written into SRC, which is never written to")
)

// directories holds the paths that a run reads and writes. They are absolute and free of symbolic links.
type directories struct {
	root       string // SRC, or if that is one file, its directory
	singleFile string // the name of that file
	rootInfo   fs.FileInfo
	dst        string
	dstName    string // DST as it was given
}

// resolveDirectories resolves src and dst, and rejects an invalid combination. It writes nothing.
func resolveDirectories(src, dst string) (*directories, error) {
	info, err := os.Stat(src)
	if err != nil {
		return nil, wrapWithName(src, err)
	}
	p, root := &directories{dstName: dst}, src
	if !info.IsDir() {
		if !disk.IsFile(info) || isReserved(filepath.Base(src)) {
			return nil, fmt.Errorf("%s: SRC must be a directory, or a log in a regular file", src)
		}
		root, p.singleFile = filepath.Split(src)
	}
	if p.root, err = resolve(root); err == nil {
		p.rootInfo, err = os.Stat(p.root)
	}
	if err != nil {
		return nil, wrapWithName(src, err)
	}
	if p.dst, err = resolve(dst); err == nil {
		err = p.checkDst()
	}
	return p, wrapWithName(dst, err)
}

func (p *directories) checkDst() error {
	info, err := os.Stat(p.dst)
	_, namedAsLog := rrconv.Formats().ForFile(p.dst)
	if err == nil && !info.IsDir() || err != nil && namedAsLog && p.singleFile != "" {
		return errors.New("DST must be a directory, for the logs and their manifest; convert writes one file")
	}
	if p.singleFile == "" && p.dstIsInSource() {
		return errors.New("DST is SRC or is inside it, and SRC is never written to; choose a directory outside it")
	}
	return nil
}

// dstIsInSource compares file identities, which unlike paths are independent of letter case and bind mounts.
func (p *directories) dstIsInSource() bool {
	for directory, below := p.dst, ""; directory != below; directory, below = filepath.Dir(directory), directory {
		info, err := os.Stat(directory)
		if err != nil {
			continue
		}
		// A Windows junction is not resolved, and may lead to any depth in SRC.
		link, err := os.Lstat(directory)
		if os.SameFile(info, p.rootInfo) || err == nil && disk.IsLink(directory, link) && containsDirectory(p.root, info) {
			return true
		}
	}
	return false
}

func containsDirectory(parent string, expected fs.FileInfo) bool {
	entries, _ := os.ReadDir(parent) // the scan reports a directory that cannot be read
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		if !entry.IsDir() {
			return false
		}
		name := filepath.Join(parent, entry.Name())
		info, err := os.Stat(name)
		return err == nil && os.SameFile(info, expected) || containsDirectory(name, expected)
	})
}

// evalSymlinks is a variable so that tests can leave a link unresolved, as Windows leaves a junction.
var evalSymlinks = filepath.EvalSymlinks

// resolve returns an absolute path without links, for a name whose last parts may not exist yet.
// It cleans nothing beforehand, since ".." after a linked directory is not that link's parent.
func resolve(name string) (string, error) {
	resolved, err := evalSymlinks(name)
	if errors.Is(err, fs.ErrNotExist) {
		parent, last := filepath.Split(strings.TrimRight(filepath.ToSlash(name), "/"))
		if last != ".." && last != "" {
			resolved, err = resolve(parent)
			resolved = filepath.Join(resolved, last)
		}
	}
	if err != nil || filepath.IsAbs(resolved) {
		return resolved, err
	}
	if runtime.GOOS == "windows" {
		return filepath.Abs(resolved)
	}
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	return filepath.Join(here, resolved), err
}

func (p *directories) sourcePath(name string) string {
	return filepath.Join(p.root, filepath.FromSlash(name))
}

func (p *directories) outputPath(name string) string {
	return filepath.Join(p.dst, filepath.FromSlash(name))
}

// displayPath returns an output's path as the user would write it.
func (p *directories) displayPath(output string) string {
	return filepath.Join(p.dstName, filepath.FromSlash(output))
}

// lockDestination creates DST, locks it, and removes the temporary files of a killed run.
func (p *directories) lockDestination(warn func(string)) (release func(), err error) {
	var access disk.Access
	if p.singleFile == "" {
		access = disk.AccessOf(p.rootInfo)
	}
	if err := access.MkdirAll(p.dst); err != nil {
		return nil, wrapWithName(p.dstName, err)
	}
	if release, err = lock(filepath.Join(p.dst, lockName), warn); err != nil {
		return nil, wrapWithName(p.dstName, err)
	}
	entries, err := os.ReadDir(p.dst)
	for i := 0; err == nil && i < len(entries); i++ {
		if isPartial(entries[i].Name()) && entries[i].Type()&^fs.ModeIrregular == 0 {
			err = os.Remove(filepath.Join(p.dst, entries[i].Name()))
		}
	}
	if err != nil {
		release()
		return nil, wrapWithName(p.dstName, err)
	}
	return release, nil
}

// statExistingFile describes the file at an output's path, or returns nil. It fails unless the path is a regular file inside DST.
func (p *directories) statExistingFile(output string) (fs.FileInfo, error) {
	return p.statOutput(output, func(name string, info fs.FileInfo) bool { return disk.IsFile(info) && !disk.IsLink(name, info) })
}

// statOutput is statExistingFile for any file type. It fails if hasExpectedType is false for the output's path and Lstat result.
func (p *directories) statOutput(output string, hasExpectedType func(name string, info fs.FileInfo) bool) (fs.FileInfo, error) {
	if isReserved(output) {
		return nil, errors.New("migrate uses its name in DST for a file of its own; rename it")
	}
	if dst, err := os.Stat(p.dst); output == p.singleFile && err == nil && os.SameFile(dst, p.rootInfo) {
		return nil, errInSource
	}
	for end := 0; ; end++ {
		step := strings.IndexByte(output[end:]+"/", '/')
		end += step
		info, err := os.Lstat(p.outputPath(output[:end]))
		switch isLast := end == len(output); {
		case err != nil:
			return nil, wrapWithName(p.displayPath(output[:end]), ignoreError(err, fs.ErrNotExist))
		case isLast && hasExpectedType(p.outputPath(output), info):
			return info, nil
		case isLast || !info.IsDir():
			return nil, fmt.Errorf("%s conflicts with its output path, and is not replaced or followed", p.displayPath(output[:end]))
		case os.SameFile(info, p.rootInfo):
			return nil, errInSource
		}
	}
}

// syncDirectories makes the directory entries of the outputs durable. If copyTimes is true, it also sets the modification time of
// each directory below DST to that of its source.
func (p *directories) syncDirectories(results []Result, copyTimes bool) error {
	synced := map[string]bool{".": true} // DST itself is synced with the manifest
	for _, result := range results {
		if result.Output == "" {
			continue
		}
		directory := result.Output
		if result.Status != Created {
			directory = path.Dir(directory)
		}
		for ; !synced[directory]; directory = path.Dir(directory) {
			synced[directory] = true
			if info, err := os.Stat(p.sourcePath(directory)); err == nil && copyTimes {
				_ = os.Chtimes(p.outputPath(directory), time.Time{}, info.ModTime()) // Some network mounts refuse; setTime reports that.
			}
			if err := disk.SyncDirectory(p.outputPath(directory)); err != nil {
				return wrapWithName(p.displayPath(directory), err)
			}
		}
	}
	_ = disk.SyncDirectory(filepath.Dir(p.dst)) // DST may be new, but its parent need not be ours to open
	return nil
}
