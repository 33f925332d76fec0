package rowstage

import (
	"math"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/expr"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/stage"
)

// variable is a name in the condition, with each place where it may have its value.
type variable struct {
	name fields.Name
	// inMessages is the name without any sender.
	inMessages fields.Name
	positions  []valueRef
}

// valueRef is a column of a series, one that the table adds, or else a probe.
type valueRef struct {
	series        *series
	column, probe int
	added         string
}

const none = -1

// bindNames takes a name from the table's own column where there is one, so that the test is of what is written.
func (t *Table) bindNames(all []*series) error {
	for i := 0; t.options.Where != nil && i < len(t.options.Where.Names); i++ {
		name := t.options.Where.Names[i]
		v := variable{name: name, inMessages: name}
		if topic := withoutSender(name.Topic); topic != name.Topic {
			v.inMessages = fields.NewName(withoutSender(name.Text), len(topic)+1)
		}
		for _, s := range all {
			text := name.FieldsIn(s.spellings...)
			isNamed := len(text) > 1 // by its topic too
			if name.Text == "time" || name.Topic != "" && !isNamed || !isNamed && !s.isShown && !s.topic.IsData {
				continue
			}
			v.positions = append(v.positions, s.findValueRef(i, text[len(text)-1], isNamed))
		}
		if len(v.positions) == 0 && name.Text != "time" {
			return name.Unknown(t.plan)
		}
		t.names = append(t.names, v)
	}
	return nil
}

func (s *series) findValueRef(name int, field string, isNamed bool) valueRef {
	p := valueRef{series: s, probe: none}
	p.column = slices.IndexFunc(s.shown, func(c *fields.Column) bool { return strings.TrimPrefix(c.Name, s.name+":") == field })
	hidden := slices.IndexFunc(s.columns[len(s.shown):], func(c *fields.Column) bool { return c.Name == field })
	if p.column == none && hidden >= 0 {
		p.column = len(s.shown) + hidden
	}
	switch {
	case isNamed && (field == "age" || field == "message"):
		p.added, s.isTested = field, true
	case p.column == none || s.columns[p.column].IsJSON:
		p.column, p.probe, s.probes, s.has = none, len(s.probes), append(s.probes, name), append(s.has, false)
	}
	return p
}

// resolveNames drops the probes that no row has had.
func (t *Table) resolveNames() error {
	for i := range t.names {
		v := &t.names[i]
		v.positions = slices.DeleteFunc(v.positions, func(p valueRef) bool { return p.probe != none && !p.series.has[p.probe] })
		if len(v.positions) == 0 && v.name.Text != "time" {
			return v.name.Unknown(t.fullPlan)
		}
	}
	return nil
}

// condition tests aligned rows.
type condition struct {
	stage.Outcome
	names  []variable
	tester *expr.Tester
	// values are the condition's own, and shared point into a cursor's.
	values, shared []fields.Value
	// choices are the series of the names that several have. Each is tried in turn.
	choices []*series
}

func (t *Table) newCondition() *condition {
	c := &condition{names: t.names, tester: t.options.Where.NewTester(), values: make([]fields.Value, len(t.names)), shared: make([]fields.Value, len(t.names))}
	for _, v := range t.names {
		for _, p := range v.positions {
			if len(v.positions) > 1 && !slices.Contains(c.choices, p.series) {
				c.choices = append(c.choices, p.series)
			}
		}
	}
	if c.choices == nil {
		c.choices = []*series{nil}
	}
	return c
}

func (c *condition) holds(w *walk) bool {
	for _, choice := range c.choices {
		for i := range c.names {
			c.tester.Values[i] = c.valueOf(i, choice, w)
		}
		if c.Test(c.tester) {
			return true
		}
	}
	return false
}

func (c *condition) valueOf(name int, choice *series, w *walk) *fields.Value {
	positions, v := c.names[name].positions, &c.values[name]
	if len(positions) == 0 {
		v.Kind = numeric.Double
		setNumber(&v.Cell, v.Kind, math.Float64bits(float64(w.time.Unix())+float64(w.time.Nanosecond())/1e9))
		return v
	}
	i := slices.IndexFunc(positions, func(p valueRef) bool { return len(positions) == 1 || p.series == choice })
	if i < 0 {
		return nil
	}
	switch p, from := positions[i], w.cursors[positions[i].series.number]; {
	case from.used == nil:
		return nil
	case p.added == "age":
		v.Kind = numeric.Double
		setNumber(&v.Cell, v.Kind, math.Float64bits(seconds(from.used.time, w.time)))
	case p.added == "message":
		v.Kind = numeric.Int64
		setNumber(&v.Cell, v.Kind, uint64(from.used.message))
	case p.column == none:
		return from.probed(p.probe)
	default:
		column := from.columns[p.column]
		c.shared[name] = fields.Value{Cell: *from.cell(p.column), Kind: column.Kind, IsList: column.IsList}
		return &c.shared[name]
	}
	return v
}
