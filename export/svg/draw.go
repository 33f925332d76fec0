package svg

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"unicode/utf8"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/spool"
)

// The page, in pixels.
const (
	plotWidth, plotHeight = 800, 180
	titleHeight           = 28
	labelHeight           = 24
	legendRow, legendRows = 16, 11
	characterWidth        = 7
	margin                = 14
)

// colours stay apart for most kinds of colour blindness. Past them, lines are dashed.
var (
	colours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999999"}
	dashes  = []string{"none", "6 3", "1 3", "8 3 1 3"}
)

// plot is panels over one axis: seconds, or if there is no time, the numbers of messages.
type plot struct {
	panels  []*panel
	store   *spool.Store
	across  axis
	caption string

	page *bufio.Writer
}

// panel is lines over one axis of values.
type panel struct {
	title, note string
	series      []*series
}

func (p *panel) values() axis {
	var all extremes
	for _, s := range p.series {
		if s.values.isSet {
			all.add(s.values.minimum, false, false)
			all.add(s.values.maximum, false, false)
		}
	}
	return around(all.minimum, all.maximum)
}

// legend returns how many lines have a label, and the width of a column of those.
func (p *panel) legend() (labels, width int) {
	for _, s := range p.series {
		if last := shortened(s.label(s.lines() - 1)); last != "" {
			labels, width = labels+s.lines(), max(width, 40+characterWidth*utf8.RuneCountInString(last))
		}
	}
	return labels, width
}

func (p *plot) x(index float64) float64 { return plotWidth * p.across.share(index) }

func (p *plot) printf(format string, args ...any) { fmt.Fprintf(p.page, format+"\n", args...) }

func shortened(name string) string {
	const maxLength = 100
	if len(name) > maxLength {
		name = humanize.Truncate(name, maxLength) + "…"
	}
	return humanize.Escape(name)
}

// text makes a name from a log safe, and short enough for a title.
func text(name string) string { return html.EscapeString(shortened(name)) }

func (p *plot) draw(dst io.Writer) error {
	p.page = bufio.NewWriter(dst)
	left, right := 0, 0
	for _, panel := range p.panels {
		for _, t := range panel.values().ticks(6) {
			left = max(left, characterWidth*len(t.label))
		}
		labels, width := panel.legend()
		right = max(right, (labels+legendRows-1)/legendRows*width)
	}
	const panelHeight = titleHeight + plotHeight + labelHeight
	left += margin + 8
	width, height := left+plotWidth+max(right, margin)+margin, len(p.panels)*panelHeight+labelHeight+margin/2
	p.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="12" fill="#222">`, width, height)
	p.printf(`<rect width="%d" height="%d" fill="#fff"/>`, width, height)
	for i, panel := range p.panels {
		p.printf(`<g transform="translate(%d %d)">`, left, i*panelHeight+titleHeight)
		p.drawFrame(panel)
		p.drawLines(panel)
		p.printf(`</g>`)
	}
	p.printf(`<text x="%d" y="%d" text-anchor="middle">%s</text>`, left+plotWidth/2, height-margin, p.caption)
	p.printf(`</svg>`)
	return p.page.Flush()
}

func (p *plot) drawFrame(panel *panel) {
	p.printf(`<text y="-8"><tspan font-weight="bold">%s</tspan><tspan dx="10" fill="#666">%s</tspan></text>`, text(panel.title), text(panel.note))
	values := panel.values()
	for _, t := range values.ticks(6) {
		y := plotHeight * (1 - values.share(t.value))
		p.printf(`<line x2="%d" y1="%.1f" y2="%.1[2]f" stroke="#e5e5e5"/><text x="-6" y="%.1f" text-anchor="end">%s</text>`, plotWidth, y, y+4, t.label)
	}
	for _, t := range p.across.ticks(10) {
		p.printf(`<line x1="%.1f" x2="%.1[1]f" y2="%d" stroke="#e5e5e5"/><text x="%.1[1]f" y="%[3]d" text-anchor="middle">%s</text>`,
			p.x(t.value), plotHeight, plotHeight+16, t.label)
	}
	p.printf(`<rect width="%d" height="%d" fill="none" stroke="#888"/>`, plotWidth, plotHeight)
}

func (p *plot) drawLines(panel *panel) {
	_, legendWidth := panel.legend()
	values, n := panel.values(), 0
	for _, s := range panel.series {
		pixels := p.pixelsOf(s)
		for line := 0; line < s.lines() && p.store.Err() == nil; line, n = line+1, n+1 {
			style := fmt.Sprintf(`stroke="%s" stroke-dasharray="%s" stroke-width="1.5"`, colours[n%len(colours)], dashes[n/len(colours)%len(dashes)])
			p.printf(`<path d="%s" fill="none" %s stroke-linejoin="round" stroke-linecap="round"/>`, p.path(pixels, line, values), style)
			if label := s.label(line); label != "" {
				x, y := plotWidth+10+n/legendRows*legendWidth, 8+n%legendRows*legendRow
				p.printf(`<line x1="%d" x2="%d" y1="%d" y2="%[3]d" %s/><text x="%d" y="%d">%s</text>`, x, x+20, y, style, x+25, y+4, text(label))
			}
		}
	}
}

// path goes through the first, least, greatest and last value of each pixel column. It breaks at a
// dropout, and where the line has no finite value.
func (p *plot) path(px *pixels, line int, values axis) []byte {
	var d []byte
	joined, lastIndex := false, 0.0
	for pixel, indexes := range &px.indexes {
		e := px.lines[line][pixel]
		if !e.isSet {
			joined = joined && !indexes.isSet
			continue
		}
		middle, previous := indexes.minimum/2+indexes.maximum/2, ""
		for _, point := range [...][2]float64{{indexes.minimum, e.first}, {middle, e.minimum}, {middle, e.maximum}, {indexes.maximum, e.last}} {
			at := fmt.Sprintf("%.1f %.1f", p.x(point[0]), plotHeight*(1-values.share(point[1])))
			switch {
			case previous == "" && (!joined || indexes.minimum-lastIndex > px.maxStep):
				d = fmt.Appendf(d, "M%sL%[1]s", at) // so that a lone sample shows
			case at != previous:
				d = append(append(d, 'L'), at...)
			}
			previous = at
		}
		joined, lastIndex = true, indexes.maximum
	}
	return d
}
