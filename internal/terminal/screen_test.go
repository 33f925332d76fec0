package terminal

import (
	"regexp"
	"strings"
	"testing"
)

func TestLinesFitWindowWidth(t *testing.T) {
	long := strings.Repeat("状態x", 30)
	table := Table{
		Group: "PATH", Name: "MEMBER", Columns: []Column{{Title: "COUNT"}, {Title: "BYTES"}, {Title: "TIMELINE", Text: true}},
		Optional: []string{"BYTES", "TIMELINE"},
		Rows: []Row{
			{long, "short", []Cell{{Text: "1234567"}, {"1 kB", Bad}, {Text: "################"}}},
			{"p", long, []Cell{{Text: "2"}, {Text: "2 kB"}, {Text: "-"}}},
		},
	}
	colour := regexp.MustCompile("\x1b\\[[0-9]+m")
	for window := minWidth; window < 400; window++ {
		s := Screen{window, true}
		text := strings.Join(append(s.Table(table), s.FormatLabelled("Label", Bad, "some words \x1b[2J "+long)...), "\n")
		text = colour.ReplaceAllString(text, "")
		for line := range strings.SplitSeq(text, "\n") {
			if textWidth(line) > window {
				t.Fatalf("in %d columns there is the line %q", window, line)
			}
		}
		if strings.Count(text, "状") != 90 || !strings.Contains(text, "1234567") || strings.Contains(text, "\x1b") {
			t.Fatalf("in %d columns, text is lost or not escaped:\n%s", window, text)
		}
	}
}

func TestTruncatingWriter(t *testing.T) {
	sixteen, items := strings.Repeat("1, ", 15)+"1", strings.Repeat("  - pod:\n    - {name: a, list: []}\n", 16)
	for _, test := range []struct{ text, expected string }{
		{"- {int8: [" + sixteen + "]}\n", ""},
		{`metadata: "\"[` + sixteen + `, 2]"` + "\n", ""},
		{"- podarray:\n" + items + "...\n", ""},
		{"- {int8: [" + sixteen + ", 2, 3]}\n", "- {int8: [" + sixteen + ", ... 2 more]}\n"},
		{`{"a":[[` + sixteen + `,{"b":"]","c":[3]}],[4]]}` + "\n", `{"a":[[` + sixteen + `, ... 1 more],[4]]}` + "\n"},
		{`{base64: "` + strings.Repeat("A", 199) + `="}` + "\n", `{base64: "` + strings.Repeat("A", 64) + ` ... 101 more bytes"}` + "\n"},
		{"- podarray:\n" + items + "  - list:\n    - {int8: 1}\n- {void: null}\n", "- podarray:\n" + items + "  - ... 1 more\n- {void: null}\n"},
	} {
		var got strings.Builder
		a := TruncatingWriter{Out: &got}
		for _, c := range []byte(test.text) {
			_, _ = a.Write([]byte{c})
		}
		if a.Truncated != (test.expected != "") || a.Truncated && got.String() != test.expected || !a.Truncated && got.String() != test.text {
			t.Errorf("%s became\n%s", test.text, &got)
		}
	}
}
