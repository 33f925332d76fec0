package migrate

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/rrconv/rrconv/internal/testutil"
)

// With this variable set, the test binary migrates its two arguments and prints a line for each
// log that it finishes.
const childVariable = "RRCONV_TEST_MIGRATE"

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) == "" {
		os.Exit(m.Run())
	}
	printStarted := sync.OnceFunc(func() { fmt.Println("started") })
	_, err := Run(context.Background(), os.Args[1], os.Args[2], Options{
		Jobs:     3,
		Progress: func(int64, int64) { printStarted() },
		Finished: func(r Result) {
			if r.Status == Failed {
				fmt.Fprintln(os.Stderr, r.Err)
			} else if !r.Skipped {
				fmt.Println("done")
			}
		},
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
}

// kill starts a run, and kills it a delay after it has printed so many lines.
func (a archive) kill(lines int, delay time.Duration) {
	child := exec.Command(os.Args[0], a.src, a.dst)
	var complaints bytes.Buffer
	child.Env, child.Stderr = append(os.Environ(), childVariable+"=1"), &complaints
	out, err := child.StdoutPipe()
	a.must(err)
	a.must(child.Start())
	for progress := bufio.NewScanner(out); lines > 0 && progress.Scan(); {
		lines--
	}
	time.Sleep(delay)
	_ = child.Process.Kill() // it may have finished
	_ = child.Wait()
	if complaints.Len() > 0 {
		a.Fatalf("a run after a kill said: %s", &complaints)
	}
}

func TestKillLeavesNoPartialOutput(t *testing.T) {
	t.Parallel()
	log := bytes.Repeat(corpus(t, "state.rr2"), 4)
	expected, content := testutil.Through(t, log, "v2", "v4"), smallLogs(log, 70)
	a, random, caught := newArchive(t, content), rand.New(rand.NewPCG(1, 2)), 0
	for range 25 {
		a.kill(1+random.IntN(3), time.Duration(random.IntN(3000))*time.Microsecond)
		for name, data := range a.tree(a.dst) {
			if isPartial(name) {
				caught++
			} else if !isReserved(name) && !bytes.Equal(data, expected) {
				t.Fatalf("%s is not whole", name)
			}
		}
	}
	report, err := Run(t.Context(), a.src, a.dst, Options{})
	a.must(err)
	if len(report.Results)-report.Failed != len(content) || len(a.manifest()) != len(content) || caught == 0 {
		t.Errorf("got %+v, after kills that left %d partial files", report, caught)
	}
	outputs := slices.Collect(maps.Keys(content))
	for i := range outputs {
		outputs[i] = outputName(outputs[i])
	}
	a.holds(outputs...)
}
