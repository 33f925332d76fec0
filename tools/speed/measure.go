package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"time"
)

type result struct {
	seconds   float64
	peakBytes int64 // 0 if the system does not report it
}

// timeCommand runs a command. With a nil stdout, its output goes to the null device.
func timeCommand(stdout io.Writer, command []string) (result, error) {
	var stdin io.Reader
	if at := slices.Index(command, "|"); at >= 0 {
		file, err := os.Open(command[at+1])
		if err != nil {
			return result{}, err
		}
		defer file.Close()
		command, stdin = command[:at], bufio.NewReaderSize(struct{ io.Reader }{file}, 128<<10) // what is no file goes through a pipe
	}
	var stderr bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return result{}, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return result{time.Since(start).Seconds(), peakBytes(cmd.ProcessState)}, nil
}

// comparison has the median times and the highest peak of a command, and of what it is compared with.
type comparison struct{ own, other result }

const (
	// slowRun is the seconds from which one run is enough.
	slowRun = 5
	// Short runs vary most, so there are more of them, up to this many seconds for each that is asked for.
	leastPerRun = 0.2
)

// runAlternately runs two commands alternately, so that transient load affects both. prepare is called before each run. other may be
// nil.
func runAlternately(runs int, own, other []string, prepare func() error) (comparison, error) {
	var results [2][]result
	for turn, spent := 0, 0.0; turn < 2*runs || spent < min(leastPerRun*float64(runs), slowRun); turn++ {
		i := (turn + turn/2) % 2 // each goes first as often as the other
		command := [...][]string{own, other}[i]
		if command == nil || len(results[i]) > 0 && results[i][0].seconds > slowRun {
			continue
		}
		if err := prepare(); err != nil {
			return comparison{}, err
		}
		r, err := timeCommand(nil, command)
		if err != nil {
			return comparison{}, err
		}
		results[i], spent = append(results[i], r), spent+r.seconds
	}
	return comparison{sumUp(results[0]), sumUp(results[1])}, nil
}

func sumUp(runs []result) (r result) {
	var seconds []float64
	for _, run := range runs {
		seconds, r.peakBytes = append(seconds, run.seconds), max(r.peakBytes, run.peakBytes)
	}
	if len(runs) > 0 {
		r.seconds = median(seconds)
	}
	return r
}

func median(times []float64) float64 {
	slices.Sort(times)
	return times[len(times)/2]
}
