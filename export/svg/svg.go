// Package svg draws numeric fields against time.
package svg

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/spool"
	"github.com/rrconv/rrconv/internal/table"
)

// More than these cannot be taken in.
const (
	maxDefaultFields = 12
	maxFields        = 40
	maxLines         = 32 // of a field, for one sender
)

var overlay = rrconv.Setting{Name: "overlay", Writing: true, Usage: "draw all the fields in one panel, with a legend"}

// Format returns the row for a table of formats.
func Format() rrconv.Format {
	export := table.Export{Columns: fields.Options{SplitComplex: true}, NewRows: func(o table.Options) table.RowSink {
		return &sink{options: o, store: spool.Store{Dir: o.TempDir, Context: o.Context}}
	}}
	return rrconv.Format{
		Name: "svg", Summary: "a plot of fields against time", Extensions: []string{".svg"}, Text: true,
		Settings: []rrconv.Setting{overlay}, NewSink: export.NewSink,
	}
}

// sink stores the samples, since only the last row of a part says how long its axis is.
type sink struct {
	options table.Options
	plan    *fields.Plan
	timed   bool
	start   time.Time
	columns [][]*fields.Column // those that are drawn, by the number of their topic
	written int64

	dst     io.Writer
	store   spool.Store
	topics  []topicSamples
	indexes extremes
	untimed int64
	sample  []byte
}

// topicSamples has, for each sender, a series for each column.
type topicSamples struct {
	senders []uuid.UUID
	series  [][]series
}

func isDrawable(c *fields.Column) bool {
	return c.Kind != numeric.Void && c.Kind != numeric.String && !c.IsIndex && c.MaxLen > 0
}

// choose leaves the plan with what is to be drawn, or says what could be.
func (s *sink) choose(p *fields.Plan) error {
	p.Keep(slices.DeleteFunc(p.Topics, func(t *fields.Topic) bool { return !slices.ContainsFunc(t.Columns, isDrawable) })...)
	streams, others := p.Streams()
	maxCount, limit := maxFields, fmt.Sprint(maxFields)
	if len(s.options.Fields) == 0 {
		maxCount, limit = maxDefaultFields, fmt.Sprintf("%d, or %d that are chosen", maxDefaultFields, maxFields)
		if len(streams) > 0 {
			p.Keep(streams...)
		}
	}
	var names []string
	for _, t := range p.Topics {
		for _, c := range t.Columns {
			if isDrawable(c) {
				names = append(names, c.Name)
			}
		}
	}
	if count := len(names); count > maxCount {
		const maxListed = 60
		slices.Sort(names)
		return fields.Choosef(fields.ErrChooseFields, "there are %d numeric fields in %s, and a plot takes up to %s: %s",
			count, humanize.Count(len(p.Topics), "topic"), limit, fields.ListUpTo(maxListed, slices.Compact(names)))
	}
	if len(p.Topics) < len(streams)+len(others) {
		s.options.Reportf(notice.TopicChosen, "a plot of no chosen fields gets %s and not %s", fields.TopicList(streams...), fields.TopicList(others...))
	}
	return nil
}

func (s *sink) Plan(p *fields.Plan) error {
	if err := s.choose(p); err != nil {
		return err
	}
	p.ReportColumns(s.options.Notify)
	p.ReportSenders(s.options.Notify, true)
	var times fields.Times
	var longArrays []string
	s.plan, s.columns = p, nil
	for _, t := range p.Topics {
		columns := slices.DeleteFunc(slices.Clone(t.Columns), func(c *fields.Column) bool { return !isDrawable(c) })
		for _, c := range columns {
			if c.MaxLen > maxLines {
				longArrays = append(longArrays, c.Name)
			}
		}
		s.columns = append(s.columns, columns)
		times.Merge(&t.Times)
		if t.IsJoined {
			times = p.Times
		}
	}
	if len(longArrays) > 0 {
		s.options.Reportf(notice.Other, "only the first %d values of %s are drawn; select a later one as the field NAME[%[1]d]",
			maxLines, fields.List(longArrays))
	}
	s.timed, s.start = times.Count > 0, times.Earliest
	if p.Log.Started {
		s.start = p.Log.Start
	}
	if len(p.Topics) == 0 {
		return &table.NothingError{Reason: "there is no numeric field to draw"}
	}
	if !s.timed {
		s.options.Report(notice.Untimed, "no message has a time, so the values are drawn against the numbers of their messages")
	}
	return nil
}

