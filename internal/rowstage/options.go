// Package rowstage makes one table of the rows of several topics: a row for each row of one topic, or for each tick of a clock.
//
// The rows of each series are packed, and sorted by time through a temporary file. One cursor then goes through each.
package rowstage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/rrconv/rrconv/internal/expr"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/notice"
	"github.com/rrconv/rrconv/internal/stage"
)

// The ways to fill a row.
const (
	Previous = "previous"
	Nearest  = "nearest"
	Linear   = "linear"
)

// Fills lists them.
var Fills = []string{Previous, Nearest, Linear}

// Options says what a Table is to hold.
type Options struct {
	// On is a topic, or a step such as "10ms".
	On     string
	Fill   string
	MaxAge time.Duration
	// Fields are the patterns that have chosen the plan's columns.
	Fields []string
	// Drop are the patterns to remove. The table applies those that name its generated columns.
	Drop []string
	// HasFiles gives a topic with images a column that names them, and OnlyFields leaves out age and message.
	HasFiles, OnlyFields bool
	Selection

	Context context.Context
	TempDir string
	Notify  func(notice.Notice)
}

// Selection is what the pipeline leaves to the table, since it has to come after the alignment.
type Selection struct {
	// Filter says which topics have columns. It may be nil.
	Filter *stage.Filter
	Period stage.Period
	Where  *expr.Expr
	Around time.Duration
	First  int64
	// Parts, if not nil, cuts the table.
	Parts Parts
}

// Parts says where a split output goes on.
type Parts interface {
	// IsDue reports whether a row with this time, of about size bytes, starts a new part.
	IsDue(t time.Time, size int64) bool
	// Next comes after the current part is complete. One of its results is nil.
	Next() (io.Writer, func(name string) (io.WriteCloser, error), error)
}

// Aligner is an export that can be aligned.
type Aligner interface {
	// AlignBy comes before the first message. It reports false if the export has not been asked to align.
	AlignBy(Selection) bool
}

// ErrNoTable reports that the output's format cannot hold aligned rows.
var ErrNoTable = errors.New("the format is no table or plot")

func newUsageError(format string, args ...any) error { return fields.Choosef(nil, format, args...) }

// Step returns the time between ticks, or 0 if what a table is aligned on is a topic.
func Step(on string) (time.Duration, error) {
	step, err := humanize.ParseDuration(on)
	switch {
	case err != nil:
		return 0, nil
	case step <= 0:
		return 0, fmt.Errorf("a step of %s leads nowhere", on)
	}
	return step, nil
}

// Check refuses options that fit no log.
func (o Options) Check() error {
	if !slices.Contains(Fills, cmp.Or(o.Fill, Previous)) {
		return fmt.Errorf("unknown fill %q: choose from %s", o.Fill, fields.List(Fills))
	}
	_, err := Step(o.On)
	return err
}

// Needs returns the patterns of the topics that have to reach the table even if they get no columns.
func Needs(on string, where *expr.Expr) (topics []string) {
	if step, _ := Step(on); step == 0 {
		topics = append(topics, on, withoutSender(on))
	}
	for i := 0; where != nil && i < len(where.Names); i++ {
		topic := cmp.Or(where.Names[i].Topic, "*")
		topics = append(topics, topic, withoutSender(topic))
	}
	return topics
}
