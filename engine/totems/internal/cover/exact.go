package cover

import (
	"context"
	"slices"

	"alcance/engine/mip"
	"alcance/internal/clock"
)

const (
	exactRounds = 60
	exactNodes  = 500
)

// Exact looks for the best network with CBC, by cutting planes; a budget of 0 asks for full coverage.
// The programme starts with few of the vertex separators that a network must cross, and gains those that each solution
// misses, so each round's optimum is a bound. It suits instances of up to a few hundred sites, and stops once the bound
// reaches enough.
func Exact(ctx context.Context, in *Instance, rules Rules, budget int, enough float64) (Outcome, error) {
	p, l := newProgramme(in, rules.Fixed, budget), newSolution(in, rules, 0)
	outcome := Outcome{Bound: noBound(budget)}
	if budget == 0 {
		for _, group := range p.groups {
			l.separate(p, group, nil)
		}
	}
	for round := 0; round < exactRounds && !clock.Stopped(ctx); round++ {
		result, err := mip.Solve(ctx, &p.Model, mip.Settings{MaxNodes: exactNodes})
		if err != nil || result.Status != mip.Optimal {
			return outcome, err
		}
		outcome.Bound = p.bound(result.Bound)
		l.reset(p.sites(result.Values))
		if l.isNetwork() {
			outcome.Sites = l.snapshot()
			break
		}
		if budget == 0 && outcome.Bound >= enough || budget > 0 && outcome.Bound <= enough+weightEpsilon {
			break
		}
		parts := l.strandedParts()
		if len(parts) == 0 { // it is only too deep, which the programme cannot tell
			break
		}
		for _, part := range parts {
			l.separate(p, part, part)
		}
	}
	return outcome, nil
}

// strandedParts returns the connected sets of totems that, by the last depth-first search, break the network's rules.
func (l *solution) strandedParts() [][]int32 {
	stranded := func(v int32) bool { return !l.dfs.seen.has(v) || l.rules.Resilient && !l.dfs.safe[v] }
	var parts [][]int32
	l.visited.clear()
	for _, start := range l.totems {
		if !stranded(start) || l.visited.has(start) {
			continue
		}
		l.visited.add(start)
		part := []int32{start}
		for i := 0; i < len(part); i++ {
			for _, w := range l.near[part[i]] {
				if stranded(w) && !l.visited.has(w) {
					l.visited.add(w)
					part = append(part, w)
				}
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// separate requires enough totems in each ring of sites around inner, out to the first that holds a gateway: whenever
// one of when is chosen or, if when is nil, always.
func (l *solution) separate(p *programme, inner, when []int32) {
	ways := 1.0
	if l.rules.Resilient {
		ways = 2
	}
	depth, order := depths(l.Links, inner)
	for k := int32(1); !slices.ContainsFunc(l.rules.Gateways, func(g int32) bool { return depth[g] == k-1 }); k++ {
		var ring []mip.Term
		for _, v := range order {
			switch {
			case depth[v] != k:
			case l.gateway[v]:
				ring = append(ring, mip.Term{Var: mip.Var(v), Coef: ways})
			case slices.ContainsFunc(l.Links[v], func(w int32) bool { return depth[w] > k }):
				ring = append(ring, mip.Term{Var: mip.Var(v), Coef: 1})
			}
		}
		if when == nil {
			p.AtLeast(ring, ways)
		}
		for _, v := range when {
			p.AtLeast(append(slices.Clone(ring), mip.Term{Var: mip.Var(v), Coef: -ways}), 0)
		}
		if len(ring) == 0 {
			return
		}
	}
}
