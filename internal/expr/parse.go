// Package expr reads and works out conditions on fields, such as "packet.force.z > 50". They can do nothing but compute.
//
// No library is used, since those for Go round 64-bit integers or wrap them, and have no names such as "robot/wrist:force.z".
package expr

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
)

// Expr is a condition that has been read. It may be used by several goroutines.
type Expr struct {
	// Names are those of the fields, each once.
	Names []fields.Name
	root  *node
	nodes int
}

// node is an operator with its operands, a field with its indexes, or a constant.
type node struct {
	op       string
	operands []*node
	name     int
	constant value
	number   int // counts the nodes of its Expr
}

// The ops that are not spelled so.
const opConstant, opField, opNegate = "constant", "field", "negate"

var functions = []string{"abs", "min", "max", "len", "norm"}

// SyntaxError says where an expression goes wrong.
type SyntaxError struct {
	Text  string
	At    int // in bytes
	Cause string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("at character %d of the expression, %s", utf8.RuneCountInString(e.Text[:e.At])+1, e.Cause)
}

// FormatCaret returns the expression, and a line with a mark below the error.
func (e *SyntaxError) FormatCaret() []string {
	return []string{humanize.Escape(e.Text), strings.Repeat(" ", utf8.RuneCountInString(humanize.Escape(e.Text[:e.At]))) + "^"}
}

// Parse returns a [*SyntaxError] for text that is no expression.
func Parse(text string) (*Expr, error) {
	p := &parser{text: text, expr: new(Expr)}
	p.expr.root = p.either()
	p.skipSpace()
	if p.at < len(text) {
		p.failAtOperator("an operator should follow")
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.expr, nil
}

type parser struct {
	text  string
	at    int
	depth int
	expr  *Expr
	err   *SyntaxError
}

// fail keeps the first error, and uses up the text.
func (p *parser) fail(at int, format string, args ...any) *node {
	if p.err == nil {
		p.err = &SyntaxError{p.text, at, fmt.Sprintf(format, args...)}
	}
	p.at = len(p.text)
	return p.node(opConstant)
}

func (p *parser) failAtOperator(cause string) {
	if rest := p.text[p.at:]; rest != "" && strings.ContainsAny(rest[:1], "=&|") {
		cause = "write " + rest[:1] + rest[:1]
	}
	p.fail(p.at, "%s", cause)
}

func (p *parser) node(op string, operands ...*node) *node {
	p.expr.nodes++
	return &node{op: op, operands: operands, number: p.expr.nodes - 1}
}

func (p *parser) skipSpace() {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.text[p.at:], unicode.IsSpace))
}

// take consumes the first of some tokens that comes next, and returns it, or "". A word must be whole.
func (p *parser) take(tokens ...string) string {
	p.skipSpace()
	for _, token := range tokens {
		rest, found := strings.CutPrefix(p.text[p.at:], token)
		next, _ := utf8.DecodeRuneInString(rest)
		if found && (!isLetter(rune(token[0])) || !isInName(next) && !strings.ContainsRune(":`@", next) && topicLength(p.text[p.at:]) == 0) {
			p.at += len(token)
			return token
		}
	}
	return ""
}

func (p *parser) expect(token string) {
	if p.take(token) == "" {
		p.failAtOperator(token + " is missing")
	}
}

func (p *parser) either() *node {
	n := p.both()
	for p.take("||", "or") != "" {
		n = p.node("or", n, p.both())
	}
	return n
}

func (p *parser) both() *node {
	n := p.negation()
	for p.take("&&", "and") != "" {
		n = p.node("and", n, p.negation())
	}
	return n
}

// nested guards the stack.
func (p *parser) nested(read func() *node) *node {
	const maxDepth = 200
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > maxDepth {
		return p.fail(p.at, "it is nested over %d deep", maxDepth)
	}
	return read()
}

func (p *parser) negation() *node {
	if p.take("!", "not") != "" {
		return p.node("not", p.nested(p.negation))
	}
	return p.comparison()
}

// comparison reads "a < b < c" as "a < b and b < c".
func (p *parser) comparison() *node {
	left := p.sum()
	source := left
	for first := true; ; first = false {
		op := p.take("==", "!=", "<=", ">=", "<", ">")
		if op == "" {
			return source
		}
		right := p.sum()
		link := p.node(op, left, right)
		if first {
			source = link
		} else {
			source = p.node("and", source, link)
		}
		left = right
	}
}

func (p *parser) sum() *node     { return p.series(p.product, "+", "-") }
func (p *parser) product() *node { return p.series(p.signed, "*", "/", "%") }

func (p *parser) series(operand func() *node, ops ...string) *node {
	n := operand()
	for op := p.take(ops...); op != ""; op = p.take(ops...) {
		n = p.node(op, n, operand())
	}
	return n
}

func (p *parser) signed() *node {
	switch p.take("-", "+") {
	case "-":
		return p.node(opNegate, p.nested(p.signed))
	case "+":
		return p.nested(p.signed)
	}
	return p.operand()
}

func (p *parser) constant(v value) *node {
	n := p.node(opConstant)
	n.constant = v
	return n
}

func (p *parser) operand() *node {
	switch p.take("(", "true", "false") {
	case "(":
		n := p.nested(p.either)
		p.expect(")")
		return n
	case "true":
		return p.constant(value{scalar: truth(true)})
	case "false":
		return p.constant(value{scalar: truth(false)})
	}
	rest := p.text[p.at:]
	switch first, _ := utf8.DecodeRuneInString(rest); {
	case first == '"' || first == '\'':
		return p.constant(value{scalar: scalar{form: text, text: []byte(p.quoted())}})
	case isLetter(first) || first == '`' || topicLength(rest) > 0:
		return p.fieldOrCall()
	case first == '.' || first >= '0' && first <= '9':
		return p.number()
	}
	return p.fail(p.at, "a name, a number or a text should follow")
}

