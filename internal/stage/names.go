package stage

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
)

// maxCachedNames bounds the names of one kind that are remembered.
const maxCachedNames = 10_000

// nameKind is a part of a message that is matched by its name.
type nameKind int

const (
	pathKind nameKind = iota
	memberKind
	typeKind
	topicKind
	excludedKind
	senderKind
	receiverKind
	connectionKind
	kindCount
)

func (k nameKind) String() string {
	return [...]string{"path", "member", "type", "topic", "exclude", "sender", "receiver", "connection"}[k]
}

// filterName has an id only if it is a node's, and isData only if it is a topic's.
type filterName struct {
	text   string
	id     uuid.UUID
	isData bool
}

func (k nameKind) matches(value string, n filterName) bool {
	switch k {
	case connectionKind:
		return strings.Contains(n.text, value)
	case topicKind, excludedKind:
		return fields.MatchesTopic(value, n.text) || fields.MatchesTopic(withoutNumber(value), n.text)
	case senderKind, receiverKind:
		if id, err := uuid.Parse(value); err == nil && id == n.id {
			return true
		}
	}
	return humanize.MatchGlob(value, n.text)
}

// withoutNumber takes off the "~2" that a list of topics gives the second of two whose names differ only by case.
func withoutNumber(topic string) string {
	if name, cut := strings.CutSuffix(strings.TrimRight(topic, "0123456789"), "~"); cut {
		return name
	}
	return topic
}

// nameMatcher remembers which names of one kind pass, since a log repeats a few.
type nameMatcher struct {
	kind   nameKind
	values []string

	known      map[filterName]bool
	last       filterName
	lastPasses bool
	fresh      []filterName // those that the Tally has not been told of
}

func (v *nameMatcher) passes(n filterName) bool { return len(v.values) == 0 || v.match(n) }

func (v *nameMatcher) match(n filterName) bool {
	if v.known != nil && n == v.last {
		return v.lastPasses
	}
	passes, known := v.known[n]
	if !known {
		if v.known == nil || len(v.known) == maxCachedNames {
			v.known = map[filterName]bool{}
		}
		passes = slices.ContainsFunc(v.values, func(value string) bool { return v.kind.matches(value, n) })
		v.known[n], v.fresh = passes, append(v.fresh, n)
	}
	v.last, v.lastPasses = n, passes
	return passes
}
