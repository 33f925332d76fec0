package table

import (
	"cmp"
	"io"
	"slices"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/spool"
)

// commitAt is how many bytes of the rows that come one at a time are gathered before they are passed on.
const commitAt = 256 << 10

// Layout is a format that has one file for each topic.
type Layout struct {
	// Name is for messages, and Extension for files.
	Name, Extension string
	Columns         fields.Options
	// Open returns the writer of one topic.
	Open func(t *fields.Topic, o *Options) Table
	// Warn, if not nil, reports what the format omits from the topics of a plan.
	Warn func(topics []*fields.Topic, o *Options)
}

// Table makes one topic's files. Rows become bytes in streams, on any core, and the streams become a file.
type Table interface {
	// Streams returns how many it needs.
	Streams() int
	// NewEncoder returns one core's Encoder. One that borrows is drained as soon as it holds commitAt bytes.
	NewEncoder(borrows bool) Encoder
	// Finish writes a file.
	Finish(dst io.Writer, from Stored) error
}

// Encoder gathers rows as bytes.
type Encoder interface {
	// Add returns how many bytes the row has added.
	Add(r *fields.Row) int
	// Drain hands over what each stream has gained, and returns any notice that those rows have earned.
	Drain(take func(stream int, data []byte)) (notice string)
}

// Stored is the rows of one file.
type Stored struct {
	Rows    int64
	store   *spool.Store
	streams []spool.Stream
}

// Open returns a stream from its start.
func (s Stored) Open(stream int) *spool.StreamReader { return s.store.Open(&s.streams[stream]) }

// Header is a Table whose file is just a header and its one stream. Alone, it needs no temporary file.
type Header interface{ Header() []byte }

// Export returns the layout as an export.
func (l Layout) Export() Export {
	return Export{Name: l.Name, Extension: l.Extension, Columns: l.Columns, NewRows: func(o Options) RowSink {
		return &files{layout: l, options: o, store: spool.Store{Dir: o.TempDir, Context: o.Context}}
	}}
}

// files is the row sink of a Layout.
type files struct {
	layout  Layout
	options Options
	chosen  string // the topic of a single file
	topics  []*fields.Topic
	tables  []Table
	own     *fileBatch // for the rows that come one at a time
	written int64

	out    Output
	direct bool
	store  spool.Store
	stored []Stored
}

func (f *files) Plan(p *fields.Plan) error {
	if f.options.Create == nil {
		if err := f.chooseOne(p); err != nil {
			return err
		}
	}
	p.ReportColumns(f.options.Notify)
	p.ReportSenders(f.options.Notify, false)
	f.topics, f.tables = p.Topics, nil
	if len(f.topics) == 0 && f.options.Create == nil {
		f.topics = []*fields.Topic{{}} // an empty table can still be read
	}
	for _, t := range f.topics {
		f.tables = append(f.tables, f.layout.Open(t, &f.options))
	}
	if f.layout.Warn != nil {
		f.layout.Warn(f.topics, &f.options)
	}
	f.own = &fileBatch{files: f, borrows: true, topics: map[int]*topicBatch{}}
	return nil
}

// chooseOne leaves the plan with the topic that was chosen before, its only topic, or its only stream.
func (f *files) chooseOne(p *fields.Plan) error {
	streams, others := p.Streams()
	all := slices.Concat(streams, others)
	i := slices.IndexFunc(all, func(t *fields.Topic) bool { return t.Name == f.chosen })
	switch {
	case len(all) == 0:
		return nil
	case i < 0 && len(all) > 1 && len(streams) != 1:
		return fields.Choosef(fields.ErrChooseTopic, "a %s file holds one topic, and there are %d: %s", f.layout.Name, len(all), fields.TopicList(all...))
	}
	i = max(i, 0)
	chosen := all[i]
	if len(all) > 1 {
		f.options.Reportf(notice.TopicChosen, "a %s file holds one topic, so it gets %s and not %s",
			f.layout.Name, fields.TopicList(chosen), fields.TopicList(slices.Delete(all, i, i+1)...))
	}
	f.chosen = chosen.Name
	p.Keep(chosen)
	return nil
}

