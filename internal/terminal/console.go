// Package terminal formats output for display: escaped lines, tables, truncated values and a progress bar.
package terminal

import (
	"fmt"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/rrconv/rrconv/internal/humanize"
)

// Console is a stream, usually standard error, shared by text lines and one progress bar. It is safe for concurrent use.
type Console struct {
	file *os.File

	mu  sync.Mutex
	bar *Bar // the bar that is on the screen, if any
}

// New returns a Console that writes to file.
func New(file *os.File) *Console { return &Console{file: file} }

// Linef prints one line, instead of any progress bar, with every control character escaped.
func (c *Console) Linef(format string, args ...any) {
	c.WithoutBar(func() { fmt.Fprintln(c.file, humanize.Escape(fmt.Sprintf(format, args...))) })
}

// WithoutBar keeps any progress bar off the screen while write runs.
func (c *Console) WithoutBar(write func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	write()
}

// IsTerminal reports whether file is a terminal.
func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }
