package harness

import (
	"os"
	"runtime/debug"
	"syscall"
)

func peakMB(state *os.ProcessState) float64 {
	usage, _ := state.SysUsage().(*syscall.Rusage)
	return float64(usage.Maxrss) / 1024
}

// forgetPeak resets this process's own peak of memory, which Linux would count as a child's too.
func forgetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // at worst the figure is too high
}
