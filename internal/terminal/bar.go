package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/rrconv/rrconv/internal/humanize"
)

const (
	showDelay      = 400 * time.Millisecond
	redrawInterval = 200 * time.Millisecond
)

// Bar is a progress bar over a number of bytes, with the rate and the remaining time. The zero value is never displayed.
type Bar struct {
	console        *Console
	done, messages atomic.Int64
	stop, stopped  chan struct{}
	width          int // of what is on the screen
}

// StartBar returns a Bar over a total of bytes, which is 0 if it is not known. The Bar shows only
// on a terminal, and only once the work has lasted a moment. The caller must call Stop.
func (c *Console) StartBar(label string, total int64) *Bar {
	b := &Bar{console: c}
	if IsTerminal(c.file) && os.Getenv("TERM") != "dumb" {
		b.stop, b.stopped = make(chan struct{}), make(chan struct{})
		go b.run(humanize.Escape(label), total)
	}
	return b
}

// Add counts bytes as done. It is cheap, and may be called from several goroutines.
func (b *Bar) Add(bytes int64) { b.done.Add(bytes) }

// AddMessage counts a message, for input whose byte count is uninformative. The Bar then displays the message count.
func (b *Bar) AddMessage() { b.messages.Add(1) }

// Stop erases the Bar permanently. It is idempotent.
func (b *Bar) Stop() {
	if b.stop != nil {
		close(b.stop)
		<-b.stopped
		b.stop = nil
		b.console.WithoutBar(func() {})
	}
}

func (b *Bar) run(label string, total int64) {
	defer close(b.stopped)
	line := newBarFormatter(label, total)
	for wait := showDelay; ; wait = redrawInterval {
		select {
		case <-b.stop:
			return
		case <-time.After(wait):
			text := line(b.done.Load())
			if n := b.messages.Load(); n > 0 {
				text += ", " + humanize.Count(n, "message")
			}
			b.draw(text)
		}
	}
}

// newBarFormatter returns a function that formats the Bar. The library only does the layout: the Console draws, since it also
// prints the other lines.
func newBarFormatter(label string, total int64) func(done int64) string {
	start := time.Now()
	if total <= 0 {
		return func(done int64) string {
			rate := float64(done) / time.Since(start).Seconds()
			return fmt.Sprintf("%s %s (%s/s)", label, humanize.FormatSize(done), humanize.FormatSize(int64(rate)))
		}
	}
	layout := progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(20), progressbar.OptionSetTheme(progressbar.ThemeASCII),
		progressbar.OptionShowBytes(true), progressbar.OptionShowCount(), progressbar.OptionShowTotalBytes(true))
	layout.StartWithoutRender()
	return func(done int64) string {
		// A file may grow, and a layout that is full stops. Writing to io.Discard cannot fail.
		_ = layout.Set64(min(done, total-1))
		return strings.TrimSpace(layout.String())
	}
}

func (b *Bar) draw(text string) {
	c := b.console
	if columns, _, err := term.GetSize(int(c.file.Fd())); err == nil && columns > 0 {
		text = humanize.Truncate(text, columns-1) // a line that wraps cannot be erased
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	fmt.Fprintf(c.file, "\r%-*s", b.width, text)
	c.bar, b.width = b, max(b.width, len(text))
}

func (c *Console) erase() {
	if c.bar != nil {
		const echoedInterrupt = len("^C")
		fmt.Fprintf(c.file, "\r%*s\r", c.bar.width+echoedInterrupt, "")
		c.bar.width, c.bar = 0, nil
	}
}
