package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/humanize"
)

// interruptContext returns the context that every command gets as cmd.Context(). Ctrl-C, SIGTERM
// and a lost terminal cancel it.
func interruptContext() (context.Context, context.CancelFunc) {
	// With a listener, a closed pipe is an error from Write instead of the end of the process.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // listening would undo nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signal.NotifyContext(context.Background(), signals...)
}

// The time for which an output may stall after an interrupt. It is longer for live input, which may be the only copy.
const stallTimeout, liveStallTimeout = 2 * time.Second, 15 * time.Second

// exitIfStuck exits the process with code if, after an interrupt, no output makes progress within a timeout, as when the other
// end of a pipe is never opened or read. A disk never times out. It is for work that needs no cleanup, and applies until release
// is called.
func exitIfStuck(ctx context.Context, code int) (release func()) {
	return exitIfStuckFor(ctx, code, stallTimeout)
}

func exitIfStuckFor(ctx context.Context, code int, wait time.Duration) (release func()) {
	released := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		const pollInterval = 250 * time.Millisecond
		advanced, hasWarned := outfile.WatchProgress(), wait == stallTimeout
		for stalled := time.Duration(0); stalled < wait; stalled += pollInterval {
			select {
			case <-released:
				return
			case <-time.After(pollInterval):
			}
			if advanced() {
				stalled = -pollInterval
			} else if !hasWarned {
				hasWarned = true
				go printNoticef("the input may be the only copy, so its reader has %s to resume", humanize.FormatDuration(wait.Seconds()))
			}
		}
		// Standard error may be the very pipe that is stuck.
		time.AfterFunc(stallTimeout/10, func() { os.Exit(code) })
		printError(ctx.Err())
	})
	return func() {
		stop()
		close(released)
	}
}
