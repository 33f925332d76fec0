package main

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/compress"
	"github.com/rrconv/rrconv/internal/logfile"
	"github.com/rrconv/rrconv/internal/sink"
	"github.com/rrconv/rrconv/internal/terminal"
)

// writeCommand holds the flags of convert and merge, and writes their named outputs.
type writeCommand struct {
	conversion
	force, merges bool
	format        rrconv.Format
	isText        bool
	// bar, if not nil, is shared by all outputs of a batch conversion.
	bar *terminal.Bar
}

func (w *writeCommand) addFlags(cmd *cobra.Command) {
	write := &w.options.Write
	inGroup(cmd, groupOutput, func() {
		addFormatFlag(cmd, &write.Format, "to", "output format, if not implied by its extension", rrconv.Format.CanWrite)
		cmd.Flags().BoolVar(&write.Plain, "plain", false, "omit the data needed to convert back exactly")
		valueFlag{"split", "LIMIT", "write numbered parts of this size or time, such as 500MB or 10min", func(text string) error {
			size, every, err := sink.ParseLimit(text)
			if size > 0 {
				write.SplitSize = size
			} else {
				write.SplitEvery = every
			}
			return err
		}, []string{"500MB", "2GB", "10min", "1h"}}.addTo(cmd)
	})
	addTableFlags(cmd, write)
	w.conversion.addFlags(cmd, rrconv.Format.CanWrite)
}

// chooseFormat determines the output format before any file is opened.
func (w *writeCommand) chooseFormat(outName string) (err error) {
	write := &w.options.Write
	format, found := formats.ForFile(outName)
	switch {
	case write.Format != "":
		format, err = formats.Lookup(write.Format)
	case outName == outfile.Stdout:
		err = usageErrorf("standard output needs a format: give one with --to")
	case !found && outfile.IsDirectoryName(outName):
		err = usageErrorf("%s: a directory needs a format: give one with --to", outName)
	case !found || !format.CanWrite():
		err = usageErrorf("%s: the name gives no format: use --to, or an extension that \"rrconv formats\" lists", outName)
	}
	_, compression := compress.SplitName(outName)
	if onlyRead := compression.CheckWritable(); onlyRead != nil {
		err = usageErrorf("%s: %w", outName, onlyRead)
	}
	if w.splits() && outfile.IsStream(outName) {
		err = usageErrorf("--split writes files, so OUT cannot be standard output, a pipe or a device")
	}
	w.format, w.isText, write.Format = format, format.Text && compression == compress.None, format.Name
	return err
}

func (w *writeCommand) splits() bool {
	return w.options.Write.SplitSize > 0 || w.options.Write.SplitEvery > 0
}

// run writes the single output of a command, and prints its summary.
func (w *writeCommand) run(ctx context.Context, inNames []string, outName string) error {
	if err := w.chooseFormat(outName); err != nil {
		return err
	}
	w.isSingleOutput = true
	result := w.write(ctx, inNames, outName, missingFields{})
	if result.code == exitFailed {
		return result.err
	}
	if result.err != nil {
		printError(result.err)
	}
	printFilterNotices(&w.filter)
	stderr.Linef("%v", result)
	return exitWith(result.code)
}

// write writes one output. The caller prints the result.
func (w *writeCommand) write(ctx context.Context, inNames []string, outName string, missing missingFields) conversionResult {
	in, out, err := w.open(ctx, inNames, outName)
	in.missing = missing
	defer in.close()
	if err != nil {
		return conversionResult{code: exitFailed, err: err}
	}
	defer out.discard()
	out.keepsInput = true
	if out.isTerminal() && !w.isText {
		return conversionResult{
			code: exitFailed, err: usageErrorf("%s is binary, and not for a terminal: name a file, or use cat", w.format.Name),
		}
	}
	if out.isDirect() && in.isLive() {
		defer exitIfStuckFor(ctx, exitFailed, liveStallTimeout)()
	} else if out.isDirect() {
		defer exitIfStuck(ctx, exitFailed)()
	}
	bar := w.bar
	if bar == nil {
		bar = w.startBar(inNames, !w.isText || !out.isTerminal() && !out.isPipe())
		defer bar.Stop()
	}
	for _, file := range in.files {
		file.OnRead, file.OnMessage = bar.Add, bar.AddMessage
	}
	result := w.copyAll(out, in)
	if err := ctx.Err(); err != nil && !in.isLive() && !out.isDirect() {
		result.code, result.err = exitFailed, err
	}
	if result.code != exitFailed {
		if err := out.commit(); err != nil {
			result.code, result.err = exitFailed, annotateError(err, "", "", w.recover)
		}
	}
	result.output = out.name()
	if result.code == exitFailed {
		result.err = out.failure(result.err, in.isLive())
	} else if w.mayHaveMisspelling(result) {
		if path := out.keepReplayFile(); path != "" {
			printNoticef("a name has matched nothing, so what came through the pipe is kept in %s", path)
		}
	}
	return result
}

// mayHaveMisspelling reports whether an output lacks a field, or all messages, because a name has matched nothing.
func (w *writeCommand) mayHaveMisspelling(result conversionResult) bool {
	isUnmatched := func(n rrconv.Notice) bool { return n.Kind == rrconv.NoticeUnmatched }
	return errors.Is(result.err, rrconv.ErrNoSuchField) ||
		result.MessagesWritten == 0 && slices.ContainsFunc(w.filter.Notices(), isUnmatched)
}

func (w *writeCommand) startBar(inNames []string, isEnabled bool) *terminal.Bar {
	if w.merges {
		return startBar("merging", isEnabled, inNames...)
	}
	if w.format.NewSink != nil {
		inNames = slices.Concat(inNames, inNames) // once for the schema pass
	}
	return startBar("converting", isEnabled, inNames...)
}

// maxOpenInputs limits the inputs of a merge that stay open, since the process may have a low file descriptor limit.
const maxOpenInputs = 16

// open returns inputs that the caller must close, even after an error.
func (w *writeCommand) open(ctx context.Context, inNames []string, outName string) (in source, out *destination, err error) {
	defer exitIfStuck(ctx, exitFailed)() // opening a named pipe waits for its other end
	in = source{names: inNames, merged: w.merges}
	var infos []fs.FileInfo
	for _, name := range inNames {
		var file *logfile.Input
		if file, err = opener.Open(ctx, name); err != nil {
			return in, nil, annotateError(err, name, "", w.recover)
		}
		if len(in.files) >= maxOpenInputs {
			file.CloseBetweenReads()
		}
		in.files, infos = append(in.files, file), append(append(infos, file.Info), file.OtherParts...)
	}
	partsName := outName
	if outfile.IsDirectoryName(outName) {
		partsName = filepath.Clean(outName) + string(filepath.Separator)
	}
	parts := sink.NamesFor(partsName, w.format.Extensions, w.format.Folder)
	if w.splits() {
		out = &destination{fileName: partsName}
		out.parts, err = outfile.CreateParts(partsName, parts, w.force, infos...)
	} else if err = checkOutputFormat(outName, w.format.Name, infos...); err == nil {
		out, err = createDestination(outName, w.format, w.force, infos...)
	}
	if err != nil {
		return in, nil, annotateError(err, "", "", w.recover)
	}
	if in.isLive() && len(w.options.Write.Drop) == 0 && (len(w.filter.Exclude) == 0 || w.filter.AllowUnmatchedExclude) {
		out.allowPublishing()
	}
	if w.force && !out.isDirect() && !w.isBatch {
		out.conflictingOutputs = without(outfile.FindConflictingOutputs(partsName, parts, w.splits()), inNames)
	}
	return in, out, nil
}
