// Package mcap writes logs as MCAP, with protobuf messages, for Foxglove and PlotJuggler.
package mcap

import (
	"cmp"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/mcapfile"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/table"
)

const encoding = "protobuf"

// maxPoseChannels leaves room among a file's 65,535 channels for the rows and images, which are not second copies.
const maxPoseChannels = 20_000

// Format returns the row for a table of formats.
func Format() rrconv.Format {
	export := table.Export{
		Name: "MCAP", Columns: fields.Options{SplitComplex: true, ShapeColumn: (*fields.Column).IsGrid, ShouldExtractImage: isOnlyAnImage},
		NewRows: func(o table.Options) table.RowSink {
			return &sink{
				options: o, names: map[[2]string]string{}, packages: map[string]string{}, packageNamer: fields.Namer{Separator: "_"},
				warnedTopics: map[string]bool{},
			}
		},
	}
	return rrconv.Format{Name: "mcap", Summary: "for Foxglove and PlotJuggler", Extensions: []string{".mcap"}, NewSink: export.NewSink}
}

type sink struct {
	options table.Options
	plan    *fields.Plan
	layouts []*group // by the number of their topic, as are their channels
	own     *batch   // for the rows that come one at a time

	// These hold in every part.
	names               map[[2]string]string // of channels, by topic and field
	packages            map[string]string
	namer, packageNamer fields.Namer
	warnedTopics        map[string]bool
	lastTime            uint64
	rows, frames        int64

	file         *mcapfile.Writer
	channels     []uint16
	views        map[view]uint16
	schemas      map[*wellKnown]uint16
	poseChannels int
	lastView     view
	lastChannel  uint16
}

// view is a channel that shows a field of a topic as one of Foxglove's own types. Without a schema, it is the topic's own.
type view struct {
	topic  *fields.Topic
	field  string
	schema *wellKnown
}

func (s *sink) Plan(p *fields.Plan) error {
	p.ReportColumns(s.options.Notify)
	s.plan, s.layouts, s.own = p, nil, s.newBatch(true)
	for _, t := range p.Topics {
		s.layouts = append(s.layouts, layoutOf(t))
		if s.packages[t.Name] == "" {
			s.packages[t.Name] = s.packageNamer.Reserve(identifier(t.Name))
		}
	}
	if s.lastTime == 0 {
		s.lastTime, _ = nanoseconds(p.Times.First)
	}
	return nil
}

func (s *sink) Begin(out table.Output) error {
	const maxCompressors = 4 // each holds about 10 MB
	s.file = mcapfile.NewWriter(out.File, "", "rrconv", min(s.options.Workers, maxCompressors))
	s.channels, s.views, s.schemas, s.poseChannels, s.lastView = nil, map[view]uint16{}, map[*wellKnown]uint16{}, 0, view{}
	for i, t := range s.plan.Topics {
		name, descriptor, err := describe(s.packages[t.Name], s.layouts[i])
		if err = cmp.Or(err, s.options.Context.Err()); err != nil {
			return err
		}
		s.channels = append(s.channels, s.file.Channel(s.file.Schema(name, encoding, descriptor), s.nameOf(view{topic: t}), encoding))
	}
	return nil
}

func (s *sink) nameOf(v view) string {
	key, name := [2]string{v.topic.Name}, "/"+v.topic.Name
	if v.schema != nil {
		key[1], name = v.schema.name+v.field, name+"/"+v.field
	}
	if s.names[key] == "" {
		s.names[key] = s.namer.Reserve(name)
	}
	return s.names[key]
}

func (s *sink) Write(r *fields.Row) error { return cmp.Or(s.own.add(r), s.own.Commit()) }

func (s *sink) NewWorker() table.RowWorker    { return s.newBatch(false) }
func (s *sink) End() error                    { return s.file.Close() }
func (s *sink) Written() (rows, frames int64) { return s.rows, s.frames }

func (s *sink) Close() {
	if s.file != nil {
		s.file.Abort()
	}
}

// ReportIncompleteFrame is that of [table.PartRetainer]. It reports the first error of each topic.
func (s *sink) ReportIncompleteFrame(topic string, _ int64, fault error) {
	// The text of an error has sizes, which may differ in each frame.
	if !s.warnedTopics[topic] {
		s.warnedTopics[topic] = true
		s.options.Reportf(notice.Other, "a frame of %s stays plain data: %v", fields.List([]string{topic}), fault)
	}
}

// nanoseconds returns a time as MCAP has it, if it can.
func nanoseconds(t time.Time) (uint64, bool) {
	if n, fits := table.Nanoseconds(t); fits && n >= 0 {
		return uint64(n), true
	}
	return 0, false
}

// timeOf returns a message's own time, or the one that replaces it.
func (s *sink) timeOf(m *pending) uint64 {
	switch {
	case m.timed:
		s.lastTime = m.time
	case s.plan.Times.Count == 0:
		s.options.Report(notice.Untimed, "no message has a time, so each is given its number as milliseconds since 1970")
		return uint64(m.message) * uint64(time.Millisecond)
	default:
		s.options.Report(notice.Untimed, "a message without a time from 1970 to 2261 is given that of the last one before it, or else the log's first time")
	}
	return s.lastTime
}

// channelOf adds a view's channel when it is first needed. It returns 0 for a view that is left out.
func (s *sink) channelOf(v view) (uint16, error) {
	if v.schema == nil {
		return s.channels[v.topic.Number], nil
	}
	if v == s.lastView { // which spares hashing its name
		return s.lastChannel, nil
	}
	if id := s.views[v]; id != 0 {
		s.lastView, s.lastChannel = v, id
		return id, nil
	}
	if v.schema == &poseSchema {
		s.poseChannels++
		if s.poseChannels > maxPoseChannels {
			s.options.Reportf(notice.Other, "only the first %d poses get a channel of their own; the others are in their rows alone", maxPoseChannels)
			return 0, nil
		}
	}
	if s.schemas[v.schema] == 0 {
		descriptor, err := v.schema.descriptor()
		if err != nil {
			return 0, err
		}
		s.schemas[v.schema] = s.file.Schema(foxglovePackage+"."+v.schema.name, encoding, descriptor)
	}
	s.views[v] = s.file.Channel(s.schemas[v.schema], s.nameOf(v), encoding)
	return s.views[v], nil
}
