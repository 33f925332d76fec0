package yamlview_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/model"
)

var refusals = []struct {
	text  string
	line  int
	cause string
}{
	{"id: 1\nentires: []", 2, `unknown key "entires" in a message; did you mean "entries"?`},
	{"colour: red", 1, "choose from rrconv, entries"},
	{"id: 1\nID: 2", 2, `the key "ID" is repeated`},
	{"new: 1\nrrconv: 2", 2, "version 2 of the YAML view"},
	{"rrconv: one", 1, `which is 1, not "one"`},
	{"a", 1, "a message is a mapping"},
	{clean + "...\n  - {name: c, void: }", 8, "go above its closing line"},
	{"id: 65536", 1, "does not fit uint16"},
	{"unreliable: 2", 1, "true or false"},
	{"sender: arm", 1, "a name goes in sender_name"},
	{"entries: {type: 1}", 1, "entries takes a list"},
	{"entries:\n- member: a", 2, "an entry needs a type"},
	{"entries:\n- type: WirePakcet", 2, `did you mean "WirePacket"?`},
	{"entries:\n- {type: 1, error: Bad}", 2, `unknown error "Bad"`},
	{element("{name: a, doubel: 1}"), 4, `entries[0]/a: unknown key "doubel" in an element; did you mean "double"?`},
	{element("{name: a, float32: 1}"), 4, `did you mean "single"?`},
	{element("{name: a, type: double}"), 4, "the type is the key"},
	{element("{name:a, double: 1}"), 4, "a space after the colon"},
	{element("{name: a, string: to be, or not}"), 4, "text with a comma"},
	{element(`{name: a, "\e[2J": 1}`), 4, `unknown key "\x1b[2J"`},
	{element("{name: a, name: b, void: }"), 4, `"name" is repeated`},
	{element("{<<: {name: a}, <<: {void: }}"), 4, `"<<" is repeated`},
	{element("{<<: 5}"), 4, "an element is a mapping"},
	{element(strings.Repeat("{<<: ", 70) + "{}" + strings.Repeat("}", 70)), 4, "nested more than 64"},
	{element("{double: 1}"), 4, "needs a name"},
	{element("{name: a}"), 4, "needs a type"},
	{element("{name: a, int8: 1, bool: true}"), 4, "both int8 and bool"},
	{element("{name: a, void: []}"), 4, "void has no value"},
	{element("{name: ~, void: }"), 4, "without quotes is null"},
	{element("{name: a, string: [b]}"), 4, "takes text, not a list"},
	{element("{name: a, string: !secret b}"), 4, `the tag "!secret"`},
	{element("{name: a, uint8: [1,\n      256]}"), 5, `"256" does not fit uint8, which holds 0 to 255`},
	{element("{name: a, uint8: -1}"), 4, "does not fit uint8"},
	{element("{name: a, int8: -129}"), 4, "holds -128 to 127"},
	{element("{name: a, int8: 0x80}"), 4, "does not fit int8"},
	{element("{name: a, uint64: 18446744073709551616}"), 4, "does not fit uint64"},
	{element("{name: a, int32: 1.5}"), 4, `"1.5" is not an integer`},
	{element("{name: a, int32: 1.000}"), 4, "is not an integer"},
	{element("{name: a, int32: 010}"), 4, "octal"},
	{element("{name: a, double: -010}"), 4, "octal"},
	{element("{name: a, int32: 0o10}"), 4, "only one of YAML 1.1 and 1.2"},
	{element("{name: a, int32: 0b10}"), 4, "only one of"},
	{element("{name: a, int32: 1_000}"), 4, "only one of"},
	{element("{name: a, double: 1:30}"), 4, "only one of"},
	{element("{name: a, int32: true}"), 4, "is not a number"},
	{element("{name: a, double: [null]}"), 4, "is not a number"},
	{element("{name: a, double: 1.2.3}"), 4, "is not a number"},
	{element("{name: a, double: }"), 4, "takes numbers, not nothing"},
	{element("{name: a, double: [[1], [2]]}"), 4, "multidim"},
	{element("{name: a, single: 1e39}"), 4, "too large for a single"},
	{element("{name: a, single: 0.1e-50}"), 4, "would become 0"},
	{element("{name: a, single: 0x1000001}"), 4, "holds exactly"},
	{element("{name: a, single: NaN(0x1)}"), 4, "bits of a NaN"},
	{element("{name: a, bool: maybe}"), 4, "not true, false"},
	{element("{name: a, cdouble: [1, 2]}"), 4, "list of pairs"},
	{element("{name: a, int16: {base64: AQ==}}"), 4, "each int16 takes 2"},
	{element("{name: a, uint8: {base64: A$==}}"), 4, "is not base64"},
	{element("{name: a, uint8: {}}"), 4, "must be {base64"},
	{element("name: a\n    double: 1,5"), 5, "decimal comma"},
	{element("name: a\n    double: 1.234,5"), 5, "decimal comma"},
	{element("name: a\n    double: 1, 5"), 5, "needs brackets"},
	{element("{name: a, double: 1,5}"), 4, `"1,5" seems to have a decimal comma`},
	{element("{name: ä, double: [0.5, -1,25e-3]}"), 4, `"-1,25e-3" seems to have a decimal comma`},
	{element("{name: a, double: [0,5, 1,25]}"), 4, `"0,5" seems to have a decimal comma`},
	{element("{name: a, string: caf\xe9}"), 4, "byte 0xe9 is not UTF-8: the file may be in a legacy code page"},
	{element("{name: a, string: \x1b}"), 4, "control character U+001B"},
	{element("{name: a, int8: *b}"), 4, `no anchor "b"`},
	{element("&a {name: a, list: [*a]}"), 4, "inside its own anchor"},
	{element("{name: a, int8: 1\n  - {name: b, int8: 1}"), 4, "expected ',' or '}'"},
	{element("name: \"a\n    int8: 1"), 4, "a quote is not closed"},
	{element("{name: a, int8: 1}\n - {name: b, int8: 1}"), 5, "check the indentation"},
	{element("name: a\n\tint8: 1"), 5, "a tab indents this line"},
	{element("name:\u00a0a\n    int8: 1"), 4, "no-break space"},
	{"```yaml\nid: 1\n```", 1, "Markdown fence"},
	{"{id: 1}\n{id: 2}", 2, `put a line "---" between messages`},
	{"id: 1\n... id: 2", 2, "not valid YAML"},
	{"%TAG !e! tag:e,2000:\n# note\n---\nid: x", 4, "is not a number"},
}

