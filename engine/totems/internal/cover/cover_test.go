package cover

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"alcance/geo"
)

// scatter returns a small instance: sites strewn along a winding line of elements.
func scatter(seed uint64) *Instance {
	rng := rand.New(rand.NewPCG(seed, 7))
	in := &Instance{}
	at, heading := geo.Point3{}, 0.0
	for range 30 {
		heading += rng.NormFloat64() * 0.6
		at.X, at.Y = at.X+math.Cos(heading), at.Y+math.Sin(heading)
		in.Elements, in.Weights = append(in.Elements, at), append(in.Weights, float64(rng.IntN(4)))
	}
	for k := range 14 {
		e := in.Elements[2*k+rng.IntN(3)]
		in.Sites = append(in.Sites, geo.Point3{X: e.X + rng.NormFloat64(), Y: e.Y + rng.NormFloat64()})
	}
	for v, site := range in.Sites {
		var links, covers []int32
		for w, other := range in.Sites {
			if w != v && site.Distance(other) < 5 {
				links = append(links, int32(w))
			}
		}
		for e, element := range in.Elements {
			if site.Distance(element) < 3.5 {
				covers = append(covers, int32(e))
			}
		}
		in.Links, in.Covers = append(in.Links, links), append(in.Covers, Spans(covers))
	}
	return in
}

func setOf(sites []int32) (set uint) {
	for _, v := range sites {
		set |= 1 << v
	}
	return set
}

func sitesOf(set uint) (sites []int32) {
	for ; set != 0; set &= set - 1 {
		sites = append(sites, int32(bits.TrailingZeros(set)))
	}
	return sites
}

// obeys checks the network's rules the slow way, by failing each site in turn.
func obeys(in *Instance, rules Rules, set uint) bool {
	connected := func(set uint, maxHops int) bool {
		reached := set & setOf(rules.Gateways)
		for before, hops := uint(0), 0; before != reached && (hops < maxHops || maxHops == 0); hops++ {
			before = reached
			for _, v := range sitesOf(reached) {
				reached |= setOf(in.Links[v]) & set
			}
		}
		return reached == set
	}
	if set&setOf(rules.Fixed) != setOf(rules.Fixed) || !connected(set, rules.MaxHops) {
		return false
	}
	return !rules.Resilient || !slices.ContainsFunc(sitesOf(set&^setOf(rules.Gateways)), func(v int32) bool { return !connected(set&^(1<<v), 0) })
}

// bruteForce returns the fewest sites of an allowed set that cover needed, and the most weight for each number of sites.
func bruteForce(in *Instance, needed []bool, allowed func(set uint) bool) (fewest int, most []float64) {
	fewest, most = math.MaxInt, slices.Repeat([]float64{-1}, len(in.Sites)+1)
	for set := range uint(1) << len(in.Sites) {
		if !allowed(set) {
			continue
		}
		sites := sitesOf(set)
		if slices.Equal(in.Covered(sites), needed) {
			fewest = min(fewest, len(sites))
		}
		for budget := len(sites); budget < len(most); budget++ {
			most[budget] = max(most[budget], in.Weight(sites))
		}
	}
	return fewest, most
}

func TestNetworksAgainstBruteForce(t *testing.T) {
	t.Parallel()
	const cases = 60
	missedFewest, missedMost := 0, 0
	for seed := range uint64(cases) {
		whole := scatter(seed)
		rules := Rules{Gateways: []int32{0}, Fixed: []int32{0}, Resilient: seed%2 == 1}
		if seed%3 == 0 {
			rules.Gateways, rules.Fixed = []int32{0, 11}, []int32{0, 11}
		}
		usable := whole.Usable(rules)
		if seed%5 < 2 { // some totems stand already
			standing := slices.DeleteFunc(slices.Clone(usable), func(v int32) bool { return v%4 != 1 })
			rules.Fixed = slices.Concat(rules.Fixed, standing)
		}
		served := whole.Covered(usable)
		fewest, most := bruteForce(whole, served, func(set uint) bool { return obeys(whole, rules, set) })
		in := whole.Only(usable)
		essential, search := in.Essential(served), Search{Seed: seed, Effort: 0.1}

		full := Fewest(t.Context(), essential, rules, nil, search)
		if !obeys(whole, rules, setOf(full)) || !slices.Equal(whole.Covered(full), served) {
			t.Fatalf("seed %d: %v is not a valid full plan", seed, full)
		}
		if len(full) > fewest {
			missedFewest++
		}
		if bound := LowerBound(t.Context(), essential, rules, full, 1); bound > fewest {
			t.Errorf("seed %d: bound %d is above the optimum %d", seed, bound, fewest)
		}
		if exact, err := Exact(t.Context(), essential, rules, 0, math.Inf(1)); err != nil || len(exact.Sites) != fewest || exact.Bound != float64(fewest) {
			t.Errorf("seed %d: CBC gives %v, %v; the optimum is %d", seed, exact, err, fewest)
		}

		if len(rules.Fixed) > len(rules.Gateways) {
			continue
		}
		budget := max(len(rules.Fixed), fewest-2)
		part := Most(t.Context(), in, rules, full, rules.Fixed, budget, search)
		if len(part) > budget || !obeys(whole, rules, setOf(part)) {
			t.Fatalf("seed %d: %v is not a valid plan for %d", seed, part, budget)
		}
		if in.Weight(part) < most[budget] {
			missedMost++
		}
		if bound := UpperBound(t.Context(), in, rules, budget); bound < most[budget]-1e-9 {
			t.Errorf("seed %d: bound %g is below the optimum %g", seed, bound, most[budget])
		}
		if exact, err := Exact(t.Context(), in, rules, budget, -1); err != nil || in.Weight(exact.Sites) != most[budget] {
			t.Errorf("seed %d: CBC gives %v, %v; the optimum is %g", seed, exact, err, most[budget])
		}
	}
	if missedFewest > cases/20 || missedMost > cases/10 {
		t.Errorf("the searches missed %d and %d optima of %d", missedFewest, missedMost, cases)
	}
}

