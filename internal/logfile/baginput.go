package logfile

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// bagFile gives a bag the methods of a file.
type bagFile struct{ *Bag }

func (b bagFile) Stat() (fs.FileInfo, error) { return b.Files[0], nil }

func (o Opener) openBag(ctx context.Context, directory string, list *BagList) (*Input, error) {
	if o.Follow {
		return nil, errors.New("a bag's directory cannot be followed: name the file that is being recorded")
	}
	b, err := list.Open(directory)
	if err != nil {
		return nil, err
	}
	return &Input{Info: b.Files[0], OtherParts: b.Files[1:], ctx: ctx, file: bagFile{b}}, nil
}

// bagLists caches the BagList of each searched directory, which is nil if it is not a bag.
type bagLists map[string]*BagList

// findBag returns the directory of the MCAP bag that file, a path below top, is part of. The files of a bag that
// cannot be read as one log are not parts, so that a search finds each of them.
func (lists bagLists) findBag(top, file string) (directory string, isPart bool) {
	for directory = file; directory != "."; {
		directory = path.Dir(directory)
		list, known := lists[directory]
		if !known {
			list = ReadBagList(JoinPath(top, directory))
			lists[directory] = list
		}
		name := strings.TrimPrefix(file, directory+"/")
		if list != nil && list.Err == nil && (name == BagListName || slices.Contains(list.Files, name)) {
			return directory, true
		}
	}
	return "", false
}

// getBagSize returns 0 for a directory that is not a bag.
func getBagSize(directory string) int64 {
	if list := ReadBagList(directory); list != nil {
		if b, err := list.Open(directory); err == nil {
			return b.Size()
		}
	}
	return 0
}
