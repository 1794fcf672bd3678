package mip

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"alcance/internal/clock"
	"alcance/internal/harness"
)

func TestKnapsackAgainstEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	var m Model
	var sizes []Term
	var worths []float64
	for range 12 {
		worths = append(worths, float64(1+rng.IntN(50)))
		sizes = append(sizes, Term{m.Binary(-worths[len(worths)-1]), float64(1 + rng.IntN(30))})
	}
	m.AtMost(sizes, 70)
	want := 0.0
	for set := range 1 << 12 {
		size, worth := 0.0, 0.0
		for i := range 12 {
			size, worth = size+float64(set>>i&1)*sizes[i].Coef, worth+float64(set>>i&1)*worths[i]
		}
		if size <= 70 {
			want = max(want, worth)
		}
	}
	for _, s := range []Settings{{}, {Plain: true, Start: make([]float64, 12)}} {
		got, err := Solve(t.Context(), &m, s)
		if err != nil || got.Status != Optimal || got.Objective != -want || got.Bound != -want {
			t.Errorf("got %+v, %v; want %g", got, err, -want)
		}
	}
	m.AtLeast(sizes, 71)
	if got, err := Solve(t.Context(), &m, Settings{}); err != nil || got.Status != Infeasible {
		t.Errorf("got %+v, %v; want infeasible", got, err)
	}
}

// An act is what this program does when it stands in for CBC.
type act struct {
	Log, Solution string
	Status        int
	// Hangs has it ignore interrupts and never end. It then writes its process id to the file Started, if that is named.
	Hangs   bool
	Started string
}

func TestMain(m *testing.M) {
	var a act
	if !slices.Contains(os.Args, modelFile) || json.Unmarshal([]byte(os.Getenv("MIP_TEST_ACT")), &a) != nil {
		os.Exit(m.Run())
	}
	if a.Hangs {
		signal.Ignore(os.Interrupt)
		_ = os.WriteFile(a.Started, fmt.Append(nil, os.Getpid()), 0o600) // it may have no name
		time.Sleep(time.Hour)
	}
	fmt.Println(a.Log, os.WriteFile(solutionFile, []byte(a.Solution), 0o600))
	os.Exit(a.Status)
}

// standIn makes this program the solver, and returns a model for it.
func standIn(t *testing.T, a act) *Model {
	t.Helper()
	self, selfErr := os.Executable()
	encoded, err := json.Marshal(a)
	if err := errors.Join(selfErr, err); err != nil {
		t.Fatal(err)
	}
	t.Setenv("ALCANCE_CBC", self)
	t.Setenv("MIP_TEST_ACT", string(encoded))
	var m Model
	m.AtLeast(Sum([]Var{m.Binary(1)}), 1)
	return &m
}

