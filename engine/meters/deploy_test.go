package meters

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine/radio"
	"alcance/internal/countdown"
	"alcance/text"
)

func mustDeploy(t *testing.T, p Problem, s Settings, goal Goal) *Deployment {
	t.Helper()
	d, err := Deploy(t.Context(), p, s, goal, func(text.Message) {})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestDeployAgainstEveryPairOfPoles(t *testing.T) {
	for seed := range uint64(4) {
		s := usual()
		s.Method, s.PeriodS, s.Demodulators = ADR, 120, 8
		p := town(t, seed, 200, 1, 4000, s).Problem
		poles := Poles(p.Meters[:9], 30)
		p.Gateways = nil
		d, most := mustDeploy(t, p, s, Goal{Poles: poles, Count: 2}), 0
		for a := range poles {
			for b := range a {
				p.Gateways = []radio.End{poles[b], poles[a]}
				n, err := NewNetwork(t.Context(), p, s, 0)
				if err != nil {
					t.Fatal(err)
				}
				most = max(most, mustPlan(t, n, s, ADR).AtTarget)
			}
		}
		if got := d.Chosen.AtTarget; got > most || got < most*9/10 || d.MostMet < most || d.Baseline.beats(d.Chosen.Result) {
			t.Errorf("seed %d: %d meet the target, bound %d, baseline %d, best %d", seed, got, d.MostMet, d.Baseline.AtTarget, most)
		}
	}
}

// farmed returns a town of 400 meters, one more on a far farm, and poles at all.
func farmed(t *testing.T, s Settings) (Problem, []radio.End) {
	t.Helper()
	p := town(t, 1, 400, 1, 1500, s).Problem
	p.Gateways, p.Meters = nil, append(p.Meters, radio.End{At: orb.Point{20000, 0}, HeightM: 1.5})
	return p, Poles(p.Meters, 30)
}

func TestAFarMeterGetsAGatewayOnlyIfAllAreAskedFor(t *testing.T) {
	s := usual()
	p, poles := farmed(t, s)
	for share, want := range map[float64]int{0.99: 1, 1: 2} {
		d := mustDeploy(t, p, s, Goal{Poles: poles, Share: share})
		if len(d.Chosen.Poles) != want || d.Fewest != want || !slices.Equal(d.Lone, []int{400}) || len(d.Others) != 1 {
			t.Errorf("for %g: %v, %+v", share, d.Chosen.Poles, d)
		}
	}
	d := mustDeploy(t, p, s, Goal{Poles: poles[:400], Share: 1})
	if len(d.Chosen.Poles) != 1 || d.Wanted != 400 || !slices.Equal(d.Beyond, []int{400}) || d.Lone != nil {
		t.Errorf("with no pole at the farm: %+v", d)
	}
}

func TestGatewaysAreAddedForLoadBesideTheGivenOnes(t *testing.T) {
	s := usual()
	s.PeriodS, s.Effort, s.Demodulators = 10, 0.2, 8
	p, poles := farmed(t, s)
	p.Gateways = poles[:1]
	d := mustDeploy(t, p, s, Goal{Poles: poles[1:], Share: 0.95})
	if c := d.Chosen; c.ShareAtTarget() < 0.95 || len(c.Poles) < 2 || c.Network.Gateways[0] != poles[0] || d.Baseline.beats(c.Result) {
		t.Errorf("%v bring %g to the target", c.Poles, c.ShareAtTarget())
	}
	for _, l := range d.Others {
		if len(l.Poles) < len(d.Chosen.Poles) && l.ShareAtTarget() >= 0.95 {
			t.Errorf("%v would do", l.Poles)
		}
	}
}

func TestALargeTownIsDeployedAndNotWorseThanItsBaseline(t *testing.T) {
	s := usual()
	s.Method, s.PeriodS = ADR, 86400
	p := town(t, 1, 50_001, 1, 6000, s).Problem
	p.Gateways = nil
	d := mustDeploy(t, p, s, Goal{Poles: Poles(p.Meters[:500], 30), Share: 1})
	if c := d.Chosen; c.AtTarget != len(p.Meters) || len(c.Poles) > 5 || d.Baseline.beats(c.Result) { // four discs cover the square
		t.Errorf("%v bring %d to the target", c.Poles, c.AtTarget)
	}
	goal := Goal{Poles: Poles(p.Meters[:500], 30), Count: 3}
	if d = mustDeploy(t, p, s, goal); len(d.Chosen.Poles) != 3 || d.Baseline.beats(d.Chosen.Result) {
		t.Errorf("%v bring %d to the target, and the baseline %d", d.Chosen.Poles, d.Chosen.AtTarget, d.Baseline.AtTarget)
	}
	if d, err := Deploy(countdown.After(t, 20), p, s, goal, func(text.Message) {}); err != nil || len(d.Chosen.Poles) != 3 {
		t.Errorf("stopped early: %+v, %v", d, err)
	}
}

func TestDeployStoppedAnywhereGivesAWholePlan(t *testing.T) {
	s := usual()
	s.PeriodS, s.Effort = 30, 0.1
	p, poles := farmed(t, s)
	for checks := 1; checks < 200_000; checks *= 3 {
		for _, count := range []int{0, 3} {
			goal := Goal{Poles: poles, Count: count, Share: 1}
			d, err := Deploy(countdown.After(t, checks), p, s, goal, func(text.Message) {})
			if err != nil || count > 0 && len(d.Chosen.Poles) != count {
				t.Fatalf("after %d checks: %+v, %v", checks, d, err)
			}
		}
	}
}
