package sink

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/rrconv/rrconv/internal/compress"
)

const usualDigits = 4

// Names names the parts of one output.
type Names struct {
	// AreDirectories is true if each part is a directory of files.
	AreDirectories bool
	before, after  string
}

// NamesFor puts "part0001" before the extensions of a file's name. If there is no name, or it ends in a
// separator, the parts are directories if the format can fill one, and else have its first extension.
func NamesFor(name string, extensions []string, writesDirectory bool) Names {
	if name == "" || os.IsPathSeparator(name[len(name)-1]) {
		if writesDirectory || len(extensions) == 0 {
			return Names{AreDirectories: writesDirectory}
		}
		return Names{after: extensions[0]}
	}
	name = filepath.Base(name)
	stem, _ := compress.SplitName(name)
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return Names{before: stem + ".", after: name[len(stem):]}
}

// Of returns the name of a part, counted from 1. A longer number has a letter before it, so that the names
// always sort in order: part9999, parta10000, partb100000.
func (n Names) Of(part int) string {
	number := fmt.Sprintf("%0*d", usualDigits, part)
	if extra := len(number) - usualDigits; extra > 0 {
		number = string(rune('a'+extra-1)) + number
	}
	return n.before + "part" + number + n.after
}

// Has reports whether a name is that of a part.
func (n Names) Has(name string) bool {
	name, starts := strings.CutPrefix(name, n.before+"part")
	number, ends := strings.CutSuffix(name, n.after)
	if !starts || !ends {
		return false
	}
	isNumber, _ := regexp.MatchString(`^(\d{4}|[a-z]\d{5,})$`, number)
	return isNumber
}
