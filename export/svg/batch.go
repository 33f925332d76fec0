package svg

import (
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/table"
)

// batch keeps copies of its rows. To draw costs little, so it is enough that they are decoded and flattened on every core.
type batch struct {
	sink  *sink
	rows  []*fields.Row
	count int
	size  int
}

func (b *batch) Add(r *fields.Row) error {
	const cellSize = 128
	columns := b.sink.columns[r.Topic.Number]
	for _, c := range r.Topic.Columns {
		b.size += cellSize + len(r.Cell(c).Data)
	}
	if b.size > table.MaxWorkerBytes/4 {
		return codec.ErrRequiresSequential
	}
	if b.count == len(b.rows) {
		b.rows = append(b.rows, nil)
	}
	if kept := b.rows[b.count]; kept == nil || kept.Topic != r.Topic {
		b.rows[b.count] = fields.NewRow(r.Topic)
	}
	kept := b.rows[b.count]
	kept.Message, kept.Time, kept.HasTime, kept.Sender = r.Message, r.Time, r.HasTime, r.Sender
	for _, c := range columns {
		kept.Cell(c).CopyFrom(r.Cell(c))
	}
	b.count++
	return nil
}

func (b *batch) Commit() error {
	for _, r := range b.rows[:b.count] {
		if err := b.sink.Write(r); err != nil {
			return err
		}
	}
	b.count, b.size = 0, 0
	return b.sink.store.Err()
}
