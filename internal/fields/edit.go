package fields

import (
	"slices"

	"github.com/rrconv/rrconv/model"
)

// Edits are what is to be taken from each message on its way out.
type Edits struct {
	// Drop are the patterns of the fields to remove, and Keep, if not empty, those of the only ones to stay.
	Drop, Keep []string
	// ForPlan is true if a [Plan] with the same Drop follows, so that parts of a named array can go.
	ForPlan bool
	// IsAligned is true if an aligned table follows, which checks the patterns that name its generated columns.
	IsAligned bool
}

// Editor makes Edits, on one goroutine. Its methods but Edit may be called on nil.
type Editor struct {
	edits    Edits
	dropper  pruner
	selector pruner
}

// NewEditor returns nil if there is nothing to do.
func NewEditor(edits Edits) *Editor {
	if len(edits.Drop)+len(edits.Keep) == 0 {
		return nil
	}
	e := &Editor{edits: edits}
	e.dropper = pruner{Patterns: NewPatterns(edits.Drop), drops: true, forPlan: edits.ForPlan}
	e.selector = pruner{Patterns: NewPatterns(edits.Keep)}
	// This also clears the matches of the columns that every table has, which cannot be dropped.
	for i, pattern := range edits.Drop {
		_, _, isGenerated := CutGeneratedColumn(pattern)
		e.dropper.matched[i] = edits.IsAligned && isGenerated
	}
	return e
}

// Edit leaves m as it is, and returns what is to be written of it, or nil. That may point into m, and is
// valid until the next call. definitions may grow from call to call.
func (e *Editor) Edit(m *model.Message, definitions []string) (*model.Message, error) {
	return e.edit(m, definitions, len(e.edits.Keep) > 0)
}

// Drop is Edit without the patterns of Keep.
func (e *Editor) Drop(m *model.Message, definitions []string) (*model.Message, error) {
	if e == nil {
		return m, nil
	}
	return e.edit(m, definitions, false)
}

func (e *Editor) edit(m *model.Message, definitions []string, appliesKeep bool) (_ *model.Message, err error) {
	if len(e.edits.Drop) > 0 {
		m, err = e.dropper.prune(m, definitions)
	}
	if err == nil && appliesKeep {
		m, err = e.selector.prune(m, definitions)
	}
	for index := 0; err == nil && m != nil && len(e.edits.Drop) > 0 && index < len(m.Entries); index++ {
		err = checkDecoded(&m.Entries[index], e.edits.Drop)
	}
	return m, err
}

// Fork returns an Editor that has met nothing yet.
func (e *Editor) Fork() *Editor {
	if e == nil {
		return nil
	}
	return NewEditor(e.edits)
}

// Join takes over what a fork has met since the last Join.
func (e *Editor) Join(fork *Editor) {
	if e == nil {
		return
	}
	e.dropper.join(fork.dropper.Patterns)
	e.selector.join(fork.selector.Patterns)
}

// AllKept reports whether every pattern of Keep has matched.
func (e *Editor) AllKept() bool { return e == nil || !slices.Contains(e.selector.matched, false) }

// Unmatched returns an error for the first pattern of Keep that has matched nothing.
func (e *Editor) Unmatched() error {
	if e == nil {
		return nil
	}
	return e.selector.Unmatched()
}

// NotDropped returns a [*NotDroppedError], or nil.
func (e *Editor) NotDropped() error {
	if e.AllDropped() {
		return nil
	}
	return &NotDroppedError{Patterns: e.dropper.unmatched(), first: e.dropper.Unmatched()}
}
