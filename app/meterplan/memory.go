package meterplan

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// Go lets the heap grow to twice what is live before it collects, which for a city wastes gigabytes. A fixed limit would
// have the collector thrash on a plan that needs more, so the garbage allowed is a share that shrinks as the heap grows.

// paceCollector has that share set anew after each collection from now on, unless the user has set GOGC.
var paceCollector = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" {
		repace(struct{}{})
	}
})

func repace(struct{}) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(garbagePercent(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*byte), repace, struct{}{}) // the next collection frees it
}

// garbagePercent returns the garbage to allow, as a share of the live heap.
func garbagePercent(liveBytes uint64) int {
	const allowedBytes, least, usual = 800 << 20, 20, 100
	return int(min(max(100*allowedBytes/max(liveBytes, 1), least), usual))
}
