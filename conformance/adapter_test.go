package conformance_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/rrconv/rrconv/internal/suite"
	"github.com/rrconv/rrconv/internal/testutil"
)

func TestTheExampleAdapterPasses(t *testing.T) {
	t.Parallel()
	directory := filepath.Join(testutil.Root(), "examples", "adapter")
	line := fmt.Sprintf("'%s' -S '%s'", testutil.Python(t, "struct"), filepath.Join(directory, "adapter.py"))
	command, err := suite.NewCommand(line, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	plan := suite.Exec(vectors(t), command).Matching(regexp.MustCompile(`:v2:v4$|^rr/floats:v2:yaml$`))
	report := run(t, plan, suite.Options{Known: suite.ParseKnownFailures(string(testutil.ReadFile(t, filepath.Join(directory, "known.txt"))))})
	if !report.OK || report.Passed < 30 || report.Skipped != 2 || report.Carried.Failed == 0 {
		t.Errorf("want it to pass, but for its known failure, one pair that it lacks and carried data:\n%s%s",
			report.Failures(), report.Totals())
	}
}
