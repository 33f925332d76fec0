package fields

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/robdef"
)

// Options says how fields become columns.
type Options struct {
	// Fields, if not empty, are the patterns of the only fields to keep.
	Fields []string
	// Drop are the patterns of columns to leave out. An [Editor] has removed the whole fields that they name.
	Drop []string
	// Arrays makes a list of each array, even if it always has one value.
	Arrays bool
	// Scalars takes a pod array that always has one item for that item.
	Scalars bool
	// IsAligned lets Fields have the names that an aligned table gives.
	IsAligned bool
	// KeepsBareTopics leaves a topic in the plan even if none of its fields is kept.
	KeepsBareTopics bool
	// Labels adds a column NAME.label beside each enum.
	Labels bool
	// SplitComplex gives complex numbers two columns, NAME.real and NAME.imag.
	SplitComplex bool
	// ShapeColumn reports whether a grid gets a column NAME.shape. Nil means never.
	ShapeColumn func(*Column) bool
	// ShouldExtractImage, if not nil, has images found, for [Row.Pictures] and [Topic.Frames]. It reports whether the pixels
	// of a valid one are to be void in its row, since they are written elsewhere.
	ShouldExtractImage func(*imaging.Image) bool
	// MarkPixels has [Column.IsPixels] set.
	MarkPixels bool
}

// Plan is the columns that hold all that a Schema has seen.
type Plan struct {
	// Topics are in the order in which they first appeared.
	Topics []*Topic
	// Empty counts the messages that are in no topic.
	Empty int64
	// Times counts messages, in any topic.
	Times Times
	// Log is never nil.
	Log *format.LogState
	// Unmatched is the error for the first pattern that has matched no field, or nil.
	Unmatched error

	options Options
	byID    map[topicID]*Topic
}

// Plan returns the columns for all that has been added, given the service definitions with the most trusted first.
// More may be added afterwards, and the next plan keeps the names that this one gives.
func (s *Schema) Plan(definitions []string) *Plan { return s.plan(definitions, false) }

// LastPlan is Plan for a Schema that is not used again, and so need not be copied.
func (s *Schema) LastPlan(definitions []string) *Plan { return s.plan(definitions, true) }

func (s *Schema) plan(definitions []string, isLast bool) *Plan {
	s.nameTopics()
	s.walker = newWalker(s.options) // it points into the last message, which may be huge
	p := &Plan{Empty: s.empty, Times: s.times, Log: s.log, options: s.options}
	b := binder{options: s.options, catalog: robdef.NewCatalog(definitions), patterns: NewPatterns(s.options.patterns()), drops: NewPatterns(s.options.Drop)}
	var topics []*Topic
	var shown []string
	for _, learnt := range s.topics {
		t := learnt
		if !isLast {
			t = new(*learnt)
			t.root, t.index, t.senders = *t.root.clone(), *t.index.clone(), slices.Clone(t.senders)
		}
		if b.bindTopic(t) {
			topics, shown = append(topics, t), append(shown, t.Name)
		} else if s.options.KeepsBareTopics {
			topics = append(topics, t)
		}
		learnt.named = t.named
	}
	if s.options.IsAligned {
		b.patterns.resolveAligned(len(s.options.Fields), shown)
	}
	// Where the filters have left nothing, that is what there is to say.
	if len(s.topics) > 0 {
		p.Unmatched = b.patterns.Unmatched()
	}
	p.Keep(topics...)
	return p
}

func (s *Schema) nameTopics() {
	fresh := slices.DeleteFunc(slices.Clone(s.topics), func(t *Topic) bool { return t.Name != "" })
	var names, stems []string
	for _, t := range fresh {
		names = append(names, t.Key.Name())
	}
	s.names.FoldCase, s.stems.FoldCase = true, true
	for i, name := range s.names.ReserveAll(names) {
		fresh[i].Name, stems = name, append(stems, FileStem(name))
	}
	for i, stem := range s.stems.ReserveAll(stems) {
		fresh[i].FileStem = stem
	}
}

// Keep leaves the plan with only these of its topics.
func (p *Plan) Keep(topics ...*Topic) {
	p.Topics, p.byID = topics, map[topicID]*Topic{}
	for i, t := range topics {
		t.Number, p.byID[t.id()] = i, t
	}
}

// With returns a plan of the same log that has only a joined topic.
func (p *Plan) With(joined *Topic) *Plan {
	return &Plan{Topics: []*Topic{joined}, Empty: p.Empty, Times: p.Times, Log: p.Log}
}

// Takes reports whether a message has a row in some topic of the plan. It may be called from several goroutines.
func (p *Plan) Takes(r *format.Record) bool {
	for i := range r.Message.Entries {
		if p.byID[idOf(r, &r.Message.Entries[i])] != nil {
			return true
		}
	}
	return false
}

// Streams returns the topics that are data, and the others.
func (p *Plan) Streams() (streams, others []*Topic) {
	for _, t := range p.Topics {
		if t.IsStream() {
			streams = append(streams, t)
		} else {
			others = append(others, t)
		}
	}
	return streams, others
}

// ReportColumns gives notice of named arrays that no definition fits, and of columns that have changed since the last plan.
func (p *Plan) ReportColumns(notify func(notice.Notice)) {
	var types []string
	for _, t := range p.Topics {
		for _, c := range t.Columns {
			for c.source != nil {
				c = c.source
			}
			types = append(types, c.unnamed...)
		}
		if len(t.Changed) > 0 {
			notify(notice.Notice{Kind: notice.SchemaGrew, Text: fmt.Sprintf(
				"from this part on, %s has columns that are new or wider: %s", TopicList(t), List(t.Changed))})
		}
	}
	if len(types) > 0 {
		slices.Sort(types)
		notify(notice.Notice{Kind: notice.Undefined, Text: fmt.Sprintf(
			"no service definition fits the named arrays %s, so their numbers keep their indexes", List(slices.Compact(types)))})
	}
}

// TopicList returns the names of the first few topics, for a message.
func TopicList(topics ...*Topic) string {
	var names []string
	for _, t := range topics {
		names = append(names, t.Name)
	}
	return List(names)
}

// List returns the first few names from a log, for a message.
func List(names []string) string { return ListUpTo(12, names) }

// ListUpTo is List with more names, or fewer.
func ListUpTo(maxCount int, names []string) string {
	const maxLength = 100
	var shown []string
	for _, name := range names[:min(len(names), maxCount)] {
		shown = append(shown, humanize.Escape(humanize.Truncate(name, maxLength)))
	}
	if len(names) > maxCount {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-maxCount))
	}
	return strings.Join(shown, ", ")
}
