package stage

import (
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/model"
)

// lookup notes which of some names a log has, and enough of its topics to suggest another for one that it lacks.
type lookup struct {
	names   []fields.Name
	found   []bool
	samples *fields.Schema
	log     *format.LogState
}

func newLookup(names []fields.Name) *lookup {
	return &lookup{names, make([]bool, len(names)), fields.NewSchema(fields.Options{Scalars: true, Labels: true}), nil}
}

// unknown returns the error for the ith name.
func (l *lookup) unknown(i int) error {
	return l.names[i].Unknown(l.samples.Plan(l.log.Definitions))
}

// finders is one worker's part of a lookup.
type finders struct {
	shared  *lookup
	each    []*fields.Finder
	found   []bool
	sampled map[fields.Key]bool
	samples []*format.Record
	log     *format.LogState
}

func (l *lookup) newFinders() *finders {
	f := &finders{shared: l, found: make([]bool, len(l.names)), sampled: map[fields.Key]bool{}}
	for _, name := range l.names {
		f.each = append(f.each, fields.NewFinder(name))
	}
	return f
}

// find returns the value of the ith name in a row, or nil.
func (f *finders) find(i int, r *format.Record, e *model.Entry, row int) (*fields.Value, error) {
	const maxSamples, maxSampleSize = 200, 4 << 20
	v, err := f.each[i].Find(r, e, row)
	f.log, f.found[i] = r.Log, f.found[i] || v != nil && !v.IsUnproven
	if key := fields.KeyOf(e); !f.found[i] && !f.sampled[key] && len(f.sampled) < maxSamples && r.At.Size < maxSampleSize {
		f.sampled[key], f.samples = true, append(f.samples, r.Clone())
	}
	return v, err
}

// commit is part of the worker's.
func (f *finders) commit() {
	l := f.shared
	for i, found := range f.found {
		l.found[i] = l.found[i] || found
	}
	if f.log != nil {
		l.log = f.log
	}
	for _, r := range f.samples {
		if slices.Contains(l.found, false) {
			_ = l.samples.Add(r) // it serves only a suggestion
		}
	}
	f.samples = nil
}
