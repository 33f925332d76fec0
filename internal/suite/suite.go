// Package suite defines the conformance vectors, runs conformance cases and reports on them. A case converts a vector,
// or a user's file, along one path through the formats, in this process or with another implementation.
//
// Vectors are stored as a few text files, and published as plain files with an index.
package suite

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// maxTimeouts aborts a run whose implementation hangs, which would otherwise take hours.
const maxTimeouts = 10

// Status is how a case ended.
type Status string

// The ways in which a case ends.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Skipped Status = "skipped"
)

// Case is one vector or file on one path. Once it has run, its text is safe to print.
type Case struct {
	// Name is VECTOR:FORMAT[.VARIANT]:FORMAT…[@STRING-TABLE].
	Name   string `json:"name"`
	Vector string `json:"vector"`
	// Path is the formats in order. It has one where the input is only read, and none for a file of no known format.
	Path        []string       `json:"path"`
	StringTable v4.StringTable `json:"string_table,omitempty"`
	// Invalid is set if the case passes by being refused.
	Invalid bool `json:"invalid,omitempty"`
	// Carried is set if the outcome depends on rrconv's carried data.
	Carried bool   `json:"carried,omitempty"`
	Status  Status `json:"status"`
	// Known is set if the case failed and is in the list of known failures. It counts as skipped.
	Known  bool   `json:"known,omitempty"`
	Reason string `json:"reason,omitempty"`

	// size is the bytes of the input.
	size int64
	// check returns nil for a pass and a [skipError] for a case that does not apply.
	check func(ctx context.Context, c *Case) error
}

// newCase names a case. label is the first format, with any variant.
func newCase(vector, label string, path []string, table v4.StringTable) *Case {
	c := &Case{Name: vector, Vector: vector, Path: path, StringTable: table}
	if len(path) > 0 {
		c.Name = strings.Join(append([]string{vector, label}, path[1:]...), ":")
	}
	if table != "" {
		c.Name += "@" + string(table)
	}
	c.Name, c.Vector = humanize.Escape(c.Name), humanize.Escape(c.Vector)
	return c
}

// Plan is cases in groups. Groups run in parallel, and the cases of one group in order.
type Plan [][]*Case

// Options configures a run. The zero value runs every case, on all cores.
type Options struct {
	Known KnownFailures
	// RequireCarried asks for rrconv's metadata lines, and makes a failure that depends on carried data fail the run.
	RequireCarried bool
	// Jobs is the maximum number of concurrent cases.
	Jobs int
	// Progress, if not nil, receives each finished case's share of [Plan.Size]. Calls may be concurrent.
	Progress func(bytes int64)
}

// Run runs the plan. Its only error is the context's.
func (p Plan) Run(ctx context.Context, o Options) (*Report, error) {
	if o.Jobs <= 0 {
		o.Jobs = runtime.GOMAXPROCS(0)
	}
	r := runner{options: o}
	var workers errgroup.Group
	workers.SetLimit(o.Jobs)
	for _, group := range p {
		workers.Go(func() error {
			for _, c := range group {
				if err := ctx.Err(); err != nil {
					return err
				}
				r.run(ctx, c)
				if o.Progress != nil {
					o.Progress(c.size)
				}
			}
			return ctx.Err()
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	cases := slices.DeleteFunc(slices.Concat(p...), func(c *Case) bool { return c.Status == "" })
	return newReport(cases, o, r.isAborted()), nil
}

// Matching returns the part of the plan in whose names a pattern is found.
func (p Plan) Matching(pattern *regexp.Regexp) Plan {
	return p.filter(func(c *Case) bool { return pattern.MatchString(c.Name) })
}

// Through returns the part of the plan whose paths touch a format.
func (p Plan) Through(format string) Plan {
	return p.filter(func(c *Case) bool { return slices.Contains(c.Path, format) })
}

// Size returns the sum of the sizes of the cases' inputs.
func (p Plan) Size() (bytes int64) {
	for _, c := range slices.Concat(p...) {
		bytes += c.size
	}
	return bytes
}

func (p Plan) filter(isSelected func(*Case) bool) Plan {
	kept := make(Plan, len(p))
	for i, group := range p {
		kept[i] = slices.DeleteFunc(slices.Clone(group), func(c *Case) bool { return !isSelected(c) })
	}
	return kept
}

type runner struct {
	options  Options
	timeouts atomic.Int32
}

func (r *runner) isAborted() bool { return r.timeouts.Load() >= maxTimeouts }

func (r *runner) run(ctx context.Context, c *Case) {
	if r.isAborted() {
		c.Status, c.Reason = Skipped, "not run, after too many time-outs"
		return
	}
	err := recoverPanic(func() error { return c.check(ctx, c) })
	if errors.Is(err, errNoCase) {
		return
	}
	_, onlyLines := errors.AsType[linesError](err)
	c.check = nil
	if err == nil || onlyLines && !r.options.RequireCarried {
		c.Status = Passed
		return
	}
	c.Carried = c.Carried || onlyLines
	c.Status, c.Reason = Failed, humanize.Escape(err.Error())
	if isSkip(err) {
		c.Status = Skipped
	} else if cause, known := r.options.Known.cause(c.Name); known {
		c.Status, c.Known, c.Reason = Skipped, true, fmt.Sprintf("known failure (%s): %s", cause, c.Reason)
	} else if errors.Is(err, errTimeout) {
		r.timeouts.Add(1)
	}
}

// recoverPanic turns a codec's panic into an error, so that it fails one case and not the program.
func recoverPanic(f func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v", value)
		}
	}()
	return f()
}

// skipError is the reason why a case does not apply.
type skipError string

func (s skipError) Error() string { return string(s) }

// isSkip reports whether err is a skip, or an encoder's way to ask for one.
func isSkip(err error) bool {
	_, skipped := errors.AsType[skipError](err)
	_, isEncodeError := errors.AsType[*model.EncodeError](err)
	return skipped || isEncodeError && errors.Is(err, errors.ErrUnsupported)
}
