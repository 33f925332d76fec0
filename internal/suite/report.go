package suite

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

const reportVersion = 1

// Counts is the number of cases with each status.
type Counts struct {
	Passed  int `json:"passed"`
	Failed  int `json:"failed"`
	Skipped int `json:"skipped"`
}

func (n *Counts) add(c *Case) {
	switch c.Status {
	case Passed:
		n.Passed++
	case Failed:
		n.Failed++
	case Skipped:
		n.Skipped++
	}
}

func (n Counts) String() string {
	return fmt.Sprintf("%d passed, %d failed, %d skipped", n.Passed, n.Failed, n.Skipped)
}

// Report is the outcome of a run.
type Report struct {
	Version int `json:"version"`
	// OK is set if no required case failed, and there are no Problems.
	OK bool `json:"ok"`
	// Counts leaves out the cases that depend on carried data, which Carried counts.
	Counts
	Carried Counts `json:"carried"`
	// Problems are the failures of the run that belong to no single case.
	Problems []string `json:"problems"`
	Matrix   []Cell   `json:"matrix"`
	Cases    []*Case  `json:"cases"`

	requireCarried bool
}

// Cell counts one section's cases whose paths have the same ends.
type Cell struct {
	Section section `json:"section"`
	From    string  `json:"from"`
	// To is empty for the cases that only read.
	To string `json:"to"`
	Counts
}

// section is a kind of case that has a matrix of its own.
type section string

const (
	pairs   section = "pairs"
	chains  section = "chains"
	carried section = "carried"
)

func (c *Case) section() section {
	switch {
	case c.Carried:
		return carried
	case len(c.Path) > 2:
		return chains
	}
	return pairs
}

func newReport(cases []*Case, o Options, isAborted bool) *Report {
	r := &Report{
		Version: reportVersion, Problems: []string{}, Matrix: []Cell{}, Cases: append([]*Case{}, cases...),
		requireCarried: o.RequireCarried,
	}
	for _, c := range cases {
		if c.Carried {
			r.Carried.add(c)
		} else {
			r.add(c)
		}
		if len(c.Path) > 0 {
			r.cellOf(c).add(c)
		}
	}
	if isAborted {
		r.Problems = append(r.Problems, fmt.Sprintf("the run was stopped after %d time-outs", maxTimeouts))
	}
	if problem := checkConclusive(cases); problem != "" {
		r.Problems = append(r.Problems, problem)
	}
	r.Problems = append(r.Problems, o.Known.stale(cases)...)
	r.OK = len(r.Problems) == 0 && !slices.ContainsFunc(cases, r.fails)
	return r
}

// fails reports whether a case fails the run.
func (r *Report) fails(c *Case) bool { return c.Status == Failed && (!c.Carried || r.requireCarried) }

func (r *Report) cellOf(c *Case) *Cell {
	key := Cell{Section: c.section(), From: c.Path[0]}
	if len(c.Path) > 1 {
		key.To = c.Path[len(c.Path)-1]
	}
	for i := range r.Matrix {
		if cell := &r.Matrix[i]; cell.To == key.To && cell.From == key.From && cell.Section == key.Section {
			return cell
		}
	}
	r.Matrix = append(r.Matrix, key)
	return &r.Matrix[len(r.Matrix)-1]
}

// checkConclusive returns why a run is inconclusive, or "". Rejecting every input proves nothing.
func checkConclusive(cases []*Case) string {
	var valid, invalid Counts
	for _, c := range cases {
		if c.Invalid {
			invalid.add(c)
		} else {
			valid.add(c)
		}
	}
	switch {
	case len(cases) == 0:
		return "there is no case to run"
	case valid.Passed+invalid.Passed == 0:
		return "nothing passed"
	case valid.Passed == 0 && valid != Counts{}:
		return "nothing passed but refusals"
	}
	return ""
}

// WriteJSON writes the report as one JSON object.
func (r *Report) WriteJSON(w io.Writer) error { return json.NewEncoder(w).Encode(r) }
