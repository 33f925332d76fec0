package stage

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/humanize"
)

// Bound is one end of a range of time. The zero value is no bound.
type Bound struct {
	kind   boundKind
	at     time.Time
	offset time.Duration
}

type boundKind int

const (
	unset boundKind = iota
	absolute
	fromStart
	fromEnd
)

// ParseBound reads a date with an optional time and zone (UTC if it has none), seconds since 1970,
// or a duration such as "90s", which counts from the first message that has a time, or "-90s", from the log's end.
func ParseBound(text string) (Bound, error) {
	text = strings.TrimSpace(text)
	if offset, err := humanize.ParseDuration(text); err == nil && strings.HasPrefix(text, "-") {
		return Bound{kind: fromEnd, offset: offset}, nil
	} else if err == nil {
		return Bound{kind: fromStart, offset: offset}, nil
	}
	if at, ok := parseUnix(text); ok {
		return Bound{kind: absolute, at: at}, nil
	}
	text = strings.ReplaceAll(strings.Replace(strings.ToUpper(text), " ", "T", 1), " ", "")
	for _, clock := range []string{"T15:04:05", "T15:04", ""} {
		for _, zone := range []string{"", "UTC", "Z07:00", "Z0700", "Z07"} {
			if at, err := time.Parse(time.DateOnly+clock+zone, text); err == nil {
				return Bound{kind: absolute, at: at}, nil
			}
		}
	}
	return Bound{}, errors.New("give a time such as 2026-03-01T14:30:00Z or 1772375400, or a time into the log such as 90s, or -90s from its end")
}

// parseUnix goes by digits, since a float64 cannot hold today's time to the nanosecond.
// It takes no small number, which is more likely a date or a duration that lacks its unit.
func parseUnix(text string) (time.Time, bool) {
	const nanoDigits, secondBits, minSeconds = 9, 38, 100_000_000
	integerPart, fraction, _ := strings.Cut(text, ".")
	seconds, err := strconv.ParseUint(integerPart, 10, secondBits)
	if err != nil || seconds < minSeconds || strings.Trim(fraction, "0123456789") != "" {
		return time.Time{}, false
	}
	nanos, err := strconv.Atoi((fraction + "000000000")[:nanoDigits])
	return time.Unix(int64(seconds), int64(nanos)), err == nil
}

// ErrEmptyRange reports that a range of time ends before it starts.
var ErrEmptyRange = errors.New("the range of time ends before it starts")

// Period is a range of time. The zero value has no bounds.
type Period struct{ since, until Bound }

// ParsePeriod reads both ends of a range of time, of which either may be empty. A length that is not 0 replaces until.
func ParsePeriod(since, until string, length time.Duration) (p Period, err error) {
	if since != "" {
		p.since, err = ParseBound(since)
	}
	if until != "" && err == nil {
		p.until, err = ParseBound(until)
	}
	switch {
	case err != nil:
	case length != 0 && until != "":
		err = errors.New("a range of time has either an end or a length")
	case length != 0:
		p.until = Bound{cmp.Or(p.since.kind, fromStart), p.since.at, p.since.offset + length}
	}
	if none := new(format.LogState); err == nil && p.since.kind == p.until.kind && p.since.resolve(none).After(p.until.resolve(none)) {
		err = ErrEmptyRange
	}
	return p, err
}

// IsSet reports whether there is any bound.
func (p Period) IsSet() bool { return p.since.kind != unset || p.until.kind != unset }

// NeedsStart reports whether a bound counts from the log's start.
func (p Period) NeedsStart() bool { return p.since.kind == fromStart || p.until.kind == fromStart }

// NeedsEnd reports whether a bound counts from the log's end.
func (p Period) NeedsEnd() bool { return p.since.kind == fromEnd || p.until.kind == fromEnd }

// Has reports whether a time is in the range.
func (p Period) Has(t time.Time, log *format.LogState) bool { return p.meets(t, t, log) }

// IsAfter reports whether the range starts after a time.
func (p Period) IsAfter(t time.Time, log *format.LogState) bool {
	return p.since.kind != unset && t.Before(p.since.resolve(log))
}

// IsBefore reports whether the range has ended by a time.
func (p Period) IsBefore(t time.Time, log *format.LogState) bool {
	return p.until.kind != unset && !t.Before(p.until.resolve(log))
}

// meets reports whether any time from least to greatest is in the range.
func (p Period) meets(minTime, maxTime time.Time, log *format.LogState) bool {
	return !p.IsAfter(maxTime, log) && !p.IsBefore(minTime, log)
}

// Clip narrows two times to the range.
func (p Period) Clip(first, last time.Time, log *format.LogState) (time.Time, time.Time) {
	if since := p.since.resolve(log); p.since.kind != unset && since.After(first) {
		first = since
	}
	if until := p.until.resolve(log); p.until.kind != unset && until.Before(last) {
		last = until
	}
	return first, last
}

// IsEmpty reports whether the range, as a log's times make it, has no time in it.
func (p Period) IsEmpty(log *format.LogState) bool {
	return p.since.kind != unset && p.until.kind != unset && log.Started && !p.since.resolve(log).Before(p.until.resolve(log))
}

func (b Bound) resolve(log *format.LogState) time.Time {
	switch b.kind {
	case fromStart:
		return log.Start.Add(b.offset)
	case fromEnd:
		return log.End.Add(b.offset)
	}
	return b.at.Add(b.offset)
}
