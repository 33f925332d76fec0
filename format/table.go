package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/compress"
)

// Table is a list of formats. Where two would match, the earlier wins.
type Table []Format

// Lookup returns the format with this name or alias, in any letter case.
func (t Table) Lookup(name string) (Format, error) {
	matches := func(known string) bool { return strings.EqualFold(known, name) }
	var names []string
	for _, f := range t {
		if matches(f.Name) || slices.ContainsFunc(f.Aliases, matches) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return Format{}, fmt.Errorf("unknown format %q: choose from %s", name, strings.Join(names, ", "))
}

// ForFile returns the format that a file name's extension stands for. That of a compression may follow it.
func (t Table) ForFile(name string) (Format, bool) {
	extension := compress.Extension(name)
	return t.first(func(f Format) bool { return slices.Contains(f.Extensions, extension) })
}

// Detect returns the format of the uncompressed log that data starts.
func (t Table) Detect(data []byte) (Format, bool) {
	return t.first(func(f Format) bool { return f.Detect != nil && f.Detect(data) })
}

func (t Table) first(matches func(Format) bool) (Format, bool) {
	if i := slices.IndexFunc(t, matches); i >= 0 {
		return t[i], true
	}
	return Format{}, false
}
