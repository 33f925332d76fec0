package sink

import (
	"io"
	"time"
)

// RowParts is the parts of an export that cuts its rows itself, since they are not in step with the records.
type RowParts struct{ *parts }

// RowParts returns nil unless the output is split, and the rows are aligned.
func (out *Output) RowParts() *RowParts {
	if out.parts == nil || out.options.Align == "" {
		return nil
	}
	return &RowParts{out.parts}
}

// IsDue reports whether a row with this time, of about size bytes, starts a new part.
func (p *RowParts) IsDue(t time.Time, size int64) bool {
	isDue := p.clock.Every > 0 && p.clock.Starts(t) || !p.inputFits(size)
	isDue = isDue && p.used
	if isDue {
		p.input = 0
	}
	p.input, p.used = p.input+size, true
	return isDue
}

// Next comes after the current part is complete. One of its results is nil.
func (p *RowParts) Next() (io.Writer, Create, error) {
	input := p.input
	if err := p.openNextTarget(); err != nil {
		return nil, nil, err
	}
	p.out.export.target, p.input, p.used = p.target, input, true
	return p.target.dst(), p.target.create, p.target.begin()
}
