package stage

import (
	"cmp"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/expr"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// Where returns the stage that keeps the rows for which a condition is true.
func Where(c *Condition) pipeline.Stage {
	return c.stage(func(t *tester, r *format.Record) {
		if !fields.KeepRows(r.Message, func(e *model.Entry, row int) bool { return t.test(r, e, row) }) {
			r.FilterResult = format.Rejected
		}
	})
}

// Condition is an expression, with what all the workers of one pass have found.
type Condition struct {
	expr   *expr.Expr
	names  *lookup
	notify func(notice.Notice)
	Outcome
}

// Outcome sums up the tests of many rows.
type Outcome struct {
	// HasAllNames is true if some row has had every name, and Tested if the condition could be worked out for some.
	HasAllNames, Tested, Matched bool
	Misuse                       string
}

// Test tests the values that t has been given, and notes how that went.
func (o *Outcome) Test(t *expr.Tester) bool {
	if slices.Contains(t.Values, nil) {
		return false
	}
	isTrue, isTested := t.Test()
	o.add(Outcome{true, isTested, isTrue, t.Misuse})
	return isTrue
}

func (o *Outcome) add(later Outcome) {
	*o = Outcome{o.HasAllNames || later.HasAllNames, o.Tested || later.Tested, o.Matched || later.Matched, cmp.Or(o.Misuse, later.Misuse)}
}

// Report returns an error if the condition never fitted a row, and gives a notice if it was never true.
func (o *Outcome) Report(notify func(notice.Notice)) error {
	switch {
	case !o.Tested && o.Misuse != "":
		return fields.NameErrorf("%s", o.Misuse)
	case o.Misuse != "":
		notify(notice.Notice{Kind: notice.Other, Text: "some rows do not match, since there " + o.Misuse})
	}
	if !o.Matched {
		notify(notice.Notice{Kind: notice.NothingKept, Text: "the condition is true of no row"})
	}
	return nil
}

// NewCondition returns a Condition that has tested no row.
func NewCondition(e *expr.Expr, notify func(notice.Notice)) *Condition {
	return &Condition{expr: e, names: newLookup(e.Names), notify: notify}
}

// stage returns one in which act sees each record before it goes on.
func (c *Condition) stage(act func(*tester, *format.Record)) pipeline.Stage {
	return func(next pipeline.Worker) pipeline.Worker { return c.newTester(act, next) }
}

func (c *Condition) newTester(act func(*tester, *format.Record), next pipeline.Worker) *tester {
	return &tester{shared: c, finders: c.names.newFinders(), tester: c.expr.NewTester(), act: act, next: next}
}

// tester is a worker of a condition.
type tester struct {
	shared  *Condition
	finders *finders
	tester  *expr.Tester
	act     func(*tester, *format.Record)
	next    pipeline.Worker
	outcome Outcome
	err     error
}

func (t *tester) Process(r *format.Record) error {
	t.act(t, r)
	if t.err != nil {
		return t.err
	}
	return t.next.Process(r)
}

func (t *tester) test(r *format.Record, e *model.Entry, row int) bool {
	for i := range t.tester.Values {
		var err error
		t.tester.Values[i], err = t.finders.find(i, r, e, row)
		t.err = cmp.Or(t.err, err)
	}
	return t.outcome.Test(t.tester)
}

// matches reports whether the condition is true of any row.
func (t *tester) matches(r *format.Record) (found bool) {
	for i := range r.Message.Entries {
		e := &r.Message.Entries[i]
		for row := range fields.RowsIn(e) {
			found = t.test(r, e, row) || found
		}
	}
	return found
}

func (t *tester) Commit() error {
	t.finders.commit()
	t.shared.add(t.outcome)
	return nil
}

func (t *tester) End() error {
	c := t.shared
	switch missing := slices.Index(c.names.found, false); {
	case c.names.log == nil: // the log has no row
		return nil
	case missing >= 0:
		return c.names.unknown(missing)
	case !c.HasAllNames:
		return ErrSeveralTopics
	}
	return c.Report(c.notify)
}

// ErrSeveralTopics reports that no row can have all that a condition names, unless the topics are aligned.
var ErrSeveralTopics = fields.NameErrorf("the condition names fields of several topics, and is tested on the rows of one at a time")

// CheckOneTopic returns [ErrSeveralTopics] if a condition spells out two.
func CheckOneTopic(condition *expr.Expr) error {
	topic := ""
	for _, name := range condition.Names {
		if topic != "" && name.Topic != "" && name.Topic != topic {
			return ErrSeveralTopics
		}
		topic = cmp.Or(topic, name.Topic)
	}
	return nil
}
