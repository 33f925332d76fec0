package fields

import (
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// scope says which fields at and below a node the patterns may select: all, which is the zero value, none,
// or those that they spell out below prefix.
type scope struct {
	narrow bool
	none   bool
	prefix string
}

func (s scope) selectsAll() bool  { return !s.narrow }
func (s scope) selectsNone() bool { return s.none }

// scopes are the literal starts of patterns, up to any "*", with and without what may be a topic.
type scopes []string

func newScopes(patterns []string) (s scopes) {
	for _, pattern := range patterns {
		for _, p := range readings(pattern) {
			literal, _, _ := strings.Cut(p.field, "*")
			s = append(s, literal)
		}
	}
	return s
}

func (s scopes) root() node {
	// A row that is too wide for columns has the one column "values".
	if len(s) == 0 || s.below(scope{narrow: true}, rowColumnName).selectsAll() {
		return node{}
	}
	return node{scope: scope{narrow: true}}
}

// below returns the scope of a child. In doubt, it may be selected.
func (s scopes) below(parent scope, name string) scope {
	if parent.none || parent.selectsAll() {
		return parent
	}
	found := scope{narrow: true, none: true}
	for _, variant := range [...]string{name, humanize.Escape(name)} {
		fullName := parent.prefix + withDots(variant)
		for _, literal := range s {
			rest, leadsThrough := strings.CutPrefix(literal, fullName)
			switch {
			case strings.HasPrefix(fullName, literal), leadsThrough && (rest == "." || rest[0] == '[' || rest[0] == '~'):
				return scope{}
			case leadsThrough && rest[0] == '.':
				found = scope{narrow: true, prefix: fullName + "."}
			}
		}
	}
	return found
}
