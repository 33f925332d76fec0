package sink

import (
	"errors"
	"strings"
	"time"

	"github.com/rrconv/rrconv/internal/humanize"
)

// ParseLimit reads a size such as "500MB", or a time such as "10min" or "1h30min".
func ParseLimit(text string) (size int64, every time.Duration, err error) {
	formatted := strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if number, ok := strings.CutSuffix(formatted, "m"); ok && strings.Trim(number, "0123456789.") == "" {
		return 0, 0, errors.New("that is ambiguous: write " + number + "min or " + number + "MB")
	}
	if every, err := humanize.ParseDuration(text); err == nil && every > 0 {
		return 0, every, nil
	}
	if bytes, err := humanize.ParseSize(text); err == nil && strings.Trim(formatted, "0123456789.") != "" {
		return int64(bytes), 0, nil
	}
	return 0, 0, errors.New("give a size such as 500MB, or a time such as 30s, 10min or 1h")
}

// Clock cuts a log into stretches of equal time, counted from its first message that has one.
type Clock struct {
	Every time.Duration
	// Started is true if a time has been seen.
	Started bool
	end     time.Time
}

// Includes reports whether a message with this time stays in the current interval.
func (c *Clock) Includes(at time.Time) bool { return c.Started && at.Before(c.end) }

// Starts reports whether a message with this time starts a new interval. One that is late stays in the current one.
func (c *Clock) Starts(at time.Time) bool {
	if !c.Started {
		c.Started, c.end = true, at.Add(c.Every)
		return false
	}
	if at.Before(c.end) {
		return false
	}
	c.end = at.Add(c.Every - at.Sub(c.end)%c.Every)
	return true
}
