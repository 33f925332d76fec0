package rrconv

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/internal/source"
	"github.com/rrconv/rrconv/internal/spool"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// input is the start of the pipeline: one log or a merge, and its query. The caller must call Close.
type input struct {
	options ReadOptions
	// sourceDefaults are the options of a pass that reads everything.
	sourceDefaults source.Options
	spoolOptions   spool.ReplayOptions
	workers        int
	files          []*source.Input
	isMerged       bool
	log            *format.LogState
	notices        notice.Once
	query
	main pass
	// isScanned is true if a Reader's records go to a sink, which may ask for their nodes.
	isScanned bool
	// stoppedEarly is true if the main pass has ended before the log.
	stoppedEarly bool
	// splitRows is nil unless the output has a time for each row, and not for each message.
	splitRows pipeline.Stage
	backup    *backup
	// loss is the first match of live input whose window was incomplete, unless Source.Missing has been told.
	loss       error
	hasLoss    bool
	closeSpool func()

	// One of these is the main pass, once that is open.
	single *source.Log
	merger *source.Merger
	// stored, if not nil, has all that the main pass gave, up to storedErr.
	stored    *spool.Replay
	storedErr error
}

// newInput checks the options, and reads nothing. Of write it uses Definitions, Align, Workers and the spool's options.
func newInput(files []*source.Input, isMerged bool, o ReadOptions, write sink.Options) (_ *input, err error) {
	if o, err = resolveReadOptions(o); err != nil {
		return nil, err
	}
	in := &input{
		options: o, files: files, isMerged: isMerged, log: newLog(write.Definitions), notices: notice.Once{Notify: o.Notify},
		workers: write.Workers, spoolOptions: write.GetSpoolOptions(),
	}
	if in.query, err = newQuery(o, write.Align); err != nil {
		return nil, err
	}
	in.sourceDefaults = source.Options{
		ReadOptions: o, Workers: in.workers, Log: in.log, NeedsStart: in.period.NeedsStart(),
		IsSelected: func(e *model.Entry) bool { return in.filter.Passes(fields.KeyOf(e)) },
	}
	if isMerged {
		in.sourceDefaults.Workers = 1 // or each input would hold several frames
	}
	in.main = pass{stats: o.Filter.LoadOrStoreStats(new(stage.FilterStats)).(*stage.FilterStats), notify: in.notices.Send, unclocked: new(stage.TopicCounter)}
	if o.Filter.Joined {
		in.main.stats.Join(in.log)
	}
	if o.Filter.Unique {
		in.main.unique = stage.NewUnique()
	}
	return in, nil
}

// checksExclude reports whether a conversion fails if a pattern of Filter.Exclude matches nothing.
func (in *input) checksExclude() bool {
	return len(in.options.Filter.Exclude) > 0 && !in.options.Filter.AllowUnmatchedExclude
}

func newLog(definitions []string) *format.LogState {
	return &format.LogState{Names: map[uuid.UUID]string{}, Nodes: map[string]format.NodeHistory{}, Definitions: slices.Clone(definitions)}
}

// selects reports whether some messages, other than copies, may be left out. in may be nil.
func (in *input) selects() bool {
	return in != nil && (in.filter != nil || in.where != nil || in.changesTimes() || in.latches)
}

func (in *input) isLive() bool { return slices.ContainsFunc(in.files, (*source.Input).IsLive) }

// canReread reports whether there can be more than one pass, once prepare has been called.
func (in *input) canReread() bool {
	return in.mustStore() || !slices.ContainsFunc(in.files, func(f *source.Input) bool { return !f.CanReread() })
}

func (in *input) mustStore() bool {
	needsPrepass := in.period.NeedsEnd() || in.needsStartPass()
	return in.options.Sort || needsPrepass && slices.ContainsFunc(in.files, func(f *source.Input) bool { return !f.CanReread() })
}

// sourceOptions returns the options of a pass that selects records.
func (in *input) sourceOptions(stats *stage.FilterStats) source.Options {
	return in.planSource(in.planSelection(in.main).Requirements, stats)
}

// planSource returns the options that read as little as r allows. Skipped messages are counted in stats.
func (in *input) planSource(r requirements, stats *stage.FilterStats) source.Options {
	o := in.sourceDefaults
	if in.mustStore() || r.NeedsLaterRecords {
		return o
	}
	o.Last = in.filter.Last()
	// In a merge, the numbers of later messages would depend on the times of those skipped.
	if !in.isMerged && !r.NeedsAllRecords {
		o.Skip = in.filter.Skipper(in.log, stats, r.Lookback)
	}
	return o
}

// open starts the main pass. Of one log it reads enough to tell the format.
func (in *input) open(ctx context.Context) (err error) {
	o := in.sourceOptions(in.main.stats)
	if in.isMerged {
		in.merger = in.newMerger(ctx, (*source.Input).Open, o, in.main)
		return nil
	}
	in.single, err = in.files[0].Open(o)
	return err
}

func (in *input) newMerger(ctx context.Context, open func(*source.Input, source.Options) (*source.Log, error), o source.Options, p pass) *source.Merger {
	options := source.MergeOptions{Options: o, Open: open, TempDir: in.spoolOptions.Dir}
	if in.changesTimes() {
		options.Clock = pipeline.NewRunner(in.timing(p), pipeline.Discard)
	}
	return source.NewMerger(ctx, in.files, options)
}

// source returns that of the main pass.
func (in *input) source() pipeline.Source {
	switch {
	case in.stored != nil:
		return endingIn{in.stored.Reader(), in.storedErr}
	case in.isMerged:
		return in.merger
	}
	return in.single
}

// reopen returns the source of another pass, and what closes that.
func (in *input) reopen(ctx context.Context, o source.Options) (pipeline.Source, func(), error) {
	switch {
	case in.stored != nil:
		return in.source(), func() {}, nil
	case in.isMerged:
		merger := in.newMerger(ctx, (*source.Input).Reopen, o.Quiet(), newQuietPass())
		return merger, merger.Close, nil
	}
	log, err := in.files[0].Reopen(o.Quiet())
	return log, func() {}, err
}

// endingIn is a source that ends in an error, if that is not nil.
type endingIn struct {
	pipeline.Source
	err error
}

func (s endingIn) Stop() error { return s.err }

func (s endingIn) Next() (*format.Record, error) {
	r, err := s.Source.Next()
	if errors.Is(err, io.EOF) {
		err = cmp.Or(s.err, err)
	}
	return r, err
}

// counts returns the formats that the logs start in, and the messages and bytes read.
func (in *input) counts() (formats string, messages, bytes int64) {
	for _, f := range in.files {
		bytes += f.BytesRead()
	}
	if in.isMerged {
		return strings.Join(in.merger.Formats, "+"), in.merger.Count, bytes
	}
	return in.single.Start.Name, in.single.Position().Message, bytes
}

// Close removes the temporary files.
func (in *input) Close() {
	in.backup.close()
	if in.closeSpool != nil {
		in.closeSpool()
	}
	if in.merger != nil {
		in.merger.Close()
	}
	if in.stored != nil {
		_ = in.stored.Close() // it has been flushed, and read
	}
}
