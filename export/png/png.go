// Package png writes the images in a log as image files, with an index of their times.
package png

import (
	"cmp"
	"io"
	"slices"
	"sync"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/table"
)

// Format returns the row for a table of formats.
func Format() rrconv.Format {
	export := table.Export{Columns: fields.Options{ShouldExtractImage: func(*imaging.Image) bool { return true }}, NewRows: newImageSink}
	return rrconv.Format{
		Name: "png", Summary: "a picture for each camera frame", Extensions: []string{".png"}, Folder: true,
		NewSink: func(dst io.Writer, o rrconv.WriteOptions) (rrconv.Sink, error) {
			s, err := export.NewSink(dst, o)
			if err != nil {
				return nil, err
			}
			return &sink{Sink: s.(*table.Sink), selected: fields.NewPatterns(o.Fields)}, nil
		},
	}
}

// sink can tell even in the schema pass which messages it uses.
type sink struct {
	*table.Sink
	selectedMutex sync.Mutex
	selected      *fields.Patterns
}

func (s *sink) Uses(r *format.Record) bool {
	s.selectedMutex.Lock()
	defer s.selectedMutex.Unlock()
	for i := range r.Message.Entries {
		e := &r.Message.Entries[i]
		for row := range fields.RowsIn(e) {
			elements, _ := fields.RowOf(e, row)
			found := fields.FindImages(nil, r, e, elements, s.selected)
			if slices.ContainsFunc(found, func(p imaging.Image) bool { return p.IsLast() }) {
				return true
			}
		}
	}
	return false
}

// imageSink is the row sink.
type imageSink struct {
	options table.Options
	writer  *table.FrameWriter
	own     batch
	earlier int64 // the frames of the parts before
}

func newImageSink(o table.Options) table.RowSink {
	s := &imageSink{options: o}
	s.writer = table.NewFrameWriter(&s.options)
	s.own.sink = s
	return s
}

func tooMany(frames int64) error {
	return fields.Choosef(fields.ErrChooseFrame, "a PNG file holds one frame, and there are %d", frames)
}

func (s *imageSink) Plan(p *fields.Plan) error {
	p.Keep(slices.DeleteFunc(p.Topics, func(t *fields.Topic) bool { return !t.Frames.Any })...)
	switch count := s.writer.Plan(p); {
	case count == 0 && len(p.Topics) > 0:
		return &table.NothingError{Reason: "no frame can be written: " + cmp.Or(p.Topics[0].Frames.Fault, imaging.ErrIncomplete).Error()}
	case count == 0:
		return &table.NothingError{Reason: "there is no image: rrconv knows those of Robot Raconteur, ROS and Foxglove, NTNDArray, and roboflex tensors"}
	case count > 1 && s.options.Create == nil && !s.options.IsSplit():
		return tooMany(count)
	}
	return nil
}

func (s *imageSink) Begin(out table.Output) error {
	s.earlier = s.writer.Count
	return s.writer.Begin(out)
}

func (s *imageSink) Write(r *fields.Row) error {
	s.own.add(r)
	return s.own.Commit()
}

func (s *imageSink) Includes(r *fields.Row) bool   { return len(r.Images) > 0 }
func (s *imageSink) NewWorker() table.RowWorker    { return &batch{sink: s} }
func (s *imageSink) End() error                    { return s.writer.End() }
func (s *imageSink) Written() (rows, frames int64) { return 0, s.writer.Count }
func (s *imageSink) Close()                        { _ = s.writer.End() } // it has work only after a failure

// batch encodes frames.
type batch struct {
	sink    *imageSink
	encoder table.FrameEncoder
	frames  []table.Frame
}

func (b *batch) Add(r *fields.Row) error {
	b.add(r)
	return nil
}

func (b *batch) add(r *fields.Row) {
	for i := range r.Images {
		b.frames = slices.Grow(b.frames, 1)[:len(b.frames)+1]
		b.encoder.Encode(&b.frames[len(b.frames)-1], r, &r.Images[i])
	}
}

func (b *batch) Commit() error {
	s, all := b.sink, b.frames
	b.frames = b.frames[:0]
	for i := range all {
		if _, err := s.writer.Write(&all[i]); err != nil {
			return err
		}
		if count := s.writer.Count - s.earlier; count > 1 && s.options.Create == nil {
			return tooMany(count)
		}
	}
	return nil
}
