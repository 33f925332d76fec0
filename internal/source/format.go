// Package source reads one input, or a merge of several, as a sequence of records.
package source

import (
	"slices"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/model"
)

// Options are those of one pass over one log.
type Options struct {
	// ReadOptions have their defaults applied.
	format.ReadOptions
	// Workers is the maximum number of goroutines that decompress; 0 means one per core.
	Workers int

	// Input and Log are put in each record.
	Input int
	Log   *format.LogState
	// Last, if not 0, is the number of the message after which reading ends.
	Last int64
	// Skip, if not nil, reports whether nothing is wanted of the messages that an index describes. They then count as read.
	Skip func(format.Span) bool
	// IsSelected, if not nil, reports whether the filter passes the topic of an entry.
	IsSelected func(*model.Entry) bool
	// NeedsStart makes a [format.Unordered] source ignore Last, since its earliest message may come later.
	NeedsStart bool
	// OnlyEarliest lets a [format.Unordered] source omit the messages that cannot be its earliest.
	OnlyEarliest bool
}

// Quiet returns o without its notices and damage reports, for a pass other than the main one.
func (o Options) Quiet() Options {
	o.Notify, o.Missing = nil, func(*format.DamageError) {}
	if o.Recover != nil {
		o.Recover = o.Missing
	}
	return o
}

func findFormat(formats format.Table, matches func(format.Format) bool) (format.Format, bool) {
	if i := slices.IndexFunc(formats, matches); i >= 0 {
		return formats[i], true
	}
	return format.Format{}, false
}
