package rrconv

import (
	"context"
	"sync"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/stage"
)

// pass is the state that differs between the passes over a log. Only the main pass reports notices.
type pass struct {
	stats  *stage.FilterStats
	notify func(notice.Notice)
	// unique is nil if copies are kept, or if an earlier pass has found none.
	unique    *stage.Unique
	unclocked *stage.TopicCounter
}

func newQuietPass() pass {
	return pass{stats: new(stage.FilterStats), notify: func(notice.Notice) {}, unclocked: new(stage.TopicCounter)}
}

type requirements = pipeline.Requirements

// buildStages returns the stages of one pass. Either in or out may be nil.
//
//	sources ─▶ clock ─▶ merge ─▶ sort ─▶ stages ─▶ sink
func buildStages(ctx context.Context, in *input, out *output, p pass) []pipeline.Stage {
	if out != nil {
		out.beginPass()
	}
	definitions := newDefinitions(ctx, in, out)
	var plan pipeline.Plan
	plan.Add(definitions != nil, requirements{}, func() pipeline.Stage { return definitions.Collect })
	plan.Append(in.planSelection(p))
	plan.Append(out.planEdits())
	plan.Add(in != nil && len(in.clocks) > 0, requirements{}, func() pipeline.Stage { return p.unclocked.Stage(stage.CountUnclocked) })
	plan.Add(definitions != nil, requirements{}, func() pipeline.Stage { return definitions.Insert })
	plan.Require(requirements{NeedsLogState: out == nil, NeedsNodes: in != nil && in.isScanned})
	stages := append(in.buildPrefix(p, plan.Requirements), plan.Build()...)
	if out == nil {
		return stages
	}
	out.definitions = definitions
	stages = append(stages, out.logins.Stage(stage.CountLogins))
	stages = append(stages, redaction(out.options.Redact, out.blanksCredentials(), out.anonymizer)...)
	if out.isExact() && (in.changesTimes() || definitions != nil) {
		stages = append(stages, stage.StoreTime)
	}
	return append(stages, out.reportRemovals(in), out.count.Stage)
}

// buildPrefix returns the stages that provide what the later ones require. in may be nil.
func (in *input) buildPrefix(p pass, r requirements) []pipeline.Stage {
	if !r.NeedsLogState {
		return []pipeline.Stage{in.getRowSplitter()}
	}
	return append(in.opening(p), stage.Start, when(r.NeedsNodes, func() pipeline.Stage { return stage.Identify }))
}

// planSelection lists the stages that select records. in may be nil.
func (in *input) planSelection(p pass) (plan pipeline.Plan) {
	var q query
	if in != nil {
		q = in.query
	}
	needsAll := requirements{NeedsAllRecords: true, NeedsNodes: true}
	if in.changesTimes() {
		plan.Require(needsAll) // an index has the original times
	}
	buildMatchers := sync.OnceValue(func() matchers { return in.buildMatchers(p) })
	plan.Add(q.where != nil, needsAll, func() pipeline.Stage { return buildMatchers().where })
	plan.Add(q.filter != nil, requirements{NeedsNodes: true}, func() pipeline.Stage { return q.filter.Stage(p.stats) })
	plan.Add(p.unique != nil, requirements{Lookback: stage.MaxCopyDelay, NeedsNodes: true}, func() pipeline.Stage { return p.unique.Stage })
	plan.Add(q.around > 0, requirements{NeedsLaterRecords: true}, func() pipeline.Stage { return buildMatchers().around })
	plan.Add(q.latches, needsAll, func() pipeline.Stage { return stage.Latch(buildMatchers().cut, p.stats) })
	plan.Add(!plan.IsEmpty(), requirements{}, func() pipeline.Stage { return stage.Gate })
	return plan
}

// planEdits lists the stages that modify the selected records. Its requirements include the sink's. out may be nil.
func (out *output) planEdits() (plan pipeline.Plan) {
	if out == nil {
		return plan
	}
	for _, s := range out.userStages {
		plan.Add(true, requirements{}, func() pipeline.Stage { return stage.NewUserStage(s.Take, s.Concurrent) })
	}
	plan.Add(out.editor != nil, requirements{}, func() pipeline.Stage { return out.selected.Stage })
	plan.Add(out.editor != nil, requirements{NeedsLogState: true}, func() pipeline.Stage { return stage.Edit(out.editor) })
	plan.Require(requirements{NeedsLogState: out.sink.Export() != nil || out.sink.Parts() > 0, NeedsNodes: out.sink.HasSchema()})
	return plan
}

// redaction returns the stages that remove secrets.
func redaction(isRedacted, blanksCredentials bool, anonymizer *stage.Anonymizer) []pipeline.Stage {
	return []pipeline.Stage{
		when(isRedacted || blanksCredentials, func() pipeline.Stage { return stage.BlankCredentials }),
		when(isRedacted, func() pipeline.Stage { return anonymizer.Stage }),
	}
}

// reportCounts gives the notices that count rows. They count only the topics for which isSelected is true.
func (p pass) reportCounts(isSelected func(*format.Record) bool) {
	if p.unique != nil {
		if count := p.unique.Copies.Sum(isSelected); count > 0 {
			text := "left out " + humanize.Count(count, "copy") + " of what was broadcast to several receivers"
			p.notify(notice.Notice{Kind: notice.Copies, Text: text})
		}
	}
	if count := p.unclocked.Sum(isSelected); count > 0 {
		text := "no clock is set in " + humanize.Count(count, "row") + ", so there the message's own time counts"
		p.notify(notice.Notice{Kind: notice.Untimed, Text: text})
	}
}

func when(isNeeded bool, build func() pipeline.Stage) pipeline.Stage {
	if !isNeeded {
		return nil
	}
	return build()
}
