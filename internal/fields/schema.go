package fields

import (
	"fmt"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/imaging"
)

const maxTopics = 20_000

// Schema is the first of the two passes. It learns what the topics of a log hold.
type Schema struct {
	options Options
	scopes  scopes
	log     *format.LogState
	topics  []*Topic
	byID    map[topicID]*Topic
	empty   int64
	times   Times

	names, stems Namer

	walker
	topic *Topic // the one being added to
}

// NewSchema returns a Schema that has seen nothing.
func NewSchema(o Options) *Schema {
	return &Schema{options: o, scopes: newScopes(o.patterns()), log: new(format.LogState), byID: map[topicID]*Topic{}, walker: newWalker(o)}
}

// Add takes a message into account.
func (s *Schema) Add(r *format.Record) error {
	if err := s.addRecord(r); err != nil {
		return fmt.Errorf("message %d: %w", r.At.Message, err)
	}
	return nil
}

func (s *Schema) addRecord(r *format.Record) error {
	m := r.Message
	if r.Log != nil {
		s.log = r.Log
	}
	if len(m.Entries) == 0 {
		s.empty++
	}
	at, timed := r.Time()
	times := timesOf(r.At.Message, at, timed)
	s.times.Merge(&times)
	for i := range m.Entries {
		e := &m.Entries[i]
		if !s.topic.has(e) {
			if err := s.choose(idOf(r, e)); err != nil {
				return err
			}
		}
		t := s.topic
		if t.Rows == 0 {
			t.schemaName, t.IsData = imaging.SchemaOf(e), IsData(e)
		}
		t.addSender(r.Sender())
		for row := range RowsIn(e) {
			elements, wrapper := RowOf(e, row)
			if wrapper != nil {
				s.add(&t.index, s.indexOf(wrapper))
			}
			if s.options.ShouldExtractImage != nil {
				elements = s.extractImages(r, e, elements, s.options.ShouldExtractImage)
				t.Frames.add(s.images, r.At.Message)
			}
			t.Rows++
			s.object(&t.root, elements)
			if s.options.MarkPixels && t.hasLongArray {
				s.markPixels(imaging.Find(s.images[:0], m, e, elements, r.Format))
			}
		}
		t.Times.Merge(&times)
		if s.malformed != nil {
			return codec.InEntry(codec.InElement(codec.Malformed(s.malformed), s.malformed.Name), i)
		}
	}
	return nil
}

func (s *Schema) choose(id topicID) error {
	s.topic = s.byID[id]
	if s.topic != nil {
		return nil
	}
	if len(s.topics) == maxTopics {
		return Choosef(ErrChooseTopic, "the log has over %d topics", maxTopics)
	}
	s.topic = &Topic{Key: id.Key, stream: id.stream, root: s.scopes.root()}
	s.topics, s.byID[id] = append(s.topics, s.topic), s.topic
	return nil
}

// SchemaWorker is one core's part of the schema pass.
type SchemaWorker struct{ shared, part *Schema }

// NewWorker returns an empty Worker of s.
func (s *Schema) NewWorker() *SchemaWorker { return &SchemaWorker{s, NewSchema(s.options)} }

// Process takes a message into account. It may run beside the methods of other Workers.
func (s *SchemaWorker) Process(r *format.Record) error {
	// Each worker learns its topics anew, which with many costs more than it saves.
	const fewTopics = 48
	if len(s.part.topics) > fewTopics {
		return codec.ErrRequiresSequential
	}
	return s.part.addRecord(r)
}

// Commit moves what the Worker has inferred to its Schema. Workers commit in the order of the log.
func (s *SchemaWorker) Commit() error {
	shared, part := s.shared, s.part
	for _, t := range part.topics {
		if err := shared.choose(t.id()); err != nil {
			return err
		}
		into := shared.topic
		if into.Rows == 0 {
			into.schemaName, into.IsData = t.schemaName, t.IsData
		}
		into.Rows += t.Rows
		into.Times.Merge(&t.Times)
		into.Frames.merge(t.Frames)
		for _, sender := range t.senders {
			into.addSender(sender)
		}
		shared.merge(&into.index, &t.index)
		shared.merge(&into.root, &t.root)
	}
	if part.times.FirstMessage > 0 {
		shared.log = part.log
		shared.times.Merge(&part.times)
	}
	shared.empty += part.empty
	part.topics, part.topic, part.empty, part.times = part.topics[:0], nil, 0, Times{}
	clear(part.byID)
	return nil
}