func (s *sink) Begin(out table.Output) error {
	s.dst, s.topics, s.indexes, s.untimed = out.File, make([]topicSamples, len(s.columns)), extremes{}, 0
	return nil
}

func (s *sink) Includes(r *fields.Row) bool {
	return r.HasTime == s.timed && slices.ContainsFunc(s.columns[r.Topic.Number], func(c *fields.Column) bool { return r.Cell(c).Len > 0 })
}

func (s *sink) Write(r *fields.Row) error {
	index := float64(r.Message)
	if s.timed && !r.HasTime {
		s.untimed++
		return nil
	}
	if s.timed {
		index = float64(r.Time.Unix()-s.start.Unix()) + float64(r.Time.Nanosecond()-s.start.Nanosecond())/1e9
	}
	s.written++
	s.indexes.add(index, false, false)
	all, err := s.seriesOf(r)
	for i := range all {
		if cell := r.Cell(all[i].column); cell.Valid {
			s.sample = all[i].appendSample(s.sample[:0], index, cell)
			s.store.Append(&all[i].samples, s.sample)
		}
	}
	return err
}

func (s *sink) seriesOf(r *fields.Row) ([]series, error) {
	const maxSenders = 1000
	t := &s.topics[r.Topic.Number]
	if i := slices.Index(t.senders, r.Sender); i >= 0 {
		return t.series[i], nil
	}
	if len(t.senders) == maxSenders {
		return nil, fields.Choosef(nil, "%s has over %d senders: select fewer for a plot", fields.TopicList(r.Topic), maxSenders)
	}
	var all []series
	for _, c := range s.columns[r.Topic.Number] {
		all = append(all, series{column: c})
	}
	t.senders, t.series = append(t.senders, r.Sender), append(t.series, all)
	return all, nil
}

// panels names the lines by whatever tells them apart.
func (s *sink) panels() (panels []*panel) {
	isOverlaid := s.options.Settings.On(overlay.Name)
	if isOverlaid {
		panels = []*panel{{note: fields.TopicList(s.plan.Topics...)}}
	}
	for _, topic := range s.plan.Topics {
		t := s.topics[topic.Number]
		for i, c := range s.columns[topic.Number] {
			field := ""
			switch {
			case !isOverlaid:
				panels = append(panels, &panel{title: c.Name, note: topic.Name})
			case len(s.plan.Topics) > 1:
				field = topic.Name + ":" + c.Name
			default:
				field = c.Name
			}
			for j, sender := range t.senders {
				one := &t.series[j][i]
				one.name = field
				if len(t.senders) > 1 {
					one.name = s.plan.NodeName(sender) + " " + field
				}
				last := panels[len(panels)-1]
				last.series = append(last.series, one)
			}
		}
	}
	return panels
}

func (s *sink) End() error {
	defer s.store.Clear()
	if s.untimed > 0 {
		s.options.Report(notice.Untimed, humanize.Count(s.untimed, "row")+" without a time cannot be drawn")
	}
	if err := s.store.Flush(); err != nil {
		return err
	}
	p := plot{panels: s.panels(), store: &s.store, across: axis{s.indexes.minimum, s.indexes.maximum}, caption: "message"}
	if s.timed {
		p.caption = "seconds from " + s.start.UTC().Format(time.RFC3339Nano)
	}
	if p.across.low == p.across.high {
		p.across = axis{p.across.low - 1, p.across.high + 1}
	}
	return cmp.Or(p.draw(s.dst), s.store.Err())
}

func (s *sink) NewWorker() table.RowWorker    { return &batch{sink: s} }
func (s *sink) Written() (rows, frames int64) { return s.written, 0 }
func (s *sink) Close()                        { s.store.Clear() }
