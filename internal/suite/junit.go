package suite

import (
	"encoding/xml"
	"io"
	"slices"
)

type junitTotals struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	Name    string   `xml:"name,attr"`
	junitTotals
	Suites []*junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitTotals
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
}

// WriteJUnit writes the report as JUnit XML, with a failure in it exactly when the run failed.
func (r *Report) WriteJUnit(w io.Writer) error {
	report := junitReport{Name: "rrconv conformance"}
	for _, c := range r.Cases {
		entry := junitCase{Class: c.Vector, Name: c.Name}
		if r.fails(c) {
			entry.Failure = &junitMessage{c.Reason}
		} else if c.Status != Passed {
			entry.Skipped = &junitMessage{c.Reason}
		}
		report.add(string(c.section()), entry)
	}
	for _, problem := range r.Problems {
		report.add("run", junitCase{Class: "run", Name: problem, Failure: &junitMessage{problem}})
	}
	text, err := xml.MarshalIndent(report, "", " ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	}
	return err
}

func (r *junitReport) add(suiteName string, c junitCase) {
	i := slices.IndexFunc(r.Suites, func(s *junitSuite) bool { return s.Name == suiteName })
	if i < 0 {
		i, r.Suites = len(r.Suites), append(r.Suites, &junitSuite{Name: suiteName})
	}
	r.Suites[i].Cases = append(r.Suites[i].Cases, c)
	r.Suites[i].count(c)
	r.count(c)
}

func (t *junitTotals) count(c junitCase) {
	t.Tests++
	if c.Failure != nil {
		t.Failures++
	}
	if c.Skipped != nil {
		t.Skipped++
	}
}
