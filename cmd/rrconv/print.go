package main

import (
	"bufio"
	"fmt"
	"os"

	"github.com/rrconv/rrconv/cmd/rrconv/internal/outfile"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// stderr receives everything that is not data: lines through Linef, and the progress bar through StartBar.
var stderr = terminal.New(os.Stderr)

// printNoticef prints a warning or an error on standard error, with every control character escaped.
func printNoticef(format string, args ...any) { stderr.Linef("rrconv: "+format, args...) }

// printEach prints a notice for each of names, up to a limit.
func printEach(names []string, format string) {
	const maxNames = 100
	for _, name := range names[:min(len(names), maxNames)] {
		printNoticef(format, name)
	}
	if len(names) > maxNames {
		printNoticef("and the same for %d more", len(names)-maxNames)
	}
}

// printer buffers a report for standard output. Any error is kept for Flush to return.
type printer struct {
	*bufio.Writer
	screen terminal.Screen
}

func newPrinter() printer {
	return printer{bufio.NewWriter(barSafeWriter{outfile.Standard()}), terminal.DetectScreen(os.Stdout)}
}

// lines prints what the screen has laid out, which is escaped already.
func (p printer) lines(lines ...string) {
	for _, line := range lines {
		fmt.Fprintln(p, line)
	}
}

// linef prints one line, with every control character escaped.
func (p printer) linef(format string, args ...any) {
	fmt.Fprintln(p, humanize.Escape(fmt.Sprintf(format, args...)))
}

// barSafeWriter erases the progress bar while it writes to a terminal.
type barSafeWriter struct{ out *outfile.File }

func (w barSafeWriter) Write(p []byte) (n int, err error) {
	if !w.out.IsTerminal() {
		return w.out.Write(p)
	}
	stderr.WithoutBar(func() { n, err = w.out.Write(p) })
	return n, err
}
