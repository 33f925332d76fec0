package stage

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// Filter is the compiled form of the conditions of a [format.Filter] on names, numbers and times.
type Filter struct {
	values       [kindCount][]string
	ranges       []MessageRange
	period       Period
	byEntry      bool
	exemptTopics []string
}

// NewFilter returns nil if all is kept.
// The topics in spare pass whatever their names, for a later stage that calls [Filter.Passes].
func NewFilter(c *format.Filter, period Period, exemptTopics []string) (*Filter, error) {
	f := &Filter{period: period, exemptTopics: exemptTopics}
	f.values = [kindCount][]string{
		pathKind: c.Paths, memberKind: c.Members, topicKind: c.Topics, excludedKind: c.Exclude, senderKind: c.Senders, receiverKind: c.Receivers, connectionKind: c.Connections,
	}
	for _, t := range c.Types {
		f.values[typeKind] = append(f.values[typeKind], t.String())
	}
	for _, text := range c.Messages {
		r, err := ParseMessageRange(text)
		if err != nil {
			return nil, err
		}
		f.ranges = append(f.ranges, r)
	}
	f.byEntry = len(slices.Concat(f.values[:senderKind]...)) > 0
	if len(slices.Concat(f.values[:]...))+len(f.ranges) == 0 && !period.IsSet() {
		return nil, nil
	}
	return f, nil
}

// Last returns the number of the last message that can pass, or 0 if there is no such limit. f may be nil.
func (f *Filter) Last() (last int64) {
	for i := 0; f != nil && i < len(f.ranges); i++ {
		last = max(last, f.ranges[i].Last)
	}
	return last % math.MaxInt64
}

// SelectsByContent reports whether f has a condition other than message numbers. f may be nil.
func (f *Filter) SelectsByContent() bool {
	return f != nil && (f.period.IsSet() || len(slices.Concat(f.values[:]...)) > 0)
}

// Stage returns the stage that marks what does not pass, and takes from a message the entries that do not. f may be nil.
func (f *Filter) Stage(stats *FilterStats) pipeline.Stage {
	if f == nil {
		return nil
	}
	stats.begin(f)
	return func(next pipeline.Worker) pipeline.Worker { return f.newWorker(stats, next) }
}

type filterWorker struct {
	*Filter
	next     pipeline.Worker
	stats    *FilterStats
	matchers [kindCount]nameMatcher
	counts

	exemptions nameMatcher
	topics     map[fields.Key]filterName
}

func (f *Filter) newWorker(stats *FilterStats, next pipeline.Worker) *filterWorker {
	s := &filterWorker{Filter: f, stats: stats, next: next, exemptions: nameMatcher{kind: topicKind, values: f.exemptTopics}, topics: map[fields.Key]filterName{}}
	for k := range kindCount {
		s.matchers[k] = nameMatcher{kind: k, values: f.values[k]}
	}
	return s
}

func (s *filterWorker) Commit() error {
	s.stats.add(s)
	s.exemptions.fresh = nil
	return nil
}

// Process tries every condition, so that a value is known to match even in a message that another drops.
func (s *filterWorker) Process(r *format.Record) error {
	s.read, s.highest = s.read+1, max(s.highest, r.SourceMessageNumber)
	isInTime, isTimed := true, true
	if s.period.IsSet() {
		at, timed := r.Time() // it may be in an entry that goes
		isInTime, isTimed = timed && s.period.Has(at, r.Log), timed
	}
	byHeader, absentNode, err := s.passesHeader(r)
	if err != nil {
		return err
	}
	switch byEntries := s.keepEntries(r); {
	case !byHeader || !byEntries:
		if absentNode != kindCount && byEntries && isInTime && r.FilterResult == format.Selected && s.hasAny(r.SourceMessageNumber, r.SourceMessageNumber) {
			s.nodeless[absentNode-senderKind]++
		}
		r.FilterResult = format.Rejected
	case !s.hasAny(r.SourceMessageNumber, r.SourceMessageNumber):
		r.FilterResult = max(r.FilterResult, format.OutOfRange)
	case isInTime:
		s.kept++
	default:
		r.FilterResult = max(r.FilterResult, format.OutOfRange)
		if !isTimed {
			s.untimed++
		}
	}
	return s.next.Process(r)
}

// hasAny reports whether any of these numbers is asked for.
func (f *Filter) hasAny(first, last int64) bool {
	return len(f.ranges) == 0 || slices.ContainsFunc(f.ranges, func(r MessageRange) bool { return r.First <= last && first <= r.Last })
}

