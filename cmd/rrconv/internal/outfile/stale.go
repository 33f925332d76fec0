package outfile

import (
	"encoding/csv"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/disk"
)

// StaleFiles are files that could be mistaken for part of an output, but that this run has not written.
type StaleFiles struct {
	// Removed were known to belong to an earlier run. Kept may belong to the user.
	Removed, Kept []string
}

func (l *StaleFiles) remove(name string) {
	if os.Remove(name) == nil {
		l.Removed = append(l.Removed, name)
	} else {
		l.Kept = append(l.Kept, name)
	}
}

// staleFileFinder finds the files that an earlier run left in the same directories. The zero value is ready to use.
type staleFileFinder struct {
	written    map[string]string   // by their disk.NameKey
	extensions map[string][]string // of those, by their directory
	frames     map[string]bool     // those that a replaced index has listed
	companions map[string]bool     // the index and the frames beside a replaced aligned table
}

// observe is called before a file is published as name.
func (e *staleFileFinder) observe(name string) {
	if e.written == nil {
		e.written, e.extensions, e.frames = map[string]string{}, map[string][]string{}, map[string]bool{}
		e.companions = map[string]bool{}
	}
	directory, extension := filepath.Dir(name), filepath.Ext(name)
	e.written[disk.NameKey(name)] = name
	if !slices.Contains(e.extensions[directory], extension) {
		e.extensions[directory] = append(e.extensions[directory], extension)
	}
	if filepath.Base(name) == "index.csv" {
		for _, frame := range readFrameNames(name) {
			e.frames[filepath.Join(directory, frame)] = true
		}
	}
	// A table that has no images this time writes no index to replace the old one.
	if filepath.Base(name) == "aligned"+extension {
		index := filepath.Join(directory, "index.csv")
		for _, frame := range readFrameNames(index) {
			e.companions[index], e.companions[filepath.Join(directory, frame)] = true, true
		}
	}
}

// readFrameNames returns the files that an index of frames lists, as far as they are named as frames are.
func readFrameNames(index string) (names []string) {
	file, err := os.Open(index)
	if err != nil {
		return nil
	}
	defer file.Close()
	rows, isFrame := csv.NewReader(file), regexp.MustCompile(`^[^/\\]+\.\d{6,}\.\w+$`)
	if header, err := rows.Read(); err != nil || !strings.HasPrefix(strings.Join(header, ","), "file,time,message,topic,field,") {
		return nil
	}
	for row, err := rows.Read(); err == nil; row, err = rows.Read() {
		if isFrame.MatchString(row[0]) {
			names = append(names, row[0])
		}
	}
	return names
}

// removeStale removes the frames that are no longer listed, and returns the other files that have the extensions of this output.
func (e *staleFileFinder) removeStale(inputs []fs.FileInfo) (stale StaleFiles) {
	for _, directory := range slices.Sorted(maps.Keys(e.extensions)) {
		entries, _ := os.ReadDir(directory) // the output is complete either way
		for _, entry := range entries {
			name := filepath.Join(directory, entry.Name())
			info, err := entry.Info()
			switch {
			case err != nil || !disk.IsFile(info) || overwrites(info, inputs) || e.isWritten(name, info):
			case e.frames[name]:
				stale.remove(name)
			case e.companions[name] || slices.Contains(e.extensions[directory], filepath.Ext(name)):
				stale.Kept = append(stale.Kept, name)
			}
		}
	}
	return stale
}

// isWritten reports whether this run wrote the file, even on a file system that normalizes its name.
func (e *staleFileFinder) isWritten(name string, info fs.FileInfo) bool {
	written, err := os.Lstat(e.written[disk.NameKey(name)])
	return err == nil && os.SameFile(info, written)
}
