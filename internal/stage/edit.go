package stage

import (
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// Edit returns the stage that drops and keeps fields as whole does, which learns what has matched. whole may be nil.
func Edit(shared *fields.Editor) pipeline.Stage {
	if shared == nil {
		return nil
	}
	return func(next pipeline.Worker) pipeline.Worker { return &editor{shared, shared.Fork(), next} }
}

type editor struct {
	shared, own *fields.Editor
	next        pipeline.Worker
}

func (e *editor) Process(r *format.Record) error {
	m, err := e.own.Edit(r.Message, r.Log.Definitions)
	if m == nil || err != nil {
		return err
	}
	r.SetMessage(m)
	return e.next.Process(r)
}

func (e *editor) Commit() error {
	e.shared.Join(e.own)
	return nil
}
