package stage

import (
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/model"
)

// NewUserStage returns the stage that calls take, as the root package's Stage documents.
func NewUserStage(take func(*model.Message, format.Origin, func(*model.Message) error) error, isConcurrent bool) pipeline.Stage {
	stage := func(next pipeline.Worker) pipeline.Worker {
		var taken, passed format.Record
		var failure error // which the step may have ignored
		pass := func(m *model.Message) error {
			if failure == nil && m != nil {
				passed = taken
				passed.SetMessage(m)
				failure = next.Process(&passed)
			}
			return failure
		}
		return pipeline.Func(func(r *format.Record) error {
			taken, failure = *r, nil
			taken.ValidUntilCommit = false // the step may use its memory again
			err := take(r.Message, r.Origin(), pass)
			if failure == nil {
				return err
			}
			return failure
		})
	}
	if isConcurrent {
		return stage
	}
	return pipeline.InOrder(stage)
}
