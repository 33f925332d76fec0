package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/testutil"
)

// tables holds the results, and prints them as Markdown.
type tables struct {
	paths   []path
	jobs    []row
	results map[row]comparison
	misses  []string
}

// on returns the row of a path for one of testutil.Kinds.
func (p path) on(kind int) row {
	return row{p.name, p.command, testutil.Kinds[kind], "old " + p.command, release, 1, pathMemory}
}

func markdown(out io.Writer, titles ...string) (line func(cells ...string), end func()) {
	w := tabwriter.NewWriter(out, 0, 0, 1, ' ', 0)
	line = func(cells ...string) { fmt.Fprintln(w, "| "+strings.Join(cells, "\t| ")+"\t|") }
	line(titles...)
	line(strings.Fields(strings.Repeat("--- ", len(titles)))...)
	return line, func() {
		_ = w.Flush() // a failure would show as a missing table
		fmt.Fprintln(out)
	}
}

func (t *tables) printPaths(out io.Writer) {
	line, end := markdown(out, "Path: MB/s (times as fast as "+release+")", "`state`", "`pods`", "`camera`", "Peak memory")
	for _, p := range t.paths {
		var cells [3]string
		var peak int64
		for k := range p.logs {
			r := p.on(k)
			if c, measured := t.results[r]; measured {
				cells[k], peak = fmt.Sprintf("%s (%s)", speed(c.own), t.ratio(r)), max(peak, c.own.peakBytes)
				t.memory(r)
			}
		}
		line(p.name, cells[0], cells[1], cells[2], maxMiB(peak))
	}
	end()
}

func (t *tables) printJobs(out io.Writer) {
	line, end := markdown(out, "Job", "Log", "Time", "MB/s", "Against", "Times as fast", "At least", "Peak memory")
	for _, r := range t.jobs {
		if c, measured := t.results[r]; measured {
			line(r.name, string(r.kind), humanize.FormatDuration(c.own.seconds), speed(c.own), r.baseline, t.ratio(r),
				fmt.Sprintf("%.2g", r.minSpeedup), t.memory(r))
		}
	}
	end()
}

func speed(r result) string { return fmt.Sprintf("%.0f", float64(*megabytes)/r.seconds) }

// ratio returns the cell for how many times as fast a row is.
func (t *tables) ratio(r row) string {
	if r.against == "" {
		return ""
	}
	c := t.results[r]
	timesAsFast := c.other.seconds / c.own.seconds
	cell := fmt.Sprintf("%.2f", timesAsFast)
	if timesAsFast < r.minSpeedup {
		return t.recordMiss(cell, r, "is %s times as fast as %s, not %.2g", cell, r.baseline, r.minSpeedup)
	}
	return cell
}

// memory returns the cell for a row's peak.
func (t *tables) memory(r row) string {
	peak := t.results[r].own.peakBytes
	if r.maxMiB > 0 && peak > r.maxMiB<<20 {
		return t.recordMiss(maxMiB(peak), r, "takes %s, not %d", maxMiB(peak), r.maxMiB)
	}
	return maxMiB(peak)
}

// recordMiss records a figure that misses its target, and returns its cell in bold.
func (t *tables) recordMiss(cell string, r row, format string, args ...any) string {
	t.misses = append(t.misses, fmt.Sprintf("%s on %s %s", r.name, r.kind, fmt.Sprintf(format, args...)))
	return "**" + cell + "**"
}

func maxMiB(size int64) string {
	if size == 0 {
		return ""
	}
	return fmt.Sprintf("%d MiB", size>>20)
}
