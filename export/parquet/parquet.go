// Package parquet writes logs as Apache Parquet tables, for pandas, DuckDB and MATLAB.
//
// It makes the pages itself, since a column's stream is nearly a page already, and a library takes values one by one.
package parquet

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/rrconv/rrconv"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/table"
	"github.com/rrconv/rrconv/internal/window"
)

const magic = "PAR1"

// Format returns the row for a table of formats.
func Format() rrconv.Format {
	layout := table.Layout{
		Name: "Parquet", Extension: ".parquet",
		Columns: fields.Options{SplitComplex: true, ShapeColumn: (*fields.Column).IsGrid},
		Open:    func(t *fields.Topic, o *table.Options) table.Table { return file{table.ColumnsOf(t), o.Workers} },
	}
	return rrconv.Format{
		Name: "parquet", Summary: "for pandas, DuckDB and MATLAB", Extensions: []string{layout.Extension},
		Folder: true, NewSink: layout.Export().NewSink,
	}
}

type file struct {
	table.Columns
	workers int
}

// packers are shared, since a directory may have thousands of small files.
var packers = sync.Pool{New: func() any {
	packer, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), // these are valid
		zstd.WithEncoderCRC(false), zstd.WithWindowSize(pageSize))
	return packer
}}

// writing is a file while that is under way.
type writing struct {
	out    *bufio.Writer
	offset int64
	pages  window.OrderedQueue[page]
	footer format.FileMetaData
}

func (f file) Finish(dst io.Writer, from table.Stored) error {
	w := &writing{out: bufio.NewWriter(dst), footer: format.FileMetaData{Version: 1, NumRows: from.Rows, CreatedBy: "rrconv"}}
	w.pages = window.OrderedQueue[page]{Workers: f.workers, Work: (*page).pack, Done: w.writePage}
	columns := describe(f.All, &w.footer)
	for i := range columns {
		columns[i].from = f.Open(from, i)
	}
	// Each row group has an entry in the footer for every column, so a wide table has larger ones.
	groupSize, sizes := max(16<<20, len(columns)<<14), f.Sizes(from)
	err := w.write([]byte(magic))
	for left := from.Rows; left > 0 && err == nil; {
		var rows int64
		for size := 0; rows < left && size < groupSize; rows++ {
			size += int(sizes.Uvarint())
		}
		err, left = w.writeGroup(columns, rows), left-rows
	}
	if err = cmp.Or(err, w.pages.Wait(), sizes.Err()); err != nil {
		return err
	}
	return w.writeFooter()
}

func (w *writing) writeGroup(columns []column, rows int64) error {
	chunks := make([]format.ColumnChunk, len(columns))
	w.footer.RowGroups = append(w.footer.RowGroups, format.RowGroup{Columns: chunks, NumRows: rows, Ordinal: int16(len(w.footer.RowGroups))})
	for i := range columns {
		c := &columns[i]
		chunks[i].MetaData = c.newChunk()
		if err := c.cutPages(&w.pages, &chunk{ColumnMetaData: &chunks[i].MetaData}, rows); err != nil {
			return err
		}
	}
	return nil
}

// chunk is one column of a row group.
type chunk struct {
	*format.ColumnMetaData
	bounds bounds
}

func (w *writing) writePage(p *page) error {
	c := p.chunk
	if p.isDictionary {
		c.DictionaryPageOffset = w.offset
	} else {
		c.DataPageOffset = cmp.Or(c.DataPageOffset, w.offset)
		c.NumValues += int64(p.entries)
		c.Statistics.NullCount += int64(p.entries - p.count)
		c.bounds.merge(p.column.Kind, p.bounds)
		c.Statistics.MinValue, c.Statistics.MaxValue = c.bounds.plain(p.column.Kind)
	}
	c.TotalUncompressedSize += int64(len(p.header) + len(p.body))
	c.TotalCompressedSize += int64(len(p.header) + len(p.packed))
	return cmp.Or(p.err, w.write(p.header), w.write(p.packed))
}

func (w *writing) write(data []byte) error {
	w.offset += int64(len(data))
	_, err := w.out.Write(data)
	return err
}

func (w *writing) writeFooter() error {
	for i := range w.footer.RowGroups {
		g := &w.footer.RowGroups[i]
		g.FileOffset = g.Columns[0].MetaData.DataPageOffset
		for j := range g.Columns {
			g.TotalByteSize += g.Columns[j].MetaData.TotalUncompressedSize
			g.TotalCompressedSize += g.Columns[j].MetaData.TotalCompressedSize
		}
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &w.footer)
	footer = append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), magic...)
	return cmp.Or(err, w.write(footer), w.out.Flush())
}
