package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/logfile"
)

// convertAll converts each log in args, which are files and directories, to a separate output in directory.
func (w *writeCommand) convertAll(ctx context.Context, args []string, directory string) error {
	if err := w.chooseFormat(directory); err != nil {
		return err
	}
	jobs, code := findJobs(ctx, args, directory)
	if opener.Follow && len(jobs) > 1 {
		return errFollowSeveral
	}
	plan := outfile.Plan{Directory: directory, Format: w.format, Formats: formats}
	if err := plan.AssignOutputs(jobs); err != nil {
		return explainPlan(err)
	}
	var names []string
	for _, job := range jobs {
		names = append(names, job.Input)
	}
	if err := w.checkExclusions(ctx, names); err != nil {
		return err
	}
	cores := runtime.GOMAXPROCS(0)
	// At least two workers per log keep the cores busy while the last logs end.
	w.options.Workers, w.isBatch, w.bar = max(cores/max(len(jobs), 1), 2), true, w.startBar(names, true)
	total := totals{logs: len(jobs), code: code, retryQueue: retryQueue{options: &w.options.Write}}
	total.run(jobs, func(attempts []attempt) bool {
		if ctx.Err() != nil {
			return false
		}
		w.convertEach(ctx, &plan, attempts, &total)
		return true
	})
	w.bar.Stop()
	total.code, total.failed = combineExitCodes(total.code, total.failDeferred(total.logs)), total.failed+len(total.deferred)
	if total.usageErrorCount == total.logs && total.logs > 0 {
		total.code = exitUsage
	}
	total.printUnmatchedDrops()
	if w.force && ctx.Err() == nil {
		printStaleFiles(plan.FindStaleFiles(ctx, jobs, total.written))
	}
	return total.finish(ctx, w, directory)
}

func (w *writeCommand) convertEach(ctx context.Context, plan *outfile.Plan, attempts []attempt, total *totals) {
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for _, t := range attempts {
		if !t.job.IsLive { // live input cannot wait for a slot
			slots <- struct{}{}
		}
		if ctx.Err() != nil {
			break
		}
		running.Go(func() {
			result := conversionResult{code: exitFailed, err: plan.MakeDirectories(t.job)}
			if result.err == nil {
				result = w.write(ctx, []string{t.job.Input}, t.job.Output, t.missing)
			}
			total.add(t, result)
			if !t.job.IsLive {
				<-slots
			}
		})
	}
	running.Wait()
}

// findJobs returns a Job for each log in args, except for logs below the output directory, which may be earlier outputs.
func findJobs(ctx context.Context, args []string, directory string) (jobs []*outfile.Job, code int) {
	for _, arg := range args {
		if !logfile.IsSearchDirectory(arg) {
			jobs = append(jobs, outfile.NewFileJob(arg))
			continue
		}
		logs, searchCode := findLogs(ctx, arg)
		found, excluded := outfile.NewDirectoryJobs(arg, logs, directory)
		printEach(excluded, "skipped %s, which is in the output's directory; to convert it, name it")
		jobs, code = append(jobs, found...), combineExitCodes(code, searchCode)
	}
	return jobs, code
}

func explainPlan(err error) error {
	if isOutputError(err) {
		return err
	}
	return withHint(usageError{err}, "Nothing was converted.")
}

// totals accumulates and prints the results of a batch conversion.
type totals struct {
	mu                    sync.Mutex
	logs, code            int
	done, damaged, failed int
	messages, in, out     int64
	usageErrorCount       int
	written               []string
	retryQueue
}

func (t *totals) add(a attempt, result conversionResult) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if errors.Is(result.err, rrconv.ErrNoSuchName) {
		t.usageErrorCount++
	}
	if t.deferInput(a, result.err) {
		return
	}
	t.code = combineExitCodes(t.code, result.code)
	if result.code == exitFailed && errors.Is(result.err, context.Canceled) {
		return
	}
	if isUsage(result.err) {
		result.err = fmt.Errorf("%s: %w", a.job.Input, result.err)
	}
	if result.err != nil {
		printError(result.err)
	}
	if result.code == exitFailed {
		t.failed++
		return
	}
	t.done, t.written = t.done+1, append(t.written, a.job.Output)
	if result.code == exitDamaged {
		t.damaged++
	}
	t.messages, t.in, t.out = t.messages+result.MessagesWritten, t.in+result.BytesRead, t.out+result.BytesWritten
	stderr.Linef("%v", result)
}

func (t *totals) finish(ctx context.Context, w *writeCommand, directory string) error {
	left := t.logs - t.done - t.failed - t.skippedCount
	if left > 0 {
		printError(ctx.Err())
		t.code = exitFailed
	} else if t.done > 0 {
		printFilterNotices(&w.filter)
	}
	counts := []string{fmt.Sprintf("%d of %s converted", t.done, humanize.Count(t.logs, "log"))}
	for i, n := range []int{t.damaged, t.failed, t.skippedCount, left} {
		if n > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", n, []string{"with damage skipped", "failed", "skipped", "not finished"}[i]))
		}
	}
	stderr.Linef("%s: %s; %s, %s -> %s", directory, strings.Join(counts, ", "),
		humanize.Count(t.messages, "message"), humanize.FormatSize(t.in), humanize.FormatSize(t.out))
	return exitWith(t.code)
}
