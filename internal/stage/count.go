package stage

import (
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/pipeline"
)

// Count counts the records that the sink has taken, and ends the reading once there are enough.
type Count struct {
	// First, if positive, is how many are wanted. Repeated definitions, and the records for which
	// a Uses that is not nil is false, are passed on top of that.
	First int64
	Uses  func(*format.Record) bool

	Total, unused int64
}

// Stage implements pipeline.Stage.
func (c *Count) Stage(next pipeline.Worker) pipeline.Worker { return &counter{Count: c, next: next} }

type counter struct {
	*Count
	next        pipeline.Worker
	uncommitted int64
	// lastSplit is the number of the last split message, which counts once.
	lastSplit int64
}

func (c *counter) Process(r *format.Record) error {
	if r.IsSplit && r.At.Message == c.lastSplit {
		return c.next.Process(r)
	}
	if r.IsSplit {
		c.lastSplit = r.At.Message
	}
	isDefinition := r.IsRepeated && len(r.Message.Entries) > 0 && !fields.IsData(&r.Message.Entries[0])
	if !r.IsSpeculative && !isDefinition && c.isReachedWith(0) {
		return pipeline.ErrLimitReached
	}
	if err := c.next.Process(r); err != nil {
		return err
	}
	if r.IsSpeculative {
		c.uncommitted++
		return nil
	}
	c.Total++
	if isDefinition || c.First > 0 && c.Uses != nil && !c.Uses(r) {
		c.unused++
	}
	if !isDefinition && !r.IsSplit && c.isReachedWith(0) {
		return pipeline.ErrLimitReached
	}
	return nil
}

func (c *Count) isReachedWith(more int64) bool {
	return c.First > 0 && c.Total-c.unused+more >= c.First
}

func (c *counter) Check() bool {
	return c.First <= 0 || c.Uses == nil && !c.isReachedWith(c.uncommitted)
}

func (c *counter) Commit() error {
	c.Total, c.uncommitted = c.Total+c.uncommitted, 0
	return nil
}
