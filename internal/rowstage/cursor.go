package rowstage

import (
	"errors"
	"io"
	"time"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/spool"
)

// cursor goes through the rows of a series in the order of their times.
type cursor struct {
	*series
	in *spool.SortedReader
	// before is the last row at or before the time that it has been moved to, and after the next.
	before, after *row
	// passed counts the bytes of the rows that it has gone by.
	passed int64

	// used is the row that fills the table's, or nil. weight, if not 0, is the share of after in its floats.
	used      *row
	weight    float64
	noFloats  bool
	blended   []fields.Cell
	isBlended bool
	probe     []fields.Value
}

func newCursor(s *series) (*cursor, error) {
	c := &cursor{series: s, in: s.rows.Reader(), before: new(row), after: new(row)}
	return c, c.step()
}

// step moves on by one row.
func (c *cursor) step() error {
	c.before, c.after = c.after, c.before
	c.passed += int64(len(c.before.data))
	next := c.after
	t, data, err := c.in.Next(next.data[:0])
	next.isSet, next.time, next.data, next.isUnpacked, next.position = err == nil, t, data, false, c.before.position+1
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (c *cursor) moveTo(t time.Time) error {
	for c.after.isSet && !c.after.time.After(t) {
		if err := c.step(); err != nil {
			return err
		}
	}
	return nil
}

// choose says which rows give the values at the time that the cursor has been moved to.
func (c *cursor) choose(t time.Time, fill string, maxAge time.Duration) {
	before, after := c.before, c.after
	c.used, c.weight, c.noFloats, c.isBlended = before, 0, false, false
	switch {
	case fill == Nearest && after.isSet && (!before.isSet || after.time.Sub(t) < t.Sub(before.time)):
		c.used = after
	case fill == Linear && before.isSet && t.After(before.time) && after.isSet && (maxAge == 0 || after.time.Sub(t) <= maxAge):
		c.weight = seconds(before.time, t) / seconds(before.time, after.time)
	case fill == Linear && t.After(before.time):
		c.noFloats = true
	}
	c.use(c.used, maxAge > 0 && t.Sub(c.used.time).Abs() > maxAge)
}

// use fills the table's row from one row alone, unless choose has said otherwise.
func (c *cursor) use(r *row, isTooOld bool) {
	if !r.isSet || isTooOld {
		c.used = nil
		return
	}
	c.used = r
	r.unpack(c.series)
	if c.weight != 0 {
		c.after.unpack(c.series)
	}
}

// seconds also holds beyond the 292 years at which a time.Duration stops.
func seconds(from, to time.Time) float64 {
	if d := to.Sub(from); d.Abs() < 1<<62 {
		return float64(d) / 1e9
	}
	return float64(to.Unix() - from.Unix())
}

var null fields.Cell

// cell returns what the ith column has at the chosen time.
func (c *cursor) cell(i int) *fields.Cell {
	switch {
	case c.used == nil:
		return &null
	case c.weight == 0 && !c.noFloats || !isFloating(c.columns[i].Kind):
		return &c.used.cells[i]
	case c.noFloats:
		return &null
	}
	if !c.isBlended {
		c.blend()
	}
	return &c.blended[i]
}

// probed is cell for the ith probe.
func (c *cursor) probed(i int) *fields.Value {
	if c.used == nil {
		return nil
	}
	v := &c.used.probes[i]
	switch {
	case c.weight == 0 && !c.noFloats || !isFloating(v.Kind):
		return v
	case c.noFloats || c.after.probes[i].Kind != v.Kind:
		return nil
	}
	if c.probe == nil {
		c.probe = make([]fields.Value, len(c.probes))
	}
	c.probe[i].Kind, c.probe[i].IsList = v.Kind, v.IsList
	interpolate(&c.probe[i].Cell, &v.Cell, &c.after.probes[i].Cell, v.Kind, c.weight)
	return &c.probe[i]
}
