package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// The heap may grow between collections by leastGrowth, however little is live: the analysis makes
// much garbage over a small heap, which by default is collected hundreds of times. Where doubling
// would take it beyond modestHeap, it grows by less, down to thriftyPercent.
const (
	leastGrowth    = 128 << 20
	modestHeap     = 380 << 20
	thriftyPercent = 25
)

// growthPercent returns by how much a heap with so many live bytes may grow.
func growthPercent(live uint64) int {
	const smallestHeap = 4 << 20 // that the runtime counts with
	n := max(int64(live), smallestHeap)
	growth := max(min(n+leastGrowth, modestHeap-n), n*thriftyPercent/100)
	return int(100 * growth / n)
}

// paceCollector sets the collector's pace after each collection, until release is called. It leaves
// alone a pace that the user has set.
func paceCollector() (release func()) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	var mutex sync.Mutex
	before, released := debug.SetGCPercent(100), false
	var pace func(struct{})
	pace = func(struct{}) {
		mutex.Lock()
		defer mutex.Unlock()
		if !released {
			live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
			metrics.Read(live)
			debug.SetGCPercent(growthPercent(live[0].Value.Uint64()))
			runtime.AddCleanup(new(*int), pace, struct{}{})
		}
	}
	pace(struct{}{})
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		released = true
		debug.SetGCPercent(before)
	}
}
