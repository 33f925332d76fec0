package conformance

import (
	"context"
	"io"
	"regexp"
	"sync"
	"time"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/suite"
)

// Suite is a run of `rrconv conformance`. The zero value sends the vectors through the built-in formats.
type Suite struct {
	// Formats are those to send the vectors or the logs through. Nil means [rrconv.Formats].
	Formats rrconv.Table
	// Logs are files and directories to convert instead of the vectors. Read has the options for reading them.
	Logs []string
	Read rrconv.ReadOptions
	// Command, if not empty, starts another implementation, which is tested instead of Formats.
	Command string
	// Timeout is the time limit of Command for each case; 0 means ten seconds.
	Timeout time.Duration
	// RequireCarried is set if Command has to keep rrconv's carried data too.
	RequireCarried bool
	// Match, if not nil, selects cases by name.
	Match *regexp.Regexp
	// KnownFailures has a line "NAME # cause" for each case that is expected to fail.
	KnownFailures string
	// Jobs is the maximum number of concurrent cases; 0 means one for each core.
	Jobs int
	// Progress, if not nil, is called with the total input size. The function that it returns is called, concurrently,
	// with the size of each finished case.
	Progress func(total int64) func(done int64)
}

// Run runs the cases. It fails only if they cannot be started, or with the context's error.
func (s Suite) Run(ctx context.Context) (*Report, error) {
	plan, err := s.plan()
	if err != nil {
		return nil, err
	}
	if s.Match != nil {
		plan = plan.Matching(s.Match)
	}
	o := suite.Options{Known: suite.ParseKnownFailures(s.KnownFailures), RequireCarried: s.RequireCarried, Jobs: s.Jobs}
	if s.Progress != nil {
		o.Progress = s.Progress(plan.Size())
	}
	report, err := plan.Run(ctx, o)
	if err != nil {
		return nil, err
	}
	return &Report{report}, nil
}

func (s Suite) plan() (suite.Plan, error) {
	if s.Formats == nil {
		s.Formats = rrconv.Formats()
	}
	if len(s.Logs) > 0 {
		s.Read.Formats = s.Formats
		return suite.Files(s.Logs, s.Read), nil
	}
	vectors, err := loadVectors()
	if err != nil {
		return nil, err
	}
	if s.Command == "" {
		return suite.Vectors(vectors, s.Formats), nil
	}
	if s.Timeout == 0 {
		s.Timeout = 10 * time.Second
	}
	command, err := suite.NewCommand(s.Command, s.Timeout)
	if err != nil {
		return nil, &CommandError{err}
	}
	return suite.Exec(vectors, command), nil
}

// published is built once. Each run loads its own copy, since a format under test may modify it.
var published = sync.OnceValues(Vectors)

func loadVectors() ([]suite.Vector, error) {
	files, err := published()
	if err != nil {
		return nil, err
	}
	return suite.Load(files)
}

// CommandError reports that a Suite's Command cannot be split into words, or names no program.
type CommandError struct{ Err error }

func (e *CommandError) Error() string { return e.Err.Error() }
func (e *CommandError) Unwrap() error { return e.Err }

// Report is how the cases of a Suite ended.
type Report struct{ report *suite.Report }

// OK reports whether something passed and nothing failed.
func (r *Report) OK() bool { return r.report.OK }

// String returns the first failures of each vector, and the totals.
func (r *Report) String() string { return r.report.Failures() + r.report.Totals() }

// WriteText writes the failures, a matrix of the formats and the totals, for a person.
func (r *Report) WriteText(w io.Writer) error { return r.report.WriteText(w) }

// WriteJSON writes the report as one JSON object.
func (r *Report) WriteJSON(w io.Writer) error { return r.report.WriteJSON(w) }

// WriteJUnit writes the report as JUnit XML.
func (r *Report) WriteJUnit(w io.Writer) error { return r.report.WriteJUnit(w) }
