package format

import (
	"sync/atomic"
	"time"

	"github.com/rrconv/rrconv/model"
)

// Filter keeps the messages that meet all of its conditions, and in them only the entries that do. Within a
// list, one match is enough. It may serve many logs, also at once, and must not change after its first use.
type Filter struct {
	// Paths, Members, Topics, Senders and Receivers match whole names, in which "*" is any text. A node may also
	// be a UUID. Exclude are topics to leave out.
	Paths, Members, Topics, Exclude, Senders, Receivers []string
	Types                                               []model.EntryType
	// AllowUnmatchedExclude lets a conversion succeed although a pattern of Exclude has matched in no log so far.
	AllowUnmatchedExclude bool
	// Connections are parts of a captured message's addresses, such as ":48653>".
	Connections []string
	// Messages are numbers as in [Position], such as "41", "100-200" or "100-". Reading ends after the last.
	Messages []string
	// Since is the first time that is kept, and Until the first that is not. Each is a time such as
	// "2026-03-01T14:30:00Z", or "90s" from the first message with a time, or "-90s" from the latest.
	// For, if not 0, replaces Until, and counts from Since.
	Since, Until string
	For          time.Duration
	// Joined is true if the logs are parts of one, so that "90s" counts from the start of the first.
	Joined bool
	// Where keeps the rows for which an expression such as "packet.force.z > 50" is true. If Around is
	// not 0, all that is within that time of such a row is kept.
	Where  string
	Around time.Duration
	// Latch starts each cut, and each part of a split, with the service definitions and each topic's last row.
	Latch bool
	// Unique keeps one copy of what a node broadcast to several receivers. A table gets only one in any case.
	Unique bool

	stats atomic.Value // a FilterStats
}

// FilterStats is the pipeline's record of what a [Filter] has matched.
type FilterStats interface{ Notices() []Notice }

// LoadOrStoreStats returns the statistics of f, which are initial on the first call. The pipeline calls it for each log.
func (f *Filter) LoadOrStoreStats(initial FilterStats) FilterStats {
	f.stats.CompareAndSwap(nil, initial)
	return f.stats.Load().(FilterStats)
}

// Notices reports likely mistakes, over all the logs read so far: each value that has matched
// nothing, with the nearest name, and how many messages were omitted because they have no time.
func (f *Filter) Notices() []Notice {
	if stats, ok := f.stats.Load().(FilterStats); ok {
		return stats.Notices()
	}
	return nil
}
