package logfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/mcapfile"
)

// BagListName is the name of the file that makes a directory a bag.
const BagListName = "metadata.yaml"

// BagList describes the files of a bag.
type BagList struct {
	Storage string `yaml:"storage_identifier"`
	// Files are slash-separated paths below the bag directory, in reading order. They include the unlisted parts of the recording.
	Files []string `yaml:"relative_file_paths"`
	// Err, if not nil, is why the files cannot be read as one log.
	Err error `yaml:"-"`
}

// ReadBagList returns nil if directory is not a bag.
func ReadBagList(directory string) *BagList {
	list, err := readList(directory)
	if err != nil || directory == "" {
		return nil // newDirectoryError reports it
	}
	isSQLite := func(name string) bool { return compress.Extension(name) == ".db3" }
	if list.Storage == "sqlite3" || list.Storage != "mcap" && slices.ContainsFunc(list.Files, isSQLite) {
		list.Err = errSQLiteBag
		return list
	}
	list.resolvePaths(directory)
	if list.Err == nil {
		list.Err = list.addUnlistedFiles(directory)
	}
	return list
}

// newDirectoryError returns the error for a directory that is opened as a log but is not a bag.
func newDirectoryError(directory string) error {
	if _, err := readList(directory); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("is a directory, but not a valid bag: %s: %w; %s", BagListName, disk.WithoutPath(err), mergeAdvice)
	}
	return errors.New("is a directory, not a log; " + mergeAdvice)
}

const mergeAdvice = `pass its files to "rrconv merge" to make one log of them`

func readList(directory string) (*BagList, error) {
	const maxSize = 64 << 20
	name := directory + string(filepath.Separator) + BagListName
	if info, err := os.Stat(name); err == nil && (!disk.IsFile(info) || info.Size() > maxSize) {
		return nil, errors.New("it is over 64 MiB or not a regular file")
	}
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	var top struct {
		List *BagList `yaml:"rosbag2_bagfile_information"`
	}
	if err := yaml.Unmarshal(text, &top); err != nil {
		return nil, err
	}
	if top.List == nil {
		return nil, errors.New("it has no rosbag2_bagfile_information")
	}
	return top.List, nil
}

// resolvePaths replaces each path with its longest suffix that exists below directory, and removes duplicates.
// Before metadata version 4 a path starts with the bag's original name, and some writers store absolute paths.
func (l *BagList) resolvePaths(directory string) {
	var resolved []string
	originals := map[string]string{}
	for _, file := range l.Files {
		original := path.Clean(strings.ReplaceAll(file, `\`, "/"))
		file = path.Base(original)
		for suffix, more := original, true; more; _, suffix, more = strings.Cut(suffix, "/") {
			if !filepath.IsLocal(suffix) || cmp.Or(originals[suffix], original) != original {
				continue
			}
			if _, err := os.Lstat(JoinPath(directory, suffix)); err == nil {
				file = suffix
				break
			}
		}
		if previous, exists := originals[file]; !exists {
			originals[file], resolved = original, append(resolved, file)
		} else if previous != original {
			l.Err = fmt.Errorf("%s, which the bag lists: %w", humanize.QuoteName(original), fs.ErrNotExist)
		}
	}
	l.Files = resolved
}

// partPattern splits the name that rosbag2 gives a file into a prefix, an index and a suffix.
var partPattern = regexp.MustCompile(`^(.*_)(\d+)(\.mcap(?:\.zstd)?)$`)

// addUnlistedFiles inserts the files that are named as further parts of the recording, as an interrupted or resumed recorder leaves them.
// Any other recording beside the listed files is an error, since it could hold either new messages or copies.
func (l *BagList) addUnlistedFiles(directory string) error {
	listed, series, parents := map[string]bool{}, map[[2]string]bool{}, []string{"."}
	for _, file := range l.Files {
		plain, _ := compress.SplitName(file) // playback leaves a decompressed copy of a part
		listed[file], listed[plain], parents = true, true, append(parents, path.Dir(file))
		if match := partPattern.FindStringSubmatch(file); match != nil {
			series[[2]string{match[1], match[3]}] = true
		}
	}
	slices.Sort(parents)
	for _, parent := range slices.Compact(parents) {
		entries, _ := os.ReadDir(JoinPath(directory, parent)) // Open reports a listed file that is unreadable
		for _, entry := range entries {
			file := path.Join(parent, entry.Name())
			match := partPattern.FindStringSubmatch(file)
			isPart := match != nil && series[[2]string{match[1], match[3]}]
			switch info, err := os.Stat(JoinPath(directory, file)); {
			case listed[file] || err == nil && (!disk.IsFile(info) || info.Size() == 0):
			case isPart:
				l.insertPart(match)
			case !disk.IsTemporary(entry.Name()) && IsRecording(JoinPath(directory, file)):
				return fmt.Errorf("the bag's %s does not list the MCAP file %s; move that file, or %s",
					BagListName, humanize.QuoteName(file), mergeAdvice)
			}
		}
	}
	if len(l.Files) == 0 {
		return errors.New("the bag's " + BagListName + " lists no file")
	}
	return nil
}

// insertPart inserts a match of partPattern before the first part of its series with a higher index.
func (l *BagList) insertPart(match []string) {
	index := slices.IndexFunc(l.Files, func(file string) bool {
		other := partPattern.FindStringSubmatch(file)
		return other != nil && other[1] == match[1] && cmp.Or(len(other[2])-len(match[2]), strings.Compare(other[2], match[2])) > 0
	})
	if index < 0 {
		index = len(l.Files)
	}
	l.Files = slices.Insert(l.Files, index, match[0])
}

// IsRecording reports whether the regular file name is an MCAP file, compressed or not, that rrconv did not write.
// Without MCAP's magic, a file named *.mcap counts if it is unreadable or binary, since its start may be damaged.
func IsRecording(name string) bool {
	head, err := ReadHead(name, make([]byte, 1<<10))
	if bytes.HasPrefix(head, []byte(mcapfile.Magic)) {
		return !mcapfile.IsExport(head)
	}
	return compress.Extension(name) == ".mcap" && (err != nil || bytes.Contains(head, []byte{0}) && !IsAppleDouble(head))
}
