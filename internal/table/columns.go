package table

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/spool"
)

// The columns that come from a row's message. A joined topic has only the first two.
var (
	Micros  = lead("time", numeric.Int64)
	Nanos   = lead("time_ns", numeric.Int64)
	Message = lead("message", numeric.Int64)
	Sender  = lead("sender", numeric.String)
)

func lead(name string, kind numeric.Kind) *fields.Column {
	return &fields.Column{Name: name, Kind: kind, Extent: fields.Extent{MinLen: 1, MaxLen: 1}}
}

// Columns is embedded in a Table that writes its file column by column. Each column has two streams: its
// values end to end, and its layout, which is a [Run] for each interval of rows. One more has the size of each row.
type Columns struct {
	// All are the lead columns, and then the topic's own.
	All   []*fields.Column
	leads int
}

// ColumnsOf returns the columns of a topic's file.
func ColumnsOf(t *fields.Topic) Columns {
	leads := []*fields.Column{Micros, Nanos, Message, Sender}
	if t.IsJoined {
		leads = leads[:2]
	}
	return Columns{slices.Concat(leads, t.Columns), len(leads)}
}

// Streams is that of [Table].
func (c Columns) Streams() int { return 2*len(c.All) + 1 }

// NewEncoder is that of [Table].
func (c Columns) NewEncoder(borrows bool) Encoder {
	e := &columnEncoder{columns: make([]columnBytes, len(c.All)), leads: c.leads, borrows: borrows}
	for i, column := range c.All {
		e.columns[i].Column, e.columns[i].hasItems = column, hasItems(column)
	}
	return e
}

// hasItems reports whether a column's layout has each value's size.
func hasItems(c *fields.Column) bool { return c.IsSparse || c.Kind == numeric.String }

// Run is some rows whose cells in a column are alike.
type Run struct {
	Rows int64
	// Len is the values in each cell, or Null.
	Len int
	// Items, for text and in a sparse column, has the bytes of each of the cell's values, or Null.
	// A null value has no bytes among the column's values.
	Items []int
}

// Null stands for a length.
const Null = -1

type columnEncoder struct {
	columns        []columnBytes
	leads          int
	borrows        bool
	sizes          []byte
	sender         SenderText
	newEncodeError bool
}

type columnBytes struct {
	*fields.Column
	hasItems bool
	// The last run is not yet in the layout. Only the size of a single item repeats.
	rows         int64
	length, item int
	layout       []byte
	data         []byte
	borrowed     []byte // follows data
}

func (e *columnEncoder) Add(r *fields.Row) int {
	const leadSize = 64
	nanos, fits := Nanoseconds(r.Time)
	e.newEncodeError = e.newEncodeError || r.HasTime && !fits
	e.columns[0].addInteger(r.Time.UnixMicro(), r.HasTime)
	e.columns[1].addInteger(nanos, r.HasTime && fits)
	if e.leads > 2 {
		e.columns[2].addInteger(r.Message, true)
		sender, c := e.sender.Of(r.Sender), &e.columns[3]
		c.addToRun(1, len(sender))
		c.data = append(c.data, sender...)
	}
	size := leadSize
	for i := e.leads; i < len(e.columns); i++ {
		c := &e.columns[i]
		cell := r.Cell(c.Column)
		switch {
		case !cell.Valid:
			c.addToRun(Null, 0)
			continue
		case !c.hasItems:
			c.addToRun(cell.Len, 0)
		case cell.Len == 1 && cell.Has(0):
			c.addToRun(1, len(cell.Data))
		default:
			size += c.addItems(cell)
			continue
		}
		size += 1 + len(cell.Data)
		switch {
		case len(cell.Data) == 8:
			c.data = append(c.data, (*[8]byte)(cell.Data)[:]...)
		case e.borrows && len(cell.Data) >= commitAt:
			c.borrowed = cell.Data
		default:
			c.data = append(c.data, cell.Data...)
		}
	}
	e.sizes = binary.AppendUvarint(e.sizes, uint64(size))
	return size
}

func (c *columnBytes) addInteger(n int64, valid bool) {
	if !valid {
		c.addToRun(Null, 0)
		return
	}
	c.addToRun(1, 0)
	c.data = binary.LittleEndian.AppendUint64(c.data, uint64(n))
}

func (c *columnBytes) addToRun(length, item int) {
	if length != c.length || item != c.item {
		c.startRun(length, item)
	}
	c.rows++
}