// LeadNames returns the columns with which a topic's table starts.
func LeadNames(t *fields.Topic) []string {
	if t.IsJoined {
		return []string{"time"}
	}
	return []string{"time", "message", "sender"}
}

func (f *files) Begin(out Output) error {
	f.out, f.stored = out, make([]Stored, len(f.tables))
	if out.File == nil {
		return nil
	}
	header, direct := f.tables[0].(Header)
	if !direct {
		return nil
	}
	f.direct = true
	_, err := out.File.Write(header.Header())
	return err
}

func (f *files) Write(r *fields.Row) error {
	f.own.add(r)
	if f.own.size < commitAt {
		return nil
	}
	return f.own.commit()
}

func (f *files) NewWorker() RowWorker {
	return &fileBatch{files: f, topics: map[int]*topicBatch{}}
}

func (f *files) End() error {
	defer f.store.Clear()
	err := cmp.Or(f.own.commit(), f.store.Flush())
	for i := 0; i < len(f.tables) && err == nil && !f.direct; i++ {
		err = cmp.Or(f.finish(i), f.store.Err())
	}
	return err
}

func (f *files) finish(topic int) error {
	if f.out.File != nil {
		return f.tables[topic].Finish(f.out.File, *f.storedOf(topic))
	}
	if f.stored[topic].Rows == 0 {
		return nil // it is in other parts
	}
	file, err := f.out.Create(f.topics[topic].FileStem + f.layout.Extension)
	if err != nil {
		return err
	}
	return cmp.Or(f.tables[topic].Finish(file, f.stored[topic]), file.Close())
}

func (f *files) storedOf(topic int) *Stored {
	s := &f.stored[topic]
	if s.store == nil {
		s.store, s.streams = &f.store, make([]spool.Stream, f.tables[topic].Streams())
	}
	return s
}

func (f *files) Written() (rows, frames int64) { return f.written, 0 }
func (f *files) Close()                        { f.store.Clear() }

// fileBatch turns rows into bytes.
type fileBatch struct {
	files   *files
	borrows bool
	topics  map[int]*topicBatch // by number
	touched []*topicBatch
	last    *topicBatch
	size    int
}

type topicBatch struct {
	Encoder
	number int
	rows   int64
}

func (b *fileBatch) Add(r *fields.Row) error {
	if b.size > MaxWorkerBytes || r.Record != nil && r.Record.At.Size > MaxWorkerBytes {
		return codec.ErrRequiresSequential
	}
	b.add(r)
	return nil
}

func (b *fileBatch) add(r *fields.Row) {
	number := r.Topic.Number
	if b.last == nil || b.last.number != number {
		b.last = b.topics[number]
	}
	if b.last == nil {
		b.last = &topicBatch{Encoder: b.files.tables[number].NewEncoder(b.borrows), number: number}
		b.topics[number] = b.last
	}
	if b.last.rows == 0 {
		b.touched = append(b.touched, b.last)
	}
	b.last.rows++
	b.size += b.last.Add(r)
}

// Commit lets the rows that came one at a time go first.
func (b *fileBatch) Commit() error { return cmp.Or(b.files.own.commit(), b.commit()) }

func (b *fileBatch) commit() (err error) {
	const fewTopics = 16 // whose buffers are worth keeping
	f := b.files
	for _, t := range b.touched {
		stored := f.storedOf(t.number)
		text := t.Drain(func(stream int, data []byte) {
			if !f.direct {
				f.store.Append(&stored.streams[stream], data)
			} else if err == nil {
				_, err = f.out.File.Write(data)
			}
		})
		if text != "" {
			f.options.Report(notice.Other, text)
		}
		stored.Rows, f.written, t.rows = stored.Rows+t.rows, f.written+t.rows, 0
	}
	if len(b.topics) > fewTopics {
		b.last = nil
		clear(b.topics)
	}
	clear(b.touched)
	b.touched, b.size = b.touched[:0], 0
	return cmp.Or(err, f.store.Err())
}
