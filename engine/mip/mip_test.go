package mip

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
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
		if got, err := Solve(t.Context(), &m, s); err != nil || got.Status != Optimal || got.Objective != -want || got.Bound != -want {
			t.Errorf("got %+v, %v; want %g", got, err, -want)
		}
	}
	m.AtLeast(sizes, 71)
	if got, err := Solve(t.Context(), &m, Settings{}); err != nil || got.Status != Infeasible {
		t.Errorf("got %+v, %v; want infeasible", got, err)
	}
}

// standIn makes a shell script the solver.
func standIn(t *testing.T, script string) *Model {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for CBC is a shell script")
	}
	path := filepath.Join(t.TempDir(), "cbc")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("ALCANCE_CBC", path)
	var m Model
	m.AtLeast(Sum([]Var{m.Binary(1)}), 1)
	return &m
}

func TestACrashIsAnError(t *testing.T) {
	if _, err := Solve(t.Context(), standIn(t, "echo out of memory; exit 134"), Settings{}); err == nil || !strings.Contains(err.Error(), "out of memory") {
		t.Errorf("got %v", err)
	}
	t.Setenv("ALCANCE_CBC", filepath.Join(t.TempDir(), "absent"))
	if _, err := Solve(t.Context(), &Model{}, Settings{}); !errors.Is(err, ErrNoSolver) {
		t.Errorf("got %v", err)
	}
}

func TestCancelStopsASolverThatIgnoresIt(t *testing.T) {
	m := standIn(t, "trap '' INT; exec sleep 1000")
	ctx, cancel := context.WithTimeout(t.Context(), interruptGrace)
	defer cancel()
	if got, err := Solve(ctx, m, Settings{}); err != nil || got.Status != Unknown || !math.IsInf(got.Bound, -1) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestARelaxationIsNotASolution(t *testing.T) {
	m := standIn(t, `printf 'Stopped on time - objective value 0.5\n 0 x0 0.5 1\n' > solution.txt; echo Continuous objective value is 0.5 - 0.00 seconds`)
	if got, err := Solve(t.Context(), m, Settings{}); err != nil || got.Status != Unknown || got.Bound > 0.5 || got.Bound < 0.49 {
		t.Errorf("got %+v, %v", got, err)
	}
}
