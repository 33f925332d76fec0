package stage

import (
	"fmt"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// StoreTime writes the time that a clock or a shift has given a record into its message, for formats that are read back.
// The message's first time is kept in the metadata line [metaline.OriginalTime].
func StoreTime(next pipeline.Worker) pipeline.Worker { return &timeStorer{next: next} }

type timeStorer struct {
	next     pipeline.Worker
	message  model.Message
	metadata []byte
	writer   metaline.TimeWriter
}

func (s *timeStorer) Process(r *format.Record) error {
	if !r.IsTimeOverridden() {
		return s.next.Process(r)
	}
	m := r.Message
	t, _ := r.Time()
	original, hasOriginal := m.Time()
	switch {
	case hasOriginal && original.Equal(t):
		return s.next.Process(r)
	case t.Unix() < metaline.FirstSecond || t.Unix() >= metaline.EndSecond:
		return &model.EncodeError{Message: r.SourceMessageNumber, Err: fmt.Errorf("the new time is in the year %d (expected 0 to 9999)", t.Year())}
	}
	lines := metaline.AppendWithout(s.metadata[:0], m.Metadata, metaline.Timestamp)
	stamp, hasStamp := metaline.Value(m.Metadata, metaline.Timestamp)
	switch _, isRetimed := metaline.Value(m.Metadata, metaline.OriginalTime); {
	case isRetimed:
	case hasStamp: // verbatim, since it may have a zone or more than nine decimals
		lines = append(append(append(lines, metaline.OriginalTime+": "...), stamp...), '\n')
	case hasOriginal:
		lines = s.writer.AppendLine(lines, metaline.OriginalTime, original.Unix(), original.Nanosecond())
	default:
		lines = append(lines, metaline.OriginalTime+": none\n"...)
	}
	s.metadata = s.writer.AppendLine(lines, metaline.Timestamp, t.Unix(), t.Nanosecond())
	s.message = *m
	s.message.Metadata = s.metadata
	r.SetMessage(&s.message)
	return s.next.Process(r)
}
