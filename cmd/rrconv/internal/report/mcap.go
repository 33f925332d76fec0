package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/mcapfile"
	"github.com/rrconv/rrconv/internal/terminal"
)

// MCAPSource is the Source of an MCAPSource file.
type MCAPSource interface {
	Contents() mcapfile.Contents
	BytesRead() int64
}

// mcapLines returns a line for each of an MCAPSource file's first attachments and metadata records.
func (r LogStats) mcapLines(screen terminal.Screen) []string {
	const maxShown, maxValues = 20, 4
	if r.MCAP == nil {
		return nil
	}
	var attachments, records []string
	for _, a := range r.MCAP.Attachments[:min(len(r.MCAP.Attachments), maxShown)] {
		attachments = append(attachments, fmt.Sprintf("%s (%s, %s)", humanize.QuoteName(a.Name),
			humanize.Escape(humanize.Truncate(a.MediaType, maxNameLength)), humanize.FormatSize(a.Bytes)))
	}
	for _, m := range r.MCAP.Metadata[:min(len(r.MCAP.Metadata), maxShown)] {
		parts := []string{humanize.QuoteName(m.Name) + ":"}
		for _, key := range slices.Sorted(maps.Keys(m.Values))[:min(len(m.Values), maxValues)] {
			value := humanize.QuoteName(m.Values[key])
			if strings.Contains(m.Values[key], "\n") {
				value = "(" + humanize.FormatSize(int64(len(m.Values[key]))) + " of text)"
			}
			parts = append(parts, humanize.QuoteName(key)+"="+value)
		}
		if len(m.Values) > maxValues {
			parts = append(parts, "...")
		}
		records = append(records, strings.Join(parts, " "))
	}
	list := func(label string, lines []string, count int64) []string {
		if more := count - int64(len(lines)); more > 0 {
			lines = append(lines, fmt.Sprintf("and %d more", more))
		}
		if count == 0 {
			return nil
		}
		return screen.FormatLabelled(label, terminal.Plain, lines...)
	}
	return append(list("Attached", attachments, r.MCAP.AttachmentCount), list("Metadata", records, r.MCAP.MetadataCount)...)
}
