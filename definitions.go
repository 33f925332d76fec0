package rrconv

import (
	"context"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// newDefinitions returns what keeps the service definitions in a cut, or nil if none can be lost. Either end may be nil.
func newDefinitions(ctx context.Context, in *input, out *output) *stage.Definitions {
	o := stage.DefinitionOptions{
		IsExcluded: func(key fields.Key) bool { return in != nil && in.filter.Excludes(key) },
		Edit: func(r *format.Record) (*model.Message, error) {
			if out == nil {
				return r.Message, nil
			}
			return out.editor.Drop(r.Message, r.Log.Definitions)
		},
	}
	switch {
	case out != nil && out.sink.HasSchema(): // it is given the definitions without their messages
		return nil
	case in != nil && in.latches:
		o.Mode = stage.RepeatAll
	case out == nil || !out.isExact() || out.options.OmitDefinitions:
		return nil
	case in != nil && (in.filter.SelectsByContent() || in.where != nil || len(out.edits.Keep) > 0):
		o.Mode = stage.RepeatNeeded
	case in.selects() || out.sink.Parts() > 0 || len(out.edits.Keep) > 0:
		return stage.NewDefinitions(o) // only for the notice
	default:
		return nil
	}
	o.Period, o.MovesToStart = in.period, in.period.IsSet() || in.where != nil
	if in.canReread() {
		o.ReadAhead = func(collect pipeline.Stage, sink pipeline.Sink) {
			p := newQuietPass()
			line := slices.Concat(in.opening(p), []pipeline.Stage{stage.Identify, collect}, in.planSelection(p).Build())
			if out != nil {
				line = append(line, stage.Edit(out.editor.Fork()), (&stage.Count{First: out.first}).Stage)
			}
			_ = in.runPrepass(ctx, in.sourceOptions(p.stats), line, sink) // the main pass reports any error
		}
	}
	return stage.NewDefinitions(o)
}
