package system

import (
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
)

func TestWordsGoToAStreamThatWorks(t *testing.T) {
	var stream strings.Builder
	Print(&stream, "")
	Print(&stream, "Alcance 1\n")
	want := "Alcance 1\n"
	if runtime.GOOS != "windows" { // where it waits for a click
		Alert(&stream, "no display")
		want += "alcance: no display\n"
	}
	if stream.String() != want {
		t.Errorf("got %q", &stream)
	}
}

func TestACrashIsToldOnceAtTheNextStart(t *testing.T) {
	if folder := os.Getenv("CRASH_IN"); folder != "" {
		RecordCrashes(folder)
		go panic("the driver is at fault")
		select {}
	}
	folder := t.TempDir()
	t.Cleanup(func() { _ = debug.SetCrashOutput(nil, debug.CrashOptions{}) })
	if earlier := RecordCrashes(folder); earlier != "" {
		t.Errorf("the first start finds %s", earlier)
	}
	other := exec.CommandContext(t.Context(), os.Args[0], "-test.run="+t.Name())
	other.Env = append(os.Environ(), "CRASH_IN="+folder)
	if other.Run() == nil {
		t.Fatal("the other process did not crash")
	}
	account, err := os.ReadFile(RecordCrashes(folder))
	if !strings.Contains(string(account), "the driver is at fault") {
		t.Errorf("the account is %q: %v", account, err)
	}
	if earlier := RecordCrashes(folder); earlier != "" {
		t.Errorf("%s is told again", earlier)
	}
}
