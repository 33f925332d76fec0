package yamldoc

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/model"
)

// Parse returns the document's top node, or nil if it is empty. Aliases are left in place, but none
// is circular, and following them all stays within the limits.
func (d *Document) Parse(limits model.Limits) (*yaml.Node, error) {
	if d.Err != nil || len(d.Text) == 0 {
		return nil, d.Err
	}
	if err := d.checkNodeCount(limits); err != nil {
		return nil, err
	}
	text, mask := maskJSONEscapes(escapeRawJSON(d.Text))
	parser := yaml.NewDecoder(io.MultiReader(bytes.NewReader(d.tagDirectives), bytes.NewReader(text)))
	var top, extra yaml.Node
	if err := parser.Decode(&top); err != nil {
		return nil, d.describeError(err, parser, limits)
	}
	if err := parser.Decode(&extra); err == nil {
		return nil, errorAt(d.Line(extra.Line), "a second document starts here, and needs a line of its own")
	} else if !errors.Is(err, io.EOF) {
		return nil, d.describeError(err, parser, limits)
	}
	root := top.Content[0]
	if IsNull(root) {
		return nil, nil
	}
	if mask != "" {
		unmask(root, mask)
	}
	return root, d.checkAliases(root, limits)
}

// IsNull reports whether n is "null", "~" or nothing.
func IsNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

// Resolve returns the node that an alias stands for, and any other node as it is.
func Resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

var (
	errorPrefix   = Pattern(`^yaml: (line \d+: )?`)
	unknownAnchor = Pattern(`^unknown anchor '(.*)' referenced`)
)

// errorHints maps substrings of the parser's error messages to hints.
var errorHints = []struct{ problem, hint string }{
	{"cannot start any token", "put text that starts with a symbol in quotes"},
	{"mapping values are not allowed", `check the indentation, and put text that holds ": " in quotes`},
	{"expected key", "check the indentation"},
	{"expected '-'", "check the indentation"},
	{"<document start>", `put a line "---" between messages`},
	{"unknown escape", `write a backslash in double quotes as \\`},
	{"invalid Unicode character escape", "half of a surrogate pair is no character"},
	{"unexpected end of stream", "a quote is not closed"},
	{"unexpected document indicator", "a quote is not closed"},
}

func (d *Document) describeError(err error, parser *yaml.Decoder, limits model.Limits) error {
	problem := errorPrefix().ReplaceAllString(err.Error(), "")
	line := d.findErrorLine(parser, problem)
	if anchor := unknownAnchor().FindStringSubmatch(problem); anchor != nil {
		pos := max(bytes.Index(d.Text, []byte("*"+anchor[1])), 0)
		return errorAt(d.LineAt(pos), "no anchor %s comes before this alias in its document", humanize.Quote(anchor[1]))
	}
	if pos := bytes.IndexFunc(d.Text, isForbidden); pos >= 0 && strings.Contains(problem, "control characters") {
		r, _ := utf8.DecodeRune(d.Text[pos:])
		if r == 0 && pos <= 1 {
			return errorAt(d.LineAt(pos), "the document has U+0000 at offset %d: expected UTF-8, or UTF-16 with a byte-order mark", pos)
		}
		return errorAt(d.LineAt(pos), `YAML cannot hold the control character %U raw; write it in double quotes as \u%04x`, r, r)
	}
	if strings.Contains(problem, "exceeded max depth") {
		return errorAt(line, "%w", &model.LimitError{Limit: model.LimitDepth, Max: limits.MaxDepth})
	}
	if line, mistake, ok := d.findMistake(line); ok {
		return errorAt(line, "not valid YAML: %s", mistake)
	}
	for _, a := range errorHints {
		if strings.Contains(problem, a.problem) {
			return errorAt(line, "not valid YAML: %s; %s", humanize.Escape(problem), a.hint)
		}
	}
	return errorAt(line, "not valid YAML: %s", humanize.Escape(problem))
}

// commonMistakes come from editors and from pasting. They are hard to see, and the parser does not name them.
var commonMistakes = []struct {
	pattern func() *regexp.Regexp
	cause   string
}{
	{Pattern(`^ *\t\s*[^\s#]`), "a tab indents this line; use spaces"},
	{Pattern(`^[^"'#]*:\x{a0}|^[ -]*\x{a0}`), "this line has a no-break space (U+00A0); use an ordinary one"},
	{Pattern("^```"), "this line is a Markdown fence; remove it"},
}

// findMistake searches errorLine and the line before it, since the parser may report an error one line late.
func (d *Document) findMistake(errorLine int) (line int, cause string, found bool) {
	for rest, line := d.Text, d.LineAt(0); line <= errorLine; line++ {
		var text []byte
		text, rest = cutLine(rest)
		for i := 0; line >= errorLine-1 && i < len(commonMistakes); i++ {
			if commonMistakes[i].pattern().Match(text[:min(len(text), 1<<10)]) {
				return line, commonMistakes[i].cause, true
			}
		}
	}
	return 0, "", false
}

func isForbidden(r rune) bool {
	return unicode.IsControl(r) && !strings.ContainsRune("\t\n\r\u0085", r) || r == 0xfffe || r == 0xffff
}

// findErrorLine reads the parser's internal position. The line in its error text is often one too low, or is the start of
// the block that contains the entire message.
func (d *Document) findErrorLine(parser *yaml.Decoder, problem string) int {
	mark := "problem_mark"
	for _, unclosed := range []string{"expected ','", "expected ':'", "unexpected end", "unexpected document"} {
		if strings.Contains(problem, unclosed) {
			mark = "context_mark"
		}
	}
	field := reflect.ValueOf(parser)
	for _, name := range []string{"parser", "parser", mark, "line"} {
		if field = reflect.Indirect(field).FieldByName(name); !field.IsValid() {
			return d.LineAt(0)
		}
	}
	return min(max(d.Line(int(field.Int())+1), 1), d.LastLine())
}
