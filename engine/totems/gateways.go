package totems

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/engine/totems/internal/cover"
	"alcance/internal/clock"
	"alcance/text"
)

// A choice is a set of gateways with a network on them.
type choice struct {
	*scope
	sites []int32
}

// trialEffort is the share of the effort that tells one choice of gateways from another.
const trialEffort = 0.15

// choosesGateways reports whether the planner decides where gateways go, beyond one at the start of each part.
func (m *model) choosesGateways() bool {
	return m.settings.MaxHops > 0 || len(m.problem.GatewaySites) > 0
}

// limitHopsIfFree applies the limit on hops from the start, if it needs no more gateways.
func (r *run) limitHopsIfFree() {
	if r.settings.MaxHops == 0 {
		return
	}
	limited := r.rules
	limited.MaxHops = r.settings.MaxHops
	if sc := newScope(r.all, limited); r.countGiven(sc.usable) == r.given && slices.Equal(sc.served, r.served) {
		r.rules, r.usable = limited, sc.usable
	}
}

// chooseGateways settles the gateways for the limit on hops and the prices, and returns a network on them. plan is one
// that may ignore both.
//
// Which places a gateway can serve is a matter of hops over all candidate sites, so the fewest gateways are a set cover.
// Each cover is then tried with a short search, since fewer gateways may need straighter chains and so more totems.
func (r *run) chooseGateways(ctx context.Context, plan []int32) ([]int32, error) {
	r.report(Progress{Stage: text.New("Choosing gateways")})
	choose := r.chooseAnywhere
	if len(r.problem.GatewaySites) > 0 {
		choose = r.chooseAmongSites
	}
	best, err := choose(ctx, plan)
	if err != nil {
		return nil, err
	}
	if best.sites == nil {
		return nil, cmp.Or(r.whole.Err(), errNoFirstPlan)
	}
	if len(r.problem.GatewaySites) > 0 {
		r.addedGateways = len(best.rules.Gateways) - len(r.problem.Gateways)
	} else if !slices.Equal(best.rules.Gateways, r.rules.Gateways) {
		r.addedGateways = len(best.rules.Gateways) - len(r.keptGateways())
	}
	r.rules = best.rules
	return best.sites, r.rescope()
}

// chooseAnywhere tries gateways on the plan as it stands, then fewer on straighter chains, then more if they pay.
func (r *run) chooseAnywhere(ctx context.Context, plan []int32) (choice, error) {
	base := r.rules
	base.MaxHops = r.settings.MaxHops
	onPlan := r.all.TreeGateways(plan, base.Gateways, base.MaxHops)
	best := choice{newScope(r.all, base), plan}
	if len(onPlan) > 0 || r.rules.MaxHops == 0 {
		best = r.try(ctx, newScope(r.all, withGateways(base, onPlan)), plan)
	}
	// From here on only the given gateways, or else the one at the trail's start, have to stay.
	base.Gateways, base.Fixed = nil, upTo(r.given)
	base = withGateways(base, r.keptGateways())
	if len(onPlan) > 0 {
		if fewer, found := r.fewerThan(ctx, len(best.rules.Gateways)-len(base.Gateways), plan); found {
			best = r.cheaper(best, r.try(ctx, newScope(r.all, withGateways(base, fewer)), plan))
		}
	}
	// A gateway saves about one totem, so more of them can pay only if one costs little more than two.
	const dearest = 3
	if r.settings.GatewayCost == 0 || r.settings.GatewayCost >= dearest {
		return best, nil
	}
	for hops := min(base.MaxHops, len(plan)); hops > 0 && !clock.Stopped(ctx); {
		hops /= 3
		candidates, _ := r.candidateGateways(plan, hops)
		if more, err := r.coverWithGateways(ctx, r.in, base.Gateways, candidates, hops); err == nil {
			best = r.cheaper(best, r.try(ctx, newScope(r.all, withGateways(base, more)), plan))
		}
	}
	return best, nil
}

func (r *run) keptGateways() []int32 { return r.rules.Gateways[:max(1, len(r.problem.Gateways))] }

// fewerThan looks for fewer than count more gateways that serve everything. Of those it takes the ones that leave the
// most hops unused, since chains must wander to cover the trail.
func (r *run) fewerThan(ctx context.Context, count int, plan []int32) (fewest []int32, found bool) {
	const mostTries = 4
	hops := r.settings.MaxHops
	candidates, sparse := r.candidateGateways(plan, hops)
	for try := 0; try < mostTries && hops > 0 && (!found || !sparse); try++ {
		added, err := r.coverWithGateways(ctx, r.in, r.keptGateways(), candidates, hops)
		if err != nil || len(added) >= count {
			break
		}
		fewest, found, count = added, true, len(added)+1
		hops -= 1 + hops/25
	}
	return fewest, found
}

