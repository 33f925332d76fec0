package stage

import (
	"fmt"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// NotExcludedError reports that a pattern of Exclude has matched no topic, so that the output may have what was to be left out.
type NotExcludedError struct {
	pattern, advice string
}

func (e *NotExcludedError) Error() string {
	return fmt.Sprintf("nothing was excluded: no topic matches %s%s", humanize.Quote(e.pattern), e.advice)
}

// Unwrap returns [fields.ErrNothingDropped].
func (e *NotExcludedError) Unwrap() error { return fields.ErrNothingDropped }

// CheckExcluded returns a [*NotExcludedError] if a pattern of Exclude has matched in no log so far.
func (t *FilterStats) CheckExcluded() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if patterns := t.unmatched[excludedKind]; len(patterns) > 0 {
		return &NotExcludedError{patterns[0], t.suggest(excludedKind, patterns[0])}
	}
	return nil
}

// AllExcluded reports whether every pattern of Exclude has matched.
func (t *FilterStats) AllExcluded() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.unmatched[excludedKind]) == 0
}

// Excludes reports whether a topic matches a pattern of Exclude. f may be nil.
func (f *Filter) Excludes(key fields.Key) bool {
	matches := func(pattern string) bool { return excludedKind.matches(pattern, filterName{text: key.Name()}) }
	return f != nil && slices.ContainsFunc(f.values[excludedKind], matches)
}

// SearchExcluded returns the stage of a pass that only adds topic names to tally, and ends once every pattern of Exclude has
// matched. skip is for that pass's source: it does the same with an index that lists the topics.
func (f *Filter) SearchExcluded(stats *FilterStats) (stage pipeline.Stage, skip func(format.Span) bool) {
	stats.begin(f)
	indexed := &exclusionSearch{f.newWorker(stats, nil)}
	skip = func(span format.Span) bool {
		indexed.add(span.Entries)
		stats.add(indexed.shard)
		return span.Entries != nil
	}
	return func(pipeline.Worker) pipeline.Worker { return &exclusionSearch{f.newWorker(stats, nil)} }, skip
}

type exclusionSearch struct{ shard *filterWorker }

func (s *exclusionSearch) add(entries []model.Entry) {
	for index := range entries {
		s.shard.matchers[excludedKind].passes(s.shard.topicOf(&entries[index]))
	}
}

func (s *exclusionSearch) Process(r *format.Record) error {
	s.add(r.Message.Entries)
	return nil
}

func (s *exclusionSearch) Commit() error {
	if s.shard.stats.add(s.shard); s.shard.stats.AllExcluded() {
		return pipeline.ErrLimitReached
	}
	return nil
}
