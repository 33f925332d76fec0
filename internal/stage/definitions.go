package stage

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/codec"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/pipeline"
	"github.com/rrconv/rrconv/internal/robdef"
	"github.com/rrconv/rrconv/model"
)

// Definitions makes a cut readable alone: it repeats the service definitions that the selection has removed and that the
// remaining messages need. Its stage Collect sees every record, and Insert those of the output. It serves one pass.
//
// All state changes on the main worker. Workers only read it.
type Definitions struct {
	options DefinitionOptions

	collected []*format.Record  // one entry each
	services  map[string]string // the service name of each collected text
	written   map[string]bool   // the texts in the output
	catalog   *robdef.Catalog   // of the collected texts, or nil if that is out of date
	usage     robdef.Usage

	isStarted, isChanged bool
	start                time.Time // of the cut
	hasStart             bool
}

// RepeatMode says which definitions are repeated.
type RepeatMode int

// The modes.
const (
	RepeatNone RepeatMode = iota
	RepeatNeeded
	RepeatAll
)

// DefinitionOptions configures [NewDefinitions].
type DefinitionOptions struct {
	Mode RepeatMode
	// MovesToStart gives each repeated definition the time at which the cut starts. Otherwise only a later one gets that time.
	MovesToStart bool
	Period       Period
	// IsExcluded reports whether the user has excluded a topic by name.
	IsExcluded func(fields.Key) bool
	// Edit returns what is to be written of a repeated definition.
	Edit func(*format.Record) (*model.Message, error)
	// ReadAhead runs a pass over the whole cut, with collect before the selection. It is nil if the input is read only once.
	ReadAhead func(collect pipeline.Stage, sink pipeline.Sink)
}

// NewDefinitions returns a Definitions that has seen no record.
func NewDefinitions(o DefinitionOptions) *Definitions {
	return &Definitions{options: o, services: map[string]string{}, written: map[string]bool{}}
}

// Collect is the stage that keeps a copy of each entry with a new definition.
func (d *Definitions) Collect(next pipeline.Worker) pipeline.Worker {
	return pipeline.Func(func(r *format.Record) error {
		for index := range r.Message.Entries {
			texts := robdef.ExtractEntryDefinitions(&r.Message.Entries[index])
			isNew := slices.ContainsFunc(texts, func(text string) bool { return d.services[text] == "" })
			if !isNew || len(d.services) >= maxDefinitions || d.options.IsExcluded(fields.KeyOf(&r.Message.Entries[index])) {
				continue
			}
			if r.IsSpeculative {
				return codec.ErrRequiresSequential
			}
			for _, text := range texts {
				d.services[text] = cmp.Or(robdef.ParseName(text), "?")
			}
			d.collected, d.catalog, d.isChanged = append(d.collected, cloneEntries(r, r.Message.Entries[index])), nil, true
		}
		return next.Process(r)
	})
}

// cloneEntries returns a copy of r whose message has only these entries.
func cloneEntries(r *format.Record, entries ...model.Entry) *format.Record {
	copied, m := *r, *r.Message
	m.Entries = entries
	copied.Message, copied.FilterResult, copied.IsRepeated = m.Clone(), format.Selected, true
	return &copied
}

// observe adds the types and members of r to the usage.
func (d *Definitions) observe(r *format.Record) error {
	if d.usage.Covers(r.Message) {
		return nil
	}
	if r.IsSpeculative {
		return codec.ErrRequiresSequential
	}
	d.usage.Add(r.Message)
	d.isChanged = true
	return nil
}

func (d *Definitions) getCatalog() *robdef.Catalog {
	if d.catalog == nil {
		var texts []string
		for _, r := range d.collected {
			texts = append(texts, robdef.ExtractDefinitions(r.Message)...)
		}
		d.catalog = robdef.NewCatalog(texts)
	}
	return d.catalog
}

// findUnwritten returns the collected entries with a definition that the output lacks: those that it needs, and the others.
func (d *Definitions) findUnwritten() (needed, others []*format.Record) {
	required := d.getCatalog().FindRequired(&d.usage)
	for _, r := range d.collected {
		texts := slices.DeleteFunc(robdef.ExtractDefinitions(r.Message), func(text string) bool { return d.written[text] })
		if slices.ContainsFunc(texts, func(text string) bool { return required[d.services[text]] }) {
			needed = append(needed, r)
		} else if len(texts) > 0 {
			others = append(others, r)
		}
	}
	return needed, others
}

