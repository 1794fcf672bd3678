package sensors

import (
	"context"
	"slices"

	"alcance/internal/clock"
)

// A cluster is short nodes that send, directly or through each other, to one long node. The long nodes that send to a
// cluster stand farther from that one than they otherwise could, and so can gain more than usualGain.
//
// clusterBounds are found by trying every small cluster. Both lists are by its size less 1, and end where the work did.
type clusterBounds struct {
	// excess is the most that so many short nodes add, with what long nodes gain through them over usualGain. They may
	// be in any clusters, or elsewhere if no long node depends on them.
	excess []int
	// lastGain is, for each radio, the most that the last node of a cluster of up to that size adds to the others.
	lastGain [][]int
}

// A clusterSearch tries the clusters of one size.
type clusterSearch struct {
	*reachTable
	ctx      context.Context
	workLeft int
	excess   int
	lastGain []int
}

func (t *reachTable) boundClusters(ctx context.Context) clusterBounds {
	const largest, mostWork = 4, 40_000_000
	var b clusterBounds
	s := &clusterSearch{reachTable: t, ctx: ctx, workLeft: mostWork, lastGain: make([]int, t.kinds)}
	for radio := range t.kinds {
		if radio != t.longest {
			s.excess = max(s.excess, t.topBeyond[radio][1])
		}
	}
	for size := 1; size <= largest; size++ {
		for site := range t.sites {
			open := t.everyTarget()
			t.coverOf[t.slot(site, t.longest)].removeFrom(open)
			s.grow(size, 0, open, t.senders[site], t.newSlots())
		}
		if s.workLeft < 0 {
			break
		}
		for k := range size - 1 {
			s.excess = max(s.excess, b.excess[k]+b.excess[size-2-k])
		}
		b.excess, b.lastGain = append(b.excess, s.excess), append(b.lastGain, slices.Clone(s.lastGain))
	}
	return b
}

// grow adds more short nodes to a cluster that has gained so much, from those near and not yet tried. It changes tried.
func (s *clusterSearch) grow(more, gained int, open, near, tried bitset) {
	if clock.Stopped(s.ctx) {
		s.workLeft = -1
	}
	if more == 0 {
		var longs []int
		for site := range s.part(near, s.longest).all() {
			longs = append(longs, s.slot(site, s.longest))
		}
		s.attach(longs, open, gained)
		return
	}
	for slot := range near.all() {
		radio := s.radioOf(slot)
		if radio == s.longest || tried.has(slot) || s.workLeft < 0 {
			continue
		}
		tried.add(slot)
		gain := s.coverOf[slot].within(open)
		s.lastGain[radio] = max(s.lastGain[radio], gain)
		nearer := slices.Clone(near)
		nearer.addAll(s.senders[s.siteOf(slot)])
		s.grow(more-1, gained+gain, s.without(open, slot), nearer, slices.Clone(tried))
	}
}

// attach tries every set of some long nodes in which each gains more than usualGain.
func (s *clusterSearch) attach(longs []int, open bitset, excess int) {
	s.excess = max(s.excess, excess)
	var gaining []int
	for _, slot := range longs {
		s.workLeft -= len(s.coverOf[slot].words)
		if s.coverOf[slot].within(open) > s.usualGain {
			gaining = append(gaining, slot)
		}
	}
	for k, slot := range gaining {
		if s.workLeft >= 0 {
			s.attach(gaining[k+1:], s.without(open, slot), excess+s.coverOf[slot].within(open)-s.usualGain)
		}
	}
}

func (s *clusterSearch) without(open bitset, slot int) bitset {
	s.workLeft -= len(open) + s.kinds*s.words
	open = slices.Clone(open)
	s.coverOf[slot].removeFrom(open)
	return open
}
