package table

import (
	"cmp"
	"io"
	"time"

	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/rowstage"
)

// aligned stands in front of a row sink, and gives it one table of all the topics. In a directory, images go beside that.
type aligned struct {
	options   Options
	asked     rowstage.Options
	extension string
	next      RowSink
	frames    *FrameWriter

	table *rowstage.Table
	own   *alignedBatch // for the rows that come one at a time
	out   Output
	isOut bool           // whether out has been begun
	file  io.WriteCloser // the table's, in a directory
}

func newAligned(e Export, o Options) (*aligned, error) {
	a := &aligned{options: o, extension: e.Extension, asked: rowstage.Options{
		On: o.Align, Fill: o.Fill, MaxAge: o.MaxAge, Fields: o.Fields, Drop: o.Drop,
		HasFiles: o.Create != nil, OnlyFields: e.Extension == "",
		Context: o.Context, TempDir: o.TempDir, Notify: o.Notify,
	}}
	o.Create = nil
	a.next, a.frames = e.NewRows(o), NewFrameWriter(&a.options)
	return a, a.asked.Check()
}

func (a *aligned) Plan(p *fields.Plan) (err error) {
	if a.table != nil {
		return fields.Choosef(nil, "an aligned table can be split only by a conversion")
	}
	if a.table, err = rowstage.New(p, a.asked); err != nil {
		return err
	}
	p.ReportColumns(a.options.Notify)
	a.frames.Plan(p)
	a.own = a.newBatch()
	return a.next.Plan(p.With(a.table.Topic))
}

// Begin writes nothing, as the table may still turn out to be wrong usage.
func (a *aligned) Begin(out Output) error {
	a.out = out
	return nil
}

func (a *aligned) Write(r *fields.Row) error { return cmp.Or(a.own.add(r), a.own.Commit()) }
func (a *aligned) NewWorker() RowWorker      { return a.newBatch() }

func (a *aligned) End() error {
	if err := a.table.WriteTo(alignedOutput{a}); err != nil {
		return err
	}
	return a.endPart()
}

func (a *aligned) beginPart() (err error) {
	if a.isOut {
		return nil
	}
	a.isOut = true
	if a.out.File != nil {
		return a.next.Begin(a.out)
	}
	if a.file, err = a.out.Create(a.table.Topic.FileStem + a.extension); err != nil {
		return err
	}
	if a.table.HasFiles() {
		err = a.frames.Begin(a.out)
	}
	return cmp.Or(err, a.next.Begin(Output{File: a.file}))
}

func (a *aligned) endPart() error {
	err := a.beginPart()
	if err == nil {
		err = a.next.End()
	}
	a.isOut = false
	return cmp.Or(err, a.closeFiles())
}

func (a *aligned) closeFiles() error {
	file, err := a.file, a.frames.End()
	a.file = nil
	if file != nil {
		err = cmp.Or(err, file.Close())
	}
	return err
}

func (a *aligned) Written() (rows, frames int64) {
	rows, _ = a.next.Written()
	return rows, a.frames.Count
}

func (a *aligned) Close() {
	_ = a.closeFiles() // it has work only after a failure
	a.next.Close()
	if a.table != nil {
		a.table.Close()
	}
}

// alignedOutput is the [rowstage.Output].
type alignedOutput struct{ *aligned }

func (o alignedOutput) Prepare(t time.Time, size int64) (isNewPart bool, err error) {
	if parts := o.asked.Parts; parts != nil && parts.IsDue(t, size) {
		if err := o.endPart(); err != nil {
			return true, err
		}
		if o.out.File, o.out.Create, err = parts.Next(); err != nil {
			return true, err
		}
		isNewPart = true
	}
	return isNewPart, o.beginPart()
}

func (o alignedOutput) Attach(packed []byte) (names []string, err error) {
	for len(packed) > 0 && err == nil {
		var frame Frame
		var name string
		packed = frame.Unpack(packed)
		name, err = o.frames.Write(&frame)
		names = append(names, name)
	}
	return names, err
}

func (o alignedOutput) Write(r *fields.Row) error { return o.next.Write(r) }

// alignedBatch encodes every image, on its own core, though only those that the table uses are written.
type alignedBatch struct {
	*rowstage.Packer
	encoder FrameEncoder
	frame   Frame
	packed  []byte
}

func (a *aligned) newBatch() *alignedBatch { return &alignedBatch{Packer: a.table.NewPacker()} }

func (b *alignedBatch) Add(r *fields.Row) error {
	if b.Len() > MaxWorkerBytes {
		return codec.ErrRequiresSequential
	}
	return b.add(r)
}

func (b *alignedBatch) add(r *fields.Row) error {
	b.packed = b.packed[:0]
	for i := range r.Images {
		b.encoder.Encode(&b.frame, r, &r.Images[i])
		b.packed = b.frame.Pack(b.packed)
	}
	return b.Packer.Add(r, b.packed)
}