func TestInvalidDocuments(t *testing.T) {
	t.Parallel()
	before := "# title\r\n\r" + clean + "...\n"
	for _, c := range refusals {
		for prefix, lines := range map[string]int{"": 0, before: 9} {
			_, _, err := read(prefix+c.text, model.Limits{})
			checkError(t, c.text, err, lines+c.line, c.cause)
		}
	}
}

func TestRefusedEncodings(t *testing.T) {
	t.Parallel()
	utf16 := inUTF16(binary.LittleEndian, "\ufeffid: 1\r\n---\r\nid: x")
	for _, c := range []struct {
		text, cause string
		line        int
	}{
		{utf16, "is not a number", 3},
		{utf16 + "y", "not valid UTF-16", 3},
		{utf16 + "\x00\xd8a\x00", "not valid UTF-16", 3},
		{"\xff\xfe\x00\x00i\x00\x00\x00", "U+0000", 1},
	} {
		_, _, err := read(c.text, model.Limits{})
		checkError(t, c.text, err, c.line, c.cause)
	}
}

func checkError(t *testing.T, text string, err error, line int, cause string) {
	t.Helper()
	if located, ok := errors.AsType[*model.DecodeError](err); !ok || located.Line != line || !strings.Contains(err.Error(), cause) {
		t.Errorf("%q:\n got %v\nwant line %d and %q", text, err, line, cause)
	}
}

func TestAmbiguousCommaWarnsOnce(t *testing.T) {
	t.Parallel()
	text := element("{name: a, double: [1,5]}\n  - {name: b, double: [2,5]}")
	got, warnings, err := read(text, model.Limits{})
	if err != nil || got[0].Find("a").Len() != 2 || len(warnings) != 1 || !strings.Contains(warnings[0], `line 4: "1,5"`) {
		t.Errorf("error %v, warnings %q", err, warnings)
	}
}

// bomb returns a document in which each line, written by a format, repeats the one before nine times.
func bomb(format string) string {
	text := element("&a0 {name: a, int8: 1}")
	for i := 1; i < 40; i++ {
		text += fmt.Sprintf("  - &a%d "+format+"\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	return text
}

func nested(depth int) string {
	return element(strings.Repeat("{name: a, list: [", depth) + strings.Repeat("]}", depth))
}

func TestLimits(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("x", 1<<16)
	for name, c := range map[string]struct {
		text   string
		limits model.Limits
		want   model.Limit
	}{
		"alias bomb":     {bomb("{name: a, list: [%s]}"), model.Limits{}, model.LimitElements},
		"merge bomb":     {bomb("{<<: [%s]}"), model.Limits{}, model.LimitElements},
		"text bomb":      {element("&a {name: a, string: "+long+"}") + strings.Repeat("  - *a\n", 600), model.Limits{}, model.LimitMessageSize},
		"brackets":       {"entries: " + strings.Repeat("[", 3<<20), model.Limits{MaxElements: 1}, model.LimitDepth},
		"dashes":         {strings.Repeat("- ", 200_000), model.Limits{}, model.LimitDepth},
		"deepest":        {nested(200), model.Limits{}, ""},
		"too deep":       {nested(201), model.Limits{}, model.LimitDepth},
		"most elements":  {clean, model.Limits{MaxElements: 3}, ""},
		"more elements":  {clean, model.Limits{MaxElements: 2}, model.LimitElements},
		"many nodes":     {element("{name: a, int8: [" + strings.Repeat("1,", 3<<20) + "]}"), model.Limits{MaxElements: 9}, model.LimitElements},
		"commas in text": {element(`{name: a, string: "\"` + strings.Repeat(",", 3<<20) + `"}`), model.Limits{MaxElements: 9}, ""},
		"large values":   {element("{name: a, double: [" + strings.Repeat("1,", 200) + "]}"), model.Limits{MaxMessageSize: 1000}, model.LimitMessageSize},
	} {
		_, _, err := read(c.text, c.limits)
		if over, ok := errors.AsType[*model.LimitError](err); ok && over.Limit != c.want || !ok && (err != nil || c.want != "") {
			t.Errorf("%s: got %v, want the limit %q", name, err, c.want)
		}
	}
}
