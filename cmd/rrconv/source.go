package main

import (
	"io"
	"slices"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/model"
)

// source is what one conversion reads: a log, or the logs to merge.
type source struct {
	names   []string
	files   []*logfile.Input
	merged  bool
	missing missingFields
}

// name returns "" for a merge, whose errors and notices name their own inputs.
func (s source) name() string {
	if s.merged {
		return ""
	}
	return s.names[0]
}

// isLive reports whether some of what is read cannot be read again.
func (s source) isLive() bool { return slices.ContainsFunc(s.files, (*logfile.Input).IsPipe) }

func (s source) convert(dst io.Writer, o rrconv.ConvertOptions) (rrconv.Summary, error) {
	// If there is a pipe, it decides when an interrupt ends the work.
	lead := s.files[max(slices.IndexFunc(s.files, (*logfile.Input).IsPipe), 0)]
	if lead.IsPipe() && lead.OnMessage != nil {
		o.Stages = []rrconv.Stage{{Concurrent: true, Take: func(m *model.Message, _ rrconv.Origin, pass func(*model.Message) error) error {
			lead.OnMessage()
			return pass(m)
		}}}
	}
	if !s.merged {
		return rrconv.Convert(lead.Context(), dst, lead, o)
	}
	o.Read.Shifts = shiftsFor(o.Read.Shifts, s.names, inputName)
	inputs := make([]rrconv.Input, len(s.files))
	for i, file := range s.files {
		inputs[i] = rrconv.Input{Name: inputName(s.names[i]), Log: file}
	}
	return rrconv.Merge(lead.Context(), dst, inputs, o)
}

func (s source) close() {
	for _, file := range s.files {
		file.Close()
	}
}