func (c *columnBytes) startRun(length, item int) {
	if c.rows > 0 {
		c.layout = appendLength(binary.AppendUvarint(c.layout, uint64(c.rows)), c.length)
		if c.hasItems && c.length == 1 {
			c.layout = appendLength(c.layout, c.item)
		}
	}
	c.rows, c.length, c.item = 0, length, item
}

func appendLength(dst []byte, n int) []byte { return binary.AppendUvarint(dst, uint64(n-Null)) }

// addItems makes a run of one row, and returns its bytes.
func (c *columnBytes) addItems(cell *fields.Cell) int {
	c.startRun(Null, 0)
	before := len(c.layout) + len(c.data)
	c.layout = appendLength(append(c.layout, 1), cell.Len)
	for i := range cell.Len {
		size := Null
		if cell.Has(i) {
			value := cell.Value(c.Kind, i)
			c.data, size = append(c.data, value...), len(value)
		}
		c.layout = appendLength(c.layout, size)
	}
	return len(c.layout) + len(c.data) - before
}

func (e *columnEncoder) Drain(take func(stream int, data []byte)) (notice string) {
	for i := range e.columns {
		c := &e.columns[i]
		c.startRun(Null, 0)
		take(2*i, c.layout)
		take(2*i+1, c.data)
		take(2*i+1, c.borrowed)
		c.layout, c.data, c.borrowed = c.layout[:0], Emptied(c.data, rowsShare(len(e.columns))), nil
	}
	take(2*len(e.columns), e.sizes)
	e.sizes = e.sizes[:0]
	if e.newEncodeError {
		return "a time outside the years 1678 to 2261 does not fit 64 bits of nanoseconds, and is left empty there"
	}
	return ""
}

// rowsShare is how large a buffer each column keeps, where large values go now to one and now to another.
func rowsShare(columns int) int { return max(64<<20/columns, 1<<10) }

// Emptied returns a buffer to use again, or nil if it has grown past a size.
func Emptied(buffer []byte, maxCapacity int) []byte {
	if cap(buffer) > maxCapacity {
		return nil
	}
	return buffer[:0]
}

// Nanoseconds returns a time as nanoseconds since 1970, if an int64 holds that.
func Nanoseconds(t time.Time) (int64, bool) {
	const maxSeconds = math.MaxInt64 / int64(time.Second)
	return t.UnixNano(), t.Unix() > -maxSeconds && t.Unix() < maxSeconds
}

// Reader reads one column back. After a failure it gives nulls, and the error is the store's.
type Reader struct {
	// Values has those of the runs, end to end.
	Values   *spool.StreamReader
	layout   *spool.StreamReader
	hasItems bool
	run      Run
}

// Open returns a Reader of the ith column.
func (c Columns) Open(from Stored, i int) *Reader {
	return &Reader{Values: from.Open(2*i + 1), layout: from.Open(2 * i), hasItems: hasItems(c.All[i])}
}

// Sizes returns a stream with roughly the bytes in each row, as [spill.Reader.Uvarint] reads them.
func (c Columns) Sizes(from Stored) *spool.StreamReader { return from.Open(2 * len(c.All)) }

// Peek returns the next rows, of which there must be some. Where one run ends and the next starts means nothing.
func (r *Reader) Peek() Run {
	if r.run.Rows == 0 {
		r.run.Rows = int64(r.layout.Uvarint())
		r.run.Len, r.run.Items = int(r.layout.Uvarint())+Null, r.run.Items[:0]
		for i := 0; r.hasItems && i < r.run.Len; i++ {
			r.run.Items = append(r.run.Items, int(r.layout.Uvarint())+Null)
		}
		if r.run.Rows == 0 {
			r.run.Rows = math.MaxInt64
		}
	}
	return r.run
}

// Skip passes over some of the rows that Peek has returned, but not over their values.
func (r *Reader) Skip(rows int64) { r.run.Rows -= rows }

// SenderText spells UUIDs, and does so only once for a run of the same.
type SenderText struct {
	id   uuid.UUID
	text []byte
}

// Of returns the text of id, which is never changed afterwards.
func (s *SenderText) Of(id uuid.UUID) []byte {
	if s.text == nil || id != s.id {
		s.id, s.text = id, []byte(id.String())
	}
	return s.text
}