func TestHopsSwapsAndPreferencesAgainstBruteForce(t *testing.T) {
	t.Parallel()
	const cases = 40
	missedByChains, missedBySwaps := 0, 0
	for seed := range uint64(cases) {
		whole := scatter(seed)
		rules := Rules{Gateways: []int32{6}, Fixed: []int32{6}, Resilient: seed%4 == 1, MaxHops: 2 + int(seed%2)}
		usable := whole.Usable(rules)
		served := whole.Covered(usable)
		fewest, _ := bruteForce(whole, served, func(set uint) bool { return obeys(whole, rules, set) })
		in, search := whole.Only(usable).Essential(served), Search{Seed: seed, Effort: 0.05}
		chains := Fewest(t.Context(), in, rules, nil, search)
		swaps, _ := FewestBySwaps(t.Context(), in, rules, slices.Sorted(slices.Values(usable)), search)
		lowest := Preference{Site: func(v int32) float64 { return float64(v) }, Link: func(_, _ int32) float64 { return 0 }}
		preferred := Prefer(t.Context(), in, rules, swaps, lowest)
		for _, sites := range [][]int32{chains, swaps, preferred} {
			if !obeys(whole, rules, setOf(sites)) || !slices.Equal(whole.Covered(sites), served) {
				t.Fatalf("seed %d: %v is not a valid full plan", seed, sites)
			}
		}
		if len(preferred) != len(swaps) || setOf(preferred) > setOf(swaps) || LowerBound(t.Context(), in, rules, chains, 1) > fewest {
			t.Errorf("seed %d: %v is preferred to %v, or the bound is above %d", seed, preferred, swaps, fewest)
		}
		missedByChains, missedBySwaps = missedByChains+min(1, len(chains)-fewest), missedBySwaps+min(1, len(swaps)-fewest)
	}
	if missedByChains > cases/10 || missedBySwaps > cases/10 {
		t.Errorf("the searches missed %d and %d optima of %d", missedByChains, missedBySwaps, cases)
	}
}

func TestPublishedAgainstBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range uint64(16) {
		whole := scatter(seed)
		neighbourly := func(set uint) bool {
			return !slices.ContainsFunc(sitesOf(set), func(v int32) bool { return bits.OnesCount(setOf(whole.Links[v])&set) < 2 })
		}
		core := whole.Core(sitesOf(1<<len(whole.Sites)-1), 2)
		served := whole.Covered(core)
		fewest, most := bruteForce(whole, served, neighbourly)
		for _, budget := range []int{0, 5} {
			in, rules := whole.Only(core), Neighbourly{Neighbours: 2, Budget: budget}
			if budget == 0 {
				in = in.Essential(served)
			}
			start := Anneal(t.Context(), in, rules, Search{Seed: seed, Effort: 0.2})
			outcome, err := Published(t.Context(), in, in, rules, start)
			if err != nil || !neighbourly(setOf(start)) || !neighbourly(setOf(outcome.Sites)) {
				t.Fatalf("seed %d: %v, then %v, %v", seed, start, outcome, err)
			}
			got, want := float64(len(outcome.Sites)), float64(fewest)
			if budget > 0 {
				got, want = in.Weight(outcome.Sites), most[budget]
			}
			if got != want || math.Abs(outcome.Bound-want) > 1e-6 {
				t.Errorf("seed %d, budget %d: got %g with bound %g, want %g", seed, budget, got, outcome.Bound, want)
			}
		}
	}
}
