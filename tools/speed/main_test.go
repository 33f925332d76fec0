package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/rrconv/rrconv/internal/testutil"
)

func TestTablesReportMissedTargets(t *testing.T) {
	t.Parallel()
	fast, slow := conversion("v2", "v4", 1), conversion("v2", "flex", 1)
	job := export("csv", testutil.State, 1.5)
	table := tables{paths: []path{fast, slow}, jobs: []row{job}, results: map[row]comparison{
		fast.on(0): {result{1, 10 << 20}, result{seconds: 2}},
		slow.on(0): {result{2, 70 << 20}, result{seconds: 1}},
		job:        {result{4, 300 << 20}, result{seconds: 5}},
	}}
	var out strings.Builder
	table.printPaths(&out)
	table.printJobs(&out)
	if want := []string{
		"v2 → flex on state is 0.50 times as fast as d7ffe1a, not 1", "v2 → flex on state takes 70 MiB, not 64",
		"csv on state is 1.25 times as fast as d7ffe1a, not 1.5", "csv on state takes 300 MiB, not 150",
	}; !slices.Equal(table.misses, want) {
		t.Errorf("got %q", table.misses)
	}
	for _, line := range []string{
		"| v2 → v4 | 200 (2.00) | | | 10 MiB |", "| v2 → flex | 100 (**0.50**) | | | 70 MiB |",
		"| csv | state | 4 s | 50 | d7ffe1a | **1.25** | 1.5 | **300 MiB** |",
	} {
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), line) {
			t.Errorf("%s is not in\n%s", line, &out)
		}
	}
}
