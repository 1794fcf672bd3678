package mip

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// TestAKilledParentLeavesNothing runs itself as the parent. The stand-in for CBC is a wrapper with a child of its own,
// and both hold a pipe open, which closes when the last of them has ended.
func TestAKilledParentLeavesNothing(t *testing.T) {
	if os.Getenv("MIP_TEST_PIPE") != "" {
		_, err := Solve(t.Context(), &Model{}, Settings{})
		t.Fatalf("the solve ended: %v", err)
	}
	const script = "#!/bin/sh\n" + `exec 3> "$MIP_TEST_PIPE"; sleep 100 & echo started >&3; wait`
	t.Setenv("ALCANCE_CBC", filepath.Join(t.TempDir(), "cbc"))
	if err := os.WriteFile(os.Getenv("ALCANCE_CBC"), []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	pipePath, temporary := filepath.Join(t.TempDir(), "pipe"), t.TempDir()
	if err := syscall.Mkfifo(pipePath, 0o600); err != nil {
		t.Fatal(err)
	}
	parent := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), "MIP_TEST_PIPE="+pipePath, "TMPDIR="+temporary)
	if err := parent.Start(); err != nil {
		t.Fatal(err)
	}
	pipe, err := os.Open(pipePath)
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	if err := pipe.SetReadDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	folders := func() []string {
		names, _ := filepath.Glob(filepath.Join(temporary, "alcance-cbc-*"))
		return names
	}
	lines := bufio.NewScanner(pipe)
	if !lines.Scan() || len(folders()) != 1 {
		t.Fatalf("the solver did not start: %v, folders %v", lines.Err(), folders())
	}
	if err := parent.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = parent.Wait() // it reports the kill
	if lines.Scan() || lines.Err() != nil || folders() != nil {
		t.Errorf("waiting for the solver to end: %v; folders left: %v", lines.Err(), folders())
	}
}
