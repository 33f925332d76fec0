package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// Table returns a row for each member, and below one that has several senders, a row for each of those.
func (r LogStats) Table(screen terminal.Screen) []string {
	if len(r.Members) == 0 {
		return nil
	}
	t := terminal.Table{
		Group: "PATH", Name: "MEMBER", Optional: []string{"BYTES", "RATE", "MAX GAP", "TIMELINE"},
		Columns: []terminal.Column{
			{Title: "COUNT"}, {Title: "RATE"}, {Title: "BYTES"}, {Title: "MAX GAP"}, {Title: "TIMELINE", Text: true},
		},
	}
	for _, m := range r.Members {
		path := terminal.QuoteWord(m.Path)
		t.Rows = append(t.Rows, newRow(path, terminal.QuoteWord(m.Member), m.Traffic))
		if !m.isShared() {
			continue
		}
		for _, s := range m.Senders {
			t.Rows = append(t.Rows, newRow(path, "  from "+r.nameOf(s), s.Traffic))
		}
		if m.OtherSenders != nil {
			t.Rows = append(t.Rows, newRow(path, "  from all others", *m.OtherSenders))
		}
	}
	if r.OtherMembers != nil {
		t.Rows = append(t.Rows, newRow("(all others)", "", *r.OtherMembers))
	}
	return append([]string{""}, screen.Table(t)...)
}

func (m Member) isShared() bool { return len(m.Senders) > 1 || m.OtherSenders != nil }

// nameOf returns the shortest name that distinguishes s from the other senders in the log.
func (r LogStats) nameOf(s MemberSender) string {
	id, name := s.ID.String(), s.Name
	others := slices.DeleteFunc(slices.Clone(r.Senders), func(other Sender) bool {
		if other.ID == s.ID && s.ID != uuid.Nil {
			name = cmp.Or(name, other.Name)
		}
		return other.ID == s.ID
	})
	if short := id[:8]; !slices.ContainsFunc(others, func(other Sender) bool { return strings.HasPrefix(other.ID.String(), short) }) {
		id = short
	}
	hasSameName := func(other Sender) bool { return other.Name == name && other.ID != uuid.Nil }
	switch {
	case s.Address != nil:
		return terminal.QuoteWord(*s.Address)
	case name == "" && s.ID == uuid.Nil:
		return "(not given)"
	case name == "":
		return id
	case s.ID == uuid.Nil && slices.ContainsFunc(others, hasSameName):
		return terminal.QuoteWord(name) + " (no id)"
	case slices.ContainsFunc(others, hasSameName):
		return terminal.QuoteWord(name) + " " + id
	}
	return terminal.QuoteWord(name)
}

func newRow(path, member string, t Traffic) terminal.Row {
	rate, gap, timeline := "-", "-", terminal.Cell{Text: formatTimeline(t.Timeline)}
	if t.Rate != nil {
		rate = formatRate(*t.Rate)
	}
	if t.MaxGap != nil {
		gap = humanize.FormatDuration(*t.MaxGap)
	}
	// With fewer entries, an empty part may be chance.
	if t.Count >= 2*timelineCells && strings.Contains(timeline.Text, ".") {
		timeline.Style = terminal.Warning
	}
	return terminal.Row{Group: path, Name: member, Cells: []terminal.Cell{
		{Text: strconv.FormatInt(t.Count, 10)}, {Text: rate}, {Text: humanize.FormatSize(t.Bytes)}, {Text: gap}, timeline,
	}}
}

func formatRate(rate float64) string {
	switch {
	case rate >= 999.5e3:
		return fmt.Sprintf("%.3g MHz", rate/1e6)
	case rate >= 999.5:
		return fmt.Sprintf("%.3g kHz", rate/1e3)
	case rate < 0.001:
		return "<1 mHz"
	case rate < 0.1:
		return fmt.Sprintf("%.3g mHz", rate*1e3)
	}
	return fmt.Sprintf("%.3g Hz", rate)
}

// formatTimeline shows a cell as "." if it is empty, ":" if it has under half the usual count, and else "#".
func formatTimeline(cells []int64) string {
	busy := slices.DeleteFunc(slices.Sorted(slices.Values(cells)), func(n int64) bool { return n == 0 })
	if len(busy) == 0 {
		return "-"
	}
	var marks strings.Builder
	for _, n := range cells {
		switch {
		case n == 0:
			marks.WriteByte('.')
		case 2*n < busy[len(busy)/2]:
			marks.WriteByte(':')
		default:
			marks.WriteByte('#')
		}
	}
	return marks.String()
}
