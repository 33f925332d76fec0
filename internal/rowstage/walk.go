package rowstage

import (
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"time"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/stage"
)

// Output takes the rows of a Table.
type Output interface {
	// Prepare comes before a row's other calls, with about the bytes that are new in it.
	Prepare(t time.Time, size int64) (isNewPart bool, err error)
	// Attach is given the attachment of each row that is used, once, and returns the names of its files.
	Attach(attachment []byte) ([]string, error)
	Write(r *fields.Row) error
}

// WriteTo comes after the last Commit, and gives out the rows that are chosen.
func (t *Table) WriteTo(out Output) error {
	o := &t.options
	for _, s := range t.series {
		if err := s.rows.Finish(); err != nil {
			return err
		}
	}
	if t.untimed > 0 {
		o.Notify(notice.Notice{Kind: notice.Untimed, Text: "left out " + humanize.Count(t.untimed, "row") + " without a time, which cannot be aligned"})
	}
	isChosen, report, err := t.choice()
	if err != nil {
		return err
	}
	row, written := fields.NewRow(t.Topic), int64(0)
	err = t.walk(func(w *walk) error {
		if !o.Period.Has(w.time, t.plan.Log) || !isChosen(w) {
			return nil
		}
		if err := w.write(row, out); err != nil {
			return err
		}
		written++
		if written == o.First {
			return pipeline.ErrLimitReached
		}
		return nil
	})
	if err != nil && !errors.Is(err, pipeline.ErrLimitReached) {
		return err
	}
	if written == 0 {
		o.Notify(notice.Notice{Kind: notice.NothingKept, Text: "the aligned table has no row"})
	}
	return report()
}

// choice returns what says whether the condition keeps a row, and what to call at the end.
func (t *Table) choice() (isChosen func(*walk) bool, report func() error, err error) {
	o := &t.options
	if o.Where == nil {
		return func(*walk) bool { return true }, func() error { return nil }, nil
	}
	if err := t.resolveNames(); err != nil {
		return nil, nil, err
	}
	c := t.newCondition()
	report = func() error { return c.Report(o.Notify) }
	if o.Around == 0 {
		return c.holds, report, nil
	}
	windows := stage.Windows{Around: o.Around}
	err = t.walk(func(w *walk) error {
		if c.holds(w) {
			windows.Add(w.time)
		}
		return nil
	})
	return func(w *walk) bool { return windows.Has(w.time) }, report, err
}

// walk stands at one row of the table.
type walk struct {
	time    time.Time
	cursors []*cursor // one for each series
	// anchors give the times. With one, that is also its series' cursor.
	anchors []*cursor
	passed  int64
}

func (t *Table) walk(visit func(*walk) error) error {
	w := new(walk)
	for _, s := range t.series {
		c, err := newCursor(s)
		if err != nil {
			return err
		}
		w.cursors = append(w.cursors, c)
		if s.isAnchor {
			w.anchors = append(w.anchors, c)
		}
	}
	for i := 0; len(w.anchors) > 1 && i < len(w.anchors); i++ {
		var err error
		if w.anchors[i], err = newCursor(w.anchors[i].series); err != nil {
			return err
		}
	}
	tick, last := t.ticks()
	for err := t.options.Context.Err(); ; err = t.options.Context.Err() {
		anchor := w.earliest()
		switch {
		case err != nil:
			return err
		case anchor != nil:
			w.time = anchor.after.time
			err = anchor.step()
		case t.step > 0 && t.times.Count > 0 && !tick.After(last):
			w.time, tick = tick, tick.Add(t.step)
		default:
			return nil
		}
		if err == nil {
			err = w.moveTo(anchor, &t.options)
		}
		if err == nil {
			err = visit(w)
		}
		if err != nil {
			return err
		}
	}
}

// earliest returns the anchor with the next row, or nil.
func (w *walk) earliest() (found *cursor) {
	for _, c := range w.anchors {
		if c.after.isSet && (found == nil || c.after.time.Before(found.after.time)) {
			found = c
		}
	}
	return found
}

// moveTo gives the anchor's series the anchor's own row, even where others have the same time.
func (w *walk) moveTo(anchor *cursor, o *Options) error {
	for _, c := range w.cursors {
		if anchor != nil && c.series == anchor.series {
			c.weight, c.noFloats = 0, false
			c.use(anchor.before, false)
			continue
		}
		if err := c.moveTo(w.time); err != nil {
			return err
		}
		c.choose(w.time, o.Fill, o.MaxAge)
	}
	return nil
}

func (w *walk) write(to *fields.Row, out Output) error {
	const leastSize = 16
	var passed int64
	for _, c := range w.cursors {
		passed += c.passed
	}
	isNewPart, err := out.Prepare(w.time, max(passed-w.passed, leastSize))
	if err != nil {
		return err
	}
	for i := 0; isNewPart && i < len(w.cursors); i++ {
		clear(w.cursors[i].attached) // each part has the files that it names
	}
	to.Time, to.HasTime, w.passed = w.time, true, passed
	for _, c := range w.cursors {
		for i, column := range c.shown {
			from, cell := c.cell(i), to.Cell(column)
			cell.Valid, cell.Len, cell.Data = from.Valid, from.Len, from.Data
			if !isPlain(column) {
				cell.Present, cell.Ends, cell.Shape = from.Present, from.Ends, from.Shape
			}
		}
		if err := c.writeAdded(to, w.time, out); err != nil {
			return err
		}
	}
	return out.Write(to)
}

// writeAdded fills the columns that the table adds to a series.
func (c *cursor) writeAdded(to *fields.Row, t time.Time, out Output) (err error) {
	var files []string
	if r := c.used; r != nil && c.isShown && len(r.attachment) > 0 {
		if files, err = c.filesOf(r, out); err != nil {
			return err
		}
	}
	for i, column := range c.files {
		to.Cell(column).Clear()
		if i < len(files) && files[i] != "" {
			to.Cell(column).Set(numeric.String, []byte(files[i]))
		}
	}
	for _, column := range [...]*fields.Column{c.age, c.message} {
		switch {
		case column == nil:
		case c.used == nil:
			to.Cell(column).Clear()
		case column == c.age:
			setNumber(to.Cell(column), numeric.Double, math.Float64bits(seconds(c.used.time, t)))
		default:
			setNumber(to.Cell(column), numeric.Int64, uint64(c.used.message))
		}
	}
	return nil
}

// filesOf goes by a row's place in its series, since two cursors may come to the same one.
func (c *cursor) filesOf(r *row, out Output) (_ []string, err error) {
	files, known := c.attached[r.position]
	if !known {
		maps.DeleteFunc(c.attached, func(position int64, _ []string) bool { return position < r.position-maxTiedRows })
		files, err = out.Attach(r.attachment)
		c.attached[r.position] = files
	}
	return files, err
}

// maxTiedRows is by how many rows two cursors of a series may differ, which takes rows with one time.
const maxTiedRows = 16

func setNumber(cell *fields.Cell, kind numeric.Kind, bits uint64) {
	var buffer [8]byte
	cell.Set(kind, binary.LittleEndian.AppendUint64(buffer[:0], bits))
}
