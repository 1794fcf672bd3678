package relays

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// prim returns Prim's tree on loss, skipping the edges that would make it deeper than two or are no link, all at the
// slowest mode. The papers leave the root open: it is the most central of gateways.
func (w *network) prim(gateways []int) design {
	totalDB := make([]float64, w.n)
	for _, g := range gateways {
		for i := range w.n {
			totalDB[g] += w.loss(g, i)
		}
	}
	g := slices.MinFunc(gateways, func(a, b int) int { return cmp.Compare(totalDB[a], totalDB[b]) })
	d := design{parents: slices.Repeat([]int{-1}, w.n), modes: slices.Repeat([]int{w.slowest()}, w.n)}
	children, offer, receivers := make([]int, w.n), slices.Repeat([]int{-1}, w.n), []int{g}
	consider := func(i, r int) {
		limitDB := w.limitDB[toRepeater]
		if r == g {
			limitDB = w.limitDB[toGateway]
		}
		if w.loss(i, r) <= limitDB && (r == g || w.hasRoom(children[r])) && (offer[i] < 0 || w.loss(i, r) < w.loss(i, offer[i])) {
			offer[i] = r
		}
	}
	waiting := slices.DeleteFunc(count(w.n), func(i int) bool { return i == g })
	for newest := g; len(waiting) > 0; {
		best, bestDB := -1, math.Inf(1)
		for _, i := range waiting {
			if r := offer[i]; r >= 0 && r != g && !w.hasRoom(children[r]) {
				offer[i] = -1
				for _, other := range receivers {
					consider(i, other)
				}
			}
			if consider(i, newest); offer[i] >= 0 && w.loss(i, offer[i]) < bestDB {
				best, bestDB = i, w.loss(i, offer[i])
			}
		}
		if best < 0 {
			// What is left needs a repeater that the tree has made a leaf, which moves up; failing that, start afresh.
			if newest = w.promote(d.parents, children, g, waiting[0]); newest < 0 {
				d.parents, _ = w.link(g)
				return d
			}
			receivers = append(receivers, newest)
			continue
		}
		d.parents[best], waiting = offer[best], slices.DeleteFunc(waiting, func(i int) bool { return i == best })
		if children[offer[best]]++; offer[best] == g && !w.Nodes[best].NoRepeat {
			newest, receivers = best, append(receivers, best)
		}
	}
	return d
}

// promote hangs on the gateway the leaf that best serves node i as a repeater, and returns it, or -1 if there is none.
func (w *network) promote(parents, children []int, g, i int) int {
	best := -1
	for r, parent := range parents {
		if parent >= 0 && parent != g && w.mayRepeat(r, g) && w.loss(i, r) <= w.limitDB[toRepeater] && (best < 0 || w.loss(i, r) < w.loss(i, best)) {
			best = r
		}
	}
	if best >= 0 {
		children[parents[best]]--
		parents[best] = g
	}
	return best
}

