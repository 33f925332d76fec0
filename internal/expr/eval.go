package expr

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/fields"
)

// value is a scalar, or else an array: a field's, or one that has been worked out.
type value struct {
	scalar
	field *fields.Value
	items []scalar
}

func (v *value) length() int {
	switch {
	case v.field != nil:
		return v.field.Len
	case v.items != nil:
		return len(v.items)
	}
	return 1
}

// at gives one value for any index.
func (v *value) at(i int) scalar {
	if v.length() == 1 {
		i = 0
	}
	switch {
	case v.items != nil:
		return v.items[i]
	case v.field == nil:
		return v.scalar
	case v.field.Has(i):
		return scalarOf(v.field.Kind, v.field.Value(v.field.Kind, i))
	}
	return scalar{}
}

// Tester works an Expr out, on one goroutine.
type Tester struct {
	// Values has one for each of the Expr's Names. The caller sets them before each Test.
	Values []*fields.Value
	// Misuse says why the last row could not be tested, if that was for the types of its values.
	Misuse string

	expr   *Expr
	arrays [][]scalar // of each node
	failed bool
}

// NewTester returns a Tester.
func (e *Expr) NewTester() *Tester {
	return &Tester{Values: make([]*fields.Value, len(e.Names)), expr: e, arrays: make([][]scalar, e.nodes)}
}

// Test reports whether the condition is true, and whether it could be worked out. It cannot if any value in it is absent.
func (t *Tester) Test() (isTrue, isTested bool) {
	t.failed, t.Misuse = false, ""
	isTrue = t.number(t.expr.root).isTrue()
	return isTrue && !t.failed, !t.failed
}

func (t *Tester) fail(misuse string) value {
	if !t.failed {
		t.failed, t.Misuse = true, misuse
	}
	return value{}
}

// subject names what a node is about, for a message.
func (t *Tester) subject(n *node) string {
	if n.op == opField {
		return fields.List([]string{t.expr.Names[n.name].Text})
	}
	if i := slices.IndexFunc(n.operands, func(o *node) bool { return o.op != opConstant }); i >= 0 {
		return t.subject(n.operands[i])
	}
	return "a constant"
}

func (t *Tester) one(n *node) scalar {
	v := t.eval(n)
	switch {
	case t.failed:
	case v.length() == 0:
		t.fail("")
	case v.length() > 1:
		t.fail(t.subject(n) + " has several values: pick one with [i], or use min, max, len or norm")
	case v.at(0).form == absent:
		t.fail("")
	default:
		return v.at(0)
	}
	return scalar{}
}

func (t *Tester) number(n *node) scalar { return t.checked(t.one(n), n) }

func (t *Tester) checked(s scalar, from *node) scalar {
	switch s.form {
	case text:
		t.fail(t.subject(from) + " is text, and is used as a number")
	case absent:
		t.fail("")
	}
	return s
}

func (t *Tester) eval(n *node) value {
	var s scalar
	switch n.op {
	case opConstant:
		return n.constant
	case opField:
		return t.field(n)
	case opNegate, "abs", "+", "-", "*", "/", "%":
		return t.each(n)
	case "not":
		s = truth(!t.number(n.operands[0]).isTrue())
	case "and", "or": // both sides are worked out, since a row must have all that is named
		a, b := t.number(n.operands[0]).isTrue(), t.number(n.operands[1]).isTrue()
		s = truth(a && b || n.op == "or" && a != b)
	case "len":
		s = t.count(n.operands[0])
	case "min", "max":
		s = t.extreme(n)
	case "norm":
		s = t.norm(n.operands[0])
	default:
		s = t.compare(n)
	}
	return value{scalar: s}
}

// field takes an index for each axis, or one for the values in a run. One below 0 counts from the end.
func (t *Tester) field(n *node) value {
	f := t.Values[n.name]
	if f == nil || !f.Valid {
		return t.fail("")
	}
	isUnindexed := value{field: f}
	if len(n.operands) == 0 {
		return isUnindexed
	}
	axes, at := f.Shape, 0
	if len(n.operands) == 1 {
		axes = []int{f.Len}
	}
	if len(axes) != len(n.operands) {
		return t.fail(t.subject(n) + " has another number of axes than of indexes")
	}
	for axis, length := range axes {
		i := t.number(n.operands[axis]).asFloat()
		if i < 0 {
			i += float64(length)
		}
		if t.failed || i < 0 || i >= float64(length) || i != math.Trunc(i) {
			return t.fail("")
		}
		at = at*length + int(i)
	}
	return value{scalar: isUnindexed.at(at)}
}

// each works on arrays value by value.
func (t *Tester) each(n *node) value {
	first, last := n.operands[0], n.operands[len(n.operands)-1]
	a := t.eval(first)
	b := a
	if last != first {
		b = t.eval(last)
	}
	length := a.length()
	if length == 1 {
		length = b.length()
	}
	if t.failed || b.length() != length && b.length() != 1 {
		return t.fail("")
	}
	items := slices.Grow(t.arrays[n.number][:0], 1)
	for i := range length {
		x := t.checked(a.at(i), first)
		switch n.op {
		case opNegate:
			items = append(items, x.negated())
		case "abs":
			items = append(items, x.abs())
		default:
			items = append(items, arithmetic(n.op, x, t.checked(b.at(i), last)))
		}
	}
	t.arrays[n.number] = items
	return value{items: items}
}

// count gives the characters of a text.
func (t *Tester) count(n *node) scalar {
	v := t.eval(n)
	length := v.length()
	if length == 1 && v.at(0).form == text && (v.field == nil || !v.field.IsList) {
		length = utf8.RuneCount(v.at(0).text)
	}
	return scalar{form: integer, magnitude: uint64(length)}
}

// extreme skips NaN, unless every value is NaN.
func (t *Tester) extreme(n *node) (best scalar) {
	for _, operand := range n.operands {
		v := t.eval(operand)
		for i := 0; i < v.length() && !t.failed; i++ {
			s := v.at(i)
			if s.form == absent {
				continue
			}
			order, isOrdered := compare(t.checked(s, operand), best)
			if best.form == absent || math.IsNaN(best.float) || isOrdered && (order > 0) == (n.op == "max") {
				best = s
			}
		}
	}
	return t.checked(best, n)
}

func (t *Tester) norm(n *node) scalar {
	v, sum := t.eval(n), 0.0
	for i := 0; i < v.length() && !t.failed; i++ {
		x := t.checked(v.at(i), n).asFloat()
		sum += float64(x * x)
	}
	return scalar{form: double, float: math.Sqrt(sum)}
}

func (t *Tester) compare(n *node) scalar {
	a, b := t.one(n.operands[0]), t.one(n.operands[1])
	if (a.form == text) != (b.form == text) {
		t.fail(t.subject(n) + " is compared with a value of another kind: one is text, and the other a number")
	}
	order, isOrdered := compare(a, b)
	switch n.op {
	case "==":
		return truth(isOrdered && order == 0)
	case "!=":
		return truth(!isOrdered || order != 0)
	case "<":
		return truth(isOrdered && order < 0)
	case "<=":
		return truth(isOrdered && order <= 0)
	case ">":
		return truth(isOrdered && order > 0)
	}
	return truth(isOrdered && order >= 0)
}
