package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// MessageSource returns a log's messages, each valid until the next call, and then io.EOF.
type MessageSource interface {
	Next() (*model.Message, error)
}

// Change is a pair of messages that differ, or a run of messages that only one log has.
type Change struct {
	// A and B number the first message concerned in each log, from 1. One is 0 for a run.
	A, B int64
	// Differences is what differs in a pair.
	Differences []model.Difference
	// Length counts the messages in a run, and About describes what the first is, in escaped text.
	Length      int64
	Description string
}

// DiffTotals counts messages.
type DiffTotals struct{ Equal, Changed, OnlyA, OnlyB int64 }

// Differ reports whether the logs differ.
func (t DiffTotals) Differ() bool { return t.Changed+t.OnlyA+t.OnlyB > 0 }

type comparison struct {
	a, b   lookahead
	report func(Change) error
	totals DiffTotals
	run    Change // not yet reported, since it may continue
	// timeOffset is B's time minus A's, in the last pair that had the same content.
	timeOffset    time.Duration
	hasTimeOffset bool
}

// Compare compares two logs as streams, realigning them where one has additional messages, and calls report for each change in
// order. It stops at an error from a source or from report.
func Compare(a, b MessageSource, report func(Change) error) (DiffTotals, error) {
	c := comparison{a: lookahead{source: a}, b: lookahead{source: b}, report: report}
	for {
		failure := c.a.failure()
		if failure == nil {
			failure = c.b.failure()
		}
		if failure != nil || c.a.at(0) == nil && c.b.at(0) == nil {
			if err := c.endRun(); err != nil {
				return c.totals, err
			}
			return c.totals, failure
		}
		if err := c.step(); err != nil {
			return c.totals, err
		}
	}
}

func (c *comparison) step() error {
	switch x, y := c.a.at(0), c.b.at(0); {
	case x == nil:
		return c.extra(&c.b)
	case y == nil:
		return c.extra(&c.a)
	case areMessagesEqual(x, y):
		c.a.drop()
		c.b.drop()
		c.totals.Equal++
		c.timeOffset, c.hasTimeOffset = 0, true
		return c.endRun()
	}
	if q := c.findExtraSide(); q != nil {
		return c.extra(q)
	}
	if err := c.endRun(); err != nil {
		return err
	}
	if offset, ok := getTimeOffset(c.a.at(0), c.b.at(0)); ok && hasSameContent(c.a.at(0), c.b.at(0)) {
		c.timeOffset, c.hasTimeOffset = offset, true
	}
	differences := diffWithoutCredentials(c.a.at(0).message, c.b.at(0).message)
	c.totals.Changed++
	return c.report(Change{A: c.a.drop(), B: c.b.drop(), Differences: differences})
}

// diffWithoutCredentials is [model.Diff], but reports only that credentials differ, without their values.
func diffWithoutCredentials(a, b *model.Message) []model.Difference {
	all, blankedA, blankedB := model.Diff(a, b), fields.BlankCredentials(a), fields.BlankCredentials(b)
	if blankedA == a && blankedB == b {
		return all
	}
	shown := model.Diff(blankedA, blankedB)
	if slices.ContainsFunc(all, func(d model.Difference) bool { return !slices.Contains(shown, d) }) {
		shown = append(shown, model.Difference{What: "credentials", A: "(not shown)", B: "(not shown)"})
	}
	return shown
}

// extra adds the first message of q to the run of those that the other log lacks.
func (c *comparison) extra(q *lookahead) error {
	start, total := &c.run.A, &c.totals.OnlyA
	if q == &c.b {
		start, total = &c.run.B, &c.totals.OnlyB
	}
	if *start == 0 {
		if err := c.endRun(); err != nil {
			return err
		}
		*start, c.run.Description = q.droppedCount+1, describeMessage(q.at(0).message)
	}
	q.drop()
	c.run.Length++
	*total++
	return nil
}

func (c *comparison) endRun() error {
	if c.run.Length == 0 {
		return nil
	}
	run := c.run
	c.run = Change{}
	return c.report(run)
}

func describeMessage(m *model.Message) string {
	if len(m.Entries) != 1 {
		return humanize.Count(len(m.Entries), "entry")
	}
	e := &m.Entries[0]
	return fmt.Sprintf("%v %s %s", e.Type, humanize.QuoteName(e.Path), humanize.QuoteName(e.Member))
}
