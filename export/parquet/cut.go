package parquet

import (
	"cmp"
	"encoding/binary"

	"github.com/rrconv/rrconv/internal/numeric"
	"github.com/rrconv/rrconv/internal/table"
	"github.com/rrconv/rrconv/internal/window"
)

const (
	// A page ends with the row that brings it to pageSize.
	pageSize = 512 << 10
	// A longer array than this goes on over several pages, which the format allows in a file without a page index.
	maxUnsplitLength = 8 << 20
)

// The definition levels count the parts of a column's type that a value has, from the outside.
const (
	null      = 0
	present   = 1 // a single value, or an empty list
	nullItem  = 2
	validItem = 3
)

// levels are run-length encoded.
type levels struct {
	data         []byte
	level, count int
}

func (l *levels) add(level, count int) {
	if level != l.level && count > 0 {
		l.flush()
		l.level = level
	}
	l.count += count
}

func (l *levels) flush() {
	if l.count > 0 {
		l.data, l.count = append(binary.AppendUvarint(l.data, uint64(l.count)<<1), byte(l.level)), 0
	}
}

func (l *levels) appendTo(dst []byte) []byte {
	l.flush()
	return append(binary.LittleEndian.AppendUint32(dst, uint32(len(l.data))), l.data...)
}

// cutter cuts a column's rows into pages.
type cutter struct {
	*column
	pages *window.OrderedQueue[page]
	chunk *chunk
	page  *page
	bytes int // of the page's values, which are read when it ends
	err   error
}

func (c *column) cutPages(pages *window.OrderedQueue[page], into *chunk, rows int64) error {
	k := cutter{column: c, pages: pages, chunk: into}
	k.startPage()
	if c.hasDictionary() {
		k.page.isDictionary = true
		k.nextPage()
	}
	for rows > 0 && k.err == nil {
		if k.size() >= pageSize {
			k.nextPage()
		}
		run := c.from.Peek()
		run.Rows = min(run.Rows, rows)
		taken := k.add(run)
		c.from.Skip(taken)
		rows -= taken
	}
	k.endPage()
	return k.err
}

// size counts a byte for each entry too, so that nulls fill a page.
func (k *cutter) size() int { return k.bytes + k.page.entries }

func (k *cutter) startPage() {
	k.page, k.bytes = k.pages.NewJob(), 0
	k.page.reset(k.column, k.chunk)
}

func (k *cutter) endPage() {
	k.page.values = k.from.Values.Append(k.page.values, k.bytes)
	k.err = cmp.Or(k.err, k.from.Values.Err(), k.pages.Start(k.page))
}

func (k *cutter) nextPage() {
	k.endPage()
	k.startPage()
}

// add adds as many rows of a run as the page has room for, and returns how many.
func (k *cutter) add(run table.Run) int64 {
	rowBytes := max(run.Len, 0) * k.Kind.Size()
	if len(run.Items) > 0 {
		rowBytes = 0
		for _, size := range run.Items {
			rowBytes += max(size, 0)
		}
	}
	rowSize := rowBytes + max(run.Len, 1)
	p, rows := k.page, int(min(run.Rows, int64((pageSize-k.size()+rowSize-1)/rowSize)))
	switch {
	case run.Len == table.Null:
		k.addEmpty(null, rows)
	case run.Len == 0:
		k.addEmpty(present, rows)
	case len(run.Items) > 0:
		for range rows {
			k.addItems(run.Items)
		}
	case !k.IsList:
		p.definitions.add(present, rows)
		p.entries, p.count, k.bytes = p.entries+rows, p.count+rows, k.bytes+rows*rowBytes
	case rowBytes > maxUnsplitLength:
		k.addLongList(run.Len)
	default:
		for range rows {
			k.addList(0, run.Len)
		}
	}
	return int64(rows)
}

func (k *cutter) addEmpty(definition, rows int) {
	k.page.repetitions.add(0, rows)
	k.page.definitions.add(definition, rows)
	k.page.entries += rows
}

// addList adds values that are not null. The first has repetition level 0 if it starts a row.
func (k *cutter) addList(repetition, count int) {
	p := k.page
	p.repetitions.add(repetition, 1)
	p.repetitions.add(1, count-1)
	p.definitions.add(validItem, count)
	p.entries, p.count, k.bytes = p.entries+count, p.count+count, k.bytes+count*k.Kind.Size()
}

func (k *cutter) addLongList(length int) {
	step := pageSize / k.Kind.Size()
	for at := 0; at < length && k.err == nil; at += step {
		if at > 0 {
			k.nextPage()
		}
		k.addList(min(at, 1), min(step, length-at))
	}
}

func (k *cutter) addItems(sizes []int) {
	p := k.page
	for i, size := range sizes {
		definition := present
		if size == table.Null {
			definition = nullItem
		} else if k.IsList {
			definition = validItem
		}
		p.repetitions.add(min(i, 1), 1)
		p.definitions.add(definition, 1)
		p.entries++
		if size == table.Null {
			continue
		}
		p.count, k.bytes = p.count+1, k.bytes+size
		if k.Kind == numeric.String {
			p.lengths = append(p.lengths, size)
		}
	}
}
