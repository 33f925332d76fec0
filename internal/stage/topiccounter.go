package stage

import (
	"cmp"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// TopicCounter counts the occurrences behind a notice by topic. It keeps one record of each topic, so that the notice
// can omit the topics that the output turns out not to have. The zero value is ready.
type TopicCounter struct{ byTopic map[fields.Key]*topicCount }

type topicCount struct {
	example *format.Record
	count   int64
}

// Add counts occurrences in r, which must have an entry.
func (c *TopicCounter) Add(r *format.Record, count int64) {
	topic := c.findTopic(fields.KeyOf(&r.Message.Entries[0]))
	if topic.example == nil {
		topic.example = r.Clone()
	}
	topic.count += count
}

func (c *TopicCounter) findTopic(key fields.Key) *topicCount {
	const maxTopics = 1000 // further topics share one count
	if c.byTopic == nil {
		c.byTopic = map[fields.Key]*topicCount{}
	}
	if c.byTopic[key] == nil && len(c.byTopic) >= maxTopics {
		key = fields.Key{}
	}
	if c.byTopic[key] == nil {
		c.byTopic[key] = new(topicCount)
	}
	return c.byTopic[key]
}

// Sum returns the total over the topics whose record satisfies isSelected.
func (c *TopicCounter) Sum(isSelected func(*format.Record) bool) (total int64) {
	for _, topic := range c.byTopic {
		if isSelected(topic.example) {
			total += topic.count
		}
	}
	return total
}

// Stage returns the stage that adds what countIn returns for each record.
func (c *TopicCounter) Stage(countIn func(*format.Record) int64) pipeline.Stage {
	return func(next pipeline.Worker) pipeline.Worker {
		return &topicCounterWorker{shared: c, countIn: countIn, next: next}
	}
}

type topicCounterWorker struct {
	shared  *TopicCounter
	local   TopicCounter
	isDirty bool
	countIn func(*format.Record) int64
	next    pipeline.Worker
}

func (s *topicCounterWorker) Process(r *format.Record) error {
	if count := s.countIn(r); count > 0 && r.IsSpeculative {
		s.local.Add(r, count)
		s.isDirty = true
	} else if count > 0 {
		s.shared.Add(r, count)
	}
	return s.next.Process(r)
}

func (s *topicCounterWorker) Commit() error {
	if s.isDirty {
		for key, local := range s.local.byTopic {
			topic := s.shared.findTopic(key)
			topic.example, topic.count, local.count = cmp.Or(topic.example, local.example), topic.count+local.count, 0
		}
	}
	s.isDirty = false
	return nil
}
