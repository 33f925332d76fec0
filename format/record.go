package format

import (
	"time"

	"github.com/google/uuid"

	"github.com/rrconv/rrconv/model"
)

// Position is where a message stands in its log.
type Position struct {
	// Message counts the messages read, from 1.
	Message int64
	// Offset and Size are in bytes, after any decompression.
	Offset, Size int64
}

// Record is a message on its way from a source to a sink. It is valid only during the call that it is given to.
type Record struct {
	Message *model.Message
	At      Position
	// Format names the format that the message itself was in.
	Format string
	// Label tells its input from others, and Input counts those of a merge from 0.
	Label string
	Input int
	// SourceMessageNumber is the message's number in its own log, which in a merge is not At.Message.
	SourceMessageNumber int64
	// Log is never nil.
	Log *LogState
	// FilterResult is the result of the selection stages so far.
	FilterResult FilterResult
	// IsSpeculative is true if a parallel worker processes the record, so that it may be rolled back.
	// ValidUntilCommit is true if its message then stays valid until the commit.
	IsSpeculative, ValidUntilCommit bool
	// IsRepeated marks a record that a cut repeats from outside its range: a service definition or a latched row.
	IsRepeated bool
	// LacksClock marks a record in which no clock field is set.
	LacksClock bool
	// IsSplit marks the records that one message was split into, since its rows differ in time.
	IsSplit bool

	inferred                                  [2]uuid.UUID
	time                                      time.Time
	hasTime, isTimeResolved, isTimeOverridden bool
}

// FilterResult is the outcome of selection. Unselected records continue to the last selection stage, since
// the earlier ones count or restore them.
type FilterResult uint8

// The filter results.
const (
	Selected FilterResult = iota
	// OutOfRange is a record that matches the filter, but is outside the selected range of times or numbers.
	OutOfRange
	Rejected
)

// Time returns the time that filters, sorting, columns and plots use, and whether there is one. It is the message's
// time unless SetTime has been called. It is computed lazily, since most conversions do not need it.
func (r *Record) Time() (time.Time, bool) {
	if !r.isTimeResolved {
		r.time, r.hasTime = r.Message.Time()
		r.isTimeResolved = true
	}
	return r.time, r.hasTime
}

// SetTime changes the record's time, and not its message.
func (r *Record) SetTime(t time.Time, hasTime bool) {
	r.time, r.hasTime, r.isTimeResolved, r.isTimeOverridden = t, hasTime, true, true
}

// IsTimeOverridden reports whether SetTime has been called.
func (r *Record) IsTimeOverridden() bool { return r.isTimeOverridden }

// SetMessage replaces the message. The record then has the time of m, unless SetTime has been called.
func (r *Record) SetMessage(m *model.Message) { r.Message, r.isTimeResolved = m, r.isTimeOverridden }

// Clone returns a copy that stays valid.
func (r *Record) Clone() *Record {
	kept := *r
	kept.Message = r.Message.Clone()
	return &kept
}

// Reset prepares r for the next message of the same input.
func (r *Record) Reset(m *model.Message, at Position) {
	r.Message, r.At, r.SourceMessageNumber, r.FilterResult, r.isTimeResolved, r.isTimeOverridden = m, at, at.Message, Selected, false, false
	r.IsRepeated, r.LacksClock, r.IsSplit, r.inferred = false, false, false, [2]uuid.UUID{}
}

// Origin is where a message comes from.
type Origin struct {
	Position
	// Format names the format that the message itself was in.
	Format string
}

// NewRecord returns a record that belongs to no log, for a caller that has only a message.
func NewRecord(m *model.Message, at Origin) *Record {
	return &Record{Message: m, At: at.Position, Format: at.Format, SourceMessageNumber: at.Message, Log: new(LogState)}
}

// Origin returns the position and the format of r.
func (r *Record) Origin() Origin { return Origin{r.At, r.Format} }
