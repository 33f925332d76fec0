package fields

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
)

// Name is that of one value: FIELD, or TOPIC:FIELD.
type Name struct {
	Text string
	// Topic is empty unless the name is sure to start with one.
	Topic    string
	readings []reading
}

// NewName returns a Name whose topic ends, with its colon, at an offset. If that is 0, any colon may end one or be part of the field.
func NewName(text string, topicEnd int) Name {
	n := Name{Text: text}
	if topicEnd > 0 {
		n.Topic = strings.TrimPrefix(text[:topicEnd-1], "/")
	}
	for at := 0; at <= len(text); at++ {
		// A field with a colon in its own name is still found.
		if at == 0 || text[at-1] == ':' {
			n.readings = append(n.readings, reading{topic: text[:max(at-1, 0)], field: text[at:]})
		}
	}
	return n
}

// WithoutIndexes takes any "[1][2]" from the end of a name.
func (n Name) WithoutIndexes() (Name, []int) {
	text, indexes := cutIndexes(n.Text)
	bare := NewName(text, 0)
	bare.Topic = n.Topic
	return bare, indexes
}

// FieldsIn returns what the name may stand for in a topic, given each way to spell that.
func (n Name) FieldsIn(topics ...string) (found []string) {
	for _, r := range n.readings {
		if r.topic == "" || slices.ContainsFunc(topics, func(topic string) bool { return MatchesTopic(r.topic, topic) }) {
			found = append(found, r.field)
		}
	}
	return found
}

// ErrNoSuchName reports that an expression or a clock names a value that no topic has, or that it cannot use.
var ErrNoSuchName = errors.New("the name cannot be used")

// NameError wraps [ErrNoSuchName].
type NameError struct {
	text string
	// IsAbsent is true if the log lacks the name, and false if its value has the wrong type.
	IsAbsent bool
}

// NameErrorf returns a [*NameError].
func NameErrorf(format string, args ...any) error {
	return &NameError{text: fmt.Sprintf(format, args...)}
}

// Absentf returns a [*NameError] for a name that the log lacks.
func Absentf(format string, args ...any) error { return &NameError{fmt.Sprintf(format, args...), true} }

func (e *NameError) Error() string { return e.text }

// Is makes the error both [ErrNoSuchName] and [errors.ErrUnsupported].
func (*NameError) Is(target error) bool {
	return target == ErrNoSuchName || target == errors.ErrUnsupported
}

// Unknown returns the error that no topic of a plan has the name, with the nearest that one has.
func (n Name) Unknown(p *Plan) error {
	known := NewPatterns([]string{n.Text})
	for _, t := range p.Topics {
		prefix := ""
		if strings.Contains(n.Text, ":") {
			prefix = t.Name + ":"
		}
		for _, c := range t.Columns {
			known.remember(prefix + c.Name)
		}
	}
	near := known.near(strings.TrimPrefix(n.Text, "/"))
	if _, field, found := strings.Cut(n.Text, ":"); found && len(near) == 0 {
		near = known.near(field)
	}
	if len(near) == 0 {
		return Absentf(`no topic has %s: "rrconv fields" lists the fields`, humanize.Quote(n.Text))
	}
	return Absentf("no topic has %s: did you mean %s?", humanize.Quote(n.Text), strings.Join(near, " or "))
}
