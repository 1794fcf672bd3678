package totems

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine"
	"alcance/geo"
)

func TestABoundPastItsPlanIsAFault(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		limited bool
		bound   float64
		want    engine.Status // blank for a fault
	}{{false, 2, engine.Feasible}, {false, 3, engine.Optimal}, {false, 4, ""}, {true, 0.6, engine.Feasible}, {true, 0.5, engine.Optimal}, {true, 0.49, ""}} {
		r := Result{Totems: make([]Totem, 3), Status: engine.Feasible, Limited: c.limited, Bound: c.bound}
		r.InterestShare = 0.5
		err := r.judge()
		if (err != nil) != (c.want == "") || err == nil && r.Status != c.want {
			t.Errorf("%+v: %s, %v", c, r.Status, err)
		}
	}
}

func TestCoverIsCheckedBesideWhatCannotBeServed(t *testing.T) {
	t.Parallel()
	for _, reach := range []Reach{Terrain, Box} {
		p := Problem{
			Ground: level(), Trail: geo.Trail{line(0, 0, 400, 0), line(1200, 0, 1600, 0)},
			Gateways: []Place{{ID: "gate", At: orb.Point{0, 0}}},
		}
		s := defaults()
		s.Reach = reach
		r, err := newRun(t.Context(), t.Context(), &p, s, nil)
		if err != nil || !slices.Contains(r.served, false) {
			t.Fatal(err)
		}
		if _, err := r.result([]int32{0}, 0); err == nil || !strings.Contains(err.Error(), "not covered") {
			t.Errorf("%s: the gateway alone gives %v", reach, err)
		}
	}
}

func TestAMissingSolverKeepsThePlan(t *testing.T) {
	t.Setenv("ALCANCE_CBC", "/no/such/solver")
	s := defaults()
	s.RangeM, s.CubeM, s.Reach, s.Network, s.MaxOffsetM = 50, 100.0/3, Box, Neighbours, math.Inf(1)
	r := mustPlan(t, Problem{Ground: level(), Trail: geo.Trail{line(0, 0, 260, 0)}}, s)
	if r.CoveredShare != 1 || r.Bound > 6 || !strings.Contains(r.Warnings[0].String(), "no proof was attempted") {
		t.Errorf("%g covered, bound %g, %v", r.CoveredShare, r.Bound, r.Warnings)
	}
}

func TestASweepOfNoBudgetsHasNoPlans(t *testing.T) {
	t.Parallel()
	if results, err := Sweep(t.Context(), Problem{}, defaults(), nil, nil); results != nil || err != nil {
		t.Errorf("got %v, %v", results, err)
	}
}
