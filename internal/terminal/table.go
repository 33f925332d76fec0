package terminal

import (
	"slices"
	"strings"
)

// Table is rows of cells, each row identified by a group and a name. Its text must already be escaped.
type Table struct {
	// Group and Name are the titles of the first two columns. A table without groups has no Group.
	Group, Name string
	Columns     []Column
	// Optional lists the titles of the columns that a narrow window hides, in the order in which they are hidden.
	Optional []string
	Rows     []Row
}

// Column holds right-aligned numbers, or left-aligned text if Text is true.
type Column struct {
	Title string
	Text  bool
}

// Row has a cell for each Column.
type Row struct {
	Group, Name string
	Cells       []Cell
}

// Cell is one value of a Row.
type Cell struct {
	Text  string
	Style Style
}

const gutter = "  "

// Table returns the lines of t. Names are never cut: if they do not fit side by side, each group becomes a heading.
func (s Screen) Table(t Table) (lines []string) {
	header := Row{Group: t.Group, Name: t.Name}
	for _, c := range t.Columns {
		header.Cells = append(header.Cells, Cell{Text: c.Title})
	}
	rows := append([]Row{header}, t.Rows...)
	widths, groupWidth, nameWidth := make([]int, len(t.Columns)), 0, 0
	for _, row := range rows {
		groupWidth, nameWidth = max(groupWidth, textWidth(row.Group)), max(nameWidth, textWidth(row.Name))
		for i, cell := range row.Cells {
			widths[i] = max(widths[i], textWidth(cell.Text))
		}
	}
	if t.Group != "" {
		groupWidth += len(gutter)
	}
	availableWidth, hidden := s.hideColumns(t, widths, groupWidth+nameWidth)
	for i, row := range rows {
		cellText := s.formatCells(t.Columns, widths, row.Cells)
		switch {
		case groupWidth+nameWidth <= availableWidth:
			lines = append(lines, pad(row.Group, groupWidth)+pad(row.Name, nameWidth)+cellText)
		case i == 0 && t.Group != "" && len(t.Group+", "+t.Name) <= availableWidth:
			lines = append(lines, pad(t.Group+", "+t.Name, availableWidth)+cellText)
		case i == 0 || t.Group == "":
			lines = append(lines, s.formatNamedRow(row.Name, availableWidth, cellText)...)
		default:
			if i == 1 || row.Group != rows[i-1].Group {
				lines = append(lines, s.formatNamedRow(row.Group, 0, "")...)
			}
			lines = append(lines, s.formatNamedRow(indent+row.Name, availableWidth, cellText)...)
		}
	}
	lines[0] = s.ApplyStyle(Heading, lines[0])
	if len(hidden) > 0 {
		lines = append(lines, s.Wrap("A wider window also shows "+strings.Join(hidden, ", ")+".")...)
	}
	return lines
}

// hideColumns sets the width of each column that it hides to 0, and returns the width that remains for the names.
func (s Screen) hideColumns(t Table, widths []int, nameWidth int) (availableWidth int, hidden []string) {
	const minNameWidth = 12
	availableWidth = s.width()
	for _, width := range widths {
		availableWidth -= len(gutter) + width
	}
	for _, title := range t.Optional {
		if s.Window == 0 || availableWidth >= min(nameWidth, minNameWidth) {
			break
		}
		i := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Title == title })
		availableWidth, widths[i], hidden = availableWidth+len(gutter)+widths[i], 0, append(hidden, title)
	}
	return availableWidth, hidden
}

func (s Screen) formatCells(columns []Column, widths []int, cells []Cell) string {
	var line strings.Builder
	for i, cell := range cells {
		if widths[i] == 0 {
			continue
		}
		text, spaces := s.ApplyStyle(cell.Style, cell.Text), strings.Repeat(" ", widths[i]-textWidth(cell.Text))
		if columns[i].Text {
			line.WriteString(gutter + text + spaces)
		} else {
			line.WriteString(gutter + spaces + text)
		}
	}
	return strings.TrimRight(line.String(), " ")
}

// formatNamedRow puts a name before its figures, or above them if it is too long for that.
func (s Screen) formatNamedRow(name string, availableWidth int, cellText string) (lines []string) {
	if textWidth(name) <= availableWidth {
		return []string{pad(name, availableWidth) + cellText}
	}
	lines = []string{name}
	if s.Window > 0 {
		lines = s.wrap(name, s.Window)
	}
	if cellText == "" {
		return lines
	}
	return append(lines, pad("", availableWidth)+cellText)
}

func pad(text string, to int) string { return text + strings.Repeat(" ", max(to-textWidth(text), 0)) }
