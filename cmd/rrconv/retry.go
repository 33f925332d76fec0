package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
)

// retryQueue drives a command over several inputs, where a field name need only match in one of them. An input that lacks a
// name is deferred with nothing written, and is retried without that name once it has matched in another input. A --drop
// that matches nowhere therefore publishes nothing.
type retryQueue struct {
	options *rrconv.WriteOptions
	// isPrinted marks the inputs that were printed before their missing fields were known. They are not retried.
	isPrinted map[string]bool

	matchedFields, matchedDrops []string // the patterns that have matched in some input
	hasResolvedNames            bool     // some input has the fields that --where, --clock and --align name
	deferred                    []attempt
	skippedCount                int
}

// attempt is one run of a command on one input.
type attempt struct {
	job     *outfile.Job
	missing missingFields
	err     error
}

// missingFields lists the --field and --drop patterns that match nothing in one input.
type missingFields struct{ fields, drops []string }

// run calls runPass with all jobs, and again with the deferred ones that can be retried, until none is left.
// runPass must give each result to deferInput. run returns false as soon as runPass does.
func (q *retryQueue) run(jobs []*outfile.Job, runPass func([]attempt) bool) bool {
	attempts := make([]attempt, len(jobs))
	for i, job := range jobs {
		attempts[i].job = job
	}
	for ; len(attempts) > 0; attempts = q.takeRetries() {
		if !runPass(attempts) {
			return false
		}
	}
	return true
}

// isNameAbsent reports whether err means that an input lacks a field that --where, --clock or --align names.
func isNameAbsent(err error) bool {
	nameErr, ok := errors.AsType[*fields.NameError](err)
	return ok && nameErr.IsAbsent
}

// without returns the items of list that are not in removed.
func without(list, removed []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(item string) bool { return slices.Contains(removed, item) })
}

// deferInput records the patterns that a has matched. If err is only a missing name, it defers a and returns true.
func (q *retryQueue) deferInput(a attempt, err error) bool {
	notDropped, lacksDrop := errors.AsType[*fields.NotDroppedError](err)
	notKept, lacksField := errors.AsType[*fields.NoSuchFieldError](err)
	if lacksDrop {
		a.missing.drops = slices.Concat(a.missing.drops, notDropped.Patterns)
	} else if lacksField {
		a.missing.fields = slices.Concat(a.missing.fields, notKept.Patterns)
	}
	if err == nil || lacksDrop || lacksField {
		q.hasResolvedNames = true
		q.matchedDrops = append(q.matchedDrops, without(without(q.options.Drop, a.missing.drops), q.matchedDrops)...)
	}
	if err == nil || lacksField && !lacksDrop {
		q.matchedFields = append(q.matchedFields, without(without(q.options.Fields, a.missing.fields), q.matchedFields)...)
	}
	if a.job.IsLive && !q.isPrinted[a.job.Input] || !lacksDrop && !lacksField && !isNameAbsent(err) {
		return false
	}
	a.err = err
	q.deferred = append(q.deferred, a)
	return true
}

// canRetry reports whether every name that a lacks has matched in another input.
func (q *retryQueue) canRetry(a attempt) bool {
	if isNameAbsent(a.err) {
		return q.hasResolvedNames
	}
	return len(without(a.missing.drops, q.matchedDrops)) == 0 && len(without(a.missing.fields, q.matchedFields)) == 0
}

// takeRetries removes the attempts that can be retried from the queue, and returns those that still have something to output.
func (q *retryQueue) takeRetries() (retries []attempt) {
	q.deferred = slices.DeleteFunc(q.deferred, func(a attempt) bool {
		if !q.canRetry(a) {
			return false
		}
		name, isPrinted := inputName(a.job.Input), q.isPrinted[a.job.Input]
		hasNoField := len(q.options.Fields) > 0 && len(without(q.options.Fields, a.missing.fields)) == 0
		switch {
		case isPrinted && isNameAbsent(a.err):
			printNoticef("%s lacks the requested fields", name)
			return true
		case hasNoField || isNameAbsent(a.err):
			printNoticef("skipped %s, which lacks the requested fields", name)
			q.skippedCount++
			return true
		case errors.Is(a.err, rrconv.ErrNothingDropped):
			printNoticef("%s: there is no %s in it to drop", name, fields.List(a.missing.drops))
		}
		if !isPrinted {
			retries = append(retries, a)
		}
		return true
	})
	return retries
}

// failDeferred prints the errors of the inputs that are still deferred, out of inputCount, and returns the exit code.
func (q *retryQueue) failDeferred(inputCount int) int {
	for _, a := range q.deferred {
		if prefix := inputPrefix(a.job.Input); !strings.HasPrefix(a.err.Error(), prefix) {
			a.err = fmt.Errorf("%s%w", prefix, a.err)
		}
		printNoticef("%v", a.err)
	}
	switch {
	case len(q.deferred) == 0:
		return exitDone
	case len(q.deferred) == inputCount && !slices.ContainsFunc(q.deferred, func(a attempt) bool { return !isUsage(a.err) }):
		return exitUsage
	}
	return exitFailed
}

// printUnmatchedDrops names each --drop pattern that has matched in no input.
func (q *retryQueue) printUnmatchedDrops() {
	for _, pattern := range without(q.options.Drop, q.matchedDrops) {
		if slices.ContainsFunc(q.deferred, func(a attempt) bool { return slices.Contains(a.missing.drops, pattern) }) {
			printNoticef("--drop %s matches no field in any of the logs, so none is converted", humanize.Quote(pattern))
		}
	}
}
