package fields

import (
	"slices"
	"strings"
)

// An aligned table prints names that no topic's own table has: SENDER@TOPIC:FIELD, TOPIC:age~2 and TOPIC:age.

// CutSender returns the parts of a pattern that reads as SENDER@TOPIC:FIELD, or else "" and the pattern.
func CutSender(pattern string) (sender, rest string) {
	if sender, rest, found := strings.Cut(pattern, "@"); found && strings.Contains(rest, ":") {
		return sender, rest
	}
	return "", pattern
}

// CutGeneratedColumn splits a pattern that reads as TOPIC:age or TOPIC:message, and reports whether it does.
func CutGeneratedColumn(pattern string) (topic, column string, ok bool) {
	colon := strings.LastIndexByte(pattern, ':')
	topic, column = pattern[:max(colon, 0)], pattern[colon+1:]
	return topic, column, topic != "" && (column == "age" || column == "message")
}

// ownName returns a pattern for an aligned table as the topic's own table would have it.
func ownName(pattern string) string {
	_, pattern = CutSender(pattern)
	if field := strings.ToLower(pattern[strings.LastIndexByte(pattern, ':')+1:]); field == "age~2" || field == "file~2" {
		return strings.TrimSuffix(pattern, "~2")
	}
	return pattern
}

// patterns returns Fields, and after them their other spellings.
func (o Options) patterns() []string {
	all := slices.Clone(o.Fields)
	for _, pattern := range o.Fields {
		if o.IsAligned && ownName(pattern) != pattern {
			all = append(all, ownName(pattern))
		}
	}
	return all
}

// resolveAligned leaves the first n patterns, which have matched if their other spelling has, or if they name the age of a shown topic.
func (p *Patterns) resolveAligned(n int, shown []string) {
	for i, pattern := range p.given[:n] {
		own := ownName(pattern)
		topic, isAge := strings.CutSuffix(own, ":age")
		p.matched[i] = p.matched[i] || p.matched[slices.Index(p.given, own)] ||
			isAge && !strings.HasSuffix(pattern, "~2") && slices.ContainsFunc(shown, func(name string) bool { return MatchesTopic(topic, name) })
	}
	p.given = p.given[:n]
}