// isUndecided reports whether the rest of the log can add to the definitions that the cut starts with.
func (d *Definitions) isUndecided() bool {
	_, others := d.findUnwritten()
	return len(others) > 0 && d.options.Mode == RepeatNeeded || len(d.usage.FindUndefined(d.getCatalog())) > 0
}

// begin is called with the first record of the output. It reads ahead only as far as the cut's definitions are undecided.
func (d *Definitions) begin(r *format.Record) {
	d.isStarted = true
	if d.start, d.hasStart = r.Time(); d.hasStart {
		d.start, _ = d.options.Period.Clip(d.start, d.start, r.Log) // a latched row is earlier than the cut
	}
	if d.options.ReadAhead == nil || !d.isUndecided() {
		return
	}
	d.options.ReadAhead(d.Collect, pipeline.Func(d.observeAhead))
}

// observeAhead takes a record of the cut before the output starts, and ends the reading once its definitions are decided.
func (d *Definitions) observeAhead(r *format.Record) error {
	texts := robdef.ExtractDefinitions(r.Message)
	if err := d.observe(r); err != nil || len(texts) == 0 && !d.isChanged {
		return err
	} else if r.IsSpeculative {
		return codec.ErrRequiresSequential
	}
	// A definition that the cut has before it is needed is not repeated.
	required := d.getCatalog().FindRequired(&d.usage)
	d.markWritten(slices.DeleteFunc(texts, func(text string) bool { return required[d.services[text]] }))
	if d.isChanged = false; !d.isUndecided() {
		return pipeline.ErrLimitReached
	}
	return nil
}

func (d *Definitions) markWritten(texts []string) {
	for _, text := range texts {
		if d.services[text] != "" { // which bounds the set
			d.written[text] = true
		}
	}
}

// Insert is the stage that repeats definitions before the first record, and later ones as soon as they are needed.
func (d *Definitions) Insert(next pipeline.Worker) pipeline.Worker {
	return &definitionInserter{d, next}
}

type definitionInserter struct {
	*Definitions
	next pipeline.Worker
}

func (s *definitionInserter) Process(r *format.Record) error {
	texts := robdef.ExtractDefinitions(r.Message)
	if err := s.observe(r); err != nil || r.IsSpeculative && (len(texts) > 0 || s.isChanged || !s.isStarted) {
		return codec.ErrRequiresSequential
	}
	s.markWritten(texts)
	if isFirst := !s.isStarted; isFirst || s.isChanged {
		if isFirst && s.options.Mode != RepeatNone {
			s.begin(r)
		}
		// Without a look ahead, the only way to start with all that is needed is to start with all.
		if err := s.repeat(s.options.Mode == RepeatAll || isFirst && s.options.ReadAhead == nil); err != nil {
			return err
		}
	}
	return s.next.Process(r)
}

func (s *definitionInserter) repeat(includesUnneeded bool) error {
	if s.isStarted, s.isChanged = true, false; s.options.Mode == RepeatNone || len(s.collected) == 0 {
		return nil
	}
	needed, others := s.findUnwritten()
	for _, collected := range s.collected {
		if !slices.Contains(needed, collected) && (!includesUnneeded || !slices.Contains(others, collected)) {
			continue
		}
		s.markWritten(robdef.ExtractDefinitions(collected.Message))
		r := collected.Clone()
		if t, _ := r.Time(); s.hasStart && (s.options.MovesToStart || t.After(s.start)) {
			r.SetTime(s.start, true)
		}
		m, err := s.options.Edit(r)
		if err != nil {
			return err
		}
		r.SetMessage(m)
		if err := s.next.Process(r); err != nil {
			return err
		}
	}
	return nil
}

// End repeats the needed definitions that came after the last record of the output.
func (s *definitionInserter) End() error {
	if !s.isStarted || !s.isChanged {
		return nil
	}
	return s.repeat(false)
}

// ReportMissing gives a notice if the log defines named arrays that the output has without their definitions.
// If laterPartsLack is set, the output is split and only its first part has any.
func (d *Definitions) ReportMissing(laterPartsLack bool, notify func(notice.Notice)) {
	written, subject := slices.Collect(maps.Keys(d.written)), "the output lacks"
	if laterPartsLack {
		written, subject = nil, "some parts lack"
	}
	undefined := d.usage.FindUndefined(d.getCatalog())
	missing := d.usage.FindUndefined(robdef.NewCatalog(written))
	missing = slices.DeleteFunc(missing, func(name string) bool { return slices.Contains(undefined, name) })
	if len(missing) > 0 {
		text := subject + " the log's service definitions, which name the parts of " + fields.List(missing)
		notify(notice.Notice{Kind: notice.Definitions, Text: text})
	}
}
