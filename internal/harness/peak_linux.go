package harness

import (
	"os"
	"syscall"
)

func peakMB(state *os.ProcessState) float64 {
	usage, _ := state.SysUsage().(*syscall.Rusage)
	return float64(usage.Maxrss) / 1024
}
