package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// Lines returns the lines above the table, with all text from the log escaped.
func (r LogStats) Lines(screen terminal.Screen) []string {
	damage := terminal.Plain
	if r.DamagedRanges > 0 {
		damage = terminal.Bad
	}
	return slices.Concat(
		screen.FormatLabelled("File", terminal.Heading, r.File),
		screen.FormatLabelled("Format", terminal.Plain, r.container()+r.formats()),
		screen.FormatLabelled("Size", terminal.Plain, r.size()),
		screen.FormatLabelled("Messages", terminal.Plain, r.counts()),
		screen.FormatLabelled("Time", terminal.Plain, r.timeSpan()...),
		r.orderLines(screen),
		screen.FormatLabelled("Senders", terminal.Plain, r.senders()...),
		r.gapLines(screen),
		screen.FormatLabelled("Damage", damage, r.damage()...),
		r.captureLines(screen),
		r.mcapLines(screen),
	)
}

func (r LogStats) formats() string {
	switch len(r.Formats) {
	case 0:
		if r.Capture != nil {
			return "no message"
		}
		return "unknown"
	case 1:
		return r.Formats[0].Name
	}
	var parts []string
	for _, f := range r.Formats {
		parts = append(parts, fmt.Sprintf("%s (%s)", f.Name, humanize.Count(f.Messages, "message")))
	}
	return strings.Join(parts, ", ")
}

func (r LogStats) size() string {
	if r.Compression == nil {
		return humanize.FormatSize(r.FileBytes)
	}
	return fmt.Sprintf("%s as %s, %s unpacked", humanize.FormatSize(r.FileBytes), *r.Compression, humanize.FormatSize(r.Bytes))
}

func (r LogStats) counts() string {
	if r.Entries == r.Messages {
		return strconv.FormatInt(r.Messages, 10)
	}
	return fmt.Sprintf("%d, with %s", r.Messages, humanize.Count(r.Entries, "entry"))
}

func (r LogStats) timeSpan() []string {
	if r.Start == nil {
		return []string{"none"}
	}
	length := humanize.FormatDuration(*r.Duration)
	if r.Untimed > 0 {
		length += "; no time in " + humanize.Count(r.Untimed, "message")
	}
	return []string{r.Start.Format(time.RFC3339Nano) + " to " + r.End.Format(time.RFC3339Nano), length}
}

func (r LogStats) senders() (lines []string) {
	for _, s := range r.Senders {
		var who []string
		if s.Name != "" {
			who = append(who, terminal.QuoteWord(s.Name))
		}
		if s.ID != uuid.Nil {
			who = append(who, s.ID.String())
		}
		if who == nil {
			who = []string{"not given"}
		}
		lines = append(lines, fmt.Sprintf("%s (%d)", strings.Join(who, " "), s.Messages))
	}
	if r.OtherSenders > 0 {
		lines = append(lines, fmt.Sprintf("others (%d)", r.OtherSenders))
	}
	return lines
}

func (r LogStats) damage() []string {
	if r.DamagedRanges == 0 {
		return []string{"none"}
	}
	lines := []string{humanize.Count(r.DamagedRanges, "place")}
	if r.DamagedBytes > 0 {
		lines[0] = humanize.FormatSize(r.DamagedBytes) + " in " + lines[0]
	}
	for _, d := range r.Damage {
		lines = append(lines, d.Error)
	}
	if more := r.DamagedRanges - int64(len(r.Damage)); more > 0 {
		lines = append(lines, fmt.Sprintf(`and %d more, which "rrconv check" lists`, more))
	}
	return lines
}
