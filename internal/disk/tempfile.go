package disk

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/rrconv/rrconv/internal/humanize"
)

// maxStemLength leaves space for a suffix within the file system's limit on name length.
const maxStemLength = 100

// NewPartialName returns a new name, such as "run.rr4.1a2b3c4d.partial", for what will be called name once it is complete.
func NewPartialName(name string) string {
	directory, base := filepath.Split(name)
	return fmt.Sprintf("%s%s.%08x.partial", directory, humanize.Truncate(base, maxStemLength), rand.Uint32())
}

var temporaryPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\.[0-9a-f]{8}\.partial(\.rr4)?$|^\.rrconv-(\d+\.tmp|\w+\.partial)$`)
})

// IsTemporary reports whether a file or a directory, named without its path, is a temporary one.
func IsTemporary(base string) bool {
	return (strings.Contains(base, ".partial") || strings.HasSuffix(base, ".tmp")) && temporaryPattern().MatchString(base)
}

// CreateTempLog creates the v4 log from which output will be generated, readable only by its owner. The file is not unlinked,
// since it may be the only copy of the data. If dir is empty, it uses [os.TempDir].
func CreateTempLog(dir, output string) (*os.File, error) {
	if dir == "" {
		dir = os.TempDir()
	}
	base := filepath.Base(output)
	if output == "" || output == "-" || !filepath.IsLocal(base) {
		base = "rrconv"
	}
	return os.OpenFile(filepath.Join(dir, NewPartialName(base)+".rr4"), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
}

// Scratch is a temporary file whose content need not survive the process.
type Scratch struct{ *os.File }

// NewScratch creates a Scratch in dir. It is unlinked at once if the system allows, so that a killed process leaves nothing.
func NewScratch(dir string) (*Scratch, error) {
	file, err := os.CreateTemp(dir, ".rrconv-*.tmp")
	if err != nil {
		return nil, WrapTempError(err)
	}
	_ = os.Remove(file.Name()) // or else Remove will
	return &Scratch{file}, nil
}

// Remove frees the file. It may be called on nil.
func (s *Scratch) Remove() {
	if s != nil {
		_, _ = s.Close(), os.Remove(s.Name()) // the content is discarded
	}
}

// WrapTempError labels a non-nil err as that of a temporary file. The result does not unwrap to err, so that the end of a
// temporary file is never mistaken for the end of a log.
func WrapTempError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("a temporary file failed: %s", err.Error())
}
