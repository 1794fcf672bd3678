package totems

import (
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine"
	"alcance/geo"
)

func gatewaysOf(r *Result) (ids []string) {
	for _, t := range r.Totems {
		if t.Gateway {
			ids = append(ids, t.ID)
		}
	}
	return ids
}

// With h hops the gateway at the start serves h+1 ranges of a line, and each other twice as many.
func TestGatewaysOnALevelLineMatchClosedForm(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		lengthM        float64
		hops, gateways int
	}{{480, 3, 1}, {520, 3, 2}, {1440, 3, 2}, {1560, 3, 3}, {1650, 1, 4}} {
		s := defaults()
		s.MaxHops = c.hops
		r := mustPlan(t, Problem{Trail: geo.Trail{line(0, 0, c.lengthM, 0)}, Ground: level()}, s)
		if got := len(gatewaysOf(r)); got != c.gateways || slices.Max(r.Hops) > c.hops || (r.Status == engine.Optimal) != (got == 1) {
			t.Errorf("%+v: %d gateways, hops %v, %s", c, got, r.Hops, r.Status)
		}
	}
}

func TestOnlyTheFirstGatewayKeepsToTheStartOfItsPart(t *testing.T) {
	t.Parallel()
	s := defaults()
	s.MaxHops = 3
	r := mustPlan(t, Problem{Trail: geo.Trail{line(0, 0, 300, 0), line(1000, 0, 1900, 0)}, Ground: level()}, s)
	if r.AddedGateways != 1 || len(gatewaysOf(r)) != 2 || r.Totems[0].X != 0 {
		t.Errorf("%v of %+v", gatewaysOf(r), r.Totems)
	}
}

func TestHopsAreLimitedWithEveryOtherRule(t *testing.T) {
	t.Parallel()
	p := Problem{
		Ground: hills(2), Trail: geo.Trail{line(0, 0, 300, 60, 560, 0), line(300, 60, 270, 280)},
		Gateways: []Place{{ID: "gate"}}, Installed: []Place{{ID: "far", At: orb.Point{540, 10}}},
	}
	for _, network := range []Network{Connected, Resilient} {
		s := tolerant()
		s.MaxHops, s.Network, s.Effort = 3, network, 0.03
		full := mustPlan(t, p, s)
		s.Budget = len(full.Totems) - 3
		if part := mustPlan(t, p, s); full.CoveredShare != 1 || full.AddedGateways == 0 || part.CoveredShare < 0.5 {
			t.Errorf("%s: %g and %g covered, with %v", network, full.CoveredShare, part.CoveredShare, gatewaysOf(full))
		}
	}
}

func TestGatewaysStandOnlyAtTheirSites(t *testing.T) {
	t.Parallel()
	p := Problem{Trail: geo.Trail{line(0, 0, 1400, 0)}, Ground: level(), GatewaySites: []Place{
		{ID: "west", At: orb.Point{340, 0}}, {ID: "middle", At: orb.Point{700, 0}}, {ID: "east", At: orb.Point{1060, 0}},
	}}
	for hops, want := range map[int]string{2: "west east", 5: "middle"} {
		s := defaults()
		s.MaxHops = hops
		if r := mustPlan(t, p, s); strings.Join(gatewaysOf(r), " ") != want || r.CoveredShare != 1 {
			t.Errorf("%d hops: %v cover %g", hops, gatewaysOf(r), r.CoveredShare)
		}
	}
	s := defaults()
	s.MaxHops = 1
	if r := mustPlan(t, p, s); len(r.Gaps) != 2 || !strings.Contains(r.Warnings[0].String(), "which is 1") {
		t.Errorf("one hop leaves the gaps %+v, and warns %v", r.Gaps, r.Warnings)
	}
}

func TestPricesDecideBetweenGatewaysAndTotems(t *testing.T) {
	t.Parallel()
	// Two short trails are 600 m apart, which takes three totems more to bridge than a gateway on each needs.
	p := Problem{Trail: geo.Trail{line(0, 0, 100, 0), line(700, 0, 800, 0)}, Ground: level(), GatewaySites: []Place{
		{ID: "a", At: orb.Point{50, 0}}, {ID: "b", At: orb.Point{750, 0}},
	}}
	for cost, want := range map[float64]int{0: 1, 3: 2, 9: 1} {
		s := defaults()
		s.MaxOffsetM, s.CubeM, s.GatewayCost = 320, 40, cost
		if r := mustPlan(t, p, s); len(gatewaysOf(r)) != want {
			t.Errorf("at a cost of %g: %v among %d totems", cost, gatewaysOf(r), len(r.Totems))
		}
	}
	// Where a gateway costs what a totem does, none needs a link, and each covers two ranges.
	s := defaults()
	s.MaxHops, s.GatewayCost = 20, 1
	if r := mustPlan(t, Problem{Trail: geo.Trail{line(0, 0, 1300, 0)}, Ground: level()}, s); len(r.Totems) > 7 {
		t.Errorf("cheap gateways: %d totems, with %v", len(r.Totems), gatewaysOf(r))
	}
}
