package main

import (
	"context"
	"errors"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/terminal"
)

var errFollowSeveral = usageErrorf("--follow takes one input, since a followed file never ends")

// processFunc runs a command on the input name, without the patterns in missing.
type processFunc func(name string, missing missingFields, bar *terminal.Bar) (code int, err error)

// runSequentially calls process for each input of a command that writes to standard output. It prints errors, continues
// after an input that fails, and returns the combined exit code. An interrupt or an output error ends the run.
func (q *retryQueue) runSequentially(names []string, bar *terminal.Bar, process processFunc) (code int) {
	defer bar.Stop()
	if opener.Follow && len(names) > 1 {
		printError(errFollowSeveral)
		return exitUsage
	}
	if err := checkStdoutNotInput(names...); err != nil {
		printError(err)
		return exitFailed
	}
	jobs := make([]*outfile.Job, len(names))
	for i, name := range names {
		jobs[i] = outfile.NewFileJob(name)
	}
	isComplete := q.run(jobs, func(attempts []attempt) bool {
		passCode, usageErrorCount := exitDone, 0
		defer func() { code = combineExitCodes(code, passCode) }()
		for _, a := range attempts {
			inputCode, err := process(a.job.Input, a.missing, bar)
			isCancelled := errors.Is(err, context.Canceled)
			if len(names) > 1 && !isCancelled && !isOutputError(err) && q.deferInput(a, err) {
				continue
			}
			passCode = combineExitCodes(passCode, inputCode)
			if outfile.IsClosedPipe(err) {
				return false
			} else if err != nil {
				printError(err)
			}
			if isOutputError(err) {
				passCode = exitFailed
				return false
			}
			if isUsage(err) {
				usageErrorCount++
			}
			if usageErrorCount == len(attempts) {
				passCode = exitUsage
			}
			if isCancelled {
				return false
			}
		}
		return true
	})
	if isComplete {
		code = combineExitCodes(code, q.failDeferred(len(names)))
	}
	return code
}

// inspectLogs runs a command that prints a report for each of names. searchCode is the exit code from [expandDirectories].
func inspectLogs(ctx context.Context, label string, names []string, searchCode int, o rrconv.ConvertOptions, process processFunc) error {
	defer exitIfStuck(ctx, exitFailed)()
	bar, queue := startBar(label, !outfile.Standard().IsPipe(), names...), retryQueue{options: &o.Write}
	code := combineExitCodes(searchCode, queue.runSequentially(names, bar, process))
	if o.Read.Filter != nil && code != exitFailed && code != exitUsage {
		printFilterNotices(o.Read.Filter)
	}
	return exitWith(code)
}
