package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// CallSummary is the calls of one log. Its JSON keys are a public format, described in docs/reference/json.md.
type CallSummary struct {
	Calls            []MemberCalls `json:"calls"`
	OtherCalls       *CallTotals   `json:"other_calls"`
	UnmatchedReplies int64         `json:"unmatched_replies"`
}

// MemberCalls is the calls of one path and member.
type MemberCalls struct {
	Path   string `json:"path"`
	Member string `json:"member"`
	CallTotals
}

// CallTotals aggregates calls. The latencies are in seconds, and are nil unless a request and its reply have times.
type CallTotals struct {
	Types        []string `json:"types"`
	Count        int64    `json:"count"`
	Errors       int64    `json:"errors"`
	Unanswered   int64    `json:"unanswered"`
	Median       *float64 `json:"median"`
	P99          *float64 `json:"p99"`
	Worst        *float64 `json:"worst"`
	WorstMessage *int64   `json:"worst_message"`
}

// Summary returns the members, the one with the worst latency first.
func (p *CallMatcher) Summary() *CallSummary {
	r := &CallSummary{Calls: []MemberCalls{}, UnmatchedReplies: p.unmatched}
	for n, t := range p.rows.byName {
		r.Calls = append(r.Calls, MemberCalls{n.path, n.member, t.report()})
	}
	worst := func(m MemberCalls) float64 { return *cmp.Or(m.Worst, new(-1.0)) }
	slices.SortFunc(r.Calls, func(a, b MemberCalls) int {
		return cmp.Or(cmp.Compare(worst(b), worst(a)), cmp.Compare(a.Path, b.Path), cmp.Compare(a.Member, b.Member),
			slices.Compare(a.Types, b.Types))
	})
	if p.rows.others.count > 0 {
		r.OtherCalls = new(p.rows.others.report())
	}
	return r
}

func (t *callStats) report() CallTotals {
	f := CallTotals{Count: t.count, Errors: t.errors, Unanswered: t.count - t.answered}
	for _, entryType := range slices.Sorted(slices.Values(t.types)) {
		f.Types = append(f.Types, entryType.String())
	}
	if t.timedCount > 0 {
		at := t.getLatenciesAtRanks((t.timedCount+1)/2, t.timedCount/2+1, (99*t.timedCount+99)/100)
		f.Median, f.P99 = new((float64(at[0])+float64(at[1]))/2e9), new(float64(at[2])/1e9)
		f.Worst, f.WorstMessage = new(float64(t.maxLatency)/1e9), new(t.worstMessage)
	}
	return f
}

// Table returns a row for each member, with all text from the log escaped.
func (r *CallSummary) Table(screen terminal.Screen) []string {
	t := terminal.Table{Group: "PATH", Name: "MEMBER", Optional: []string{"AT", "P99", "MEDIAN", "UNANSWERED", "ERRORS"}}
	for _, title := range []string{"COUNT", "ERRORS", "UNANSWERED", "MEDIAN", "P99", "WORST", "AT"} {
		t.Columns = append(t.Columns, terminal.Column{Title: title})
	}
	answered := false
	for _, m := range r.Calls {
		member := terminal.QuoteWord(m.Member)
		if m.Member == "" {
			member = "(" + m.Types[0] + ")"
		}
		t.Rows, answered = append(t.Rows, m.row(terminal.QuoteWord(m.Path), member)), answered || m.Unanswered < m.Count
	}
	if r.OtherCalls != nil {
		t.Rows = append(t.Rows, r.OtherCalls.row("(all others)", ""))
	}
	lines := []string{""}
	if len(t.Rows) == 0 && r.UnmatchedReplies == 0 {
		return append(lines, screen.Wrap("The log has no calls.")...)
	} else if len(t.Rows) > 0 {
		lines = append(lines, screen.Table(t)...)
	}
	if r.UnmatchedReplies > 0 {
		lines = append(lines, screen.Wrap(fmt.Sprintf("Replies whose requests are not in the log: %d.", r.UnmatchedReplies))...)
	}
	if !answered {
		const hint = "No request has its reply here. The log may be of one direction only; a tap or a capture has both."
		lines = append(lines, screen.Wrap(hint)...)
	}
	return lines
}

func (f CallTotals) row(path, member string) terminal.Row {
	row := terminal.Row{Group: path, Name: member, Cells: []terminal.Cell{{Text: strconv.FormatInt(f.Count, 10)}}}
	for _, count := range []int64{f.Errors, f.Unanswered} {
		cell := terminal.Cell{Text: strconv.FormatInt(count, 10)}
		if count > 0 {
			cell.Style = terminal.Bad
		}
		row.Cells = append(row.Cells, cell)
	}
	latencies := []string{"-", "-", "-", "-"}
	if f.Worst != nil {
		latencies = []string{
			humanize.FormatDuration(*f.Median), humanize.FormatDuration(*f.P99), humanize.FormatDuration(*f.Worst),
			strconv.FormatInt(*f.WorstMessage, 10),
		}
	}
	for _, text := range latencies {
		row.Cells = append(row.Cells, terminal.Cell{Text: text})
	}
	return row
}
