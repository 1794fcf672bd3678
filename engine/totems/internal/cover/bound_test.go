package cover

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"alcance/geo"
)

// ring returns sites and elements around a circle of so many ranges, with a chord if asked.
func ring(rng *rand.Rand, ranges float64, sites int, jitter float64, chord bool) *Instance {
	in, radius := &Instance{}, ranges/(2*math.Pi)
	along := func(share float64) geo.Point3 {
		if chord && share > 0.8 {
			return geo.Point3{Y: radius * (10*share - 9)}
		}
		if chord {
			share /= 0.8
		}
		return geo.Point3{X: radius * math.Cos(2*math.Pi*share), Y: radius * math.Sin(2*math.Pi*share)}
	}
	for k := range 2 * sites {
		in.Elements, in.Weights = append(in.Elements, along(float64(k)/float64(2*sites))), append(in.Weights, 1)
	}
	for k := range sites {
		at := along(float64(k) / float64(sites))
		in.Sites = append(in.Sites, geo.Point3{X: at.X + jitter*rng.NormFloat64(), Y: at.Y + jitter*rng.NormFloat64()})
	}
	within := func(points []geo.Point3, v int, but int) (near []int32) {
		for w, p := range points {
			if w != but && p.Distance(in.Sites[v]) <= 1 {
				near = append(near, int32(w))
			}
		}
		return near
	}
	for v := range in.Sites {
		in.Links, in.Covers = append(in.Links, within(in.Sites, v, v)), append(in.Covers, Spans(within(in.Elements, v, -1)))
	}
	return in
}

func planOn(t *testing.T, whole *Instance, rules Rules) (in *Instance, served []bool, plan []int32) {
	t.Helper()
	usable := whole.Usable(rules)
	served = whole.Covered(usable)
	in = whole.Only(usable).Essential(served)
	return in, served, Fewest(t.Context(), in, rules, nil, Search{Seed: 1, Effort: 0.05})
}

func TestTheBoundOnLoopsAgainstBruteForce(t *testing.T) {
	t.Parallel()
	rules := Rules{Gateways: []int32{0}, Fixed: []int32{0}}
	for seed := range uint64(20) {
		whole := ring(rand.New(rand.NewPCG(seed, 0)), 7, 16, 0.1, seed%2 == 0)
		in, served, plan := planOn(t, whole, rules)
		fewest, _ := bruteForce(whole, served, func(set uint) bool { return obeys(whole, rules, set) })
		if bound := LowerBound(t.Context(), in, rules, plan, 1); bound > fewest || bound < fewest-1 {
			t.Errorf("seed %d: the bound is %d, and the optimum %d", seed, bound, fewest)
		}
	}
}

// tangle returns a small instance with random links and cover, on which cuts alone often fall short.
func tangle(rng *rand.Rand) *Instance {
	const sites, elements = 15, 12
	in := &Instance{
		Sites: make([]geo.Point3, sites), Links: make([][]int32, sites), Covers: make([][]Span, sites),
		Elements: make([]geo.Point3, elements), Weights: make([]float64, elements),
	}
	for v := range int32(sites) {
		for w := max(0, v-5); w < v; w++ {
			if rng.IntN(5) < 2 {
				in.Links[v], in.Links[w] = append(in.Links[v], w), append(in.Links[w], v)
			}
		}
		in.Covers[v] = Spans([]int32{rng.Int32N(elements), rng.Int32N(elements), rng.Int32N(elements)})
	}
	return in
}

// Every network, and not only the smallest, must use each block's links as often as the block counts.
func TestBlocksAgainstBruteForce(t *testing.T) {
	t.Parallel()
	joined, tight := 0, 0
	const cases = 150
	for seed := range uint64(cases) {
		rules := Rules{Gateways: []int32{0}, Fixed: []int32{0}}
		if seed%3 == 0 {
			rules = Rules{Gateways: []int32{0, 14}, Fixed: []int32{0, 14}}
		}
		whole := tangle(rand.New(rand.NewPCG(seed, 0)))
		if seed%4 == 0 && slices.Contains(whole.Usable(rules), 7) {
			rules.Fixed = append(rules.Fixed, 7)
		}
		in, served, plan := planOn(t, whole, rules)
		l := newGroupTree(in, rules, plan).account(t.Context(), 1)
		fewest := len(in.Sites)
		for set := uint(1); set < 1<<len(in.Sites); set += 2 {
			if !obeys(whole, rules, set) || !slices.Equal(whole.Covered(sitesOf(set)), served) {
				continue
			}
			fewest = min(fewest, len(sitesOf(set)))
			used := make([]int, len(l.blocks))
			for v, parent := range in.parents(sitesOf(set), rules.Gateways) {
				if parent >= 0 {
					used[l.owner[v][slices.Index(in.Links[v], parent)]]++
				}
			}
			for b, block := range l.blocks {
				if used[b] < block.count {
					t.Fatalf("seed %d: the network %v uses %d links of a block that counts %d", seed, sitesOf(set), used[b], block.count)
				}
			}
		}
		total := 0
		for _, block := range l.blocks {
			total += block.count
			if block.count > 1 {
				joined++
			}
		}
		if total != l.total {
			t.Fatalf("seed %d: the blocks count %d, and the ledger %d", seed, total, l.total)
		}
		if total+len(rules.Gateways) == fewest {
			tight++
		}
	}
	if joined < cases/10 || tight < cases*98/100 {
		t.Errorf("of %d cases, %d joined blocks and %d were proven", cases, joined, tight)
	}
}

func TestTheBoundOnLongLoopsIsClose(t *testing.T) {
	t.Parallel()
	rules := Rules{Gateways: []int32{0}, Fixed: []int32{0, 77}}
	for seed := range uint64(4) {
		in, _, plan := planOn(t, ring(rand.New(rand.NewPCG(seed, 0)), 40, 400, 0.1, seed%2 == 0), rules)
		p := newGroupTree(in, rules, plan)
		grown, slid := p.pack(t.Context(), false), p.pack(t.Context(), true)
		better := max(grown.total, slid.total)
		slid.adopt(grown)
		bound := LowerBound(t.Context(), in, rules, plan, 1)
		if slid.total < better || bound <= slid.total || bound > len(plan) || float64(bound) < 0.93*float64(len(plan)) {
			t.Errorf("seed %d: %d cuts, %d of both kinds, and a bound of %d for a plan of %d", seed, better, slid.total, bound, len(plan))
		}
	}
}
