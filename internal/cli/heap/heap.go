// Package heap suits Go's memory to the programs, which are mostly short runs or large ones. Importing it is enough.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/montevar/montevar/internal/num/slab"
)

// init reserves what a short run needs in huge pages, as the faults of small ones can take a tenth of
// its time. It runs before that of the largest packages.
func init() {
	slab.Reserve(32 << 20)
	tuneCollector()
}

// tuneCollector lets the heap grow by half between collections, and a small one by 16 MB. Go's rule, that it may double,
// collects a small heap hundreds of times a second, and wastes a gigabyte on a large book. $GOGC overrides it.
func tuneCollector() {
	const leastGrowth, leastPercent, mostPercent = 16 << 20, 50, 400
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(leastPercent, min(100*leastGrowth/(1+live[0].Value.Uint64()), mostPercent))))
	runtime.AddCleanup(new([64]byte), func(struct{}) { tuneCollector() }, struct{}{}) // after the next collection
}
