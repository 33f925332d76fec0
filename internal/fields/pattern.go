package fields

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// maxCachedNames bounds the names that are kept to make suggestions from.
const maxCachedNames = 10_000

// Patterns selects fields by name, and notes which patterns have matched. In one, "*" is any text and "/"
// may stand for the dot. A name also selects all that is below it, and may follow "TOPIC:".
type Patterns struct {
	given   []string
	matched []bool
	all     []reading
	// active are the readings that hold in topic, which stays empty unless some pattern may name one.
	active      []reading
	topic       string
	namesTopics bool

	names  []string
	seen   map[string]bool
	joined int // how many of names another has taken over
}

// reading is one way to understand a pattern. A colon may end a topic or be part of a field's name.
type reading struct {
	pattern      int
	topic, field string
}

func readings(pattern string) []reading {
	found := []reading{{field: withDots(pattern)}}
	for i, c := range []byte(pattern) {
		if c == ':' && i > 0 {
			found = append(found, reading{topic: pattern[:i], field: withDots(pattern[i+1:])})
		}
	}
	return found
}

// NewPatterns returns Patterns that select everything if there are none.
func NewPatterns(patterns []string) *Patterns {
	p := &Patterns{given: patterns, matched: make([]bool, len(patterns)), seen: map[string]bool{}}
	for i, pattern := range patterns {
		for _, r := range readings(pattern) {
			r.pattern = i
			p.all, p.namesTopics = append(p.all, r), p.namesTopics || r.topic != ""
			// To ask for a column that every table has, beside others, is no mistake.
			p.matched[i] = p.matched[i] || len(patterns) > 1 && isLead(r.field)
		}
	}
	p.activate()
	return p
}

func isLead(name string) bool { return slices.Contains(leadColumns, name) || name == "index" }

func withDots(name string) string { return strings.ReplaceAll(name, "/", ".") }

// IsEmpty reports whether there are no patterns.
func (p *Patterns) IsEmpty() bool { return len(p.given) == 0 }

// InTopic says whose fields the next names are.
func (p *Patterns) InTopic(name string) {
	if p.namesTopics && name != p.topic {
		p.topic = name
		p.activate()
	}
}

func (p *Patterns) activate() {
	p.active = slices.DeleteFunc(append(p.active[:0], p.all...), func(r reading) bool {
		return r.topic != "" && !MatchesTopic(r.topic, p.topic)
	})
}

// MatchesTopic reports whether a pattern, which may have "*" and a leading "/", stands for a topic's name.
func MatchesTopic(pattern, name string) bool {
	bare := strings.TrimPrefix(pattern, "/")
	return humanize.MatchGlob(pattern, name) || humanize.MatchGlob(bare, name) || humanize.MatchGlob(bare, humanize.Escape(name))
}

// variants are a name as it is, and as a terminal is shown it.
func variants(name string) [2]string {
	return [2]string{withDots(name), withDots(humanize.Escape(name))}
}

// Match reports whether a field is selected.
func (p *Patterns) Match(name string) bool {
	if p.IsEmpty() {
		return true
	}
	p.remember(name)
	if p.namesTopics {
		p.remember(p.topic + ":" + name)
	}
	selected := false
	for _, variant := range variants(name) {
		for _, r := range p.active {
			if humanize.MatchGlob(r.field, variant) || humanize.MatchGlob(r.field+".*", variant) || humanize.MatchGlob(strings.TrimSuffix(r.field, "[*]"), variant) {
				selected, p.matched[r.pattern] = true, true
			}
		}
	}
	return selected
}

// picks returns the indexes by which patterns such as "name[2]" pick single values, as far as they fit the field.
func (p *Patterns) picks(name string, fit func(indexes []int) bool) (found [][]int) {
	for _, r := range p.active {
		array, indexes := cutIndexes(r.field)
		names := variants(name)
		if indexes == nil || !humanize.MatchGlob(array, names[0]) && !humanize.MatchGlob(array, names[1]) || !fit(indexes) {
			continue
		}
		p.matched[r.pattern] = true
		if !slices.ContainsFunc(found, func(other []int) bool { return slices.Equal(other, indexes) }) {
			found = append(found, indexes)
		}
	}
	return found
}

