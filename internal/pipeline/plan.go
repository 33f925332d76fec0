package pipeline

import "time"

// Requirements declares what a stage needs from the rest of the pipeline. The zero value needs nothing.
type Requirements struct {
	// NeedsAllRecords disables index skipping: the stage has to see the records that a filter rejects.
	NeedsAllRecords bool
	// NeedsLaterRecords also keeps the source reading after the last selected message number.
	NeedsLaterRecords bool
	// Lookback is how long before the first selected record index skipping has to end.
	Lookback time.Duration
	// NeedsLogState makes Record.Log current. NeedsNodes also infers the nodes that a message header omits.
	NeedsLogState, NeedsNodes bool
}

// Plan is a list of stages that have not been built yet, with the union of their requirements.
type Plan struct {
	Requirements
	builders []func() Stage
}

// Add appends a stage if isEnabled is true. build is called by Build.
func (p *Plan) Add(isEnabled bool, r Requirements, build func() Stage) {
	if isEnabled {
		p.Require(r)
		p.builders = append(p.builders, build)
	}
}

// Append appends the stages of other.
func (p *Plan) Append(other Plan) {
	p.Require(other.Requirements)
	p.builders = append(p.builders, other.builders...)
}

// Require adds requirements that belong to no stage, such as those of a sink.
func (p *Plan) Require(r Requirements) {
	p.NeedsLaterRecords = p.NeedsLaterRecords || r.NeedsLaterRecords
	p.NeedsAllRecords = p.NeedsAllRecords || r.NeedsAllRecords || r.NeedsLaterRecords
	p.Lookback = max(p.Lookback, r.Lookback)
	p.NeedsNodes = p.NeedsNodes || r.NeedsNodes
	p.NeedsLogState = p.NeedsLogState || r.NeedsLogState || r.NeedsNodes
}

// IsEmpty reports whether the plan has no stage.
func (p Plan) IsEmpty() bool { return len(p.builders) == 0 }

// Build builds the stages, in order.
func (p Plan) Build() []Stage {
	stages := make([]Stage, len(p.builders))
	for i, build := range p.builders {
		stages[i] = build()
	}
	return stages
}
