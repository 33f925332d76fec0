package main

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/stage"
	"github.com/rrconv/rrconv/model"
)

// conversion holds the flags and the exit rules shared by the commands that convert.
type conversion struct {
	options rrconv.ConvertOptions
	filter  rrconv.Filter
	recover bool
	// isInspection is true if no message is output, so that notices about the output's content do not apply.
	isInspection bool
	// isBatch is true if other logs are converted in the same run, and isSingleOutput if the command writes one output.
	isBatch, isSingleOutput bool
	oneWayOnce              sync.Once
}

// conversionResult is the result of converting one input.
type conversionResult struct {
	rrconv.Summary
	// code is exitFailed if the output is not to be kept.
	code int
	// err is what ended the conversion early, explained and not yet printed.
	err error
	// ranges and skipped count the damaged ranges that were skipped, and their bytes.
	ranges, skipped int64
	// unwritten counts the values that the output format has skipped.
	unwritten int64
	output    string
}

// addFlags adds the flags of a command that writes the formats for which writes is true.
func (c *conversion) addFlags(cmd *cobra.Command, writes func(rrconv.Format) bool) {
	inGroup(cmd, groupOutput, func() {
		cmd.Flags().BoolVar(&c.options.Write.Arrays, "arrays", false, "write one number as an array of one")
	})
	inGroup(cmd, groupSelection, func() {
		c.options.Read.Filter = &c.filter
		addFilterFlags(cmd, &c.options.Read)
		addFlagCheck(cmd, func() error {
			c.options.Write.KeepCopies = cmd.Flags().Changed("unique") && !c.filter.Unique
			return nil
		})
		addFieldFlags(cmd, &c.options.Write)
		addCountFlag(cmd, &c.options.First, "first", "stop after N messages that pass the filters")
	})
	addTimeFlags(cmd, &c.options.Read)
	inGroup(cmd, groupInput, func() {
		cmd.Flags().BoolVar(&c.recover, "recover", false, "skip damage and keep every whole message")
	})
	addInputFlags(cmd, &c.options.Read)
	// One set of settings serves the input and the output.
	addSettingFlags(cmd, &c.options.Read.Settings, func(f rrconv.Format, s rrconv.Setting) bool { return s.Writing && writes(f) })
}

// copy converts one input, and reports each range that it skips.
func (c *conversion) copy(out *destination, in *logfile.Input, name string, missing missingFields) conversionResult {
	return c.copyAll(out, source{names: []string{name}, files: []*logfile.Input{in}, missing: missing})
}

