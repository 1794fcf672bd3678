package sensors

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"alcance/engine"
)

const (
	// A generation anneals so many mutated plans at once, each for so many moves for each of its nodes.
	generation   = 32
	movesPerNode = 80
	// The search makes so many moves for each site, within these limits, at an effort of 1.
	movesPerSite, leastMoves, mostMoves = 450_000, 2_000_000, 100_000_000
)

// A searcher breeds the front. The cost of a network depends only on how many radios of each type it has, so it keeps the
// best plan for each cost, and anneals changed copies of those on or near the front.
type searcher struct {
	*layout
	Settings
	front  front
	byCost map[cost]*plan
	costs  []cost // the keys of byCost, in the order found
	rng    *rand.Rand
	// scale is what the longest radio usually covers, which sets the temperatures.
	scale float64
}

func newSearcher(l *layout, s Settings) *searcher {
	return &searcher{layout: l, Settings: s, front: newFront(len(l.Targets)), byCost: map[cost]*plan{}, rng: rand.New(rand.NewPCG(s.Seed, 0)), scale: l.meanCover()}
}

func (r *searcher) keep(p *plan) {
	old := r.byCost[p.cost]
	if old == nil {
		r.costs = append(r.costs, p.cost)
	}
	if old == nil || p.covered >= old.covered { // an equal one moves the search on
		r.byCost[p.cost] = p
	}
	r.front.offer(p)
}

// seed grows networks greedily from a few sites of each region, and keeps every step. One with the longest radio goes on
// until it covers all that its region can.
func (r *searcher) seed(regions []region) {
	const regionsTried, startsInEach = 12, 6
	a := &annealer{newNetwork(r.layout), r.rng}
	for _, region := range regions[:min(len(regions), regionsTried)] {
		for start := range min(startsInEach, 1+MaxSites/r.sites) * r.kinds {
			site, radio := region.sites[r.rng.IntN(len(region.sites))], (r.longest+start)%r.kinds
			if r.Sink >= 0 {
				site = r.Sink
			}
			a.load([]int{r.option(site, radio)})
			for idle := 0; ; idle++ {
				if len(a.options) >= r.MinNodes {
					r.keep(a.plan())
				}
				before := a.covered
				if len(a.options) >= r.MinNodes && (before == region.covered || idle > 3 && start > 0) || !a.grow(radio, float64(start/r.kinds)) && !a.grow(-1, 0) {
					break
				}
				if a.covered > before {
					idle = 0
				}
			}
		}
	}
}

// parent picks a plan to change: of a few at random, the one nearest the front and, if a coverage was asked for, to that.
func (r *searcher) parent() *plan {
	if points := r.front.points(); r.rng.IntN(3) == 0 && len(points) > 0 {
		if r.Cover > 0 && r.front[r.Cover] != noPlan && r.rng.IntN(2) == 0 {
			return points[max(0, slices.Index(points, r.front[r.Cover])-r.rng.IntN(3))]
		}
		return points[r.rng.IntN(len(points))]
	}
	const tournament = 4
	var best *plan
	least := math.MaxInt
	for range tournament {
		if p := r.byCost[r.costs[r.rng.IntN(len(r.costs))]]; r.behind(p) < least {
			best, least = p, r.behind(p)
		}
	}
	return best
}

// behind returns by how many targets a plan misses the front. One dearer than the fullest plan can never join it.
func (r *searcher) behind(p *plan) int {
	most := r.front.within(p.cost)
	if r.front[most+1] == noPlan && p.cost > r.front[most].cost {
		return most - p.covered + int(r.scale*float64(p.cost-r.front[most].cost)/float64(r.layout.costs[r.longest]))
	}
	return most - p.covered
}

// run breeds until its moves are spent or ctx ends. The result does not depend on the number of cores.
func (r *searcher) run(ctx context.Context, progress func(done float64)) {
	// Long sets make each move dearer.
	wordsEach := max(1, r.scale/400, float64(r.sites)/1200)
	total := r.Effort * min(max(movesPerSite*float64(r.sites), leastMoves), mostMoves) / wordsEach
	parents, children, spent := make([]*plan, generation), make([]*plan, generation), make([]int, generation)
	for moves := 0; float64(moves) < total && ctx.Err() == nil; progress(min(1, float64(moves)/total)) {
		seed := r.rng.Uint64()
		for k := range parents {
			parents[k], children[k], spent[k] = r.parent(), nil, movesPerNode
		}
		_ = engine.Parallel(ctx, generation, func() func(int) { // ending early leaves children out
			n := newNetwork(r.layout)
			return func(k int) {
				a := &annealer{n, rand.New(rand.NewPCG(seed, uint64(k)))}
				if a.load(parents[k].options); a.mutate() {
					// Now and then a long, hot run forgets the parent's shape altogether.
					heat := a.rng.Float64()
					spent[k] = int(movesPerNode * float64(min(len(a.options), 60)) * (1 + 6*heat*heat*heat))
					children[k] = a.anneal(spent[k], r.scale*(0.02+0.05*heat))
				}
			}
		})
		for k, child := range children {
			if moves += spent[k]; child != nil {
				r.keep(child)
			}
		}
	}
}
