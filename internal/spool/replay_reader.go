package spool

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/disk"
	"github.com/rrconv/rrconv/model"
	v4 "github.com/rrconv/rrconv/v4"
)

// unlimited is for reading back what has been held to its limits once.
var unlimited = model.Limits{MaxMessageSize: math.MaxInt, MaxDepth: math.MaxInt, MaxElements: math.MaxInt32}

// Reader is a pipeline.Source of a File's records.
type Reader struct {
	file     *Replay
	index    *SortedReader
	item     []byte
	returned []entry // come before those of the index
	putBack  int     // how many of those come from the chunks that were out last
	err      error

	own     *chunk
	given   int // of own's entries
	record  format.Record
	message model.Message
}

// Reader returns a Reader from the start.
func (f *Replay) Reader() *Reader {
	r := &Reader{file: f, index: f.index.Reader()}
	r.own = r.newChunk()
	return r
}

// Next implements pipeline.Source.
func (r *Reader) Next() (*format.Record, error) {
	const readAhead = 32 << 10
	if r.given == len(r.own.entries) {
		r.given = 0
		if r.own.take(readAhead, math.MaxInt64) == 0 {
			return nil, r.err
		}
	}
	r.record.Reset(&r.message, format.Position{})
	r.given++
	return &r.record, r.own.Decode(r.given-1, &r.record)
}

// Stop implements pipeline.Source.
func (*Reader) Stop() error { return nil }

// NewChunk implements pipeline.Source.
func (r *Reader) NewChunk() format.Chunk {
	r.returned = slices.Concat(r.own.entries[r.given:], r.returned)
	r.own.entries, r.given, r.putBack = r.own.entries[:0], 0, 0
	return r.newChunk()
}

type chunk struct {
	from    *Reader
	decoder *v4.Decoder
	entries []entry
	data    []byte
	at      int64 // where the next frame is in data
}

func (r *Reader) newChunk() *chunk {
	return &chunk{from: r, decoder: v4.NewDecoder(v4.Options{Limits: unlimited})}
}

func (c *chunk) Read(size int) int {
	const maxSize = 2 << 20 // keeps the workers' buffers small
	return c.take(size, maxSize)
}

func (c *chunk) take(size int, maxSize int64) int {
	r := c.from
	c.entries = c.entries[:0]
	for size > 0 && r.fill() && r.returned[0].size <= maxSize {
		size -= int(r.returned[0].size)
		c.entries, r.returned = append(c.entries, r.returned[0]), r.returned[1:]
	}
	return len(c.entries)
}

// fill reports whether there is an entry in returned.
func (r *Reader) fill() bool {
	const atOnce = 64
	if len(r.returned) == 0 {
		r.returned = make([]entry, 0, atOnce)
		for len(r.returned) < atOnce && r.err == nil {
			if _, r.item, r.err = r.index.Next(r.item[:0]); r.err == nil {
				r.returned = append(r.returned, r.file.origins.parseEntry(r.item))
			}
		}
	}
	return len(r.returned) > 0
}

// load reads the frames, and those that are neighbours in the log at once.
func (c *chunk) load() error {
	c.data, c.at = c.data[:0], 0
	for i := 0; i < len(c.entries); {
		from, size := c.entries[i].offset, int64(0)
		for ; i < len(c.entries) && c.entries[i].offset == from+size; i++ {
			size += c.entries[i].size
		}
		start := len(c.data)
		c.data = slices.Grow(c.data, int(size))[:start+int(size)]
		if n, err := c.from.file.log.ReadAt(c.data[start:], from); n < int(size) {
			return errors.Join(io.ErrUnexpectedEOF, err)
		}
	}
	return nil
}

func (c *chunk) Decode(i int, r *format.Record) error {
	if i == 0 {
		if err := c.load(); err != nil {
			return disk.WrapTempError(err)
		}
	}
	e := &c.entries[i]
	e.restore(r)
	c.at += e.size
	return disk.WrapTempError(c.decoder.Decode(c.data[c.at-e.size:c.at], r.Message))
}

func (c *chunk) Commit() {}

// Rollback goes by the log's order, in which the chunks that are rolled back come before all that is in returned.
func (c *chunk) Rollback() {
	r := c.from
	r.returned = slices.Insert(r.returned, r.putBack, c.entries...)
	r.putBack += len(c.entries)
}
