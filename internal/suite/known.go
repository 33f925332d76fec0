package suite

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// KnownFailures are cases that are expected to fail, each with its cause.
type KnownFailures []knownFailure

type knownFailure struct {
	line        int
	name, cause string
	pattern     *regexp.Regexp
}

// ParseKnownFailures reads lines of the form "NAME # cause". A * in NAME stands for any text.
func ParseKnownFailures(text string) KnownFailures {
	var known KnownFailures
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		name, cause, _ := strings.Cut(" "+strings.ReplaceAll(line, "\t", " "), " #")
		name, cause = humanize.Escape(strings.TrimSpace(name)), humanize.Escape(strings.TrimSpace(cause))
		if name == "" {
			continue
		}
		if cause == "" {
			cause = fmt.Sprintf("line %d", i+1)
		}
		pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(name), `\*`, ".*") + "$"
		known = append(known, knownFailure{i + 1, name, cause, regexp.MustCompile(pattern)})
	}
	return known
}

func (k KnownFailures) cause(name string) (string, bool) {
	for _, failure := range k {
		if failure.pattern.MatchString(name) {
			return failure.cause, true
		}
	}
	return "", false
}

// stale describes the lines whose cases pass, since those would hide a regression.
func (k KnownFailures) stale(cases []*Case) []string {
	var problems []string
	for _, failure := range k {
		passes := func(c *Case) bool { return c.Status == Passed && failure.pattern.MatchString(c.Name) }
		fails := func(c *Case) bool { return c.Known && failure.pattern.MatchString(c.Name) }
		if !slices.ContainsFunc(cases, fails) && slices.ContainsFunc(cases, passes) {
			problems = append(problems, fmt.Sprintf("known failure %s now passes: remove line %d", failure.name, failure.line))
		}
	}
	return problems
}
