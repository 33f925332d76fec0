package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// tuneGC lets the heap reach 16 MB, not 4, before it is first collected. An ordinary conversion
// allocates its buffers once and mostly stays below that, so it seldom pays to start the collector.
func tuneGC() {
	const firstPercent = 400
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(firstPercent)
		runtime.AddCleanup(new(*int), afterCollection, firstPercent)
	}
}

// afterCollection keeps a large heap from doubling between collections. That trades time for memory: an MCAP export
// of 5,000 topics peaks about 20% lower.
func afterCollection(percent int) {
	const usualGarbage, minPercent, maxPercent = 24 << 20, 30, 100
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	// In tens, since each change stops the program for a moment.
	next := min(max(int(10*usualGarbage/(live[0].Value.Uint64()+1))*10, minPercent), maxPercent)
	if next != percent {
		debug.SetGCPercent(next)
	}
	runtime.AddCleanup(new(*int), afterCollection, next)
}
