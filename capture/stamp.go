package capture

import (
	"time"

	"github.com/rrconv/rrconv/internal/metaline"
	"github.com/rrconv/rrconv/model"
)

// stamper adds a capture's metadata lines to one message after another.
type stamper struct {
	lines []byte
	times metaline.TimeWriter
}

func (s *stamper) stamp(m *model.Message, at time.Time, connection string) {
	s.lines = append(s.lines[:0], m.Metadata...)
	lines := s.lines
	if len(lines) > 0 && lines[len(lines)-1] != '\n' {
		lines = append(lines, '\n')
	}
	if _, stamped := metaline.Value(lines, metaline.Timestamp); !stamped && !at.IsZero() {
		lines = s.times.AppendLine(lines, metaline.Timestamp, at.Unix(), at.Nanosecond())
	}
	s.lines = append(append(append(lines, metaline.Connection+": "...), connection...), '\n')
	m.Metadata = s.lines[:len(s.lines):len(s.lines)]
}
