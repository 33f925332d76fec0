package report

import (
	"fmt"
	"slices"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// maxFindingsShown limits the listed findings, so that the table stays on the screen. JSON has all of them.
const maxFindingsShown = 10

// gapLines returns nil for a log without sequence numbers.
func (r LogStats) gapLines(screen terminal.Screen) []string {
	if r.GapCount == nil {
		return nil
	}
	if *r.GapCount == 0 {
		return screen.FormatLabelled("Gaps", terminal.Plain, "none in counters and packet numbers")
	}
	var findings []string
	for _, s := range r.Senders {
		if s.FirstGap != nil {
			findings = append(findings, "counter of "+r.nameOf(MemberSender{ID: s.ID, Name: s.Name})+": "+s.text())
		}
	}
	findings = append(findings, r.listSenderFindings(func(t Traffic) string { return t.Gaps.text() })...)
	total := fmt.Sprintf("%d missing in %s", *r.Missing, humanize.Count(*r.GapCount, "gap"))
	return screen.FormatLabelled("Gaps", terminal.Bad, limitFindings(total, findings)...)
}

func (r LogStats) orderLines(screen terminal.Screen) []string {
	if r.Steps == 0 {
		return nil
	}
	findings := r.listSenderFindings(func(t Traffic) string { return t.StepsBack.text() })
	if len(findings) == 0 {
		findings = []string{"only between members or senders, each of which is in order"}
	}
	return screen.FormatLabelled("Order", terminal.Warning, limitFindings("time "+r.StepsBack.text(), findings)...)
}

// listSenderFindings returns a line for each sender of each member that has a finding.
func (r LogStats) listSenderFindings(finding func(Traffic) string) (lines []string) {
	for _, m := range r.Members {
		for _, s := range m.Senders {
			text := finding(s.Traffic)
			if text == "" {
				continue
			}
			name := terminal.QuoteWord(m.Path) + " " + terminal.QuoteWord(m.Member)
			if m.isShared() {
				name += " from " + r.nameOf(s)
			}
			lines = append(lines, name+": "+text)
		}
	}
	return lines
}

func limitFindings(total string, findings []string) []string {
	if more := len(findings) - maxFindingsShown; more > 0 {
		findings = append(findings[:maxFindingsShown], fmt.Sprintf("and %d more, which --json lists", more))
	}
	return slices.Insert(findings, 0, total)
}

func (g Gaps) text() string {
	switch {
	case g.FirstGap == nil:
		return ""
	case *g.GapCount == 1:
		return fmt.Sprintf("%d missing before message %d", *g.Missing, *g.FirstGap)
	}
	return fmt.Sprintf("%d missing in %d gaps, the first before message %d", *g.Missing, *g.GapCount, *g.FirstGap)
}

func (s StepsBack) text() string {
	switch s.Steps {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("steps back by %s at message %d", humanize.FormatDuration(*s.MaxStep), *s.FirstStep)
	}
	return fmt.Sprintf("steps back %d times, by up to %s, first at message %d", s.Steps, humanize.FormatDuration(*s.MaxStep), *s.FirstStep)
}