func TestACrashIsAnError(t *testing.T) {
	_, err := Solve(t.Context(), standIn(t, act{Log: "out of memory", Status: 134}), Settings{})
	if err == nil || !strings.Contains(err.Error(), "out of memory") {
		t.Errorf("got %v", err)
	}
	t.Setenv("ALCANCE_CBC", filepath.Join(t.TempDir(), "absent"))
	got, err := Solve(t.Context(), &Model{}, Settings{})
	if !errors.Is(err, ErrNoSolver) || !strings.Contains(err.Error(), "ALCANCE_CBC") || !math.IsInf(got.Bound, -1) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestCancelStopsASolverThatIgnoresIt(t *testing.T) {
	m := standIn(t, act{Hangs: true})
	ctx, cancel := context.WithTimeout(t.Context(), interruptGrace)
	defer cancel()
	if got, err := Solve(ctx, m, Settings{}); err != nil || got.Status != Unknown || !math.IsInf(got.Bound, -1) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// A watchedLog calls a function once CBC reports from its search of the tree.
type watchedLog struct {
	written   []byte
	searching func()
}

func (l *watchedLog) Write(p []byte) (int, error) {
	l.written = append(l.written, p...)
	if bytes.Contains(l.written, []byte("Cbc0010I")) {
		l.searching()
	}
	return len(p), nil
}

// The model is a market split of Cornuéjols and Dawande, whose solutions come at once and whose proof takes days.
func TestAnInterruptedSolverWritesItsBest(t *testing.T) {
	const rows, columns = 7, 60
	rng := rand.New(rand.NewPCG(1, 2))
	var m Model
	var chosen []Var
	for range columns {
		chosen = append(chosen, m.Binary(0))
	}
	for range rows {
		terms := []Term{{m.Continuous(1, 100*columns), 1}}
		for _, v := range chosen {
			terms = append(terms, Term{v, float64(rng.IntN(100))})
		}
		m.Exactly(terms, 25*columns)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	dir, log := t.TempDir(), &watchedLog{searching: cancel}
	path, err := Find()
	if err := errors.Join(err, writeInput(ctx, dir, &m, Settings{})); err != nil {
		t.Fatal(err)
	}
	tether, cmd := newTether(dir), command(ctx, dir, log, path, arguments(Settings{}, 0))
	defer tether.release()
	cmd.WaitDelay = time.Minute // however busy the machine is
	runErr := tether.run(cmd)
	solution, _ := os.ReadFile(filepath.Join(dir, solutionFile))
	if got := m.readResult(solution, log.written, true); got.Status != Feasible || !errors.Is(runErr, context.Canceled) {
		t.Errorf("got %+v, %v, after %s", got, runErr, lastLine(log.written))
	}
}

func TestARelaxationIsNotASolution(t *testing.T) {
	m := standIn(t, act{
		Solution: "Stopped on time - objective value 0.5\n 0 x0 0.5 1\n", Log: "Continuous objective value is 0.5 - 0.00 seconds",
	})
	if got, err := Solve(t.Context(), m, Settings{}); err != nil || got.Status != Unknown || got.Bound > 0.5 || got.Bound < 0.49 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestABoundAboveTheSolutionIsAnError(t *testing.T) {
	m := standIn(t, act{Solution: "Stopped on time\n 0 x0 1 1\n", Log: "best possible 2"})
	if got, err := Solve(t.Context(), m, Settings{}); err == nil || got.Values != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestOnlyTimeMarksTheClock(t *testing.T) {
	for header, want := range map[string]bool{"Optimal": false, "Stopped on iterations": false, "Stopped on time": true} {
		m := standIn(t, act{Solution: header + "\r\n 0 x0 1 1\r\n"})
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		ctx, marked := clock.Watch(ctx)
		got, err := Solve(ctx, m, Settings{MaxNodes: 1})
		cancel()
		if err != nil || got.Objective != 1 || marked() != want {
			t.Errorf("%s: got %+v, %v, marked %v", header, got, err, marked())
		}
	}
}

func TestAStoppedSolveWritesNoModelAndLeavesNoFolder(t *testing.T) {
	m, temporary := standIn(t, act{Status: 1}), harness.NewTemporary(t)
	ctx, cancel := context.WithCancel(t.Context())
	ctx, marked := clock.Watch(ctx)
	cancel()
	got, err := Solve(ctx, m, Settings{})
	left, _ := os.ReadDir(temporary)
	if err != nil || got.Status != Unknown || !marked() || len(left) > 0 {
		t.Errorf("got %+v, %v, marked %v, left %v", got, err, marked(), left)
	}
	var written strings.Builder
	m.writeLP(ctx, &written)
	if strings.Contains(written.String(), "x0") {
		t.Errorf("wrote %s", &written)
	}
}

func TestEqualitiesAndRealVariables(t *testing.T) {
	var m Model
	whole, part := m.Integer(1, 10), m.Continuous(3, 10)
	m.Exactly([]Term{{whole, 2}, {part, 1}}, 7.5)
	m.AtMost(nil, 0)
	got, err := Solve(t.Context(), &m, Settings{})
	if err != nil || got.Status != Optimal || got.Values[whole] != 3 || got.Values[part] != 1.5 {
		t.Errorf("got %+v, %v", got, err)
	}
}
