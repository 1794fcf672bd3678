// Package harness runs Alcance's two programs as a user would, for tests and benchmarks.
package harness

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
	"testing"

	"alcance/internal/reference"
)

var (
	folder string
	mutex  sync.Mutex
	built  = map[string]error{}
)

// coverFolder is where the programs count the statements that they run, or empty if they are not to. make cover sets it.
var coverFolder = os.Getenv("ALCANCE_COVER")

// packages are the programs' main packages.
var packages = map[string]string{"alcance": ".", "alcance-cli": "./app/cmd/alcance-cli"}

// Main is the TestMain of a package that uses the harness. It keeps the tests off the network and out of the user's
// own folders.
func Main(m *testing.M) {
	var err error
	if folder, err = os.MkdirTemp("", "alcance-test-"); err != nil {
		panic(err)
	}
	if err := errors.Join(os.Setenv("ALCANCE_OFFLINE", "1"), os.Setenv("LANGUAGE", "en")); err != nil {
		panic(err)
	}
	if coverFolder != "" {
		if err := os.Setenv("GOCOVERDIR", coverFolder); err != nil {
			panic(err)
		}
	}
	code := m.Run()
	_ = os.RemoveAll(folder) // it is a temporary folder
	os.Exit(code)
}

// Program returns the path of alcance or alcance-cli. It builds that, once, unless ALCANCE_PROGRAMS names its folder.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	file := name
	if runtime.GOOS == "windows" {
		file += ".exe"
	}
	if ready := os.Getenv("ALCANCE_PROGRAMS"); ready != "" {
		return filepath.Join(ready, file)
	}
	mutex.Lock()
	defer mutex.Unlock()
	path := filepath.Join(folder, file)
	if _, done := built[name]; !done {
		args := []string{"build", "-o", path}
		if coverFolder != "" {
			args = append(args, "-cover", "-coverpkg=./...", "-tags=cover")
		}
		build := exec.CommandContext(tb.Context(), "go", append(args, packages[name])...)
		build.Dir, build.Stderr = reference.Root(), os.Stderr
		built[name] = build.Run()
	}
	if built[name] != nil {
		tb.Fatalf("building %s: %v", name, built[name])
	}
	return path
}

// homeVariables name the folders of preferences and caches, on Linux and on Windows.
var homeVariables = []string{"XDG_CONFIG_HOME", "XDG_CACHE_HOME", "APPDATA", "LOCALAPPDATA"}

// NewHome has this process keep its preferences and cache in a new folder until the test ends.
func NewHome(tb testing.TB) {
	home := tb.TempDir()
	for _, variable := range homeVariables {
		tb.Setenv(variable, home)
	}
}

// NewTemporary has this process keep its temporary files in a new folder until the test ends, and returns that.
func NewTemporary(tb testing.TB) string {
	temporary := tb.TempDir()
	tb.Setenv("TMPDIR", temporary)
	tb.Setenv("TMP", temporary)
	return temporary
}

// Command returns a program, not yet started, that keeps its preferences and cache in home.
func Command(tb testing.TB, home, name string, args ...string) *exec.Cmd {
	tb.Helper()
	cmd := exec.CommandContext(tb.Context(), Program(tb, name), args...)
	cmd.Dir, cmd.Env = home, os.Environ()
	for _, variable := range homeVariables {
		cmd.Env = append(cmd.Env, variable+"="+home)
	}
	if coverFolder != "" && name == "alcance" {
		// A killed program writes no counts. See main_cover.go.
		cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGQUIT) }, patience
	}
	return cmd
}

// An Outcome is how a run ended.
type Outcome struct {
	Status         int
	Stdout, Stderr string
	// PeakMB is the most memory that it held, or 0 where that cannot be told.
	PeakMB float64
}

// Run runs a command to its end.
func Run(tb testing.TB, cmd *exec.Cmd) Outcome {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		tb.Fatal(err)
	}
	return Outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String(), peakMB(cmd.ProcessState)}
}

// CLI runs alcance-cli in a folder.
func CLI(tb testing.TB, in string, args ...string) Outcome {
	tb.Helper()
	return Run(tb, Command(tb, in, "alcance-cli", args...))
}

// Need skips the test unless the programs are installed.
func Need(tb testing.TB, programs ...string) {
	tb.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			tb.Skipf("%s is not installed", program)
		}
	}
}

// Write makes a file in a folder and returns its path.
func Write(tb testing.TB, in, name, contents string) string {
	tb.Helper()
	path := filepath.Join(in, name)
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// ReadJSON decodes a file.
func ReadJSON[T any](tb testing.TB, path string) T {
	tb.Helper()
	var value T
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &value)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return value
}
