package meters

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"alcance/engine/radio"
)

// mostAtEachGateway tries every plan that keeps the margin.
func mostAtEachGateway(t *testing.T, n *Network, s Settings) []int {
	t.Helper()
	most, choices := make([]int, len(n.Gateways)), make([]Choice, len(n.Meters))
	var try func(i int)
	try = func(i int) {
		if i == len(choices) {
			r, err := n.Verify(s, choices)
			if err != nil {
				t.Fatal(err)
			}
			met := make([]int, len(most))
			for _, m := range r.Meters {
				if m.Heard() && m.Delivery >= s.Target {
					met[m.Gateway]++
					most[m.Gateway] = max(most[m.Gateway], met[m.Gateway])
				}
			}
			return
		}
		for sf := radio.MinSF; sf <= s.SlowestSF(); sf++ {
			for _, power := range s.powersFor(sf, n.uplinks[i].neededDB) {
				choices[i] = Choice{sf, power}
				try(i + 1)
			}
		}
		if choices[i].SF == 0 {
			try(i + 1)
		}
	}
	try(0)
	return most
}

func TestTheTightenedBoundAgainstBruteForce(t *testing.T) {
	s := usual()
	s.Region, _ = radio.RegionNamed("US915") // SF7 to SF9 for this payload
	s.PowersDBm = []float64{8, 14}
	tighter, exact := 0, 0
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 2))
		s.PeriodS, s.Target = 0.6+2*rng.Float64(), 0.75+0.2*rng.Float64()
		s.Channels, s.Demodulators = 1+rng.IntN(2), rng.IntN(4)
		n := town(t, seed, 5, 1+int(seed%2), 1800+600*rng.Float64(), s)
		most, loose := mostAtEachGateway(t, n, s), n.capacityBounds(s)
		_, foreign := n.leastErlangs(s)
		for g := range n.Gateways {
			var own []cellMeter
			for i, c := range byADR(n.uplinks, s) {
				if u := n.uplinks[i]; c.SF != 0 && int(u.links[0].gateway) == g {
					own = append(own, cellMeter{i, u.lossDB, u.neededDB})
				}
			}
			if own == nil {
				continue
			}
			bound := newRelaxation(&s, own, foreign[g]).bound(t.Context(), 0, 200)
			if min(bound, loose[g]) < float64(most[g]) {
				t.Errorf("seed %d, gateway %d: bounds of %g and %g, and brute force has %d", seed, g, bound, loose[g], most[g])
			}
			if bound < loose[g] {
				tighter++
			}
			if bound == float64(most[g]) && most[g] < len(own) {
				exact++
			}
		}
	}
	if tighter == 0 || exact == 0 {
		t.Errorf("the bound was tighter %d times, and exact %d", tighter, exact)
	}
}

func TestAPlacedPlansBoundsAgainstBruteForce(t *testing.T) {
	s := usual()
	s.Region, _ = radio.RegionNamed("US915")
	s.PowersDBm = []float64{8, 14}
	tighter := 0
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 2))
		s.PeriodS, s.Target = 0.6+2*rng.Float64(), 0.75+0.2*rng.Float64()
		s.Channels, s.Demodulators = 1+rng.IntN(2), rng.IntN(4)
		p := town(t, seed, 5, 2, 1800, s).Problem
		poles := p.Gateways
		p.Gateways = nil
		d := mustDeploy(t, p, s, Goal{Poles: poles, Count: 1})
		bound := math.Round(d.Chosen.Bound * 5)
		for pole := range poles {
			p.Gateways = poles[pole : pole+1]
			n, err := NewNetwork(t.Context(), p, s, 0)
			if err != nil {
				t.Fatal(err)
			}
			most := mostAtEachGateway(t, n, s)[0]
			if d.MostMet < most || pole == d.Chosen.Poles[0] && bound < float64(most) {
				t.Errorf("seed %d, pole %d: bounds of %d and %g, and brute force has %d", seed, pole, d.MostMet, bound, most)
			}
		}
		if bound < d.Chosen.Network.capacityBound(s) {
			tighter++
		}
	}
	if tighter == 0 {
		t.Error("the bound was never tightened")
	}
}

func TestACrowdedCellIsPlannedNearItsBound(t *testing.T) {
	s := usual()
	s.PeriodS, s.Demodulators, s.WorthMJ, s.Effort = 200, 8, 1e4, 0.3
	n := town(t, 7, 3000, 1, 2400, s)
	r := mustPlan(t, n, s, Optimal)
	if r.Bound-r.ShareAtTarget() > 0.03 || r.Bound*3000 > 0.95*n.capacityBound(s) {
		t.Errorf("%g are at the target, with bounds of %g and %g", r.ShareAtTarget(), r.Bound, n.capacityBound(s)/3000)
	}
	if again := mustPlan(t, n, s, Optimal); !slices.Equal(again.Meters, r.Meters) || again.Bound != r.Bound {
		t.Error("the same seed gave another plan")
	}
}
