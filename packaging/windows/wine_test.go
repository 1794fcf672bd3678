// Package windows_test tries the installed Windows programs under Wine. It runs on Linux: see make try-windows.
package windows_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"alcance/internal/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

// installed returns the path of a file in the folder that ALCANCE_INSTALLED names, or skips the test.
func installed(tb testing.TB, name string) string {
	tb.Helper()
	folder := os.Getenv("ALCANCE_INSTALLED")
	if folder == "" {
		tb.Skip("ALCANCE_INSTALLED names no folder of Windows programs: run make try-windows")
	}
	return filepath.Join(folder, name)
}

var wineStarted sync.Once

// wine returns an installed program, not yet started, that runs in a folder. Its profile is that of WINEPREFIX.
func wine(tb testing.TB, in, program string, args ...string) *exec.Cmd {
	tb.Helper()
	path := installed(tb, program)
	// Wine's services inherit the output of whatever starts them, and would keep a test waiting for its end.
	wineStarted.Do(func() {
		_ = exec.CommandContext(tb.Context(), "wineserver", "--persistent=30").Run() // it fails if one is running
		if err := exec.CommandContext(tb.Context(), "wine", "cmd", "/c", "exit").Run(); err != nil {
			tb.Fatal("Wine does not start: ", err)
		}
	})
	cmd := exec.CommandContext(tb.Context(), "wine", append([]string{path}, args...)...)
	cmd.Dir, cmd.Env = in, append(os.Environ(), "WINEDEBUG=-all", "LC_ALL=C.UTF-8")
	return cmd
}

// windowsPath returns an absolute path as a program under Wine names it.
func windowsPath(path string) string { return "Z:" + strings.ReplaceAll(path, "/", `\`) }
