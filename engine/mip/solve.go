package mip

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"alcance/internal/clock"
	"alcance/text"
)

// Status tells what a solve established.
type Status int

// The outcomes of a solve.
const (
	Unknown    Status = iota // stopped with no solution
	Feasible                 // stopped with a solution that is not proven best
	Optimal                  // the solution is proven best
	Infeasible               // proven to have no solution
)

// Settings tune a solve. The zero value runs to a proof, or to the context's deadline.
type Settings struct {
	// Start is a known solution, with a value for each variable.
	Start []float64
	// MaxNodes limits the branch-and-bound tree: unlike a deadline, it gives the same result on every machine.
	MaxNodes int
	// Plain turns off CBC's preprocessing, cuts and heuristics, which cost more than they gain on some covering models.
	Plain bool
}

// Result is the outcome of a solve.
type Result struct {
	Status Status
	// Values holds a value for each variable, and Objective their cost, when the status is Feasible or Optimal.
	Values    []float64
	Objective float64
	// Bound is at most the cost of any solution. It is -Inf when nothing was proven.
	Bound float64
}

// ErrNoSolver reports that CBC is not installed.
var ErrNoSolver error = noSolver{}

type noSolver struct{}

func (e noSolver) Error() string { return e.Message().String() }

func (noSolver) Message() text.Message {
	if runtime.GOOS == "windows" {
		return text.New("the CBC solver was not found: install Alcance again, which puts cbc.exe in its folder, " +
			"or set ALCANCE_CBC to its path")
	}
	return text.New("the CBC solver was not found: install it (Debian and Ubuntu: coinor-cbc) or set ALCANCE_CBC to its path")
}

// Find returns the path of CBC: ALCANCE_CBC if set, else cbc beside this program, else cbc on the PATH.
func Find() (string, error) {
	names := []string{"cbc"}
	if self, err := os.Executable(); err == nil {
		names = []string{filepath.Join(filepath.Dir(self), "cbc"), "cbc"}
	}
	if name := os.Getenv("ALCANCE_CBC"); name != "" {
		names = []string{name}
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", ErrNoSolver
}

const (
	// ownLimitShare is the share of the time left that CBC is told it has; it overruns, and needs time to write.
	ownLimitShare = 0.85
	// interruptGrace is how long an interrupted CBC gets to write its best solution before it is killed.
	interruptGrace = 300 * time.Millisecond
	// boundTolerance is how far rounding may put a bound above the cost of a solution.
	boundTolerance = 1e-6
)

// folderPrefix starts the name of a solve's temporary folder.
const folderPrefix = "alcance-cbc-"

// The files of a solve, in its folder.
const modelFile, startFile, solutionFile = "model.lp", "start.txt", "solution.txt"

// Solve minimises m. When ctx ends first it returns what is known by then, without an error, and marks the clock.
// With an error, the result has no solution and no bound.
func Solve(ctx context.Context, m *Model, s Settings) (Result, error) {
	nothing := Result{Bound: math.Inf(-1)}
	path, err := Find()
	if err != nil {
		return nothing, err
	}
	// The folder is tethered before it is made, so at no moment would a kill leave it behind.
	dir := filepath.Join(os.TempDir(), folderPrefix+rand.Text())
	tether := newTether(dir)
	defer tether.release()
	if err := os.Mkdir(dir, 0o700); err != nil {
		return nothing, fmt.Errorf("CBC needs a temporary folder: %w", err)
	}
	defer os.RemoveAll(dir)
	if err := writeInput(ctx, dir, m, s); err != nil && ctx.Err() == nil {
		return nothing, fmt.Errorf("writing the model for CBC: %w", err)
	}

	var log bytes.Buffer
	start, limit := time.Now(), ownLimit(ctx)
	cmd := command(ctx, dir, &log, path, arguments(s, limit))
	runErr := tether.run(cmd)
	solution, readErr := os.ReadFile(filepath.Join(dir, solutionFile))
	stopped := ctx.Err() != nil
	answered := cmd.ProcessState != nil && cmd.ProcessState.Success() && readErr == nil
	switch {
	case !answered && stopped:
		clock.Mark(ctx)
		return Result{Bound: boundInLog(log.Bytes())}, nil
	case !answered:
		return nothing, fmt.Errorf("CBC failed: %w: %s", cmp.Or(runErr, readErr), lastLine(log.Bytes()))
	}

	result := m.readResult(solution, log.Bytes(), stopped || limit > 0)
	if result.Status == Feasible && result.Bound > result.Objective+boundTolerance {
		return nothing, fmt.Errorf("CBC failed: its bound of %g is above its solution's %g", result.Bound, result.Objective)
	}
	timedOut := limit > 0 && time.Since(start) >= limit || bytes.HasPrefix(solution, []byte("Stopped on time"))
	if proven := result.Status == Optimal || result.Status == Infeasible; !proven && (stopped || timedOut) {
		clock.Mark(ctx)
	}
	return result, nil
}

// command returns CBC, to run in dir. It is interrupted when ctx ends, and does not start if that has happened.
func command(ctx context.Context, dir string, log io.Writer, path string, args []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, log, log
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = interruptGrace
	return cmd
}

// ownLimit returns the time that CBC is told it has, or 0 if ctx has no deadline.
func ownLimit(ctx context.Context) time.Duration {
	const resolution = 10 * time.Millisecond
	deadline, timed := ctx.Deadline()
	if !timed {
		return 0
	}
	return max(resolution, time.Duration(ownLimitShare*float64(time.Until(deadline))).Round(resolution))
}

// writeInput writes CBC's input files into dir, unless ctx ends first.
func writeInput(ctx context.Context, dir string, m *Model, s Settings) error {
	err := writeFile(filepath.Join(dir, modelFile), func(w io.Writer) { m.writeLP(ctx, w) })
	if err != nil || s.Start == nil {
		return err
	}
	return writeFile(filepath.Join(dir, startFile), func(w io.Writer) {
		for i, value := range until(ctx, s.Start) {
			fmt.Fprintf(w, "%d x%d %.12g\n", i, i, value)
		}
	})
}

// writeFile makes a file, and returns the first error in writing to it.
func writeFile(path string, write func(io.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	write(buffered)
	return errors.Join(buffered.Flush(), file.Close())
}

// arguments returns CBC's command line.
func arguments(s Settings, limit time.Duration) []string {
	args := []string{modelFile, "-timeMode", "elapsed", "-ratioGap", "0", "-allowableGap", "1e-9"}
	if s.Start != nil {
		// CBC 2.10 can crash, or lose the start, when preprocessing renumbers the columns.
		args = append(args, "-preprocess", "off", "-mipstart", startFile)
	}
	if s.Plain {
		args = append(args, "-preprocess", "off", "-cutsOnOff", "off", "-heuristicsOnOff", "off")
	}
	if s.MaxNodes > 0 {
		args = append(args, "-maxNodes", strconv.Itoa(s.MaxNodes))
	}
	if limit > 0 {
		args = append(args, "-seconds", fmt.Sprintf("%.2f", limit.Seconds()))
	}
	return append(args, "-solve", "-solution", solutionFile)
}

func lastLine(log []byte) []byte {
	log = bytes.TrimSpace(log)
	return log[bytes.LastIndexByte(log, '\n')+1:]
}