func count(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

// A basicSearch is the papers' basic VNS.
type basicSearch struct {
	*tree
	rng *rand.Rand
}

// The papers' neighbourhoods, in their order.
const (
	anotherMode = iota
	anotherRoot
	anotherParent
	outOfLongestRow
	neighbourhoods
)

// usualCycles is how many cycles without gain end the basic VNS. The thesis uses 30 to 200.
const usualCycles = 100

// basicVNS shakes in each neighbourhood in turn, searches that one for the first improvement, and returns to the first
// whenever the result beats the best.
func (w *network) basicVNS(ctx context.Context, start design) (design, []Point) {
	s := &basicSearch{newTree(w, start, weights{}), rand.New(rand.NewPCG(w.Seed, 0))}
	best := s.design()
	trace := []Point{{0, best.cost * SlotS}}
	for cycle, idle := 1, 0; idle < cmp.Or(w.Iterations, usualCycles) && ctx.Err() == nil && w.n > 1; cycle, idle = cycle+1, idle+1 {
		for k := 0; k < neighbourhoods && ctx.Err() == nil; k++ {
			before := s.tree
			if s.step(k) {
				s.firstImprovement(k)
			}
			if s.cost < best.cost-costEpsilon {
				best, k, idle = s.design(), -1, -1
				s.commit()
			} else {
				s.tree = before
				s.undoTo(0)
			}
		}
		trace = append(trace, Point{cycle, best.cost * SlotS})
	}
	return best, trace
}

// costEpsilon is far under the least real difference of cost, and far over the drift of keeping it up to date.
const costEpsilon = 1e-7

// firstImprovement takes the first of some random steps in a neighbourhood that lowers the cost.
func (s *basicSearch) firstImprovement(k int) {
	tries := s.n
	if k == anotherRoot { // each of these rebuilds the tree
		tries = min(tries, 4)
	}
	for range tries {
		before, mark, cost := s.tree, len(s.journal), s.cost
		if s.step(k) && s.cost < cost-costEpsilon {
			return
		}
		s.tree = before
		s.undoTo(mark)
	}
}

// step makes a random move of a neighbourhood and repairs the links that it breaks. It reports whether it could.
func (s *basicSearch) step(k int) bool {
	i := s.rng.IntN(s.n)
	if i == s.gateway && k != outOfLongestRow {
		return false
	}
	switch k {
	case anotherMode:
		return s.hang(i, s.nodes[i].parent, s.rng.IntN(len(s.modes)))
	case anotherRoot:
		return s.Gateway < 0 && s.swapRoot(i)
	case anotherParent:
		receivers := s.nodes[s.gateway].children
		parent := s.gateway
		if pick := s.rng.IntN(len(receivers) + 1); pick < len(receivers) {
			parent = receivers[pick]
		}
		return s.nodes[i].parent != s.gateway && s.mayHang(i, parent) && s.hang(i, parent, s.nodes[i].mode)
	}
	receiver := &s.nodes[s.gateway]
	if i != s.gateway {
		receiver = &s.nodes[s.nodes[i].parent]
	}
	row := slices.Index(receiver.rows[:], receiver.longest)
	senders := slices.DeleteFunc(slices.Clone(receiver.children), func(j int) bool { return s.modes[s.nodes[j].mode].row != row })
	i = senders[s.rng.IntN(len(senders))]
	other := s.rows[s.used[s.rng.IntN(len(s.used))]]
	same := slices.IndexFunc(other, func(m int) bool { return s.modes[m].BandwidthKHz == s.modes[s.nodes[i].mode].BandwidthKHz })
	return s.hang(i, s.nodes[i].parent, other[max(same, 0)])
}

// hang sets a node's parent and the first mode, from the one wanted on, that makes a link.
func (s *basicSearch) hang(i, parent, mode int) bool {
	mode = s.repaired(mode, s.loss(i, parent), s.kind(parent))
	if mode >= 0 {
		s.set(i, parent, mode)
	}
	return mode >= 0
}

func (w *network) repaired(mode int, lossDB float64, kind int) int {
	for k := range w.modes {
		if next := (mode + k) % len(w.modes); lossDB <= w.modes[next].limitDB[kind] {
			return next
		}
	}
	return -1
}

// swapRoot lets the gateway and another node change places.
func (s *basicSearch) swapRoot(g int) bool {
	d, old := s.design(), s.gateway
	if s.Nodes[old].NoRepeat && len(s.nodes[g].children) > 0 {
		return false
	}
	d.parents[old], d.parents[g], d.modes[old] = d.parents[g], -1, d.modes[g]
	for i, parent := range d.parents {
		switch parent {
		case -1:
			continue
		case old:
			d.parents[i] = g
		case g:
			d.parents[i] = old
		}
		kind := toRepeater
		if d.parents[i] == g {
			kind = toGateway
		}
		if d.modes[i] = s.repaired(d.modes[i], s.loss(i, d.parents[i]), kind); d.modes[i] < 0 {
			return false
		}
	}
	s.tree = newTree(s.network, d, weights{})
	return true
}
