package locate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"alcance/engine/radio"
)

// villages returns 200 meters around each of some centres, with a site at every tenth, and gateways that take about 300.
func villages(centres ...orb.Point) *Town {
	rng := rand.New(rand.NewPCG(1, 1))
	p := Problem{
		Path: &radio.Path{Model: radio.Model{Kind: radio.Hata, FrequencyMHz: 915, Environment: radio.Urban}},
		Traffic: Traffic{
			BudgetDB: 135, EarshotDB: 140, AirtimeS: []float64{0.07, 0.13}, LeastMJ: []float64{6, 11},
			PeriodS: 33, Target: 0.9, Channels: 8, Demodulators: 8,
		},
		Seed: 1, Effort: 1,
	}
	p.ReachM[0] = 2500
	for step := range 100 {
		p.Settings = append(p.Settings, Setting{SF: max(0, 1-step/12), EnergyMJ: 20 - float64(step)/8, HeardDB: 139})
	}
	p.Settings[99].DrownsS = &[radio.SFs]float64{1: 0.2}
	for i := range 200 * len(centres) {
		at := orb.Point{centres[i/200][0] + 250*rng.NormFloat64(), centres[i/200][1] + 250*rng.NormFloat64()}
		p.Meters = append(p.Meters, radio.End{At: at, HeightM: 1.5})
		if i%10 == 0 {
			p.Sites = append(p.Sites, radio.End{At: at, HeightM: 30})
		}
	}
	return NewTown(p)
}

var usualAim = Aim{WorthMJ: 100, Fill: 1, MovesUp: true}

func TestMovesAgreeWithAFreshLayout(t *testing.T) {
	town := villages(orb.Point{}, orb.Point{1200, 0}, orb.Point{0, 1500})
	l, rng := town.Layout(usualAim, nil), rand.New(rand.NewPCG(2, 2))
	for range 200 {
		site, want := rng.IntN(8)*7, l.Value()
		if l.bySite[site] == nil {
			want += l.gain(site)
			l.open(site)
		} else {
			want -= l.loss(site)
			l.close(site)
		}
		if fresh := town.Layout(usualAim, l.Open()).Value(); math.Abs(l.Value()-want)+math.Abs(fresh-want) > 1e-6 {
			t.Fatalf("foreseen %g, kept %g, afresh %g", want, l.Value(), fresh)
		}
	}
}

func TestEachFarVillageGetsOneGateway(t *testing.T) {
	town, ctx := villages(orb.Point{}, orb.Point{9000, 0}, orb.Point{0, 9000}), t.Context()
	improved, grown := town.Layout(usualAim, []int{0, 1, 2}), town.Layout(usualAim, []int{0, 1, 2})
	improved.Improve(ctx)
	grown.Grow(ctx, 600)
	grown.Prune(ctx, 600)
	shrunk, filled := town.Layout(usualAim, []int{0, 1, 20, 21, 40}), town.Layout(usualAim, nil)
	shrunk.Resize(ctx, 3)
	filled.Resize(ctx, 3)
	for name, sites := range map[string][]int{
		"improved": improved.Open(), "grown": grown.Open(), "shrunk": shrunk.Open(), "filled": filled.Open(),
		"k-medians": town.KMedians(ctx, 3),
	} {
		if len(sites) != 3 || sites[0]/20 != 0 || sites[1]/20 != 1 || sites[2]/20 != 2 {
			t.Errorf("%s: %v", name, sites)
		}
	}
}

func TestRefiningLeavesNoMeterMisjudged(t *testing.T) {
	town := villages(orb.Point{}, orb.Point{1700, 0})
	town.Fixed, town.sideM = 1, 400
	town.cells, town.cellOf = gather(town.Meters, town.sideM)
	town.indexCells()
	l := town.Layout(usualAim, nil)
	before := l.Misjudged(t.Context())
	if after := l.Refine(t.Context(), func(*Layout) {}); before == nil || after.Misjudged(t.Context()) != nil {
		t.Errorf("misjudged %v, and then %v", before, after.Misjudged(t.Context()))
	}
	if all := town.KMedians(t.Context(), len(town.Sites)); len(slices.Compact(all)) != len(town.Sites) {
		t.Errorf("a site is taken twice: %v", all)
	}
}
