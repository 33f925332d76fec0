package rrconv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/internal/source"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/internal/window"
	"github.com/rrconv/rrconv/model"
)

// getOutputContext returns ctx without cancellation if any of files is live, so that data already read is still written
// after an interrupt.
func getOutputContext(ctx context.Context, files []*source.Input) context.Context {
	if slices.ContainsFunc(files, (*source.Input).IsLive) {
		return context.WithoutCancel(ctx)
	}
	return ctx
}

// conversion connects an input to an output.
type conversion struct {
	in  *input
	out *output
}

// convert writes the selected messages of one log, or of a merge, to dst.
func convert(ctx context.Context, dst io.Writer, files []*source.Input, isMerged bool, options ConvertOptions) (Summary, error) {
	write := options.Write
	write.Limits, write.Workers = cmp.Or(write.Limits, options.Read.Limits), cmp.Or(options.Workers, write.Workers)
	write.Context, options.Read.Reuse = getOutputContext(ctx, files), true
	o, err := resolveWriteOptions(write)
	if err != nil {
		return Summary{}, err
	}
	in, err := newInput(files, isMerged, options.Read, o)
	if err != nil {
		return Summary{}, err
	}
	defer in.Close()
	userStages := options.getStages()
	o.Log, o.Passes = in.log, in.passesFor(userStages)
	if in.latches {
		o.Latch = stage.NewPartLatch(o.OutputFormat.NewEncoder != nil)
	}
	out, err := newOutput(dst, o, options.First, in.aligned)
	if err != nil {
		return Summary{}, err
	}
	out.userStages = userStages
	if out.sink.HasSchema() || o.OutputFormat.NewEncoder != nil && !out.isExact() {
		in.splitRows = stage.SplitByRowTime(in.clocks, out.sink.HasSchema())
	}
	if out.removesCopies() {
		in.main.unique = stage.NewUnique()
	}
	c := conversion{in, out}
	release, err := c.watchPipes(ctx, window.AsFile(dst) == nil && o.Create == nil)
	defer release()
	if err = cmp.Or(err, in.open(ctx)); err != nil {
		_ = out.close(false, in.main) // err is the one to report
		return Summary{}, err
	}
	err = c.finish(c.run(ctx))
	s := Summary{To: o.OutputFormat.Name, MessagesWritten: out.count.Total, BytesWritten: out.sink.Bytes()}
	s.From, s.MessagesRead, s.BytesRead = in.counts()
	if counter, ok := out.sink.Export().(interface{ Written() (rows, frames int64) }); ok && s.MessagesWritten > 0 {
		s.Rows, s.Frames = counter.Written()
	}
	return s, err
}

// passesFor returns how the sink receives the records. A sequential user stage must see each message only once.
func (in *input) passesFor(steps []Stage) sink.Passes {
	switch {
	case in.canReread() && !slices.ContainsFunc(steps, func(s Stage) bool { return !s.Concurrent }):
		return sink.Twice
	case in.isLive():
		return sink.Live
	}
	return sink.Once
}

// watchPipes makes the output flush its buffers while a read of live input blocks.
func (c conversion) watchPipes(ctx context.Context, isAwaited bool) (release func(), err error) {
	pipes := slices.DeleteFunc(slices.Clone(c.in.files), func(f *source.Input) bool { return !f.IsLive() })
	var aheads []*source.Ahead
	for i := 0; i < len(pipes) && err == nil; i++ {
		pipes[i].Wrap(func(src io.Reader) io.Reader {
			if len(pipes) > 1 {
				var ahead *source.Ahead
				if ahead, err = source.ReadAhead(src, c.in.spoolOptions.Dir); err == nil {
					src, aheads = ahead, append(aheads, ahead)
				}
			}
			// The next write, or Close, meets any error again.
			live := window.NewLive(ctx, src)
			live.BeforeRead = func() {
				c.in.backup.flush()
				_ = c.out.sink.Drain()
			}
			live.Flush = func() { _ = c.out.sink.Flush() }
			// Flushing a compressor costs bytes, so it is done at once only for a reader that may be waiting.
			if isAwaited {
				live.BeforeRead, live.Flush = live.Flush, nil
			}
			return live
		})
	}
	return func() {
		for _, ahead := range aheads {
			ahead.Close()
		}
	}, err
}

