// Command speed measures the figures in docs/speed.md. Run it in the module's directory:
//
//	go run ./tools/speed
//
// It builds rrconv and its last release, writes the benchmark logs to a temporary directory, and times whole
// runs of the two binaries in turns. To measure something else, add a line to rows.go.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/testutil"
)

var (
	megabytes = flag.Int("mb", 200, "size of each log, in MB of v2")
	runs      = flag.Int("runs", 9, "runs of each command, of which the median counts")
	only      = flag.String("only", "", "measure only the rows that match this `pattern`, such as \"flex.* on state\"")
	oldBinary = flag.String("old", "", "the `binary` of commit "+release+", which is otherwise built from the repository")
	write     = flag.String("write", "", "only write the log of this `kind` to standard output: state, pods or camera")
	writeAs   = flag.String("as", "v2", "the `input` that -write writes")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	var err error
	switch generate := generators[*writeAs]; {
	case *write == "":
		err = report(os.Stdout)
	case generate == nil:
		err = fmt.Errorf("no input %q has a generator", *writeAs)
	default:
		err = generate(os.Stdout, testutil.Kind(*write), *megabytes*1e6)
	}
	if err != nil {
		log.Fatal("speed: ", err)
	}
}

func report(out io.Writer) error {
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	t := tables{results: map[row]comparison{}}
	t.jobs = slices.DeleteFunc(slices.Clone(jobs), func(r row) bool { return !pattern.MatchString(r.name + " on " + string(r.kind)) })
	for _, p := range paths {
		isSelected := func(kind testutil.Kind) bool { return pattern.MatchString(p.name + " on " + string(kind)) }
		if slices.ContainsFunc(testutil.Kinds, isSelected) {
			t.paths = append(t.paths, p)
		}
	}
	b, err := newBench(*oldBinary)
	defer b.close()
	if err != nil {
		return err
	}
	for kind := range testutil.Kinds {
		t.misses = append(t.misses, b.measure(t.rowsOn(kind, pattern), t.results)...)
	}
	fmt.Fprintf(out, "The logs have %d MB, the machine has %d cores, and each time is the median of at least %d runs.\n\n",
		*megabytes, runtime.GOMAXPROCS(0), *runs)
	if len(t.paths) > 0 {
		t.printPaths(out)
	}
	if len(t.jobs) > 0 {
		t.printJobs(out)
	}
	if len(t.misses) > 0 {
		return errors.New("missed:\n" + strings.Join(t.misses, "\n"))
	}
	return nil
}

// rowsOn returns all that is to be measured on one of testutil.Kinds.
func (t *tables) rowsOn(kind int, pattern *regexp.Regexp) (rows []row) {
	for _, p := range t.paths {
		if r := p.on(kind); kind < p.logs && pattern.MatchString(r.name+" on "+string(r.kind)) {
			rows = append(rows, r)
		}
	}
	for _, r := range t.jobs {
		if r.kind == testutil.Kinds[kind] {
			rows = append(rows, r)
		}
	}
	return rows
}
