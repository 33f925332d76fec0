package suite

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/rrconv/rrconv"
)

// maxFailuresPerVector keeps one bug, which fails every path through its format, from hiding the others.
const maxFailuresPerVector = 3

// WriteText writes the failures, the matrices and the totals, for a person.
func (r *Report) WriteText(w io.Writer) error {
	var text bytes.Buffer
	for _, c := range r.Cases {
		if c.Status == Skipped && len(c.Path) == 0 {
			fmt.Fprintf(&text, "SKIP %s: %s\n", c.Name, c.Reason)
		}
	}
	text.WriteString(r.Failures())
	r.writeMatrix(&text, pairs, "Pairs")
	r.writeMatrix(&text, chains, "Chains of three, by first and last format")
	r.writeMatrix(&text, carried, "Cases that depend on rrconv's carried data")
	fmt.Fprintf(&text, "\n%s", r.Totals())
	_, err := w.Write(bytes.TrimLeft(text.Bytes(), "\n"))
	return err
}

// Failures returns the first few failures of each vector, shortest paths first.
func (r *Report) Failures() string {
	failures := slices.DeleteFunc(slices.Clone(r.Cases), func(c *Case) bool { return !r.fails(c) })
	slices.SortStableFunc(failures, func(a, b *Case) int {
		return cmp.Or(cmp.Compare(a.Vector, b.Vector), cmp.Compare(len(a.Path), len(b.Path)))
	})
	var text strings.Builder
	seen := map[string]int{}
	for i, c := range failures {
		if seen[c.Vector]++; seen[c.Vector] <= maxFailuresPerVector {
			fmt.Fprintf(&text, "FAIL %s\n     %s\n", c.Name, c.Reason)
		} else if i+1 == len(failures) || failures[i+1].Vector != c.Vector {
			fmt.Fprintf(&text, "     and %d more of %s\n", seen[c.Vector]-maxFailuresPerVector, c.Vector)
		}
	}
	return text.String()
}

// Totals returns the problems of the run, and its outcome and counts.
func (r *Report) Totals() string {
	var text strings.Builder
	for _, problem := range r.Problems {
		fmt.Fprintf(&text, "FAIL %s\n", problem)
	}
	if r.Carried != (Counts{}) {
		fmt.Fprintf(&text, "carried data, counted apart: %v\n", r.Carried)
	}
	outcome := "FAILED"
	if r.OK {
		outcome = "ok"
	}
	fmt.Fprintf(&text, "%s: %v", outcome, r.Counts)
	if known := len(slices.DeleteFunc(slices.Clone(r.Cases), func(c *Case) bool { return !c.Known })); known > 0 {
		fmt.Fprintf(&text, " (known failures: %d)", known)
	}
	return text.String() + "\n"
}

func (r *Report) writeMatrix(text *bytes.Buffer, s section, title string) {
	cells := map[[2]string]Counts{}
	var rows, columns []string
	for _, cell := range r.Matrix {
		if cell.Section == s {
			cells[[2]string{cell.From, cell.To}] = cell.Counts
			rows, columns = append(rows, cell.From), append(columns, cell.To)
		}
	}
	if len(cells) == 0 {
		return
	}
	rows, columns = inTableOrder(rows), inTableOrder(columns)
	fmt.Fprintf(text, "\n%s (passed/failed/skipped)\n", title)
	table := tabwriter.NewWriter(text, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, `from \ to`)
	for _, to := range columns {
		fmt.Fprint(table, "\t", cmp.Or(to, "(read)"))
	}
	for _, from := range rows {
		fmt.Fprint(table, "\n", from)
		for _, to := range columns {
			if n, ok := cells[[2]string{from, to}]; ok {
				fmt.Fprintf(table, "\t%d/%d/%d", n.Passed, n.Failed, n.Skipped)
			} else {
				fmt.Fprint(table, "\t-")
			}
		}
	}
	fmt.Fprintln(table)
	table.Flush()
}

// inTableOrder returns each name once, in the order of the table of formats, before any others.
func inTableOrder(names []string) []string {
	formats := rrconv.Formats()
	rank := func(name string) int {
		i := slices.IndexFunc(formats, func(f rrconv.Format) bool { return f.Name == name })
		if i < 0 && name != "" {
			return len(formats)
		}
		return i
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b)) })
	return slices.Compact(names)
}