// run executes all passes, and returns the error that ended the reading.
func (c conversion) run(ctx context.Context) error {
	in, out, lasting := c.in, c.out, getOutputContext(ctx, c.in.files)
	in.backup = c.newBackup()
	if err := in.prepare(ctx, lasting); err != nil {
		return err
	}
	if in.stored != nil {
		ctx = lasting
	}
	if in.checksExclude() && in.canReread() {
		if err := in.checkExclusions(ctx); err != nil {
			return finalError{err}
		}
	}
	schemaPass := out.sink.SchemaPass()
	if schemaPass == nil {
		if len(out.edits.Drop) > 0 && out.options.Passes == sink.Twice && !out.sink.HasSchema() {
			if err := in.checkDrops(ctx, out); err != nil {
				out.count.Total = 0
				return err
			}
		}
		return c.pass(ctx, in.source(), in.main, out.sink)
	}
	ending := c.pass(ctx, in.source(), in.main, schemaPass)
	seen := out.count.Total
	out.count.Total = 0
	if !c.shouldWriteOutput(ending) || c.checkRemovals() != nil {
		return ending
	}
	if err := out.sink.EndSchemaPass(); err != nil {
		return err
	}
	p := newQuietPass()
	if in.main.unique != nil && in.main.unique.HasCopies {
		p.unique = stage.NewUnique()
	}
	in.log.Seek = nil // the first pass has inferred all that it needs
	src, done, err := in.reopen(ctx, in.sourceOptions(p.stats))
	if err != nil {
		return err
	}
	defer done()
	if err := c.pass(ctx, src, p, out.sink); !format.IsTailOrNil(err) {
		return err
	}
	if out.count.Total != seen {
		return errors.New("the file was written over while it was read")
	}
	return ending
}

// shouldWriteOutput reports whether an export is made of what came before an error.
func (c conversion) shouldWriteOutput(ending error) bool {
	_, isFinal := errors.AsType[finalError](ending)
	return !isFinal && !errors.Is(ending, fields.ErrNoSuchName) && (format.IsTailOrNil(ending) || c.in.isLive())
}

// finalError is an error that a stage reports at the end of the input, such as an unknown field name.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

// pass runs the stages once, from src into to.
func (c conversion) pass(ctx context.Context, src pipeline.Source, p pass, to pipeline.Sink) error {
	in, out := c.in, c.out
	line := buildStages(ctx, in, out, p)
	if in.stored == nil {
		line = slices.Insert(line, 0, in.backup.getStage())
	}
	runner := pipeline.NewRunner(line, to)
	err := runner.Run(ctx, src, in.workers)
	isLimitReached := errors.Is(err, pipeline.ErrLimitReached)
	if isLimitReached {
		in.stoppedEarly, err = true, src.Stop()
	}
	if _, isEncodeError := errors.AsType[*model.EncodeError](err); isEncodeError && in.isMerged && in.stored == nil && out.sink.Export() == nil {
		err = fmt.Errorf("%s: %w", in.merger.Label, err)
	}
	if !c.shouldWriteOutput(err) {
		return err
	}
	// Live input usually ends with an interrupt.
	isComplete := format.IsTailOrNil(err) || errors.Is(err, context.Canceled)
	if failure := in.end(runner, p); failure != nil && isComplete {
		return finalError{failure}
	}
	switch unmatched := out.editor.Unmatched(); {
	case in.selects() && out.selected.Total == 0: // the filters have said so
	case unmatched != nil && isLimitReached:
		out.options.Notices.Report("in the messages read, " + unmatched.Error())
	case unmatched != nil && isComplete && (out.selected.Total > 0 || format.IsTailOrNil(err)):
		return unmatched
	}
	return cmp.Or(err, in.loss)
}

// end emits the records that the stages have buffered, and reports their end-of-input notices.
func (in *input) end(runner *pipeline.Runner, p pass) error {
	if in.period.IsEmpty(in.log) {
		p.stats.NoteEmptyRange()
	}
	return runner.End()
}

// checkRemovals returns an error if a pattern to exclude or to drop has matched nothing.
func (c conversion) checkRemovals() error {
	if err := c.in.main.stats.CheckExcluded(); err != nil && c.in.checksExclude() {
		return err
	}
	return c.out.editor.NotDropped()
}

// finish closes the output, and returns the error of the conversion.
func (c conversion) finish(ending error) error {
	isComplete := c.shouldWriteOutput(ending)
	var missed error
	if isComplete {
		missed = c.checkRemovals()
	}
	err := cmp.Or(c.out.close(isComplete && missed == nil, c.in.main), ending)
	if missed != nil {
		return errors.Join(missed, err)
	}
	return err
}
