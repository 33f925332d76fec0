package report

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/textenc"
	"github.com/rrconv/rrconv/model"
)

// The keys of these are frozen.
type (
	report struct {
		File   string  `json:"file"`
		Topics []topic `json:"topics"`
	}
	topic struct {
		Name   string  `json:"name"`
		Path   string  `json:"path"`
		Member string  `json:"member"`
		Type   string  `json:"type"`
		Count  int64   `json:"count"`
		Fields []field `json:"fields"`
	}
	field struct {
		Name string `json:"name"`
		Type string `json:"type"`
		// Shape has the longest of each axis, and is empty for one value.
		Shape   []int           `json:"shape"`
		Varies  bool            `json:"shape_varies"`
		Present int64           `json:"present"`
		Example json.RawMessage `json:"example"`
		// Label names the example, if that is an enum's number.
		Label string `json:"label,omitempty"`
	}
)

// JSON returns the list as one line.
func (l *FieldLister) JSON(file string) string {
	r := report{File: file, Topics: []topic{}}
	for _, t := range l.plan.Topics {
		entry := topic{t.Name, textenc.AsUTF8(t.Path), textenc.AsUTF8(t.Member), t.Type.String(), t.Rows, []field{}}
		for _, c := range t.Columns {
			entry.Fields = append(entry.Fields, describeColumn(c))
		}
		r.Topics = append(r.Topics, entry)
	}
	line, _ := json.Marshal(r) // it holds nothing that JSON cannot
	return humanize.EscapeJSON(line)
}

// Lines returns the list for a person.
func (l *FieldLister) Lines() []string {
	var text strings.Builder
	for i, t := range l.plan.Topics {
		if i > 0 {
			text.WriteString("\n")
		}
		fmt.Fprintf(&text, "%s: %s\n", humanize.Escape(t.Name), humanize.Count(t.Rows, "row"))
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		if len(t.Columns) > 0 {
			fmt.Fprintln(table, "  FIELD\tTYPE\tSHAPE\tPRESENT\tEXAMPLE")
		}
		for _, c := range t.Columns {
			f, example := describeColumn(c), exampleText(c)
			if f.Label != "" {
				example += " (" + fields.List([]string{f.Label}) + ")"
			}
			fmt.Fprintf(table, "  %s\t%s\t%s\t%s\t%s\n", humanize.Escape(f.Name), f.Type, shapeText(c), formatShare(f.Present, t.Rows), example)
		}
		_ = table.Flush() // a Builder takes all
	}
	lines := strings.Split(text.String(), "\n")
	return lines[:len(lines)-1]
}

func describeColumn(c *fields.Column) field {
	f := field{Name: c.Name, Type: model.Type(c.Kind).String(), Shape: []int{}, Present: c.Count, Example: json.RawMessage("null"), Label: c.SampleLabel}
	switch {
	case c.IsJSON:
		f.Type = "json"
	case c.IsGrid():
		f.Shape, f.Varies = c.Shape, c.ShapeVaries
	case c.IsList:
		f.Shape, f.Varies = []int{c.MaxLen}, c.MinLen != c.MaxLen
	}
	if example, ok := exampleOf(c); ok {
		f.Example = (&textenc.JSONEncoder{Arrays: c.IsList}).Value(nil, &example)
	}
	return f
}

// exampleOf returns the start of a column's first value. A login's secrets have none.
func exampleOf(c *fields.Column) (model.Element, bool) {
	const maxTextLength, maxNumberCount = 40, 3
	e := model.Element{Type: model.Type(c.SampleKind), Data: c.Sample}
	switch {
	case c.SampleKind == numeric.Void || slices.Contains(c.Path, "credentials"):
		return e, false
	case c.SampleKind == numeric.String:
		e.Data = []byte(humanize.Truncate(string(e.Data), maxTextLength))
	case c.IsGrid():
		e.Data = e.Data[:min(len(e.Data), e.Type.Size())] // the next in the log is not the next in its row
	default:
		e.Data = e.Data[:min(len(e.Data), maxNumberCount*e.Type.Size())]
	}
	return e, true
}

func exampleText(c *fields.Column) string {
	e, ok := exampleOf(c)
	var values []string
	switch {
	case !ok:
		return "-"
	case e.Type == model.TypeString:
		values = []string{strconv.Quote(string(e.Data))}
		if len(e.Data) < len(c.Sample) {
			values[0] += "..."
		}
	default:
		for value := range slices.Chunk(e.Data, e.Type.Size()) {
			if c.SampleKind.IsFloat() {
				values = append(values, strconv.FormatFloat(numeric.Float(value), 'g', 4, 64))
			} else {
				values = append(values, numeric.Format(c.SampleKind, value))
			}
		}
	}
	if !c.IsList {
		return strings.Join(values, "")
	}
	if len(values) < c.MaxLen {
		values = append(values, "...")
	}
	return "[" + strings.Join(values, ", ") + "]"
}

func shapeText(c *fields.Column) string {
	switch {
	case c.RankVaries:
		return "varies"
	case c.IsGrid() && c.ShapeVaries:
		return "up to " + strings.ReplaceAll(fmt.Sprint(c.Shape), " ", ", ")
	case c.IsGrid():
		return strings.ReplaceAll(fmt.Sprint(c.Shape), " ", ", ")
	case !c.IsList:
		return "-"
	case c.MinLen == c.MaxLen:
		return fmt.Sprintf("[%d]", c.MaxLen)
	}
	return fmt.Sprintf("[%d to %d]", c.MinLen, c.MaxLen)
}

// formatShare never rounds some to none, or most to all.
func formatShare(present, rows int64) string {
	if present > 0 && 100*present < rows {
		return "<1%"
	}
	return fmt.Sprintf("%d%%", 100*present/max(rows, 1))
}
