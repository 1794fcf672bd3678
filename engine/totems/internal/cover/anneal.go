package cover

import (
	"context"
	"math"
	"slices"
	"time"
)

const (
	annealMovesPerElement = 6000
	maxAnnealMoves        = 60_000_000
	annealStages          = 100
	// Temperatures and penalties are in totems.
	hotTemperature, coldTemperature = 0.26, 0.07
	softPenalty, hardPenalty        = 0.55, 0.95
)

// Anneal returns a good solution of the published model by simulated annealing, or nil if it finds none. Every site
// that links to another must be in the Core and, with no budget, they must cover every element.
func Anneal(ctx context.Context, in *Instance, rules Neighbourly, search Search) []int32 {
	a := newAnnealer(in, rules, search.Seed)
	best := a.finished()
	moves := int(search.Effort*float64(min(annealMovesPerElement*len(in.Elements), maxAnnealMoves))) / annealStages
	start := time.Now()
	deadline, timed := ctx.Deadline()
	for stage, done := 0, 0.0; done < 1 && ctx.Err() == nil && len(a.usable) > 0; stage++ {
		done = float64(stage) / (annealStages - 1)
		if timed { // cool faster rather than be stopped hot
			done = min(1, max(done, 1.1*time.Since(start).Seconds()/deadline.Sub(start).Seconds()-0.05))
		}
		temperature := hotTemperature * math.Pow(coldTemperature/hotTemperature, done)
		a.penalty = softPenalty + (hardPenalty-softPenalty)*done
		for range moves {
			a.move(temperature)
		}
		if sites := a.finished(); in.Better(sites, best, rules.Budget) {
			best = sites
		}
		if best != nil && !search.report(best, done) {
			break
		}
	}
	return best
}

// An annealer lets totems lack neighbours and elements lack cover, at a price.
type annealer struct {
	*layout
	rules   Neighbourly
	usable  []int32
	penalty float64 // for each missing neighbour
	worth   float64 // of a unit of weight, with a budget
}

func newAnnealer(in *Instance, rules Neighbourly, seed uint64) *annealer {
	a := &annealer{layout: newLayout(in, Rules{Fixed: rules.Fixed}, seed), rules: rules}
	total := 0.0
	for v, spans := range in.Covers {
		if len(spans) > 0 {
			a.usable = append(a.usable, int32(v))
			a.add(int32(v))
			total += a.weight
			a.undoTo(0)
		}
	}
	a.worth = float64(len(a.usable)) / max(total, weightEpsilon)
	return a
}

// lack returns how many neighbours totem v is short of.
func (a *annealer) lack(v int32) int { return max(0, a.rules.Neighbours-len(a.near[v])) }

// change returns what flipping v would add to the energy.
func (a *annealer) change(v int32) float64 {
	sign, edge, lack := 1.0, int32(0), 0
	if a.has(v) {
		sign, edge, lack = -1, 1, -a.lack(v)
		for _, w := range a.near[v] {
			if len(a.near[w]) <= a.rules.Neighbours {
				lack++
			}
		}
	} else {
		around := 0
		for _, w := range a.Links[v] {
			if a.has(w) {
				around++
				lack -= min(1, a.lack(w))
			}
		}
		lack += max(0, a.rules.Neighbours-around)
	}
	if a.rules.Budget == 0 {
		return sign*(1-a.penalty*float64(a.heardBy(v, edge))) + a.penalty*float64(lack)
	}
	weight := 0.0
	for _, s := range a.Covers[v] {
		for e := s.From; e < s.To; e++ {
			if a.heard[e] == edge {
				weight += a.Weights[e]
			}
		}
	}
	return 2*a.penalty*float64(lack) - 2*sign*a.worth*weight
}

// move tries to add a totem, remove one, or shift one to a linked site or to anywhere.
func (a *annealer) move(temperature float64) {
	allowed := temperature * a.rng.ExpFloat64()
	kind, to := a.rng.IntN(8), a.pick(a.usable)
	if kind == 0 || len(a.totems) == 0 {
		if !a.has(to) && (a.rules.Budget == 0 || len(a.totems) < a.rules.Budget) && a.change(to) < allowed {
			a.flip(to)
		}
		return
	}
	v := a.pick(a.totems)
	if a.fixed[v] {
		return
	}
	allowed -= a.change(v)
	if kind == 1 && allowed > 0 {
		a.flip(v)
		return
	}
	if kind > 1 && len(a.Links[v]) > 0 {
		to = a.pick(a.Links[v])
	}
	if a.has(to) || kind == 1 && a.rules.Budget == 0 {
		return
	}
	if a.flip(v); a.change(to) < allowed {
		a.flip(to)
	} else {
		a.flip(v)
	}
}

// finished returns the present totems made into a valid solution, or nil, and leaves them as they are.
func (a *annealer) finished() []int32 {
	defer a.undoTo(0)
	if a.rules.Budget > 0 {
		core := marks(len(a.Sites), a.Core(a.totems, a.rules.Neighbours))
		for _, v := range slices.Clone(a.totems) {
			if !core[v] && !a.fixed[v] {
				a.remove(v)
			}
		}
	} else {
		for _, v := range a.usable {
			if a.missing > 0 && a.heardBy(v, 0) > 0 {
				a.add(v)
			}
		}
	}
	for i := 0; i < len(a.totems); i++ {
		for v := a.totems[i]; a.lack(v) > 0; {
			if !a.addBest(a.Links[v], math.Inf(1), func(int32) bool { return true }) {
				return nil
			}
		}
	}
	if a.rules.Budget > 0 && len(a.totems) > a.rules.Budget {
		return nil
	}
	for len(a.totems) < a.rules.Budget && a.addBest(a.usable, -weightEpsilon, a.welcome) {
		continue
	}
	for _, v := range slices.Clone(a.totems) {
		if a.redundant(v) && !slices.ContainsFunc(a.near[v], func(w int32) bool { return len(a.near[w]) <= a.rules.Neighbours }) {
			a.remove(v)
		}
	}
	return a.snapshot()
}

// welcome reports whether a totem at v would have enough neighbours.
func (a *annealer) welcome(v int32) bool {
	around := 0
	for _, w := range a.Links[v] {
		if a.has(w) {
			around++
		}
	}
	return around >= a.rules.Neighbours
}

// addBest adds the allowed free site among sites that changes the energy least, if by less than limit.
func (a *annealer) addBest(sites []int32, limit float64, allowed func(int32) bool) bool {
	best := int32(-1)
	for _, v := range sites {
		if !a.has(v) && allowed(v) {
			if change := a.change(v); change < limit {
				best, limit = v, change
			}
		}
	}
	if best >= 0 {
		a.add(best)
	}
	return best >= 0
}
