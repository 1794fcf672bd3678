package mip

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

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
)

// Solve minimises m. When ctx ends first it returns what is known by then, without an error.
func Solve(ctx context.Context, m *Model, s Settings) (Result, error) {
	path, err := Find()
	if err != nil {
		return Result{}, err
	}
	dir, err := os.MkdirTemp("", "alcance-cbc-")
	if err != nil {
		return Result{}, fmt.Errorf("CBC needs a temporary folder: %w", err)
	}
	defer os.RemoveAll(dir)
	args, err := prepare(ctx, dir, m, s)
	if err != nil {
		return Result{}, fmt.Errorf("writing the model for CBC: %w", err)
	}

	var log bytes.Buffer
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &log, &log
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = interruptGrace
	runErr := cmd.Run()
	solution, readErr := os.ReadFile(filepath.Join(dir, "solution.txt"))
	if cmd.ProcessState == nil || !cmd.ProcessState.Success() || readErr != nil {
		if ctx.Err() != nil {
			return Result{Bound: boundInLog(log.Bytes())}, nil
		}
		return Result{Bound: math.Inf(-1)}, fmt.Errorf("CBC failed: %w: %s", errors.Join(runErr, readErr), lastLine(log.Bytes()))
	}
	_, timed := ctx.Deadline()
	return m.readResult(solution, log.Bytes(), timed || ctx.Err() != nil), nil
}

// prepare writes CBC's input files into dir and returns its arguments.
func prepare(ctx context.Context, dir string, m *Model, s Settings) ([]string, error) {
	var file bytes.Buffer
	if err := m.writeLP(&file); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(dir, "model.lp"), file.Bytes(), 0o600); err != nil {
		return nil, err
	}
	args := []string{"model.lp", "-timeMode", "elapsed", "-ratioGap", "0", "-allowableGap", "1e-9"}
	if s.Start != nil {
		file.Reset()
		for i, value := range s.Start {
			fmt.Fprintf(&file, "%d x%d %.12g\n", i, i, value)
		}
		if err := os.WriteFile(filepath.Join(dir, "start.txt"), file.Bytes(), 0o600); err != nil {
			return nil, err
		}
		// CBC 2.10 can crash, or lose the start, when preprocessing renumbers the columns.
		args = append(args, "-preprocess", "off", "-mipstart", "start.txt")
	}
	if s.Plain {
		args = append(args, "-preprocess", "off", "-cutsOnOff", "off", "-heuristicsOnOff", "off")
	}
	if s.MaxNodes > 0 {
		args = append(args, "-maxNodes", strconv.Itoa(s.MaxNodes))
	}
	if deadline, ok := ctx.Deadline(); ok {
		args = append(args, "-seconds", fmt.Sprintf("%.2f", max(0.01, ownLimitShare*time.Until(deadline).Seconds())))
	}
	return append(args, "-solve", "-solution", "solution.txt"), nil
}

func lastLine(log []byte) []byte {
	log = bytes.TrimSpace(log)
	return log[bytes.LastIndexByte(log, '\n')+1:]
}