// passesHeader tests the nodes and the connection. absentNode is sender or receiver if r fails only because the log does
// not record that node, and otherwise kinds.
func (s *filterWorker) passesHeader(r *format.Record) (passes bool, absentNode nameKind, err error) {
	m := r.Message
	bySender, err := s.passesNode(senderKind, r, r.Sender(), m.SenderName)
	if err != nil {
		return false, kindCount, err
	}
	byReceiver, err := s.passesNode(receiverKind, r, r.Receiver(), m.ReceiverName)
	byConnection := true
	if v := &s.matchers[connectionKind]; len(v.values) > 0 {
		addresses, text := r.Connection(), v.last.text
		if text != string(addresses) {
			text = string(addresses)
		}
		byConnection = addresses != nil && v.passes(filterName{text: text})
	}
	lacksSender, lacksReceiver := r.Sender() == uuid.Nil && m.SenderName == "", r.Receiver() == uuid.Nil && m.ReceiverName == ""
	switch {
	case !byConnection || !bySender && !lacksSender || !byReceiver && !lacksReceiver:
		return false, kindCount, err
	case !bySender:
		return false, senderKind, err
	case !byReceiver:
		return false, receiverKind, err
	}
	return true, kindCount, err
}

func (s *filterWorker) passesNode(k nameKind, r *format.Record, id uuid.UUID, given string) (bool, error) {
	if len(s.values[k]) == 0 {
		return true, nil
	}
	text, err := r.NameOf(id, given)
	return err == nil && s.matchers[k].passes(filterName{text: text, id: id}), err
}

// keepEntries leaves the message as it is if none passes.
func (s *filterWorker) keepEntries(r *format.Record) bool {
	if !s.byEntry {
		return true
	}
	m, kept := r.Message, 0
	for i := range m.Entries {
		if s.passesEntry(&m.Entries[i]) {
			// A swap, because a decoder may reuse each entry's memory, which no two may then share.
			m.Entries[kept], m.Entries[i] = m.Entries[i], m.Entries[kept]
			kept++
		}
	}
	if kept > 0 && kept < len(m.Entries) {
		m.Entries = m.Entries[:kept]
		r.SetMessage(m)
	}
	return kept > 0
}

func (s *filterWorker) passesEntry(e *model.Entry) bool {
	v := &s.matchers
	byPath, byMember := v[pathKind].passes(filterName{text: e.Path}), v[memberKind].passes(filterName{text: e.Member})
	byType := len(s.values[typeKind]) == 0 || v[typeKind].passes(filterName{text: e.Type.String()})
	if len(s.values[topicKind])+len(s.values[excludedKind])+len(s.exemptTopics) == 0 {
		return byPath && byMember && byType
	}
	own := s.topicOf(e)
	byTopic := v[topicKind].passes(own)
	isExcluded := len(s.values[excludedKind]) > 0 && v[excludedKind].passes(own)
	return byPath && byMember && byType && byTopic && !isExcluded || len(s.exemptTopics) > 0 && s.exemptions.passes(own)
}

func (s *filterWorker) topicOf(e *model.Entry) filterName {
	key := fields.KeyOf(e)
	topic, known := s.topics[key]
	if !known {
		if len(s.topics) == maxCachedNames {
			clear(s.topics)
		}
		topic = filterName{text: key.Name(), isData: fields.IsData(e)}
		s.topics[key] = topic
	}
	return topic
}

// Passes reports whether a topic passes by its names alone. f may be nil.
func (f *Filter) Passes(key fields.Key) bool {
	if f == nil {
		return true
	}
	strict := *f
	strict.exemptTopics = nil
	return strict.newWorker(nil, nil).passesEntry(&model.Entry{Path: key.Path, Member: key.Member, Type: key.Type})
}

// Names reports whether a topic is asked for by its whole name or its type, or if byMember is set by that. f may be nil.
func (f *Filter) Names(key fields.Key, byMember bool) bool {
	has := func(k nameKind, text string) bool {
		return slices.ContainsFunc(f.values[k], func(value string) bool {
			return !strings.HasSuffix(value, "*") && k.matches(value, filterName{text: text})
		})
	}
	return f != nil && (has(topicKind, key.Name()) || has(typeKind, key.Type.String()) || byMember && has(memberKind, key.Member))
}

// Skipper returns what reports whether nothing passes of the messages that an index describes. It tells tally of those. f may be nil.
// Messages up to lookback before the selected ones are not skipped, unless the index lists topics, as only that of MCAP does.
func (f *Filter) Skipper(log *format.LogState, stats *FilterStats, lookback time.Duration) func(span format.Span) bool {
	if f == nil {
		return nil
	}
	s := f.newWorker(stats, nil)
	return func(span format.Span) bool {
		hasTimes, last := span.Untimed < span.Messages, span.First+span.Messages-1
		if span.HasIntroductions || hasTimes && log.MovesStart(span.MinTime) {
			return false
		}
		byEntries := span.Entries == nil || !f.byEntry
		for i := range span.Entries {
			byEntries = s.passesEntry(&span.Entries[i]) || byEntries
		}
		byName := byEntries && f.hasAny(span.First, last)
		if lookback > 0 && span.Entries == nil {
			byName, span.MaxTime = true, span.MaxTime.Add(lookback)
		}
		if byName && (!f.period.IsSet() || hasTimes && f.period.meets(span.MinTime, span.MaxTime, log)) {
			return false
		}
		s.read, s.highest = span.Messages, last
		if byName {
			s.untimed = span.Untimed
		}
		stats.add(s)
		return true
	}
}