// candidateGateways returns the sites to try as gateways, as many as there is time to search around: the plan's own,
// and then an even sample of the rest. sparse tells that there are not even all the plan's.
func (r *run) candidateGateways(plan []int32, hops int) (candidates []int32, sparse bool) {
	const workPerTotem, leastWork = 400_000, 100_000_000
	work := len(r.elements) + len(r.sites)
	for _, v := range r.in.Ball(plan[len(plan)/2:][:1], hops) {
		work += len(r.in.Links[v])
	}
	count := max(leastWork, workPerTotem*len(plan))/work + 1
	sample := func(sites []int32, count int) []int32 {
		var some []int32
		for k := range min(count, len(sites)) {
			some = append(some, sites[k*len(sites)/min(count, len(sites))])
		}
		return some
	}
	candidates = sample(slices.SortedFunc(slices.Values(plan), r.byDistanceAlong), count)
	candidates = append(candidates, sample(r.usable, count-len(candidates))...)
	candidates = append(candidates, r.rules.Gateways...)
	slices.Sort(candidates)
	isGateway := func(v int32) bool { return slices.Contains(r.keptGateways(), v) }
	return slices.DeleteFunc(slices.Compact(candidates), isGateway), count < len(plan)
}

// chooseAmongSites starts from the fewest sites that serve all that can be, and swaps, adds or drops one while that pays.
func (r *run) chooseAmongSites(ctx context.Context, plan []int32) (choice, error) {
	const mostTrials = 16
	base := cover.Rules{
		Gateways: upTo(len(r.problem.Gateways)), Fixed: upTo(r.given), Resilient: r.rules.Resilient, MaxHops: r.settings.MaxHops,
	}
	added, err := r.coverWithGateways(r.whole, r.all, base.Gateways, r.gatewaySites(), cmp.Or(base.MaxHops, math.MaxInt))
	if err != nil {
		return choice{}, err
	}
	best := r.try(ctx, newScope(r.all, withGateways(base, added)), plan)
	served, installed := best.served, r.countGiven(best.usable)
	for trials, improved := 0, best.sites != nil; improved; {
		improved = false
		for _, other := range r.neighbouringChoices(best.rules.Gateways[len(base.Gateways):]) {
			if trials >= mostTrials || clock.Stopped(ctx) {
				return best, nil
			}
			sc := newScope(r.all, withGateways(base, other))
			if r.countGiven(sc.usable) < installed || !slices.Equal(sc.served, served) {
				continue
			}
			trials++
			if trial := r.try(ctx, sc, best.sites); r.cost(trial) < r.cost(best) {
				best, improved = trial, true
				break
			}
		}
	}
	return best, nil
}

func (r *run) countGiven(sites []int32) int {
	return len(slices.DeleteFunc(slices.Clone(sites), func(v int32) bool { return int(v) >= r.given }))
}

// neighbouringChoices returns the sets of sites for gateways that differ from chosen in one: a swap for one of the
// nearest others and, where gateways have a price, one fewer or one more.
func (r *run) neighbouringChoices(chosen []int32) [][]int32 {
	const nearest = 3
	unused := slices.DeleteFunc(r.gatewaySites(), func(v int32) bool { return slices.Contains(chosen, v) })
	var choices [][]int32
	for k, g := range chosen {
		others := slices.Delete(slices.Clone(chosen), k, k+1)
		if r.settings.GatewayCost > 0 {
			choices = append(choices, others)
		}
		slices.SortStableFunc(unused, func(v, w int32) int {
			return cmp.Compare(r.sites[v].Distance2(r.sites[g]), r.sites[w].Distance2(r.sites[g]))
		})
		for _, v := range unused[:min(nearest, len(unused))] {
			choices = append(choices, slices.Concat(others, []int32{v}))
		}
	}
	for k := 0; k < len(unused) && r.settings.GatewayCost > 0; k++ {
		choices = append(choices, slices.Concat(chosen, unused[len(unused)-1-k:][:1]))
	}
	return choices
}

// try searches briefly for a network in a scope, from what it can keep of start. It adds any gateways that the scope lacks.
func (r *run) try(ctx context.Context, sc *scope, start []int32) choice {
	sc = r.addGateways(r.whole, r.all, sc)
	reachable := sc.rules
	reachable.Fixed = among(reachable.Fixed, sc.usable) // rescope names an installed totem that is lost
	in := r.all.Only(sc.usable).Essential(sc.served)
	sites, _ := r.fewest(ctx, in, reachable, among(start, sc.usable), r.briefSearch())
	return choice{sc, sites}
}

// cost returns what a choice costs in totems. With no price, a gateway outweighs any number of them.
func (r *run) cost(c choice) float64 {
	if c.sites == nil {
		return math.Inf(1)
	}
	gateways := len(c.rules.Gateways)
	return float64(len(c.sites)-gateways) + float64(gateways)*cmp.Or(r.settings.GatewayCost, maxSites)
}

func (r *run) cheaper(a, b choice) choice {
	if r.cost(b) < r.cost(a) {
		return b
	}
	return a
}
