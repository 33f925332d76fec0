package rrconv

import (
	"context"
	"errors"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/expr"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/rowstage"
	"github.com/rrconv/rrconv/internal/spool"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// query is the parsed selection of a log.
type query struct {
	clocks  []stage.ClockField
	period  stage.Period
	filter  *stage.Filter
	where   *expr.Expr
	around  time.Duration
	latches bool
	// found is nil unless a pass has found the matches to keep the time around.
	found *stage.Around
	// condition is that of the latest pass which tests rows.
	condition *stage.Condition
	// aligned is the part of the query that an aligned table answers, in place of the stages.
	aligned rowstage.Selection
}

// newQuery parses the selection in o. If align is not empty, the time range and the condition apply to the aligned rows.
func newQuery(o ReadOptions, align string) (q query, err error) {
	f := o.Filter
	for _, text := range o.Clocks {
		q.clocks = append(q.clocks, stage.ParseClock(text))
	}
	if q.period, err = stage.ParsePeriod(f.Since, f.Until, f.For); err != nil {
		return q, err
	}
	switch {
	case f.Around < 0 || f.Around > 0 && f.Where == "":
		return q, errors.New("the time around a match needs a condition, and cannot be below zero")
	case f.Where != "":
		if q.where, err = expr.Parse(f.Where); err != nil {
			return q, err
		}
	}
	if align != "" {
		q.aligned = rowstage.Selection{Period: q.period, Where: q.where, Around: f.Around}
		q.filter, err = stage.NewFilter(f, stage.Period{}, rowstage.Needs(align, q.where))
		q.aligned.Filter, q.where = q.filter, nil
		return q, err
	}
	q.around, q.latches = f.Around, f.Latch
	if q.where != nil {
		if err := stage.CheckOneTopic(q.where); err != nil {
			return q, err
		}
	}
	q.filter, err = stage.NewFilter(f, q.period, nil)
	return q, err
}

func (in *input) changesTimes() bool { return in != nil && len(in.clocks)+len(in.options.Shifts) > 0 }

// timing returns the stages that give a record its time.
func (in *input) timing(p pass) []pipeline.Stage {
	var names []string
	for _, f := range in.files {
		names = append(names, f.Name)
	}
	notifyOfClock := func(n notice.Notice) {
		if !in.stoppedEarly && in.filter.Last() == 0 { // otherwise the field may be in the rest of the log
			p.notify(n)
		}
	}
	return []pipeline.Stage{
		stage.UpdateLogState, stage.Clock(in.clocks, notifyOfClock),
		when(len(in.options.Shifts) > 0, func() pipeline.Stage { return stage.Identify }), stage.Shift(in.options.Shifts, names, p.notify),
	}
}

// opening returns the stages that start every pass. Merged and stored records have their times already.
func (in *input) opening(p pass) []pipeline.Stage {
	if !in.changesTimes() || in.isMerged || in.stored != nil {
		return []pipeline.Stage{stage.UpdateLogState, in.getRowSplitter()}
	}
	return append(in.timing(p), in.getRowSplitter())
}

// getRowSplitter returns nil if messages stay intact. in may be nil.
func (in *input) getRowSplitter() pipeline.Stage {
	if in == nil {
		return nil
	}
	return in.splitRows
}

// matchers are the stages of a condition, which share state. around is nil unless a time window is kept.
type matchers struct {
	where, around pipeline.Stage
	// cut describes the ranges that are kept.
	cut stage.Cut
}

func (in *input) buildMatchers(p pass) (m matchers) {
	m.cut = stage.Cut{Period: in.period, Around: in.found, ByNumber: len(in.options.Filter.Messages) > 0}
	switch {
	case in.where == nil:
		return m
	case in.found != nil:
		m.around = in.found.Keep(p.notify)
		return m
	}
	if in.condition = stage.NewCondition(in.where, p.notify); in.around == 0 {
		m.where = stage.Where(in.condition)
		return m
	}
	m.cut.Around, m.cut.IsGrowing = stage.NewAround(in.around), true
	m.around, in.closeSpool = m.cut.Around.Hold(stage.HoldOptions{
		NewSpool:  func() stage.Spool { return spool.NewQueue(in.spoolOptions.Dir) },
		PassesCut: in.latches, ReportLoss: in.reportLoss, Notify: p.notify,
	})
	m.where = m.cut.Around.Find(in.condition)
	return m
}

// reportLoss reports the first match in live input that came after some messages around it had been evicted.
func (in *input) reportLoss(match *format.Record) {
	if in.hasLoss {
		return
	}
	in.hasLoss = true
	cause := errors.New("this match came too late, and later ones may have too: earlier messages around it are no longer stored")
	d := &format.DamageError{Kind: format.DamageMissing, Offset: match.At.Offset}
	d.Err = &model.DecodeError{Message: match.At.Message, Offset: match.At.Offset, Err: cause}
	if missing := in.sourceDefaults.Missing; missing != nil {
		missing(d)
	} else {
		in.loss = d
	}
}

// findMatches is a pass of its own, so that the order of the log does not matter.
func (in *input) findMatches(ctx context.Context) error {
	if in.around == 0 {
		return nil
	}
	in.found = stage.NewAround(in.around)
	line := append(in.opening(newQuietPass()), stage.Identify, in.found.Find(stage.NewCondition(in.where, in.main.notify)))
	if err := in.runPrepass(ctx, in.sourceDefaults, line, pipeline.Discard); errors.Is(err, fields.ErrNoSuchName) {
		return err
	}
	return nil
}

// alignBy tells an export what it is to choose of its rows.
func (out *output) alignBy(choice rowstage.Selection) error {
	if parts := out.sink.RowParts(); parts != nil {
		choice.Parts = parts
	}
	if aligner, ok := out.sink.Export().(rowstage.Aligner); ok && aligner.AlignBy(choice) {
		return nil
	}
	_ = out.close(false, newQuietPass()) // nothing has been written
	return fields.Choosef(rowstage.ErrNoTable, "format %s is no table or plot, and so cannot hold aligned rows", out.options.OutputFormat.Name)
}
