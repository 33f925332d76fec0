package fields

import (
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/imaging"
	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// Times sums up when some rows were logged, and where.
type Times struct {
	// Count is how many of their messages have a time.
	Count                   int64
	First, Earliest, Latest time.Time
	// FirstMessage and LastMessage are those of all the rows.
	FirstMessage, LastMessage int64
}

// timesOf returns the Times of one message.
func timesOf(message int64, t time.Time, timed bool) Times {
	if !timed {
		return Times{FirstMessage: message, LastMessage: message}
	}
	return Times{1, t, t, t, message, message}
}

// Merge takes later rows into account.
func (t *Times) Merge(o *Times) {
	if t.FirstMessage == 0 || o.FirstMessage < t.FirstMessage {
		t.FirstMessage = o.FirstMessage
	}
	t.LastMessage = max(t.LastMessage, o.LastMessage)
	switch {
	case o.Count == 0:
		return
	case t.Count == 0:
		t.First, t.Earliest, t.Latest = o.First, o.Earliest, o.Latest
	}
	t.Count += o.Count
	if o.Earliest.Before(t.Earliest) {
		t.Earliest = o.Earliest
	}
	if o.Latest.After(t.Latest) {
		t.Latest = o.Latest
	}
}

// Column is a field, or one of its types or parts.
type Column struct {
	// Name is unique in its topic, and is none of time, message and sender, in any letter case. Path is what it is made of.
	Name string
	Path []string
	// Kind is numeric.String for text, and numeric.Void for a field that never has a value.
	Kind numeric.Kind
	// IsJSON is true if the text is JSON, since no other form holds the field.
	IsJSON bool
	// IsList is true if a cell has any number of values, and IsSparse if some of those may be null.
	IsList, IsSparse bool
	// IsIndex is true if the column is a pipe's, and not a field.
	IsIndex bool
	// IsPixels is true if the column has the pixels of an image, as a long array. It needs [Options.MarkPixels].
	IsPixels bool
	// descendants are the paths of the fields inside a JSON column. If isPartial, only the selected ones are encoded.
	descendants []string
	isPartial   bool
	Extent
	// Rows is that of the topic. MayLack says that a cell may be null even if Count is Rows.
	Rows    int64
	MayLack bool
	// Quaternion, if not nil, is the four columns of floats that this is one of.
	Quaternion *Quaternion
	// Sample is the start of the first value, SampleKind its type, and SampleLabel its name if it is an enum's.
	Sample      []byte
	SampleKind  numeric.Kind
	SampleLabel string

	unnamed    []string // the types of its named arrays that no definition fits
	cell       int
	takesLists bool // whether the field's own lists go into it
	position   int  // in its topic's Columns, from 1, or 0 if it is left out
	enum       robdef.Enum
	choices    *Column // of an EPICS enum, whose index this is
	source     *Column // for one that is derived from another
	derive     func(to, from *Cell, r *Row)
}

// Quaternion is the columns of w, x, y and z. If they are lists, the values at one index belong together.
type Quaternion [4]*Column

// IsGrid reports whether the column's cells have shapes.
func (c *Column) IsGrid() bool { return len(c.Shape) > 0 }

// Row is one row of a topic. It is valid until the next.
type Row struct {
	Topic *Topic
	// Record is the row's message, from which the next four come. It is nil in a joined topic.
	Record  *format.Record
	Message int64
	Time    time.Time
	HasTime bool
	Sender  uuid.UUID
	// Elements are the fields as they came, in the row of Entry that has this Number.
	Number   int
	Entry    *model.Entry
	Elements []model.Element
	// Images are those among the fields whose pixels are selected, if [Options.Lift] is set.
	Images []imaging.Image

	cells []Cell
}

// NewRow returns a row of nulls, for a topic that has all its columns.
func NewRow(t *Topic) *Row { return &Row{Topic: t, cells: make([]Cell, t.cells)} }

// Cell returns what the row has in one of its topic's columns.
func (r *Row) Cell(c *Column) *Cell { return &r.cells[c.cell] }

// Cell is a column's values in one row. The zero value is null.
type Cell struct {
	// Valid is false for null.
	Valid bool
	// Len counts the values, which are in row-major order.
	Len int
	// Data is numbers of the column's Kind, little endian, or texts that end at Ends. Text is UTF-8.
	Data []byte
	Ends []int
	// Present is 0 for each value that is null, and otherwise 1. It is empty unless the column is sparse.
	Present []byte
	// Shape is empty unless the column is a grid.
	Shape []int

	own []byte // what Data is in, unless that is the message
}

// Clear makes the cell null.
func (c *Cell) Clear() {
	c.Valid, c.Len, c.Data, c.Ends, c.Present, c.Shape = false, 0, c.own[:0], c.Ends[:0], c.Present[:0], c.Shape[:0]
}

// CopyFrom makes the cell a copy of another, in memory of its own that it reuses.
func (c *Cell) CopyFrom(o *Cell) {
	c.Valid, c.Len = o.Valid, o.Len
	c.keep(append(c.own[:0], o.Data...))
	c.Ends, c.Present, c.Shape = append(c.Ends[:0], o.Ends...), append(c.Present[:0], o.Present...), append(c.Shape[:0], o.Shape...)
}

// Set makes the cell a copy of one number or text of this kind.
func (c *Cell) Set(kind numeric.Kind, value []byte) {
	c.Clear()
	c.Valid, c.Len = true, 1
	c.keep(append(c.Data, value...))
	if kind == numeric.String {
		c.Ends = append(c.Ends, len(value))
	}
}

// Has reports whether the cell has a value at an index.
func (c *Cell) Has(i int) bool { return i < c.Len && (len(c.Present) == 0 || c.Present[i] != 0) }

// Text returns the text at an index.
func (c *Cell) Text(i int) []byte {
	if i == 0 {
		return c.Data[:c.Ends[0]]
	}
	return c.Data[c.Ends[i-1]:c.Ends[i]]
}

// Value returns the number or text at an index.
func (c *Cell) Value(kind numeric.Kind, i int) []byte {
	if kind == numeric.String {
		return c.Text(i)
	}
	return c.Data[i*kind.Size():][:kind.Size()]
}

// point makes a null cell the numbers in a message.
func (c *Cell) point(data []byte, count int) { c.Valid, c.Len, c.Data = true, count, data }

// keep makes data, which was built on c.own, the cell's.
func (c *Cell) keep(data []byte) { c.Data, c.own = data, data }
