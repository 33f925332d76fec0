package logfile

import (
	"path/filepath"
	"runtime"
	"strings"
)

// ExpandWildcards replaces wildcards with the names that they match on Windows, whose shells leave that to
// each program. Elsewhere it returns names itself.
func ExpandWildcards(names []string) []string {
	if runtime.GOOS != "windows" {
		return names
	}
	return expandWildcards(names)
}

func expandWildcards(names []string) (all []string) {
	for _, name := range names {
		// Only * and ? are wildcards on Windows, so a bracket has to match itself.
		matches, err := filepath.Glob(strings.ReplaceAll(name, "[", "[[]"))
		if err != nil || len(matches) == 0 || !strings.ContainsAny(name, "*?") {
			matches = []string{name}
		}
		all = append(all, matches...)
	}
	return all
}
