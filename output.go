package rrconv

import (
	"io"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/rowstage"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/internal/stage"
)

// output is the end of the pipeline: the stages after the selection, and the sink. The caller must call close.
type output struct {
	options    sink.Options
	userStages []Stage
	first      int64
	sink       *sink.Output
	edits      fields.Edits
	uses       func(*format.Record) bool // nil if the sink makes something of every record

	// These are those of the latest pass.
	editor      *fields.Editor
	logins      *stage.TopicCounter
	anonymizer  *stage.Anonymizer
	definitions *stage.Definitions // nil if none can be lost
	// selected counts what comes to the editor, and count what it leaves.
	selected, count *stage.Count

	closed   bool
	closeErr error
}

func newOutput(dst io.Writer, o sink.Options, first int64, choice rowstage.Selection) (_ *output, err error) {
	if o.Align != "" {
		choice.First, first = first, 0
	}
	out := &output{options: o, first: first, edits: fields.Edits{Drop: o.Drop, Keep: o.Fields, IsAligned: o.Align != ""}}
	if out.sink, err = sink.New(dst, o); err != nil {
		return nil, err
	}
	// An export with a schema keeps fields itself.
	selector := fields.NewEditor(fields.Edits{Keep: fields.WithSources(o.Fields)})
	if out.sink.HasSchema() {
		out.edits.Keep, out.edits.ForPlan = nil, true
	}
	out.uses = out.sink.Uses()
	if out.uses == nil && out.sink.HasSchema() && selector != nil {
		out.uses = func(r *format.Record) bool {
			m, err := selector.Edit(r.Message, r.Log.Definitions)
			return m != nil || err != nil
		}
	}
	out.sink.StartPartsBy(out.uses)
	out.beginPass()
	if o.Align != "" {
		return out, out.alignBy(choice)
	}
	return out, nil
}

func (out *output) beginPass() {
	out.editor, out.logins, out.anonymizer = fields.NewEditor(out.edits), new(stage.TopicCounter), new(stage.Anonymizer)
	out.selected, out.count = new(stage.Count), &stage.Count{First: out.first, Uses: out.uses}
}

// isExact reports whether the output holds messages that can be read back, and not rows.
func (out *output) isExact() bool { return out.options.OutputFormat.CanRead() && !out.sink.HasSchema() }

func (out *output) blanksCredentials() bool { return out.options.BlankCredentials || !out.isExact() }

// removesCopies reports whether the output has one row for each broadcast, even if no filter asks for that.
func (out *output) removesCopies() bool { return out.sink.HasSchema() && !out.options.KeepCopies }

// reportRemovals returns the stage that gives the notice AllDropped, or nil if nobody waits for that. in may be nil.
func (out *output) reportRemovals(in *input) pipeline.Stage {
	notify, excludes := out.options.Notify, in != nil && in.checksExclude()
	if len(out.edits.Drop) == 0 && !excludes || out.sink.Parts() == 0 || out.options.Passes != sink.Live {
		return nil
	}
	return pipeline.Each(func(r *format.Record, next pipeline.Worker) error {
		if !r.IsSpeculative && notify != nil && out.editor.AllDropped() && (!excludes || in.main.stats.AllExcluded()) {
			notify(notice.Notice{Kind: notice.AllDropped, Text: "every pattern to drop or exclude has matched"})
			notify = nil
		}
		return next.Process(r)
	})
}

// close completes the output, and reports any credentials, removed copies and missing definitions.
func (out *output) close(isComplete bool, main pass) error {
	if out.closed {
		return out.closeErr
	}
	out.closed, out.closeErr = true, out.sink.Close(isComplete)
	if out.sink.Export() != nil && out.closeErr != nil || out.sink.HasSchema() && !isComplete {
		out.count.Total = 0 // without its end, none of such an output can be relied on
	}
	if out.closeErr != nil || !isComplete {
		return out.closeErr
	}
	o := &out.options
	main.reportCounts(out.holds)
	switch loginCount := out.logins.Sum(out.holds); {
	case out.options.Redact:
		o.Notices.Send(notice.Notice{Kind: notice.Redacted, Text: fields.DescribeRedaction(loginCount, out.anonymizer.MessageCount)})
	case loginCount > 0 && !out.blanksCredentials():
		o.Notices.Send(stage.CredentialsIn("the output", loginCount))
	case loginCount > 0:
		text := fields.DescribeRedaction(loginCount, 0) + ", as in every one-way output and on a terminal"
		o.Notices.Send(notice.Notice{Kind: notice.Redacted, Text: text})
	}
	if out.definitions != nil && out.isExact() {
		out.definitions.ReportMissing(out.sink.Parts() > 1 && o.Latch == nil, o.Notices.Send)
	}
	return nil
}

// holds reports whether the output has anything of the topic of a record.
func (out *output) holds(r *format.Record) bool {
	return (out.uses == nil || out.uses(r)) && out.sink.Includes(r)
}
