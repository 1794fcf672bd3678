package mip

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sys/windows"
)

// TestAKilledParentLeavesNothing runs itself as the parent, of a solver that heeds no closed input.
func TestAKilledParentLeavesNothing(t *testing.T) {
	if os.Getenv("MIP_TEST_PARENT") != "" {
		_, err := Solve(t.Context(), &Model{}, Settings{})
		t.Fatalf("the solve ended: %v", err)
	}
	started, temporary := filepath.Join(t.TempDir(), "started"), t.TempDir()
	standIn(t, act{Hangs: true, Started: started})
	parent := exec.CommandContext(t.Context(), os.Getenv("ALCANCE_CBC"), "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), "MIP_TEST_PARENT=1", "TMP="+temporary)
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	pid := 0
	for start := time.Now(); pid == 0 && time.Since(start) < time.Minute; time.Sleep(10 * time.Millisecond) {
		written, _ := os.ReadFile(started)
		pid, _ = strconv.Atoi(string(written))
	}
	solver, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(pid))
	if err != nil {
		t.Fatal("the solver did not start: ", err)
	}
	defer windows.CloseHandle(solver)
	sweep(temporary)
	if left, _ := os.ReadDir(temporary); len(left) != 2 {
		t.Errorf("of a living solve's folder and lock, a sweep leaves %v", left)
	}

	if err := parent.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = parent.Wait() // it reports the kill
	if event, err := windows.WaitForSingleObject(solver, 60_000); event != windows.WAIT_OBJECT_0 {
		t.Fatal("the solver did not end: ", err)
	}
	sweep(temporary)
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("a sweep leaves %v", left)
	}
}
