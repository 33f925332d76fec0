package stage

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Windows is the set of times that are within Around of some match. Matches may be added in any order, in amortized
// logarithmic time. The other methods may be called from several goroutines.
type Windows struct {
	Around time.Duration

	// Each run is sorted and disjoint, and more than twice as long as the next.
	runs [][]window
}

// window includes both of its ends, in nanoseconds since 1970.
type window struct{ from, to int64 }

// nanoseconds saturates at the ends of the int64 range.
func nanoseconds(t time.Time) int64 { return int64(t.Sub(time.Unix(0, 0))) }

func newWindow(center int64, radius time.Duration) window {
	r := int64(radius)
	return window{max(center, math.MinInt64+r) - r, min(center, math.MaxInt64-r) + r}
}

// Add adds the window around a match at time t.
func (w *Windows) Add(t time.Time) {
	next, last := newWindow(nanoseconds(t), w.Around), len(w.runs)-1
	if last >= 0 && next.from >= w.runs[last][len(w.runs[last])-1].from {
		w.runs[last] = appendWindow(w.runs[last], next)
	} else {
		w.runs, last = append(w.runs, []window{next}), last+1
	}
	for ; last > 0 && len(w.runs[last-1]) <= 2*len(w.runs[last]); last-- {
		all := append(w.runs[last-1], w.runs[last]...) //nolint:gocritic // both runs are replaced
		slices.SortFunc(all, func(a, b window) int { return cmp.Compare(a.from, b.from) })
		merged := all[:1]
		for _, next := range all[1:] {
			merged = appendWindow(merged, next)
		}
		w.runs = append(w.runs[:last-1], merged)
	}
}

// appendWindow extends the last window of a run if next overlaps it. next must not start earlier.
func appendWindow(run []window, next window) []window {
	last := &run[len(run)-1]
	if next.from > last.to {
		return append(run, next)
	}
	last.to = max(last.to, next.to)
	return run
}

// Has reports whether t is in some window.
func (w *Windows) Has(t time.Time) bool { return w.hasNanoseconds(nanoseconds(t)) }

func (w *Windows) hasNanoseconds(t int64) bool { return w.covers(t, t) }

// findFirstFrom returns the earliest time at or after t that is in a window, or math.MaxInt64.
func (w *Windows) findFirstFrom(t int64) int64 {
	first := int64(math.MaxInt64)
	for _, run := range w.runs {
		if index := findWindow(run, t); index < len(run) {
			first = min(first, max(run[index].from, t))
		}
	}
	return first
}

// covers reports whether all times from first to last are in windows.
func (w *Windows) covers(first, last int64) bool {
	for isExtended := true; isExtended; {
		isExtended = false
		for _, run := range w.runs {
			if index := findWindow(run, first); index < len(run) && run[index].from <= first {
				if run[index].to >= last {
					return true
				}
				first, isExtended = run[index].to+1, true
			}
		}
	}
	return false
}

// findWindow returns the index of the first window of a run that ends at or after t.
func findWindow(run []window, t int64) int {
	index, _ := slices.BinarySearchFunc(run, t, func(in window, t int64) int { return cmp.Compare(in.to, t) })
	return index
}