func (c *conversion) copyAll(out *destination, in source) conversionResult {
	var result conversionResult
	name, corrupt := in.name(), false
	skip := func(d *rrconv.DamageError) {
		printNoticef("%s%v", inputPrefix(name), d)
		stderr.Linef("  Skipped %s.", skippedRange(d))
		result.ranges, result.skipped = result.ranges+1, result.skipped+d.Length
		corrupt = corrupt || !d.IsTail()
	}
	o := c.options
	o.Read = readOptionsFor(name, o.Read)
	o.Write.Fields, o.Write.Drop = without(o.Write.Fields, in.missing.fields), without(o.Write.Drop, in.missing.drops)
	unmatched, notify := "", o.Read.Notify
	o.Read.Notify = func(n rrconv.Notice) {
		// Misaligned streams would go unnoticed, so with a single output an unmatched name is an error.
		if n.Kind == notice.Unmatched && c.isSingleOutput {
			unmatched = n.Text
		} else if n.Kind != notice.LeftOut || !c.isInspection {
			notify(n)
		}
	}
	o.Write.Formats, o.Write.Settings, o.Read.Missing = formats, o.Read.Settings, skip
	o.Write.Notify = func(n rrconv.Notice) {
		switch {
		case n.Kind == notice.AllDropped:
			out.allowPublishing()
		case n.Kind == notice.Redacted && c.isInspection && !o.Write.Redact:
		case !c.isBatch:
			printNotice("", n)
		case n.Kind == notice.IsOneWay:
			c.oneWayOnce.Do(func() { printNotice("", n) })
		default:
			o.Read.Notify(n) // which names the log
		}
	}
	reasons := notice.Once{Notify: o.Write.Notify}
	o.Write.Skipped = func(e *model.EncodeError) {
		result.unwritten++
		reasons.ReportAt(e.Message, fmt.Sprintf("skipped %s: %v", e.Path, e.Err))
	}
	if c.recover {
		o.Read.Recover = skip
	}
	dst := out.writer(&o.Write)
	var err error
	result.Summary, err = in.convert(dst, o)
	notRemoved := findNotRemoved(err)
	missed := notRemoved != nil
	if tail, ok := errors.AsType[*rrconv.DamageError](err); ok && tail.IsTail() {
		skip(tail)
		err = nil
	}
	if missed {
		err = notRemoved
	}
	if err == nil && unmatched != "" {
		err = fields.NameErrorf("--%s", unmatched)
	}
	if corrupt && lacksMagic(result.From) {
		printNoticef("%s has no magic to recover by, so what was skipped may hold whole messages", result.From)
	}
	if err == nil && c.recover && result.ranges > 0 && result.MessagesRead == 0 {
		err = errors.New("no whole message was found")
	}
	choice, isChoice := errors.AsType[*fields.ChoiceError](err)
	switch {
	case errors.Is(err, rrconv.ErrNoSuchName):
		result.code, result.err = exitFailed, usageError{err}
	case isChoice:
		result.code, result.err = exitFailed, usageError{choice}
	case err != nil:
		result.code, result.err = exitFailed, annotateError(err, name, result.From, c.recover)
		if !missed && isOnlyCopy(in, result.Summary, err) {
			result.code = exitDamaged
		}
	case result.ranges > 0 || result.unwritten > 0:
		result.code = exitDamaged
	}
	return result
}

// findNotRemoved returns the error in err that indicates that a --drop or an --exclude has matched nothing, or nil.
func findNotRemoved(err error) error {
	if notExcluded, found := errors.AsType[*stage.NotExcludedError](err); found {
		return notExcluded
	}
	if notDropped, found := errors.AsType[*fields.NotDroppedError](err); found {
		return notDropped
	}
	return nil
}

// isOnlyCopy reports whether an output that err interrupted may be the only copy of its messages.
func isOnlyCopy(in source, s rrconv.Summary, err error) bool {
	if isOutputError(err) || !in.isLive() {
		return false
	}
	return s.MessagesWritten > 0 || errors.Is(err, context.Canceled) && s.BytesRead > 0
}

// String returns the one line of counts and sizes that ends a run.
func (o conversionResult) String() string {
	messages := humanize.Count(o.MessagesRead, "message")
	if o.MessagesWritten != o.MessagesRead {
		messages = fmt.Sprintf("%d of %s", o.MessagesWritten, messages)
	}
	if o.Frames > 0 && o.Rows == 0 {
		messages = humanize.Count(o.Frames, "frame") + " from " + messages
	} else if o.Rows > 0 {
		messages = humanize.Count(o.Rows, "row") + " from " + messages
	}
	line := fmt.Sprintf("%s: %s, %s %s -> %s %s", o.output, messages, o.From, humanize.FormatSize(o.BytesRead), o.To,
		humanize.FormatSize(o.BytesWritten))
	if o.skipped > 0 {
		line += fmt.Sprintf("; %s skipped in %s", humanize.FormatSize(o.skipped), humanize.Count(o.ranges, "place"))
	} else if o.ranges > 0 {
		line += "; damage skipped in " + humanize.Count(o.ranges, "place")
	}
	if o.unwritten > 0 {
		line += fmt.Sprintf("; %d skipped in writing", o.unwritten)
	}
	if o.err != nil {
		line += "; stopped early"
	}
	return line
}
