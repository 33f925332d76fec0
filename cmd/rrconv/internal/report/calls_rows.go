package report

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/rrconv/rrconv/model"
)

const (
	maxCallRows  = 2000
	maxCallTypes = 16
	// maxLatencies limits the distinct latencies of all rows together. Beyond it, they are rounded.
	maxLatencies = 200_000
)

// callTable holds the statistics of each member.
type callTable struct {
	byName    map[callName]*callStats
	others    callStats
	latencies int
}

type callStats struct {
	count, answered, errors int64
	types                   []model.EntryType

	timedCount   int64
	latencies    map[time.Duration]int64
	digits       int // the significant digits of the latencies, or 0 if they are exact
	maxLatency   time.Duration
	worstMessage int64
}

// count counts a request, and returns its row.
func (r *callTable) count(n callName) *callStats {
	entryType := n.entryType
	if n.member != "" {
		n.entryType = 0 // the type is used only if there is no member name
	}
	t := r.byName[n]
	switch {
	case t != nil:
	case len(r.byName) == maxCallRows:
		t = &r.others
	default:
		if r.byName == nil {
			r.byName = map[callName]*callStats{}
		}
		t = new(callStats)
		r.byName[n] = t
	}
	t.count++
	if len(t.types) < maxCallTypes && !slices.Contains(t.types, entryType) {
		t.types = append(t.types, entryType)
	}
	return t
}

func (r *callTable) addReply(t *callStats, request, reply *callEvent) {
	t.answered++
	if reply.failed {
		t.errors++
	}
	latency := reply.time.Sub(request.time)
	if !request.hasTime || !reply.hasTime || latency < 0 {
		return
	}
	if t.timedCount++; t.timedCount == 1 || latency > t.maxLatency {
		t.maxLatency, t.worstMessage = latency, request.message
	}
	r.record(t, latency, 1)
	if r.latencies > maxLatencies {
		r.reducePrecision()
	}
}

func (r *callTable) record(t *callStats, latency time.Duration, count int64) {
	if t.latencies == nil {
		t.latencies = map[time.Duration]int64{}
	}
	before := len(t.latencies)
	t.latencies[rounded(latency, t.digits)] += count
	r.latencies += len(t.latencies) - before
}

// reducePrecision rounds the latencies of the rows that exceed their share: to three significant digits, and to fewer only if necessary.
func (r *callTable) reducePrecision() {
	all := append(slices.Collect(maps.Values(r.byName)), &r.others)
	for digits := 3; digits > 0 && r.latencies > maxLatencies*3/4; digits-- {
		for _, t := range all {
			if finer := t.latencies; len(finer) > maxLatencies/2/len(all) && (t.digits == 0 || t.digits > digits) {
				r.latencies, t.latencies, t.digits = r.latencies-len(finer), nil, digits
				for latency, count := range finer {
					r.record(t, latency, count)
				}
			}
		}
	}
}

func rounded(d time.Duration, digits int) time.Duration {
	if digits == 0 {
		return d
	}
	unit := time.Duration(1)
	for limit := time.Duration(math.Pow10(digits)); d/unit >= limit; {
		unit *= 10
	}
	return d.Round(unit)
}

// getLatenciesAtRanks returns the latencies at some ranks, counted from 1 and in rising order.
func (t *callStats) getLatenciesAtRanks(ranks ...int64) (found []time.Duration) {
	seen := int64(0)
	for _, latency := range slices.Sorted(maps.Keys(t.latencies)) {
		for seen += t.latencies[latency]; len(found) < len(ranks) && ranks[len(found)] <= seen; {
			found = append(found, min(latency, t.maxLatency))
		}
	}
	return found
}
