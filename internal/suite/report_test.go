package suite

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/rrconv/rrconv/internal/testutil"
)

func ending(name string, err error) *Case {
	c := newCase(name, "v2", []string{"v2", "v4"}, "")
	c.check = func(context.Context, *Case) error { return err }
	return c
}

func run(t *testing.T, plan Plan, o Options) *Report {
	t.Helper()
	report, err := plan.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func written(t *testing.T, write func(io.Writer) error) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestReportOutcome(t *testing.T) {
	t.Parallel()
	wrong := errors.New("wrong")
	with := func(c *Case, change func(*Case)) *Case { change(c); return c }
	pass := func() *Case { return ending("pass", nil) }
	carriedFailure := func() *Case { return with(ending("c", wrong), func(c *Case) { c.Carried = true }) }
	refusal := func() *Case { return with(ending("r", nil), func(c *Case) { c.Invalid = true }) }
	panics := with(pass(), func(c *Case) { c.check = func(context.Context, *Case) error { panic("oops") } })
	known := func(text string) Options { return Options{Known: ParseKnownFailures(text)} }
	for name, c := range map[string]struct {
		cases   []*Case
		options Options
		ok      bool
		want    string
	}{
		"skip":             {[]*Case{pass(), ending("a", skipError("no"))}, Options{}, true, "ok: 1 passed, 0 failed, 1 skipped"},
		"failure":          {[]*Case{pass(), ending("a", wrong)}, Options{}, false, "FAIL a:v2:v4\n     wrong\n"},
		"panic":            {[]*Case{pass(), panics}, Options{}, false, "panic: oops"},
		"no case":          {nil, Options{}, false, "there is no case"},
		"only skips":       {[]*Case{ending("a", skipError("no"))}, Options{}, false, "nothing passed"},
		"only refusals":    {[]*Case{refusal(), ending("a", skipError("no"))}, Options{}, false, "nothing passed but refusals"},
		"refusals chosen":  {[]*Case{refusal()}, Options{}, true, "ok: 1 passed"},
		"carried":          {[]*Case{pass(), carriedFailure()}, Options{}, true, "apart: 0 passed, 1 failed"},
		"carried required": {[]*Case{pass(), carriedFailure()}, Options{RequireCarried: true}, false, "FAIL c:"},
		"known":            {[]*Case{pass(), ending("a", wrong)}, known("\ufeff# list\r\n\r\na:*\t# why\r\n"), true, "(known failures: 1)"},
		"known by prefix":  {[]*Case{pass(), ending("a", wrong)}, known("a:v2"), false, "FAIL a:"},
		"known but passes": {[]*Case{pass()}, known("absent\npass:v2:v4"), false, "now passes: remove line 2"},
	} {
		report := run(t, Plan{c.cases}, c.options)
		text, junit := written(t, report.WriteText), written(t, report.WriteJUnit)
		if report.OK != c.ok || !bytes.Contains(text, []byte(c.want)) || bytes.Contains(junit, []byte("<failure ")) == c.ok {
			t.Errorf("%s: want ok=%v and %q, got\n%s%s", name, c.ok, c.want, text, junit)
		}
	}
}

func TestReportsHoldAnyText(t *testing.T) {
	t.Parallel()
	awkward := "]]></a>&\"'<!--\ufffe\uffff\xed\xa0\x80\u009b"
	for b := range 256 {
		awkward += string([]byte{byte(b)})
	}
	report := run(t, Plan{{ending(awkward, errors.New(awkward)), ending(awkward, skipError(awkward))}}, Options{})

	junit := written(t, report.WriteJUnit)
	var parsed junitReport
	if err := xml.Unmarshal(junit, &parsed); err != nil || parsed.Suites[0].Cases[0].Failure.Message != report.Cases[0].Reason {
		t.Errorf("error %v in %s", err, junit)
	}
	const count = "import sys, xml.etree.ElementTree as x; print(len(x.parse(sys.stdin.buffer).findall('*/testcase/failure')))"
	if got := testutil.Run(t, junit, testutil.Python(t, "xml.etree.ElementTree"), "-c", count); strings.TrimSpace(string(got)) != "2" {
		t.Errorf("Python finds %s failures, want the case's and the run's", got)
	}
	var back Report
	if err := json.Unmarshal(written(t, report.WriteJSON), &back); err != nil || back.Cases[0].Reason != report.Cases[0].Reason {
		t.Errorf("the JSON does not give the reason back: %v", err)
	}
	if text := written(t, report.WriteText); bytes.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
		t.Errorf("a control character reaches the terminal in %q", text)
	}
}

func TestSplitWords(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		line    string
		escapes bool
		want    []string
	}{
		{` a  'b c'"d" "" e\ f `, true, []string{"a", "b cd", "", "e f"}},
		{`'a\' "b\"\n" $HOME *;`, true, []string{`a\`, `b"\n`, "$HOME", "*;"}},
		{`"C:\My Tools\" \\host\a.exe`, false, []string{`C:\My Tools\`, `\\host\a.exe`}},
		{`a "b`, true, nil},
	} {
		if got, err := splitWords(c.line, c.escapes); !slices.Equal(got, c.want) || (err != nil) != (c.want == nil) {
			t.Errorf("%s: want %q, got %q and error %v", c.line, c.want, got, err)
		}
	}
}
