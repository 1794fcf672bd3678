package sensors

import (
	"cmp"
	"context"
	"slices"

	"alcance/engine"
	"alcance/internal/clock"
)

// maxProofSites is the most sites for which proofs are tried.
const maxProofSites = 1000

// A reachTable holds what is worked out once for all questions. It calls a node long if it has the longest radio, and
// short otherwise. It numbers options radio by radio, as slots, so that each radio's part of a set is whole words.
type reachTable struct {
	*layout
	words int // for each radio
	// senders is, for each site, the slots that can send to it.
	senders []bitset
	// coverOf is what a slot covers, beyond the most of that which its parent can lack, and beyondLong the same for a
	// long parent.
	coverOf            []patch
	beyond, beyondLong []int
	// topBeyond is, for each radio and then each count, the sum of so many of the greatest of beyond.
	topBeyond [][]int
	// usualGain is the greatest of beyondLong for a long node.
	usualGain int
	// sinks lists the slots, those with a long reach first: every node that they can send to is then done with.
	sinks []int
	clusterBounds
}

func (t *reachTable) slot(site, radio int) int { return radio*t.words<<6 + site }
func (t *reachTable) radioOf(slot int) int     { return slot >> 6 / t.words }
func (t *reachTable) siteOf(slot int) int      { return slot % (t.words << 6) }
func (t *reachTable) newSlots() bitset         { return make(bitset, t.kinds*t.words) }

// part returns the sites at which a set of slots has a radio. It shares the set's memory.
func (t *reachTable) part(slots bitset, radio int) bitset { return slots[radio*t.words:][:t.words] }

func newReachTable(ctx context.Context, l *layout) (*reachTable, error) {
	words := len(newBitset(l.sites))
	slots := l.kinds * words << 6
	t := &reachTable{
		layout: l, words: words, senders: make([]bitset, l.sites), coverOf: make([]patch, slots),
		beyond: make([]int, slots), beyondLong: make([]int, slots),
	}
	err := engine.Parallel(ctx, l.sites, func() func(int) {
		return func(site int) { t.tabulate(ctx, site) }
	})
	if err != nil {
		return nil, err
	}
	for site := range l.sites {
		t.usualGain = max(t.usualGain, t.beyondLong[t.slot(site, l.longest)])
		for radio := range l.kinds {
			if l.Sink < 0 || site == l.Sink {
				t.sinks = append(t.sinks, t.slot(site, radio))
			}
		}
	}
	for radio := range l.kinds {
		sums := []int{0}
		for _, gain := range slices.Backward(slices.Sorted(slices.Values(t.beyond[t.slot(0, radio):][:l.sites]))) {
			sums = append(sums, sums[len(sums)-1]+gain)
		}
		t.topBeyond = append(t.topBeyond, sums)
	}
	slices.SortStableFunc(t.sinks, func(a, b int) int {
		return cmp.Or(cmp.Compare(l.Radios[t.radioOf(b)].RangeM, l.Radios[t.radioOf(a)].RangeM),
			t.coverOf[b].words.count()-t.coverOf[a].words.count())
	})
	t.clusterBounds = t.boundClusters(ctx)
	if clock.Stopped(ctx) {
		return nil, ctx.Err()
	}
	return t, nil
}

// mostCovered bounds what a mix covers with its sink at a slot, wherever the other nodes are. It is -1 if the mix lacks
// the sink's radio.
func (t *reachTable) mostCovered(radios mix, sink int) int {
	radios[t.radioOf(sink)]--
	covered := t.coverOf[sink].words.count()
	for radio, count := range radios[:t.kinds] {
		if count < 0 {
			return -1
		}
		covered += t.topBeyond[radio][count]
	}
	return covered
}

// tabulate fills in the entries of a site. A link is as long both ways, so the sites that can send to it with a radio
// are those that it could send to.
func (t *reachTable) tabulate(ctx context.Context, site int) {
	t.senders[site] = slices.Concat(t.sends[t.option(site, 0):][:t.kinds]...)
	for radio := range t.kinds {
		option, slot := t.option(site, radio), t.slot(site, radio)
		t.coverOf[slot] = t.covers[option]
		covered := t.covers[option].words.count()
		for parent := range t.sends[option].all() {
			if ctx.Err() != nil {
				return
			}
			for parents := range t.kinds {
				gain := covered - t.covers[option].overlap(t.covers[t.option(parent, parents)])
				t.beyond[slot] = max(t.beyond[slot], gain)
				if parents == t.longest {
					t.beyondLong[slot] = max(t.beyondLong[slot], gain)
				}
			}
		}
	}
}
