package cover

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheCheapestTreeAgainstBruteForce(t *testing.T) {
	t.Parallel()
	const nodes, spacing, paidArcs, freeArcs = 9, 19, 13, 4 // spaced to fall in several words
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		node := func(below int32) int32 { return spacing * rng.Int32N(below) }
		g := newDigraph(nodes * spacing)
		var all [][2]int32 // the paid ones first
		for k := range int32(paidArcs + freeArcs) {
			arc := [2]int32{node(nodes), node(nodes)}
			if k < nodes-1 { // so that there is a tree
				arc = [2]int32{node(k + 1), spacing * (k + 1)}
			}
			g.addArc(arc[0], arc[1], k < paidArcs)
			all = append(all, arc)
		}
		for range 6 {
			g.groups = append(g.groups, []int32{node(nodes), node(nodes)})
		}
		cheapest := paidArcs
		for bought := range uint(1) << paidArcs {
			if bits.OnesCount(bought) >= cheapest {
				continue
			}
			reached := []int32{0}
			for i := 0; i < len(reached); i++ {
				for k, arc := range all {
					if arc[0] == reached[i] && (k >= paidArcs || bought>>k&1 == 1) && !slices.Contains(reached, arc[1]) {
						reached = append(reached, arc[1])
					}
				}
			}
			isMissed := func(group []int32) bool {
				return !slices.Contains(reached, group[0]) && !slices.Contains(reached, group[1])
			}
			if !slices.ContainsFunc(g.groups, isMissed) {
				cheapest = bits.OnesCount(bought)
			}
		}
		exact, _ := g.leastCost(t.Context(), mostCost, len(g.groups))
		capped, _ := g.leastCost(t.Context(), 2, len(g.groups))
		brief, _ := g.leastCost(t.Context(), mostCost, 1)
		if exact != cheapest || capped != min(2, cheapest) || brief > cheapest {
			t.Errorf("seed %d: %d, up to 2 %d, and with one terminal %d; the cheapest costs %d", seed, exact, capped, brief, cheapest)
		}
	}
}
