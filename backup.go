package rrconv

import (
	"errors"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/spool"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// backup copies live input to a log that the caller keeps if the conversion fails, for as long as the output would not
// preserve it. The copy lacks what the output is to lack for secrecy: excluded topics, dropped fields and redacted values.
type backup struct {
	file     *spool.Replay // nil once it is closed
	runner   *pipeline.Runner
	isNeeded func() bool

	record  format.Record
	message model.Message
}

// removesSecrets reports whether the output lacks something that no file beside it may hold.
func (c conversion) removesSecrets() bool {
	return len(c.in.options.Filter.Exclude)+len(c.out.edits.Drop) > 0 || c.out.options.Redact
}

// newBackup returns nil if nothing can be lost, or if the replay file of input.store can serve.
func (c conversion) newBackup() *backup {
	in, out := c.in, c.out
	// A misspelled name selects nothing, and is known to be one only at the end of the input.
	isNeeded := func() bool {
		isUntested := in.where != nil && (in.condition == nil || !in.condition.Tested)
		return in.mustStore() || isUntested || !out.editor.AllKept() || in.main.stats.MayHaveMisspelling()
	}
	if !in.isLive() || in.spoolOptions.Keep == nil || in.filter == nil && !isNeeded() || in.mustStore() && !c.removesSecrets() {
		return nil
	}
	exclusion, _ := stage.NewFilter(&Filter{Exclude: in.options.Filter.Exclude}, stage.Period{}, nil) // only a range can be invalid
	line := []pipeline.Stage{
		stage.UpdateLogState, exclusion.Stage(new(stage.FilterStats)), stage.Gate,
		stage.Edit(fields.NewEditor(fields.Edits{Drop: out.edits.Drop, ForPlan: out.edits.ForPlan, IsAligned: out.edits.IsAligned})),
	}
	b := &backup{file: spool.NewReplay(in.spoolOptions), isNeeded: isNeeded}
	b.runner = pipeline.NewRunner(append(line, redaction(out.options.Redact, false, new(stage.Anonymizer))...), b.file)
	return b
}

// getStage returns the stage that makes the copy, on one core. b may be nil.
func (b *backup) getStage() pipeline.Stage {
	if b == nil {
		return nil
	}
	hasMainShard := false
	return func(next pipeline.Worker) pipeline.Worker {
		if hasMainShard && b.file != nil {
			return nil
		}
		hasMainShard = true
		return pipeline.Func(func(r *format.Record) error {
			if b.file != nil {
				if err := b.add(r); err != nil {
					return err
				}
			}
			return next.Process(r)
		})
	}
}

func (b *backup) add(r *format.Record) error {
	if !b.isNeeded() {
		b.file.Discard()
		b.file = nil
		return nil
	}
	// The filter reorders the entries that it is given.
	entries := b.message.Entries[:0]
	entries = append(entries, r.Message.Entries...)
	b.record, b.message = *r, *r.Message
	b.record.Message, b.message.Entries = &b.message, entries
	err := b.runner.Process(&b.record)
	if _, cannotDrop := errors.AsType[*fields.ChoiceError](err); cannotDrop {
		return nil // the record stays out of the copy, and fails the conversion only if it is selected
	}
	return err
}

// flush writes the buffered records. b may be nil.
func (b *backup) flush() {
	if b != nil && b.file != nil {
		_ = b.file.Flush() // the next record meets any error again
	}
}

// close leaves the log to the caller if it is still needed. b may be nil.
func (b *backup) close() {
	switch {
	case b == nil || b.file == nil:
	case b.isNeeded():
		_ = b.file.Close() // the error of the conversion is the one to report
	default:
		b.file.Discard()
	}
}
