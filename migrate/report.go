package migrate

import (
	"slices"
	"strings"
	"sync"

	"github.com/rrconv/rrconv"
	v4 "github.com/rrconv/rrconv/v4"
)

// Report is what [Run] did.
type Report struct {
	// Results has one for each file in src, by name.
	Results []Result
	// Findings are the outputs of earlier runs that are missing or changed, and were not made again.
	Findings []Finding
	// Failed counts the files whose Status is Failed, and Damaged the logs that have an output and a loss.
	Failed, Damaged int
}

// Status describes what was done with a file.
type Status string

// The statuses. All but the last two have an output.
const (
	Converted Status = "converted"
	Copied    Status = "copied"  // it was v4 already, or is not a log
	Adopted   Status = "adopted" // its output was there, unlisted, and has been verified
	Linked    Status = "linked"  // it is a symbolic link that leads to no regular file
	Created   Status = "created" // it is an empty directory
	Left      Status = "left"    // it is a pipe, a socket or a device, or with [Options.LogsOnly] is not a log
	Failed    Status = "failed"
)

// Result is the outcome for one file.
type Result struct {
	Status Status
	// IsOtherFile is true if the output is a copy of another file, a link or a directory, and not a Robot Raconteur log.
	IsOtherFile bool
	// LinkTarget is the target of the output link, if Status is [Linked].
	LinkTarget string
	// Source and Output are below src and dst, with "/" between names. Output is empty if there is none.
	Source, Output         string
	SourceSize, OutputSize int64
	Messages               int64
	// Skipped is true if an earlier run wrote the output, and neither file has changed since.
	Skipped bool
	// Redone, if not empty, describes why an earlier run's output was made again.
	Redone string
	// Reason describes why the file was left or has failed. For a failure, Err is the cause.
	Reason string
	Err    error
	// Notices are remarks for the user, such as that old types were upgraded.
	Notices []string
	// LostRanges and LostBytes count all the damage, of which Loss may hold only the first part.
	LostRanges, LostBytes int64
	Loss                  []Loss

	sourceRoot, sourceSum, outputSum string
	stringTable                      v4.StringTable
}

// Loss is a damaged range of a source, as in [rrconv.DamageError].
type Loss struct {
	Kind    rrconv.DamageKind `json:"kind"`
	Offset  int64             `json:"offset"`
	Length  int64             `json:"length,omitempty"`
	Suspect int64             `json:"suspect,omitempty"`
	Reason  string            `json:"reason"`
}

// maxLosses limits the memory and manifest space used by a heavily damaged log.
const maxLosses = 10_000

func (r *Result) addLoss(d *rrconv.DamageError) {
	r.LostRanges, r.LostBytes = r.LostRanges+1, r.LostBytes+d.Length
	if len(r.Loss) < maxLosses {
		r.Loss = append(r.Loss, Loss{d.Kind, d.Offset, d.Length, d.Suspect, d.Error()})
	}
}

func (r *run) report() Report {
	report := Report{Findings: r.findings}
	for _, result := range r.results {
		report.Results = append(report.Results, result)
		if result.Status == Failed {
			report.Failed++
		} else if result.LostRanges > 0 {
			report.Damaged++
		}
	}
	slices.SortFunc(report.Results, func(a, b Result) int { return strings.Compare(a.Source, b.Source) })
	return report
}

// progressMeter accumulates byte counts and serializes the calls of [Options.Progress], which may be nil.
type progressMeter struct {
	mu          sync.Mutex
	done, total int64
	report      func(done, total int64)
}

func newProgressMeter(total int64, report func(done, total int64)) *progressMeter {
	m := &progressMeter{total: total, report: report}
	m.add(0)
	return m
}

func (m *progressMeter) add(bytes int64) {
	if m.report != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done = min(m.done+bytes, m.total)
		m.report(m.done, m.total)
	}
}
