package sensors

import (
	"math"
	"math/rand/v2"
)

// An annealer looks for the most coverage with a network's numbers of each radio, which fix its cost.
type annealer struct {
	*network
	rng *rand.Rand
}

// grow adds the option, of one radio or of any if that is -1, that can send to the network and covers most for its cost.
// noise blurs that choice. It reports whether there was one.
func (a *annealer) grow(radio int, noise float64) bool {
	best, bestWorth := -1, -1.0
	for site := range a.sites {
		for k := 0; k < a.kinds && !a.chosen.has(site); k++ {
			if option := a.option(site, k); (radio < 0 || k == radio) && a.sends[option].meets(a.chosen) {
				if worth := (float64(a.covers[option].within(a.open)) + 0.01) / float64(a.costs[k]) * (1 + noise*a.rng.Float64()); worth > bestWorth {
					best, bestWorth = option, worth
				}
			}
		}
	}
	if best >= 0 {
		a.put(best)
		a.recount()
	}
	return best >= 0
}

// shrink removes, of some nodes with a radio that the network can do without, the one that covers least alone.
func (a *annealer) shrink(radio int) bool {
	best, least := -1, math.Inf(1)
	for place := len(a.options) - 1; place >= 0 && len(a.options) > 1; place-- {
		option := a.options[place]
		loss := float64(a.covers[option].within(a.once)+1) * (1 + a.rng.Float64())
		if option%a.kinds != radio || loss >= least {
			continue
		}
		a.take(place)
		if a.linked() {
			best, least = option, loss
		}
		a.put(option)
	}
	for place, option := range a.options {
		if option == best {
			a.take(place)
			a.recount()
			return true
		}
	}
	return false
}

// retype gives a node another radio, if some node can take it.
func (a *annealer) retype() bool {
	for range 2 * len(a.options) {
		place := a.rng.IntN(len(a.options))
		old := a.options[place]
		if next := a.option(old/a.kinds, a.rng.IntN(a.kinds)); next != old && a.exchange(place, next) {
			return true
		}
	}
	return false
}

// exchange puts an option in the place of another, unless that breaks the network.
func (a *annealer) exchange(place, next int) bool {
	old := a.options[place]
	if a.replace(place, next); a.linked() {
		a.recount()
		return true
	}
	a.replace(place, old)
	return false
}

// mutate changes the numbers of radios a little, and reports whether the network is still large enough.
func (a *annealer) mutate() bool {
	for changes := a.rng.IntN(4); changes > 0; changes-- {
		switch radio := a.rng.IntN(a.kinds); a.rng.IntN(5) {
		case 0, 1:
			a.grow(radio, 1)
		case 2, 3:
			a.shrink(radio)
		default:
			a.retype()
		}
	}
	return a.pad()
}

// pad adds the cheapest radios that will link until the network is large enough, and reports whether it is.
func (a *annealer) pad() bool {
	for len(a.options) < a.MinNodes {
		if !a.grow(a.cheapest, 1) && !a.grow(-1, 1) {
			return false
		}
	}
	return true
}

// anneal moves nodes, cooling from a temperature in targets, and returns the best plan that it met.
func (a *annealer) anneal(moves int, hot float64) *plan {
	const stages, coolingRatio = 16, 0.12
	best := a.plan()
	for stage := range stages {
		temperature := hot * math.Pow(coolingRatio, float64(stage)/(stages-1))
		for range moves / stages {
			if a.move(temperature); a.covered > best.covered {
				best = a.plan()
			}
		}
	}
	return best
}

func (a *annealer) move(temperature float64) {
	random := a.rng.Uint64()
	pick := func(count int) int { // 16 bits at a time
		chosen := int(random&0xFFFF) * count >> 16
		random >>= 16
		return chosen
	}
	place := pick(len(a.options))
	old, kind := a.options[place], pick(32)
	from, beside := a.siteOf[place], pick(len(a.options))
	if kind == 0 {
		a.swapRadios(place, beside, temperature)
		return
	}
	// Mostly a short step; otherwise a jump to somewhere beside another node.
	near := a.around[from]
	switch {
	case kind < 10:
		near = a.around[a.siteOf[beside]]
	case kind < 26:
		near = near[:min(len(near), 4+kind/2)]
	}
	if len(near) == 0 {
		return
	}
	to := int(near[pick(len(near))])
	if a.chosen.has(to) {
		return
	}
	next := old + (to-from)*a.kinds
	if gain := a.gain(old, next); gain >= 0 || gain > int(-12*temperature)-1 && float64(-gain) < temperature*a.rng.ExpFloat64() {
		// Most moves that gain leave the node with nothing to send to, which only a sink can afford.
		a.chosen.remove(from)
		sends := a.sends[next].meets(a.chosen)
		if a.chosen.add(from); sends || place == a.sink || kind == 1 {
			a.exchange(place, next)
		}
	}
}

// swapRadios lets two nodes change radios.
func (a *annealer) swapRadios(place, other int, temperature float64) {
	x, y := a.options[place], a.options[other]
	if x%a.kinds == y%a.kinds {
		return
	}
	before := a.covered
	a.replace(place, a.option(x/a.kinds, y%a.kinds))
	a.replace(other, a.option(y/a.kinds, x%a.kinds))
	if a.linked() {
		if a.recount(); float64(before-a.covered) <= temperature*a.rng.ExpFloat64() {
			return
		}
	}
	a.replace(place, x)
	a.replace(other, y)
	a.recount()
}
