package stage

import (
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// Gate ends the selection: it drops the records that the stages before it have marked.
var Gate = pipeline.Each(func(r *format.Record, next pipeline.Worker) error {
	if r.FilterResult != format.Selected {
		return nil
	}
	return next.Process(r)
})
