package humanize

import (
	"strings"
)

// MatchGlob reports whether name matches pattern, in which only "*" is special. path.Match is unsuitable because
// service paths contain brackets and roboflex names contain slashes.
func MatchGlob(pattern, name string) bool {
	part, pattern, more := strings.Cut(pattern, "*")
	if !more {
		return name == part
	}
	name, found := strings.CutPrefix(name, part)
	for found {
		if part, pattern, more = strings.Cut(pattern, "*"); !more {
			return strings.HasSuffix(name, part)
		}
		_, name, found = strings.Cut(name, part)
	}
	return false
}

// ClosestMatch returns the first of words with the smallest case-insensitive edit distance to input. It reports false
// if none is close.
func ClosestMatch(input string, words []string) (string, bool) {
	input = strings.ToLower(input)
	best, minDistance := "", min(len(input)/3+1, 4)+1
	for _, word := range words {
		if len(input)-len(word) >= minDistance {
			continue
		}
		if n := editDistance(input, strings.ToLower(word)); n < minDistance {
			best, minDistance = word, n
		}
	}
	return best, best != ""
}

// editDistance returns the number of byte insertions, deletions, substitutions and adjacent transpositions that turn a into b.
func editDistance(a, b string) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			switch {
			case i == 0 || j == 0:
				cost[i][j] = i + j
			case a[i-1] == b[j-1]:
				cost[i][j] = cost[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				cost[i][j] = 1 + min(cost[i-2][j-2], cost[i-1][j], cost[i][j-1])
			default:
				cost[i][j] = 1 + min(cost[i-1][j-1], cost[i-1][j], cost[i][j-1])
			}
		}
	}
	return cost[len(a)][len(b)]
}
