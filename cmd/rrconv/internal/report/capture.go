package report

import (
	"fmt"
	"strconv"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/terminal"
)

// container returns the prefix that names the container format, if there is one.
func (r LogStats) container() string {
	if r.Capture == nil {
		return ""
	}
	return "pcap, with "
}

// captureLines returns what only a packet capture has: its packets, and a row for each connection.
func (r LogStats) captureLines(screen terminal.Screen) []string {
	c := r.Capture
	if c == nil {
		return nil
	}
	packets, skipped := strconv.FormatInt(c.Packets, 10), []string{"nothing"}
	if c.CutPackets > 0 {
		packets += fmt.Sprintf(", of which the snap length cut %d", c.CutPackets)
	}
	for i, kind := range c.Skipped {
		skipped = append(skipped[:i], kind.String())
	}
	lines := append(screen.FormatLabelled("Packets", terminal.Plain, packets),
		screen.FormatLabelled("Skipped", terminal.Plain, skipped...)...)
	if len(c.Connections) == 0 {
		return lines
	}
	t := terminal.Table{
		Name: "CONNECTION", Optional: []string{"PROTOCOL", "MESSAGES"},
		Columns: []terminal.Column{{Title: "PROTOCOL", Text: true}, {Title: "MESSAGES"}, {Title: "LOSS", Text: true}},
	}
	for _, connection := range c.Connections {
		loss := terminal.Cell{Text: "none"}
		if connection.Losses > 0 {
			loss = terminal.Cell{Text: humanize.FormatSize(connection.LostBytes) + " in " +
				humanize.Count(connection.Losses, "place"), Style: terminal.Bad}
		}
		t.Rows = append(t.Rows, terminal.Row{Name: connection.Name, Cells: []terminal.Cell{
			{Text: connection.Protocol}, {Text: strconv.FormatInt(connection.Messages, 10)}, loss,
		}})
	}
	lines = append(append(lines, ""), screen.Table(t)...)
	if c.OtherConnections > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", c.OtherConnections))
	}
	return lines
}
