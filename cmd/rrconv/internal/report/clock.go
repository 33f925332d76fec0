package report

import (
	"cmp"
	"time"
)

// orderChecker counts the times in a series that are earlier than the one before.
type orderChecker struct {
	started bool
	last    time.Time
	steps   int64
	maxStep float64 // seconds
	first   int64   // the message of the first step
}

func (c *orderChecker) add(t time.Time, message int64) {
	if c.started && t.Before(c.last) {
		c.addSteps(orderChecker{steps: 1, maxStep: secondsBetween(t, c.last), first: message})
	}
	c.started, c.last = true, t
}

func (c *orderChecker) addSteps(other orderChecker) {
	c.steps, c.maxStep, c.first = c.steps+other.steps, max(c.maxStep, other.maxStep), minMessageNumber(c.first, other.first)
}

func (c *orderChecker) report() StepsBack {
	if c.steps == 0 {
		return StepsBack{}
	}
	return StepsBack{c.steps, new(c.maxStep), new(c.first)}
}

// minMessageNumber returns the lower of two message numbers, ignoring 0.
func minMessageNumber(a, b int64) int64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }
