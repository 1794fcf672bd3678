package cover

import (
	"context"
	"math/bits"
	"slices"

	"alcance/internal/clock"
)

// A digraph is a small Steiner problem: from node 0, reach a node of every group. Each arc is free or costs 1.
type digraph struct {
	out, into arcs
	groups    [][]int32
}

// arcs holds each node's neighbours over free arcs, and over those that cost 1.
type arcs struct{ free, paid []nodeSet }

// A nodeSet is the words of a bit set that are not zero.
type nodeSet []setWord

type setWord struct {
	index int
	bits  uint64
}

func (s *nodeSet) add(v int32) {
	for k := len(*s) - 1; k >= 0; k-- {
		if word := &(*s)[k]; word.index == int(v/64) {
			word.bits |= 1 << (v % 64)
			return
		}
	}
	*s = append(*s, setWord{int(v / 64), 1 << (v % 64)})
}

func (s nodeSet) all(yield func(int32) bool) {
	for _, word := range s {
		for rest := word.bits; rest != 0; rest &= rest - 1 {
			if !yield(int32(64*word.index + bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}

func newDigraph(nodes int) *digraph {
	sets := func() []nodeSet { return make([]nodeSet, nodes) }
	return &digraph{out: arcs{sets(), sets()}, into: arcs{sets(), sets()}}
}

func (g *digraph) addArc(from, to int32, paid bool) {
	if paid {
		g.out.paid[from].add(to)
		g.into.paid[to].add(from)
	} else {
		g.out.free[from].add(to)
		g.into.free[to].add(from)
	}
}

// costs holds a byte for each node, eight to a word, so that eight are added and compared at once.
type costs []uint64

const (
	// mostCost is the highest cost that is told from others. Twice it leaves a byte's top bit clear.
	mostCost = 63
	eachByte = 0x0101010101010101
	topBits  = 0x80 * eachByte
)

func (c costs) at(v int32) int { return int(byte(c[v>>3] >> (v & 7 * 8))) }

func (c costs) set(v int32, cost int) {
	shift := v & 7 * 8
	c[v>>3] = c[v>>3]&^(0xff<<shift) | uint64(cost)<<shift
}

// lowerToSum lowers each cost to the sum of those in a and b, where that is less.
func (c costs) lowerToSum(a, b costs) {
	a, b = a[:len(c)], b[:len(c)]
	for i, old := range c {
		excess := (old | topBits) - (a[i] + b[i])
		higher := excess & topBits
		c[i] = old - excess&(higher-higher>>7)
	}
}

// A steiner bounds a digraph's cheapest tree by Dreyfus and Wagner's programme over the subsets of a few groups, its
// terminals. It solves for those, takes a group that the tree misses as one more, and solves again.
type steiner struct {
	*digraph
	enough int // no cost is told above this
	// For each subset of the terminals and each node: below is the cheapest tree from the node to the subset, and
	// through the cheapest from node 0 to the subset and the node.
	below, through []costs
	levels         [][]uint64 // the nodes that wait at each cost
	done           []uint64
	work           int
}

// leastCost returns a cost, of at most enough, that every tree has, and the work that took. It is the cheapest tree's
// unless that needs more terminals.
func (g *digraph) leastCost(ctx context.Context, enough, terminals int) (cost, work int) {
	words := (len(g.out.free) + 63) / 64
	s := &steiner{digraph: g, enough: min(enough, mostCost), done: make([]uint64, words)}
	for range s.enough + 1 {
		s.levels = append(s.levels, make([]uint64, words))
	}
	fromRoot := s.costsFrom([]int32{0})
	s.spread(fromRoot, g.out, false)
	s.below, s.through = []costs{make(costs, len(fromRoot))}, []costs{fromRoot}
	for taken := 0; ; taken++ {
		missed, with := s.dearestMissed()
		cost = max(cost, with)
		if missed == nil || cost >= s.enough || taken == terminals || clock.Stopped(ctx) {
			return cost, s.work
		}
		s.addTerminal(missed)
	}
}

// costsFrom returns costs that are 0 at nodes, and too high to tell elsewhere.
func (s *steiner) costsFrom(nodes []int32) costs {
	c := slices.Repeat(costs{uint64(s.enough) * eachByte}, 8*len(s.done))
	for _, v := range nodes {
		c.set(v, 0)
	}
	return c
}

// addTerminal fills the tables for the subsets that hold one more terminal.
func (s *steiner) addTerminal(group []int32) {
	bit := len(s.below)
	for old := range bit {
		subset := bit | old
		below, through := s.costsFrom(nil), s.costsFrom(nil)
		if old == 0 {
			below = s.costsFrom(group)
		}
		for part := old; part > 0; part = (part - 1) & old {
			below.lowerToSum(s.below[part], s.below[subset^part])
		}
		s.spread(below, s.into, true)
		s.below = append(s.below, below)
		for part := subset; part > 0; part = (part - 1) & subset {
			through.lowerToSum(s.below[part], s.through[subset^part])
		}
		s.spread(through, s.out, false)
		s.through = append(s.through, through)
		s.work += 3 * len(below) << bits.OnesCount(uint(old))
	}
}

// spread lowers each cost to a neighbour's plus that of the arc from it, cheapest first. It may end at node 0, since
// no tree needs a branch that costs more than the same from there.
func (s *steiner) spread(c costs, along arcs, endsAtRoot bool) {
	for v := range int32(len(along.free)) {
		s.levels[c.at(v)][v>>6] |= 1 << (v & 63)
	}
	clear(s.done)
	for cost, level := range s.levels[:s.enough] {
		next := s.levels[cost+1]
		for again := !endsAtRoot || s.done[0]&1 == 0; again; {
			again = false
			for i := range level {
				for level[i]&^s.done[i] != 0 {
					bit := bits.TrailingZeros64(level[i] &^ s.done[i])
					v := int32(64*i + bit)
					s.done[i] |= 1 << bit
					c.set(v, cost)
					for _, word := range along.free[v] {
						level[word.index] |= word.bits
					}
					for _, word := range along.paid[v] {
						next[word.index] |= word.bits
					}
					again = true
					s.work += 8 + len(along.free[v]) + len(along.paid[v])
				}
			}
		}
		clear(level)
	}
}

// dearestMissed returns a group that a cheapest tree to the terminals misses, or nil, and the cost of a tree to the
// terminals and that group. It takes the dearest, and of those the one with the fewest nodes at that cost.
func (s *steiner) dearestMissed() (missed []int32, cost int) {
	all := len(s.below) - 1
	through, reached := s.through[all], make([]bool, len(s.out.free))
	s.trace(all, 0, reached)
	cost = through.at(0)
	fewest := 0
	for _, group := range s.groups {
		if slices.ContainsFunc(group, func(v int32) bool { return reached[v] }) {
			continue
		}
		least, ways := s.enough, 0
		for _, v := range group {
			if at := through.at(v); at < least {
				least, ways = at, 1
			} else if at == least {
				ways++
			}
		}
		if missed == nil || least > cost || least == cost && ways < fewest {
			missed, cost, fewest = group, least, ways
		}
		s.work += len(group)
	}
	return missed, cost
}

// trace marks the nodes of a cheapest tree from start to a subset of the terminals, and all that free arcs lead to.
func (s *steiner) trace(subset int, start int32, reached []bool) {
	free, seen := []int32{start}, make([]bool, len(reached))
	seen[start] = true
	for i := 0; i < len(free); i++ {
		reached[free[i]] = true
		for w := range s.out.free[free[i]].all {
			if !seen[w] {
				seen[w], free = true, append(free, w)
			}
		}
	}
	below := s.below[subset]
	cost := below.at(start)
	if cost == 0 {
		return
	}
	free = slices.DeleteFunc(free, func(v int32) bool { return below.at(v) > cost })
	for _, v := range free {
		for w := range s.out.paid[v].all {
			if below.at(w) < cost {
				s.trace(subset, w, reached)
				return
			}
		}
	}
	for _, v := range free {
		for part := (subset - 1) & subset; part > 0; part = (part - 1) & subset {
			if s.below[part].at(v)+s.below[subset^part].at(v) == cost {
				s.trace(part, v, reached)
				s.trace(subset^part, v, reached)
				return
			}
		}
	}
}