// quoted reads up to the quote that it starts with. A backslash goes before one inside.
func (p *parser) quoted() string {
	start, mark := p.at, p.text[p.at]
	var text []byte
	for p.at++; p.at < len(p.text) && p.text[p.at] != mark; {
		rest := p.text[p.at:]
		char, _, tail, err := strconv.UnquoteChar(rest, '"')
		switch {
		case rest[0] == '\\' && len(rest) > 1 && rest[1] == mark:
			text, p.at = append(text, mark), p.at+2
		case rest[0] == '\\' && err == nil && mark != '`':
			text, p.at = utf8.AppendRune(text, char), len(p.text)-len(tail)
		default:
			text, p.at = append(text, rest[0]), p.at+1
		}
	}
	if p.at == len(p.text) {
		p.fail(start, "this %c is never closed", mark)
		return ""
	}
	p.at++
	return string(text)
}

func (p *parser) number() *node {
	start := p.at
	for ; p.at < len(p.text); p.at++ {
		c, isHex := p.text[p.at], strings.HasPrefix(strings.ToLower(p.text[start:p.at]), "0x")
		if !isInName(rune(c)) && (c != '+' && c != '-' || isHex || p.text[p.at-1]|0x20 != 'e') {
			break
		}
	}
	literal, base := p.text[start:p.at], 10
	if strings.HasPrefix(strings.ToLower(literal), "0x") {
		base = 0
	}
	if n, err := strconv.ParseUint(literal, base, 64); err == nil {
		return p.constant(value{scalar: scalar{form: integer, magnitude: n}})
	}
	if f, err := strconv.ParseFloat(literal, 64); err == nil {
		return p.constant(value{scalar: scalar{form: decimal, float: f}})
	}
	return p.fail(start, "%s is no number", humanize.Quote(literal))
}

func isLetter(r rune) bool { return r == '_' || unicode.IsLetter(r) }
func isInName(r rune) bool {
	return isLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r == '.' || r == '~'
}

// topicLength returns the length of the topic that text starts with, including its colon, or 0. A topic may contain colons.
func topicLength(text string) int {
	rest := strings.TrimLeftFunc(text, func(r rune) bool { return isInName(r) || strings.ContainsRune("/@:", r) })
	name := text[:len(text)-len(rest)]
	firstColon := strings.IndexByte(name, ':')
	if firstColon <= 0 {
		return 0
	}
	// A colon ends a topic, and a later slash is a division, except in a pvAccess topic such as "RIG:sine/monitor:value".
	if slash := strings.IndexByte(name, '/'); slash > firstColon {
		if member, _, found := strings.Cut(name[slash+1:], ":"); found && fields.IsPVAccessMember(member) {
			return slash + len(member) + 2
		}
	}
	return firstColon + 1
}

// name reads plain and quoted pieces. Only a colon outside quotes is sure to end a topic.
func (p *parser) name() (name fields.Name, isPlain bool) {
	var literal string
	topicEnd := topicLength(p.text[p.at:])
	literal, p.at, isPlain = p.text[p.at:p.at+topicEnd], p.at+topicEnd, topicEnd == 0
	for p.at < len(p.text) {
		switch next, size := utf8.DecodeRuneInString(p.text[p.at:]); {
		case next == '`':
			literal, isPlain = literal+p.quoted(), false
		case next == ':' && topicEnd == 0:
			literal, p.at = literal+":", p.at+size
			topicEnd = len(literal)
		case isInName(next):
			literal, p.at = literal+string(next), p.at+size
		default:
			return fields.NewName(literal, topicEnd), isPlain
		}
	}
	return fields.NewName(literal, topicEnd), isPlain
}

func (p *parser) fieldOrCall() *node {
	start := p.at
	name, isPlain := p.name()
	if isPlain && p.take("(") != "" {
		return p.call(name.Text, start)
	}
	if isPlain && slices.Contains([]string{"and", "or", "not"}, name.Text) {
		return p.fail(start, "a name, a number or a text should follow")
	}
	n := p.node(opField)
	name, indexes := name.WithoutIndexes()
	for _, i := range indexes {
		n.operands = append(n.operands, p.constant(value{scalar: scalar{form: integer, magnitude: uint64(i)}}))
	}
	n.name = slices.IndexFunc(p.expr.Names, func(other fields.Name) bool { return other.Text == name.Text })
	if n.name < 0 {
		n.name, p.expr.Names = len(p.expr.Names), append(p.expr.Names, name)
	}
	for p.take("[") != "" {
		n.operands = append(n.operands, p.nested(p.sum))
		p.expect("]")
	}
	if strings.HasPrefix(p.text[p.at:], ".") {
		return p.fail(p.at, "an index goes last, as in items.x[0]")
	}
	return n
}

func (p *parser) call(function string, start int) *node {
	if !slices.Contains(functions, function) {
		return p.fail(start, "there is no function %s: choose from %s", humanize.Quote(function), strings.Join(functions, ", "))
	}
	n := p.node(function, p.nested(p.either))
	for (function == "min" || function == "max") && p.take(",") != "" {
		n.operands = append(n.operands, p.nested(p.either))
	}
	p.expect(")")
	return n
}
