package logfile

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/disk"
)

// IsSearchDirectory reports whether name is a directory to search for logs. The directory of a bag is a single log.
func IsSearchDirectory(name string) bool {
	info, err := Stat(name)
	return err == nil && info.IsDir() && ReadBagList(name) == nil
}

// FoundLog is a log that was found in a directory.
type FoundLog struct {
	// Name is the path to open. Relative is the slash-separated path below the searched directory.
	Name, Relative string
	// Err, if not nil, is why this file or directory cannot be read. It may be, or contain, a log.
	Err error
}

// SearchResult lists the contents of a directory tree.
type SearchResult struct {
	Logs []FoundLog
	// Temporary are the files and directories that unfinished runs of rrconv have left, or are still writing.
	Temporary []string
	Others    int
}

// FindLogs returns the logs below directory, in order. isLog receives each file's name and the result of [ReadHead]. Links to files
// are followed, and links to directories are not.
func FindLogs(ctx context.Context, directory string, isLog func(name string, head []byte) bool) (found SearchResult) {
	buf, bags := make([]byte, HeadSize), bagLists{}
	Walk(ctx, directory, func(relative string, err error) {
		parts := strings.Split(relative, "/")
		if i := slices.IndexFunc(parts, disk.IsTemporary); i >= 0 {
			found.Temporary = slices.Compact(append(found.Temporary, JoinPath(directory, path.Join(parts[:i+1]...))))
			return
		}
		if bagDirectory, isPart := bags.findBag(directory, relative); isPart {
			if path.Base(relative) == BagListName {
				found.Logs = append(found.Logs, FoundLog{Name: JoinPath(directory, bagDirectory), Relative: bagDirectory})
			}
			return
		}
		log := FoundLog{JoinPath(directory, relative), relative, err}
		isCandidate := err != nil
		if info, err := os.Stat(log.Name); !isCandidate && err != nil {
			isCandidate, log.Err = !errors.Is(err, fs.ErrNotExist) || isLog(log.Name, nil), disk.WithoutPath(err)
		} else if !isCandidate && disk.IsFile(info) {
			head, err := ReadHead(log.Name, buf)
			isCandidate, log.Err = err != nil || !IsAppleDouble(head) && isLog(log.Name, head), disk.WithoutPath(err)
		}
		if isCandidate {
			found.Logs = append(found.Logs, log)
		} else {
			found.Others++
		}
	})
	return found
}
