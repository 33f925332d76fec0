package rrconv

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/source"
	"github.com/rrconv/rrconv/internal/spool"
	"github.com/rrconv/rrconv/internal/stage"
)

// prepare runs the prepasses, after the main pass has been opened. An error in the log is left for the main pass to report.
func (in *input) prepare(ctx, lasting context.Context) error {
	if !slices.ContainsFunc(in.files, func(f *source.Input) bool { return !f.CanReread() }) {
		in.log.Seek = in.nameSeeker(ctx)
	}
	if in.isMerged && in.period.NeedsStart() {
		in.merger.ReadHeads() // opening the inputs sets Log.StartsAtEarliest
	}
	if in.mustStore() {
		if err := in.store(ctx); err != nil {
			return err
		}
	}
	if in.needsStartPass() {
		in.findStart(lasting)
	}
	if in.period.NeedsEnd() {
		in.findEnd(lasting)
	}
	if in.canReread() {
		return cmp.Or(in.findMatches(lasting), lasting.Err())
	}
	return lasting.Err()
}

// store puts all the records in a replay file, from which every pass then reads.
func (in *input) store(ctx context.Context) error {
	o := in.spoolOptions
	o.ByTime = in.options.Sort
	if !in.isLive() || in.backup != nil {
		o.Keep = nil // it holds what the output is to lack
	}
	file := spool.NewReplay(o)
	runner := pipeline.NewRunner(append([]pipeline.Stage{in.backup.getStage()}, in.opening(in.main)...), file)
	err := runner.Run(ctx, in.source(), in.workers)
	in.stored, in.storedErr, in.log.Seek = file, err, nil
	if format.IsTailOrNil(err) || in.isLive() {
		err = runner.End()
	}
	return cmp.Or(file.Finish(), err)
}

// runPrepass reads the input again, for stages that only collect information.
func (in *input) runPrepass(ctx context.Context, o source.Options, line []pipeline.Stage, sink pipeline.Sink) error {
	src, done, err := in.reopen(ctx, o)
	if err != nil {
		return err
	}
	defer done()
	runner := pipeline.NewRunner(line, sink)
	err = runner.Run(ctx, src, in.workers)
	if format.IsTailOrNil(err) {
		return cmp.Or(runner.End(), err)
	}
	return err
}

// nameSeeker returns a Log's Seek. A tap that starts late has a node's name only where that disconnects.
func (in *input) nameSeeker(ctx context.Context) func(func() bool) {
	const maxAttempts = 3 // before all the names are gathered in one pass
	tries := 0
	return func(isFound func() bool) {
		o := in.sourceDefaults.Quiet()
		o.Log = in.log
		tries++
		until := pipeline.Func(func(*format.Record) error {
			if tries <= maxAttempts && isFound != nil && isFound() {
				return pipeline.ErrLimitReached
			}
			return nil
		})
		for _, f := range in.files {
			log, err := f.Reopen(o)
			if err == nil && errors.Is(pipeline.NewRunner([]pipeline.Stage{stage.UpdateLogState}, until).Run(ctx, log, in.workers), pipeline.ErrLimitReached) {
				return
			}
		}
		in.log.Seek = nil
	}
}

// needsStartPass reports whether a time bound counts from the earliest message, which may be anywhere in the open inputs.
func (in *input) needsStartPass() bool { return in.period.NeedsStart() && in.log.StartsAtEarliest }

// findStart sets Log.Start. It skips damage, which the main pass reports if it reads that range.
func (in *input) findStart(ctx context.Context) {
	o := in.sourceDefaults
	o.OnlyEarliest, o.Recover = !in.changesTimes(), func(*format.DamageError) {}
	_ = in.runPrepass(ctx, o, append(in.opening(newQuietPass()), stage.Start), pipeline.Discard)
}

func (in *input) findEnd(ctx context.Context) {
	end, o := new(stage.End), in.sourceDefaults
	if !in.changesTimes() && !in.isMerged {
		o.Skip = func(span format.Span) bool {
			if span.Untimed < span.Messages {
				end.Note(span.MaxTime)
			}
			return !span.HasIntroductions
		}
	}
	_ = in.runPrepass(ctx, o, append(in.opening(newQuietPass()), end.Stage), pipeline.Discard)
	in.log.End = end.Time()
}

// checkExclusions fails if a pattern to exclude matches no topic, before anything is written.
func (in *input) checkExclusions(ctx context.Context) error {
	o := in.sourceDefaults
	search, skip := in.filter.SearchExcluded(in.main.stats)
	if !in.isMerged {
		o.Skip = skip
	}
	if in.main.stats.AllExcluded() {
		return nil
	}
	err := in.runPrepass(ctx, o, []pipeline.Stage{search}, pipeline.Discard)
	if missed := in.main.stats.CheckExcluded(); missed == nil || format.IsTailOrNil(err) || in.isLive() {
		return missed
	}
	return err
}

// checkDrops fails if a pattern to drop matches nothing, before anything is written.
func (in *input) checkDrops(ctx context.Context, out *output) error {
	p := newQuietPass()
	err := in.runPrepass(ctx, in.sourceOptions(p.stats), buildStages(ctx, in, out, p), &untilDropped{out: out})
	if missed := out.editor.NotDropped(); missed != nil && ctx.Err() == nil {
		if errors.Is(err, pipeline.ErrLimitReached) || format.IsTailOrNil(err) {
			return missed
		}
		return err
	}
	return ctx.Err()
}

// untilDropped is a sink that ends the reading soon after every pattern to drop has matched.
type untilDropped struct {
	out *output
}

func (s *untilDropped) Process(r *format.Record) error {
	if r.IsSpeculative {
		return nil
	}
	return s.Commit()
}

func (s *untilDropped) NewWorker() pipeline.Worker { return s }

func (s *untilDropped) Commit() error {
	if s.out.editor.AllDropped() {
		return pipeline.ErrLimitReached
	}
	return nil
}