// cutIndexes takes any "[1][2]" from the end of a name.
func cutIndexes(name string) (array string, indexes []int) {
	for strings.HasSuffix(name, "]") {
		open := strings.LastIndexByte(name, '[')
		index, err := strconv.ParseUint(name[open+1:len(name)-1], 10, 31)
		if open < 0 || err != nil {
			break
		}
		name, indexes = name[:open], slices.Insert(indexes, 0, int(index))
	}
	return name, indexes
}

// matchesExactly reports whether a pattern is this very name. It has then matched.
func (p *Patterns) matchesExactly(name string) bool {
	return slices.ContainsFunc(p.active, func(r reading) bool { return r.field == withDots(name) }) && p.Match(name)
}

// hasDescendant reports whether a pattern spells out a field's name, and goes on below it. With count, it has then matched.
func (p *Patterns) hasDescendant(name string, count bool) (found bool) {
	for _, r := range p.active {
		if strings.HasPrefix(r.field, withDots(name)+".") {
			found, p.matched[r.pattern] = true, p.matched[r.pattern] || count
		}
	}
	return found
}

func (p *Patterns) remember(name string) {
	if !p.seen[name] && len(p.names) < maxCachedNames {
		p.seen[name], p.names = true, append(p.names, name)
	}
}

// join takes over what the same patterns have met on another core since the last join.
func (p *Patterns) join(other *Patterns) {
	for i := range p.matched {
		p.matched[i] = p.matched[i] || other.matched[i]
	}
	for _, name := range other.names[other.joined:] {
		p.remember(name)
	}
	other.joined = len(other.names)
}

func (p *Patterns) unmatched() (patterns []string) {
	for i, pattern := range p.given {
		if !p.matched[i] {
			patterns = append(patterns, pattern)
		}
	}
	return patterns
}

// Unmatched returns a [*NoSuchFieldError], or nil.
func (p *Patterns) Unmatched() error {
	err := &NoSuchFieldError{Patterns: p.unmatched(), advice: `"rrconv fields" lists the fields`}
	if err.Patterns == nil {
		return nil
	}
	first := strings.TrimPrefix(err.Patterns[0], "/")
	if !strings.Contains(first, ":") {
		first = withDots(first)
	}
	if near := p.near(first); len(near) > 0 {
		err.advice = "did you mean " + strings.Join(near, " or ") + "?"
	}
	return err
}

// near returns the names that are spelled most like a pattern, as a whole or in their last parts.
func (p *Patterns) near(pattern string) (found []string) {
	const maxCount, maxLength = 3, 200
	pattern, _ = cutIndexes(strings.Trim(pattern, "*."))
	parts := strings.Count(pattern, ".") + 1
	var variants []string
	meant := map[string][]string{}
	for _, name := range p.names {
		words := strings.Split(humanize.Truncate(name, maxLength), ".")
		for end := 1; end <= len(words); end++ {
			for _, start := range []int{0, max(end-parts, 0)} {
				variant, fullName := strings.Join(words[start:end], "."), humanize.Escape(strings.Join(words[:end], "."))
				if meant[variant] == nil {
					variants = append(variants, variant)
				}
				if len(meant[variant]) < maxCount {
					meant[variant] = appendNew(meant[variant], fullName)
				}
			}
		}
	}
	if variant, ok := humanize.ClosestMatch(humanize.Truncate(pattern, maxLength), variants); ok {
		return meant[variant]
	}
	for _, variant := range variants {
		if pattern != "" && strings.Contains(variant, pattern) && len(found) < maxCount {
			found = appendNew(found, meant[variant][0])
		}
	}
	return found
}
