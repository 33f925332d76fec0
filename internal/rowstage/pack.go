package rowstage

import (
	"cmp"
	"encoding/binary"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/numeric"
)

// Packer turns rows into bytes, on one core. A packed row is its message, its cells, its probes and then its attachment.
type Packer struct {
	table   *Table
	finders []*fields.Finder
	data    []byte
	rows    []packed
	untimed int64
	found   []foundProbe
}

type packed struct {
	series *series
	time   time.Time
	end    int
}

type foundProbe struct {
	series *series
	probe  int
}

// NewPacker returns an empty Packer.
func (t *Table) NewPacker() *Packer {
	p := &Packer{table: t}
	for _, v := range t.names {
		p.finders = append(p.finders, fields.NewFinder(v.inMessages))
	}
	return p
}

// Len returns the bytes that are not yet committed.
func (p *Packer) Len() int { return len(p.data) }

// Add takes a row of one of the plan's topics, with bytes to give back wherever that is used.
func (p *Packer) Add(r *fields.Row, attachment []byte) error {
	s := p.table.bySender[r.Topic.Number][r.Sender]
	switch {
	case s == nil && len(r.Topic.Senders()) > 1 && !slices.Contains(r.Topic.Senders(), r.Sender):
		return newUsageError("%s has too many senders to give each its columns", fields.TopicList(r.Topic))
	case s == nil:
		return nil
	case !r.HasTime:
		p.untimed++
		return nil
	}
	p.data = binary.AppendUvarint(p.data, uint64(r.Message))
	for _, c := range s.columns {
		p.data = appendCell(p.data, r.Cell(c), isPlain(c))
	}
	for i, name := range s.probes {
		v, err := p.finders[name].Find(r.Record, r.Entry, r.Number)
		if err != nil {
			return err
		}
		if v == nil {
			v = new(fields.Value)
		} else if probe := (foundProbe{s, i}); !v.IsUnproven && !slices.Contains(p.found, probe) {
			p.found = append(p.found, probe)
		}
		p.data = appendCell(append(p.data, byte(v.Kind)), &v.Cell, false)
	}
	p.data = append(p.data, attachment...)
	p.rows = append(p.rows, packed{s, r.Time, len(p.data)})
	return nil
}

// Commit passes the rows on to the table. Packers commit one at a time, in the log's order.
func (p *Packer) Commit() (err error) {
	start := 0
	for _, row := range p.rows {
		err, start = cmp.Or(err, row.series.rows.Add(row.time, p.data[start:row.end])), row.end
	}
	for _, probe := range p.found {
		probe.series.has[probe.probe] = true
	}
	p.table.untimed += p.untimed
	p.data, p.rows, p.untimed = p.data[:0], p.rows[:0], 0
	return err
}

// isPlain reports whether a column's cells are only numbers, as most are.
func isPlain(c *fields.Column) bool { return c.Kind != numeric.String && !c.IsSparse && !c.IsGrid() }

func appendCell(dst []byte, cell *fields.Cell, isPlain bool) []byte {
	if !cell.Valid {
		return append(dst, 0)
	}
	dst = append(binary.AppendUvarint(binary.AppendUvarint(dst, uint64(cell.Len)+1), uint64(len(cell.Data))), cell.Data...)
	if isPlain {
		return dst
	}
	dst = append(binary.AppendUvarint(dst, uint64(len(cell.Present))), cell.Present...)
	for _, numbers := range [...][]int{cell.Ends, cell.Shape} {
		dst = binary.AppendUvarint(dst, uint64(len(numbers)))
		for _, n := range numbers {
			dst = binary.AppendUvarint(dst, uint64(n))
		}
	}
	return dst
}

// row is a packed row, read back. Its cells point into its data.
type row struct {
	isSet      bool
	position   int64 // in its series
	time       time.Time
	data       []byte
	isUnpacked bool

	message    int64
	cells      []fields.Cell
	probes     []fields.Value
	attachment []byte
}

// unpack is put off until a row is used, since many are passed over.
func (r *row) unpack(s *series) {
	if r.isUnpacked {
		return
	}
	if r.cells == nil {
		r.cells, r.probes = make([]fields.Cell, len(s.columns)), make([]fields.Value, len(s.probes))
	}
	in := unpacker{r.data}
	r.isUnpacked, r.message = true, int64(in.number())
	for i, c := range s.columns {
		in.cell(&r.cells[i], isPlain(c))
	}
	for i := range r.probes {
		v := &r.probes[i]
		v.Kind = numeric.Kind(in.bytes(1)[0])
		in.cell(&v.Cell, false)
		v.IsList = v.Len != 1
	}
	r.attachment = in.rest
}

type unpacker struct{ rest []byte }

func (in *unpacker) number() int {
	if n := in.rest[0]; n < 0x80 {
		in.rest = in.rest[1:]
		return int(n)
	}
	n, size := binary.Uvarint(in.rest)
	in.rest = in.rest[size:]
	return int(n)
}

func (in *unpacker) bytes(n int) (data []byte) {
	data, in.rest = in.rest[:n:n], in.rest[n:]
	return data
}

func (in *unpacker) numbers(dst []int) []int {
	for range in.number() {
		dst = append(dst, in.number())
	}
	return dst
}

func (in *unpacker) cell(cell *fields.Cell, isPlain bool) {
	count := in.number()
	if count == 0 {
		cell.Clear()
		return
	}
	cell.Valid, cell.Len, cell.Data = true, count-1, in.bytes(in.number())
	if !isPlain {
		cell.Present, cell.Ends, cell.Shape = in.bytes(in.number()), in.numbers(cell.Ends[:0]), in.numbers(cell.Shape[:0])
	}
}
