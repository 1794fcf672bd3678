package sensors

import (
	"context"
	"math/bits"

	"alcance/internal/clock"
)

// A prover looks, by branch and bound, for a network with one mix of radios that covers need targets.
//
// A network grows from its sink by nodes that can send to it, each of which is tried and then ruled out, so that none
// is met twice. Its backbone comes first: the sink, the long nodes, and short nodes that those cannot do without. A
// short node therefore joins the backbone only with a child that could not have joined before it. The other short nodes
// come last, and are never tried on a backbone that covers too little. gain.go and price.go have the bounds.
type prover struct {
	*reachTable
	ctx         context.Context
	need        int
	work, limit int64
	found       *plan

	// left is the radios still to place, of which shorts are short.
	left   []int
	shorts int
	slots  []int
	// earlier holds the sinks that come before this one. They need not be where the sink has a way to them, since they
	// could then be the sink too.
	earlier bitset
	levels  []*level
	scratch
}

// A level is the state at one size of the network.
type level struct {
	covered int
	open    bitset
	// heard holds the sites that the sink has a way to send to.
	heard bitset
	// These are sets of slots: those that can send to the network, and to a long node of it; those that may still join
	// it, and its backbone; and those of which one must be next.
	near, nearLong, free, backbone, next bitset
	// gains is what each slot of known would add.
	known bitset
	gains []int
	// prices is by the words of open, and in use if priced.
	prices []priceWord
	priced bool
}

// search looks among the networks whose first possible sink is at a place in sinks. The mix must have its radio.
func (p *prover) search(ctx context.Context, radios mix, need, sink int, limit int64) answer {
	p.ctx, p.need, p.work, p.limit, p.found = ctx, need, int64(sink), limit, nil
	p.left, p.shorts = append(p.left[:0], radios[:p.kinds]...), radios.size()-radios[p.longest]
	clear(p.earlier)
	for _, slot := range p.sinks[:sink] {
		p.earlier.add(slot)
	}
	root := p.level(0)
	root.open = p.everyTarget()
	clear(root.free)
	for radio, count := range radios {
		if count > 0 {
			copy(p.part(root.free, radio), fullBitset(p.sites))
		}
	}
	copy(root.backbone, root.free)
	clear(root.known)
	p.enter(p.sinks[sink])
	return answer{infeasible: !p.over(), found: p.found, work: p.work}
}

func (p *prover) over() bool { return p.found != nil || p.work > p.limit }

func (p *prover) level(size int) *level {
	if size == len(p.levels) {
		p.levels = append(p.levels, &level{
			open: newBitset(len(p.Targets)), heard: newBitset(p.sites), gains: make([]int, len(p.coverOf)),
			near: p.newSlots(), nearLong: p.newSlots(), free: p.newSlots(), backbone: p.newSlots(), next: p.newSlots(),
			known: p.newSlots(), prices: make([]priceWord, len(p.coverable)),
		})
	}
	return p.levels[size]
}

// enter adds a node to the network, searches on, and takes it away again.
func (p *prover) enter(slot int) {
	radio, short := p.radioOf(slot), 0
	if radio != p.longest {
		short = 1
	}
	p.left[radio]--
	p.shorts -= short
	p.slots = append(p.slots, slot)
	now := p.descend(slot, radio)
	if now.covered >= p.need && len(p.slots) >= p.MinNodes {
		p.found = p.plan(now.covered)
	}
	p.branch(now)
	p.slots = p.slots[:len(p.slots)-1]
	p.shorts += short
	p.left[radio]++
}

// descend returns the level that the last node makes.
func (p *prover) descend(slot, radio int) *level {
	before, now := p.levels[len(p.slots)-1], p.level(len(p.slots))
	site, isSink := slot-p.slot(0, radio), len(p.slots) == 1
	p.work += int64(stepWork + len(now.open))
	now.covered = before.covered + p.gain(before, slot)
	copy(now.open, before.open)
	p.coverOf[slot].removeFrom(now.open)
	copy(now.heard, before.heard)
	if isSink || before.heard.has(site) {
		now.heard.addAll(p.sends[p.option(site, radio)])
	}
	needsChild := radio != p.longest && !isSink && p.left[p.longest] > 0
	for kind, count := range p.left {
		for word, heard := range now.heard {
			k := kind*p.words + word
			now.near[k], now.nearLong[k], now.known[k] = before.near[k]|p.senders[site][k], before.nearLong[k], 0
			if radio == p.longest {
				now.nearLong[k] |= p.senders[site][k]
			}
			now.next[k] = now.near[k]
			if needsChild {
				now.next[k] &^= before.near[k]
			}
			now.free[k] = before.free[k] &^ (p.earlier[k] & heard)
			if count == 0 {
				now.free[k] = 0
			}
			now.backbone[k] = before.backbone[k] & now.free[k]
		}
		now.free.remove(p.slot(site, kind))
		now.backbone.remove(p.slot(site, kind))
	}
	return now
}

func (p *prover) plan(covered int) *plan {
	found := &plan{covered: covered}
	for _, slot := range p.slots {
		found.options = append(found.options, p.option(p.siteOf(slot), p.radioOf(slot)))
		found.cost += p.costs[p.radioOf(slot)]
	}
	return found
}

// branch tries each node that could be next, for as long as the bounds allow. They fall as nodes are ruled out, and are
// worked out again whenever the search has taken some times the work that they took.
func (p *prover) branch(now *level) {
	const searchToBounds = 6
	choices := now.backbone
	if p.left[p.longest] == 0 {
		choices = now.free
	}
	for due := int64(0); !p.over() && choices.meets(now.next); {
		if start := p.work; start >= due {
			if !p.canSucceed(now, due == 0) {
				return
			}
			due = p.work + searchToBounds*(p.work-start)
			continue
		}
		slot := p.choose(now, choices)
		p.enter(slot)
		choices.remove(slot)
	}
}

// canSucceed reports whether the bounds allow a level to come to cover enough, and gives the search up if its context
// has ended.
func (p *prover) canSucceed(now *level, isNew bool) bool {
	if clock.Stopped(p.ctx) {
		p.limit = -1
		return false
	}
	p.work += stepWork
	wanted := p.need - now.covered - p.shortsGain(now)
	switch {
	case p.left[p.longest] == 0:
		return wanted <= 0
	case !p.longsCanGain(now, wanted):
		return false
	case isNew:
		return p.pricesAllow(now, wanted, p.startPrices(now, wanted))
	}
	return !now.priced || p.pricesAllow(now, wanted, 1)
}

// choose returns the node to try next, of which there must be one. The bounds are weak while short nodes are left, and
// most of all while some could hang from a short one, so those come first. Of equals, it takes the one that gains most.
func (p *prover) choose(now *level, choices bitset) int {
	best, most := -1, -1
	for k, word := range choices {
		for word &= now.next[k]; word != 0; word &= word - 1 {
			slot := k<<6 + bits.TrailingZeros64(word)
			worth := p.gain(now, slot)
			if k/p.words != p.longest {
				if p.left[p.longest] > 0 && !now.nearLong.has(slot) {
					return slot
				}
				worth += MaxTargets
			}
			if worth > most {
				best, most = slot, worth
			}
			p.work++
		}
	}
	return best
}
